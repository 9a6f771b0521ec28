// Virtual output queues in one shared pool, under a dynamic threshold, with ECN and PFC levels.
//
// Within a cycle: packets arrive and are admitted or dropped; the scheduler starts some of the
// waiting ones; and transfers whose last cell crosses release their cells. A packet may do all
// three in one cycle. The buffer keeps descriptors and counts cells; it carries no payload.
//
// A queue may grow to limit = reserved + alpha * free. alpha and the ratios are fixed point with
// FRACTION_W fraction bits, and every comparison is exact. The settings may change only in reset.
// Ports with one field for each input or output are flat, with field n at [n * width +: width].
module voq_buffer #(
    parameter int PORTS = 4,
    parameter int POOL_CELLS = 32,  // the largest pool_cells_i
    parameter int MAX_CELLS = 4,  // the longest packet; at most POOL_CELLS
    parameter int TAG_W = 16,
    parameter int FRACTION_W = 4,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1,
    localparam int CELLS_W = $clog2(MAX_CELLS + 1),
    localparam int COUNT_W = $clog2(POOL_CELLS + 1)
) (
    input logic clk_i,
    input logic rst_ni,

    input logic [     COUNT_W-1:0] pool_cells_i,
    input logic [     COUNT_W-1:0] reserved_cells_i,
    input logic [2*FRACTION_W-1:0] alpha_i,
    input logic [    FRACTION_W:0] kmin_ratio_i,
    input logic [    FRACTION_W:0] kmax_ratio_i,
    input logic                    pfc_enable_i,
    input logic [    FRACTION_W:0] pfc_ratio_i,
    input logic [     COUNT_W-1:0] headroom_cells_i,  // for each input, out of the pool

    input  logic [        PORTS-1:0] arrive_i,
    input  logic [ PORTS*PORT_W-1:0] arrive_output_i,
    input  logic [PORTS*CELLS_W-1:0] arrive_cells_i,
    input  logic [  PORTS*TAG_W-1:0] arrive_tag_i,
    output logic [        PORTS-1:0] drop_o,

    output logic [  PORTS*PORTS-1:0] waiting_o,       // bit i * PORTS + j
    output logic [      PORTS*2-1:0] ecn_level_o,     // for each output
    input  logic [        PORTS-1:0] start_i,
    input  logic [ PORTS*PORT_W-1:0] start_output_i,
    output logic [PORTS*CELLS_W-1:0] start_cells_o,
    output logic [  PORTS*TAG_W-1:0] start_tag_o,

    input logic [        PORTS-1:0] release_i,
    input logic [ PORTS*PORT_W-1:0] release_output_i,
    input logic [PORTS*CELLS_W-1:0] release_cells_i,

    // Registers: the state that the previous cycle left.
    output logic [              PORTS-1:0] pause_o,
    output logic [PORTS*PORTS*COUNT_W-1:0] depth_o,
    output logic [            COUNT_W-1:0] shared_used_o,
    output logic [      PORTS*COUNT_W-1:0] headroom_used_o
);

  localparam int EXACT_W = COUNT_W + 3 * FRACTION_W + 2;

  logic [PORTS*COUNT_W-1:0] arrive_cells, release_cells, level, held, shared_released;
  logic [PORTS-1:0] to_shared, to_headroom, pause;
  logic [COUNT_W-1:0] shared_size, free_admitted, free_released;
  logic [EXACT_W-1:0] limit_admitted, limit_released;
  logic [EXACT_W+1:0] resume_level;

  assign shared_size = pool_cells_i - (pfc_enable_i ? COUNT_W'(PORTS) * headroom_cells_i : '0);

  pool_admission #(
      .PORTS(PORTS),
      .COUNT_W(COUNT_W),
      .FRACTION_W(FRACTION_W)
  ) u_admission (
      .clk_i,
      .rst_ni,
      .reserved_cells_i,
      .alpha_i,
      .pfc_enable_i,
      .pfc_ratio_i,
      .headroom_cells_i,
      .valid_i(arrive_i),
      .cells_i(arrive_cells),
      .level_i(level),
      .headroom_used_i(headroom_used_o),
      .free_i(shared_size - shared_used_o),
      .to_shared_o(to_shared),
      .to_headroom_o(to_headroom),
      .drop_o,
      .pause_o(pause),
      .free_o(free_admitted)
  );

  always_comb begin
    free_released = free_admitted;
    for (int i = 0; i < PORTS; i++) free_released += shared_released[i*COUNT_W+:COUNT_W];
  end

  assign limit_admitted = (EXACT_W'(reserved_cells_i) << FRACTION_W) +
      EXACT_W'(alpha_i) * EXACT_W'(free_admitted);
  assign limit_released = (EXACT_W'(reserved_cells_i) << FRACTION_W) +
      EXACT_W'(alpha_i) * EXACT_W'(free_released);
  // An input resumes below 4/5 of the pause level. This is the 4; the 5 is on the other side.
  assign resume_level = {EXACT_W'(pfc_ratio_i) * limit_released, 2'b00};

  ecn_levels #(
      .PORTS(PORTS),
      .COUNT_W(COUNT_W),
      .FRACTION_W(FRACTION_W)
  ) u_ecn (
      .clk_i,
      .rst_ni,
      .kmin_ratio_i,
      .kmax_ratio_i,
      .limit_i(limit_admitted),
      .admit_i(to_shared | to_headroom),
      .admit_output_i(arrive_output_i),
      .admit_cells_i(arrive_cells),
      .release_i,
      .release_output_i,
      .release_cells_i(release_cells),
      .level_o(ecn_level_o)
  );

  for (genvar i = 0; i < PORTS; i++) begin : g_input
    logic [PORT_W-1:0] destination;
    logic [COUNT_W-1:0] held_next;
    logic [PORTS*COUNT_W-1:0] depth;

    assign destination = arrive_output_i[i*PORT_W+:PORT_W];
    assign arrive_cells[i*COUNT_W+:COUNT_W] = COUNT_W'(arrive_cells_i[i*CELLS_W+:CELLS_W]);
    assign release_cells[i*COUNT_W+:COUNT_W] = COUNT_W'(release_cells_i[i*CELLS_W+:CELLS_W]);
    assign level[i*COUNT_W+:COUNT_W] =
        pfc_enable_i ? held[i*COUNT_W+:COUNT_W] : depth[destination*COUNT_W+:COUNT_W];
    assign depth_o[i*PORTS*COUNT_W+:PORTS*COUNT_W] = depth;

    input_account #(
        .PORTS  (PORTS),
        .COUNT_W(COUNT_W)
    ) u_account (
        .clk_i,
        .rst_ni,
        .to_shared_i(to_shared[i]),
        .to_headroom_i(to_headroom[i]),
        .pause_i(pause[i]),
        .arrive_output_i(destination),
        .arrive_cells_i(arrive_cells[i*COUNT_W+:COUNT_W]),
        .release_i(release_i[i]),
        .release_output_i(release_output_i[i*PORT_W+:PORT_W]),
        .release_cells_i(release_cells[i*COUNT_W+:COUNT_W]),
        .shared_released_o(shared_released[i*COUNT_W+:COUNT_W]),
        .held_next_o(held_next),
        .below_resume_level_i(((EXACT_W + 2)'(held_next) * 5) << 2 * FRACTION_W < resume_level),
        .depth_o(depth),
        .held_o(held[i*COUNT_W+:COUNT_W]),
        .headroom_used_o(headroom_used_o[i*COUNT_W+:COUNT_W]),
        .pause_o(pause_o[i])
    );

    // One input may come to own the whole pool, in packets of one cell.
    voq_lists #(
        .PORTS  (PORTS),
        .PACKETS(POOL_CELLS),
        .WIDTH  (CELLS_W + TAG_W)
    ) u_lists (
        .clk_i,
        .rst_ni,
        .push_i(to_shared[i] || to_headroom[i]),
        .push_output_i(destination),
        .push_descriptor_i({arrive_cells_i[i*CELLS_W+:CELLS_W], arrive_tag_i[i*TAG_W+:TAG_W]}),
        .waiting_o(waiting_o[i*PORTS+:PORTS]),
        .pop_i(start_i[i]),
        .pop_output_i(start_output_i[i*PORT_W+:PORT_W]),
        .pop_descriptor_o({start_cells_o[i*CELLS_W+:CELLS_W], start_tag_o[i*TAG_W+:TAG_W]})
    );
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) shared_used_o <= '0;
    else shared_used_o <= shared_size - free_released;
  end

`ifndef SYNTHESIS
  localparam int SUM_W = COUNT_W + PORT_W;

  function automatic logic [SUM_W-1:0] sum(input logic [PORTS*COUNT_W-1:0] counts);
    sum = '0;
    for (int i = 0; i < PORTS; i++) sum += SUM_W'(counts[i*COUNT_W+:COUNT_W]);
  endfunction

  always @(posedge clk_i) begin
    // verilator lint_off SYNCASYNCNET
    if (rst_ni) begin
      shared_part_never_overflows : assert (shared_used_o <= shared_size);
      pool_never_overflows : assert (sum(held) <= SUM_W'(pool_cells_i));
      cells_are_conserved : assert (sum(held) == SUM_W'(shared_used_o) + sum(headroom_used_o));
    end
    // verilator lint_on SYNCASYNCNET
  end
`endif

endmodule
