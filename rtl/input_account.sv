// The cells that one input holds, by output and in all, and its PFC pause.
//
// A packet counts from its admission until its last cell has crossed. Released cells come first
// out of the headroom, so that the headroom is empty again before the input resumes.
module input_account #(
    parameter int PORTS = 4,
    parameter int COUNT_W = 6,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1
) (
    input logic clk_i,
    input logic rst_ni,

    input logic               to_shared_i,
    input logic               to_headroom_i,
    input logic               pause_i,
    input logic [ PORT_W-1:0] arrive_output_i,
    input logic [COUNT_W-1:0] arrive_cells_i,

    input  logic               release_i,
    input  logic [ PORT_W-1:0] release_output_i,
    input  logic [COUNT_W-1:0] release_cells_i,
    output logic [COUNT_W-1:0] shared_released_o,

    // What is held after this cycle, and whether that is below the level for resuming.
    output logic [COUNT_W-1:0] held_next_o,
    input  logic               below_resume_level_i,

    output logic [PORTS*COUNT_W-1:0] depth_o,
    output logic [      COUNT_W-1:0] held_o,
    output logic [      COUNT_W-1:0] headroom_used_o,
    output logic                     pause_o
);

  logic [COUNT_W-1:0] admitted, released, in_headroom, from_headroom, headroom_used_d;
  logic [PORTS*COUNT_W-1:0] depth_d;
  logic resume;

  assign admitted = to_shared_i || to_headroom_i ? arrive_cells_i : '0;
  assign released = release_i ? release_cells_i : '0;
  assign held_next_o = held_o + admitted - released;

  assign in_headroom = headroom_used_o + (to_headroom_i ? arrive_cells_i : '0);
  assign from_headroom = released < in_headroom ? released : in_headroom;
  assign headroom_used_d = in_headroom - from_headroom;
  assign shared_released_o = released - from_headroom;

  assign resume = release_i && headroom_used_d == '0 && (held_next_o == '0 || below_resume_level_i);

  always_comb begin
    depth_d = depth_o;
    if (to_shared_i || to_headroom_i) begin
      depth_d[arrive_output_i*COUNT_W+:COUNT_W] =
          depth_d[arrive_output_i*COUNT_W+:COUNT_W] + arrive_cells_i;
    end
    if (release_i) begin
      depth_d[release_output_i*COUNT_W+:COUNT_W] =
          depth_d[release_output_i*COUNT_W+:COUNT_W] - release_cells_i;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      depth_o <= '0;
      held_o <= '0;
      headroom_used_o <= '0;
      pause_o <= 1'b0;
    end else begin
      depth_o <= depth_d;
      held_o <= held_next_o;
      headroom_used_o <= headroom_used_d;
      pause_o <= (pause_o || pause_i) && !resume;
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) begin
    // verilator lint_off SYNCASYNCNET
    if (rst_ni) begin
      release_needs_cells : assert (released <= held_o + admitted);
      headroom_is_part_of_held : assert (headroom_used_o <= held_o);
      empty_input_is_not_paused : assert (!pause_o || held_o != '0);
    end
    // verilator lint_on SYNCASYNCNET
  end
`endif

endmodule
