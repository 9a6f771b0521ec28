// Decides, for all of a cycle's arrivals, which go to the shared pool, which to their input's
// headroom and which are dropped, and which of them pause their input.
//
// Arrivals are judged one after another, each against the room that the earlier ones left. The
// inputs that lost a packet go to the front for the next cycle, so equal senders share the drops.
module pool_admission #(
    parameter int PORTS = 4,
    parameter int COUNT_W = 6,
    parameter int FRACTION_W = 4,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1
) (
    input logic clk_i,
    input logic rst_ni,

    input logic [     COUNT_W-1:0] reserved_cells_i,
    input logic [2*FRACTION_W-1:0] alpha_i,
    input logic                    pfc_enable_i,
    input logic [    FRACTION_W:0] pfc_ratio_i,
    input logic [     COUNT_W-1:0] headroom_cells_i,

    input logic [        PORTS-1:0] valid_i,
    input logic [PORTS*COUNT_W-1:0] cells_i,
    // What the limit applies to: with PFC all that the input holds, else the packet's own queue.
    input logic [PORTS*COUNT_W-1:0] level_i,
    input logic [PORTS*COUNT_W-1:0] headroom_used_i,
    input logic [      COUNT_W-1:0] free_i,

    output logic [  PORTS-1:0] to_shared_o,
    output logic [  PORTS-1:0] to_headroom_o,
    output logic [  PORTS-1:0] drop_o,
    output logic [  PORTS-1:0] pause_o,
    output logic [COUNT_W-1:0] free_o
);

  // Wide enough for ratio * (reserved + alpha * free), so that nothing is ever rounded.
  localparam int EXACT_W = COUNT_W + 3 * FRACTION_W + 2;

  logic [PORTS*PORT_W-1:0] order_d, order_q;

  always_comb begin : admit
    logic [PORT_W-1:0] in;
    logic [COUNT_W-1:0] cells, level;
    logic [EXACT_W-1:0] limit;
    logic shared, spilled;

    to_shared_o = '0;
    to_headroom_o = '0;
    pause_o = '0;
    free_o = free_i;
    for (int n = 0; n < PORTS; n++) begin
      in = order_q[n*PORT_W+:PORT_W];
      cells = cells_i[in*COUNT_W+:COUNT_W];
      level = level_i[in*COUNT_W+:COUNT_W];
      limit = (EXACT_W'(reserved_cells_i) << FRACTION_W) + EXACT_W'(alpha_i) * EXACT_W'(free_o);

      shared = valid_i[in] && cells <= free_o &&
          (EXACT_W'(level) + EXACT_W'(cells)) << FRACTION_W <= limit;
      spilled = valid_i[in] && !shared && pfc_enable_i &&
          cells <= headroom_cells_i - headroom_used_i[in*COUNT_W+:COUNT_W];
      if (shared) free_o = free_o - cells;
      if (shared || spilled) level = level + cells;

      to_shared_o[in] = shared;
      to_headroom_o[in] = spilled;
      // An input that holds nothing would never release a cell, and so never resume.
      pause_o[in] = valid_i[in] && pfc_enable_i && level != '0 &&
          (!shared || EXACT_W'(level) << 2 * FRACTION_W >= EXACT_W'(pfc_ratio_i) * limit);
    end
  end

  assign drop_o = valid_i & ~to_shared_o & ~to_headroom_o;

  // A stable partition of the list, shifted in from its end: the others, then the losers.
  always_comb begin : reorder
    logic [PORT_W-1:0] in;

    order_d = order_q;
    for (int lost = 0; lost < 2; lost++) begin
      for (int n = PORTS - 1; n >= 0; n--) begin
        in = order_q[n*PORT_W+:PORT_W];
        if (drop_o[in] == 1'(lost)) order_d = (PORTS * PORT_W)'({order_d, in});
      end
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      for (int n = 0; n < PORTS; n++) order_q[n*PORT_W+:PORT_W] <= PORT_W'(n);
    end else begin
      order_q <= order_d;
    end
  end

`ifndef SYNTHESIS
  function automatic logic is_permutation(input logic [PORTS*PORT_W-1:0] order);
    logic [PORTS-1:0] seen;
    seen = '0;
    for (int n = 0; n < PORTS; n++) seen |= PORTS'(1) << order[n*PORT_W+:PORT_W];
    is_permutation = seen == '1;
  endfunction

  always @(posedge clk_i) begin
    // verilator lint_off SYNCASYNCNET
    if (rst_ni) begin
      every_input_has_a_turn : assert (is_permutation(order_q));
      free_never_wraps : assert (free_o <= free_i);
    end
    // verilator lint_on SYNCASYNCNET
  end
`endif

endmodule
