// Conservation and no overflow in a VOQ buffer, for a model checker: broken_o must never rise, and
// covered_o, a drop from a full pool, must be able to.
//
// The settings are any that fit the pool, chosen in reset. Arrivals are free. So are releases, of
// any cells that a queue holds, which includes all that a scheduler could do. The proof is about
// cells; that each descriptor comes out once and in order is the lockstep's to show.
module buffer_properties #(
    parameter int PORTS = 2,
    parameter int POOL_CELLS = 4,
    parameter int MAX_CELLS = 2,
    parameter int FRACTION_W = 1,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1,
    localparam int CELLS_W = $clog2(MAX_CELLS + 1),
    localparam int COUNT_W = $clog2(POOL_CELLS + 1),
    localparam int SUM_W = COUNT_W + 2 * PORT_W + 1
) (
    input  logic                     clk_i,
    input  logic                     reset_i,
    input  logic [      COUNT_W-1:0] pool_cells_i,
    input  logic [      COUNT_W-1:0] headroom_cells_i,
    input  logic                     pfc_enable_i,
    input  logic [      COUNT_W-1:0] reserved_cells_i,
    input  logic [ 2*FRACTION_W-1:0] alpha_i,
    input  logic [     FRACTION_W:0] ratio_i,
    input  logic [        PORTS-1:0] arrive_i,
    input  logic [ PORTS*PORT_W-1:0] arrive_output_i,
    input  logic [PORTS*CELLS_W-1:0] arrive_cells_i,
    input  logic [        PORTS-1:0] release_i,
    input  logic [ PORTS*PORT_W-1:0] release_output_i,
    input  logic [PORTS*CELLS_W-1:0] release_cells_i,
    output logic                     broken_o,
    output logic                     covered_o
);

  logic booted_q = 1'b0, reset, pfc_enable_q;
  logic [COUNT_W-1:0] pool_cells, pool_cells_q, headroom_cells_q, shared_used;
  logic [PORTS-1:0] arrive, drop, released;
  logic [PORTS*PORTS*COUNT_W-1:0] depth, expected_d, expected_q;
  logic [PORTS*COUNT_W-1:0] headroom_used;
  logic [SUM_W-1:0] in_queues, in_pool;
  logic headroom_overflows, wraps;

  assign reset = reset_i || !booted_q;
  assign pool_cells = 32'(pool_cells_i) <= POOL_CELLS ? pool_cells_i : COUNT_W'(POOL_CELLS);
  always_ff @(posedge clk_i) begin
    booted_q   <= 1'b1;
    expected_q <= reset ? '0 : expected_d;
    if (reset) begin
      pool_cells_q <= pool_cells;
      pfc_enable_q <= pfc_enable_i;
      headroom_cells_q <=
          SUM_W'(PORTS) * SUM_W'(headroom_cells_i) <= SUM_W'(pool_cells) ? headroom_cells_i : '0;
    end
  end

  for (genvar i = 0; i < PORTS; i++) begin : g_legal_arrival
    assign arrive[i] = arrive_i[i] && 32'(arrive_output_i[i*PORT_W+:PORT_W]) < PORTS;
  end

  // What each queue must hold, from the pins: what came and was not dropped, less what left.
  always_comb begin
    logic [SUM_W-1:0] cells;

    released = '0;
    wraps = 1'b0;
    for (int i = 0; i < PORTS; i++) begin
      for (int j = 0; j < PORTS; j++) begin
        cells = SUM_W'(expected_q[(i*PORTS+j)*COUNT_W+:COUNT_W]);
        if (arrive[i] && !drop[i] && arrive_output_i[i*PORT_W+:PORT_W] == PORT_W'(j))
          cells = cells + SUM_W'(arrive_cells_i[i*CELLS_W+:CELLS_W]);
        if (cells > SUM_W'(pool_cells_q)) wraps = 1'b1;
        if (release_i[i] && release_output_i[i*PORT_W+:PORT_W] == PORT_W'(j) &&
            SUM_W'(release_cells_i[i*CELLS_W+:CELLS_W]) <= cells) begin
          cells = cells - SUM_W'(release_cells_i[i*CELLS_W+:CELLS_W]);
          released[i] = 1'b1;
        end
        expected_d[(i*PORTS+j)*COUNT_W+:COUNT_W] = COUNT_W'(cells);
      end
    end
  end

`ifndef VOQ_BUFFER
  `define VOQ_BUFFER voq_buffer
`endif
  `VOQ_BUFFER #(
      .PORTS(PORTS),
      .POOL_CELLS(POOL_CELLS),
      .MAX_CELLS(MAX_CELLS),
      .TAG_W(1),
      .FRACTION_W(FRACTION_W)
  ) u_buffer (
      .clk_i,
      .rst_ni(!reset),
      .pool_cells_i(pool_cells_q),
      .reserved_cells_i,
      .alpha_i,
      .kmin_ratio_i(ratio_i),
      .kmax_ratio_i(ratio_i),
      .pfc_enable_i(pfc_enable_q),
      .pfc_ratio_i(ratio_i),
      .headroom_cells_i(headroom_cells_q),
      .arrive_i(arrive),
      .arrive_output_i,
      .arrive_cells_i,
      .arrive_tag_i({PORTS{1'b0}}),
      .drop_o(drop),
      .start_i({PORTS{1'b0}}),
      .start_output_i({PORTS * PORT_W{1'b0}}),
      .release_i(released),
      .release_output_i,
      .release_cells_i,
      .depth_o(depth),
      .shared_used_o(shared_used),
      .headroom_used_o(headroom_used)
  );

  always_comb begin
    in_queues = '0;
    in_pool = SUM_W'(shared_used);
    headroom_overflows = 1'b0;
    for (int n = 0; n < PORTS * PORTS; n++) in_queues = in_queues + SUM_W'(depth[n*COUNT_W+:COUNT_W]);
    for (int i = 0; i < PORTS; i++) begin
      in_pool = in_pool + SUM_W'(headroom_used[i*COUNT_W+:COUNT_W]);
      if (headroom_used[i*COUNT_W+:COUNT_W] > headroom_cells_q) headroom_overflows = 1'b1;
    end
  end

  assign broken_o = !reset && (depth != expected_q || in_queues != in_pool ||
      in_pool > SUM_W'(pool_cells_q) || headroom_overflows || wraps);
  assign covered_o = !reset && drop != '0 && in_pool == SUM_W'(POOL_CELLS) && headroom_used != '0;

endmodule
