// A switch top with free inputs made legal, and its outputs blanked where they mean nothing. Two
// switches are equivalent if they are so in this harness. It holds them to the same rules as the
// lockstep's stimulus: settings that the model accepts, changed only in reset.
module switch_harness #(
    parameter int PORTS = 2,
    parameter int ITERATIONS = 1,
    parameter int UPDATE_EVERY_ITERATION = 0,
    parameter int POOL_CELLS = 4,
    parameter int MAX_CELLS = 2,
    parameter int TAG_W = 1,
    parameter int FRACTION_W = 1,
    parameter int INGRESS_CYCLES = 0,
    parameter int EGRESS_CYCLES = 0,
    parameter int OUTPUT_DEPTH = 1,
    parameter int CREDIT_DELAY = 0,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1,
    localparam int CELLS_W = $clog2(MAX_CELLS + 1),
    localparam int COUNT_W = $clog2(POOL_CELLS + 1),
    localparam int CREDIT_W = $clog2(OUTPUT_DEPTH + 1),
    localparam int SETTINGS_W = 3 * COUNT_W + 5 * FRACTION_W + 4,
    localparam int STATE_W = PORTS * (4 + PORTS + 2 * PORT_W + (PORTS + 1) * COUNT_W + CREDIT_W) +
        COUNT_W,
    localparam int LABEL_W = 2 * TAG_W + PORT_W + 2
) (
    input  logic                     clk_i,
    input  logic                     reset_i,
    input  logic [   SETTINGS_W-1:0] settings_i,
    input  logic [        PORTS-1:0] in_valid_i,
    input  logic [ PORTS*PORT_W-1:0] in_output_i,
    input  logic [PORTS*CELLS_W-1:0] in_cells_i,
    input  logic [  PORTS*TAG_W-1:0] in_tag_i,
    input  logic [        PORTS-1:0] out_pause_i,
    output logic [      STATE_W-1:0] state_o,
    output logic [PORTS*LABEL_W-1:0] labels_o
);

  localparam int ONE = 1 << FRACTION_W;

  logic running_q = 1'b0, reset, sound, pfc_enable;
  logic [SETTINGS_W-1:0] settings, settings_q;
  logic [COUNT_W-1:0] pool_cells, reserved_cells, headroom_cells, shared_used;
  logic [2*FRACTION_W-1:0] alpha;
  logic [FRACTION_W:0] kmin_ratio, kmax_ratio, pfc_ratio;
  logic [PORTS-1:0] in_valid, in_pause, drop, out_valid, out_last;
  logic [PORTS*TAG_W-1:0] drop_tag, out_tag;
  logic [PORTS*PORT_W-1:0] out_input, grant_pointer, accept_pointer;
  logic [PORTS*2-1:0] out_ecn_level;
  logic [PORTS*PORTS-1:0] grant;
  logic [PORTS*PORTS*COUNT_W-1:0] depth;
  logic [PORTS*COUNT_W-1:0] headroom_used;
  logic [PORTS*CREDIT_W-1:0] credits;

  // The switch stays in reset until it is offered sound settings.
  assign reset = reset_i || !running_q;
  assign settings = reset ? settings_i : settings_q;
  assign {pool_cells, reserved_cells, headroom_cells, alpha, kmin_ratio, kmax_ratio, pfc_ratio,
          pfc_enable} = settings;
  assign sound = 32'(pool_cells) <= POOL_CELLS && 32'(reserved_cells) <= POOL_CELLS &&
      32'(pool_cells) >= MAX_CELLS + PORTS * 32'(headroom_cells) && alpha != '0 &&
      kmin_ratio <= kmax_ratio && 32'(kmax_ratio) <= ONE && pfc_ratio != '0 &&
      32'(pfc_ratio) <= ONE;
  always_ff @(posedge clk_i) {running_q, settings_q} <= {sound, settings};

  for (genvar p = 0; p < PORTS; p++) begin : g_port
    logic [CELLS_W-1:0] cells;
    assign cells = in_cells_i[p*CELLS_W+:CELLS_W];
    assign in_valid[p] = in_valid_i[p] && cells != '0 && 32'(cells) <= MAX_CELLS &&
        32'(in_output_i[p*PORT_W+:PORT_W]) < PORTS;
    assign labels_o[p*LABEL_W+:LABEL_W] = reset ? '0 : {
      {TAG_W{drop[p]}} & drop_tag[p*TAG_W+:TAG_W],
      {TAG_W + PORT_W + 2{out_valid[p]}} &
          {out_tag[p*TAG_W+:TAG_W], out_input[p*PORT_W+:PORT_W], out_ecn_level[p*2+:2]}
    };
  end
  assign state_o = reset ? '0 : {in_pause, drop, out_valid, out_last, grant, grant_pointer,
                                 accept_pointer, depth, headroom_used, credits, shared_used};

  `SWITCH_TOP #(
      .PORTS(PORTS),
      .ITERATIONS(ITERATIONS),
      .UPDATE_EVERY_ITERATION(UPDATE_EVERY_ITERATION),
      .POOL_CELLS(POOL_CELLS),
      .MAX_CELLS(MAX_CELLS),
      .TAG_W(TAG_W),
      .FRACTION_W(FRACTION_W),
      .INGRESS_CYCLES(INGRESS_CYCLES),
      .EGRESS_CYCLES(EGRESS_CYCLES),
      .OUTPUT_DEPTH(OUTPUT_DEPTH),
      .CREDIT_DELAY(CREDIT_DELAY)
  ) u_switch (
      .clk_i,
      .rst_ni(!reset),
      .pool_cells_i(pool_cells),
      .reserved_cells_i(reserved_cells),
      .alpha_i(alpha),
      .kmin_ratio_i(kmin_ratio),
      .kmax_ratio_i(kmax_ratio),
      .pfc_enable_i(pfc_enable),
      .pfc_ratio_i(pfc_ratio),
      .headroom_cells_i(headroom_cells),
      .in_valid_i(in_valid),
      .in_output_i,
      .in_cells_i,
      .in_tag_i,
      .in_pause_o(in_pause),
      .drop_o(drop),
      .drop_tag_o(drop_tag),
      .out_pause_i,
      .out_valid_o(out_valid),
      .out_last_o(out_last),
      .out_input_o(out_input),
      .out_tag_o(out_tag),
      .out_ecn_level_o(out_ecn_level),
      .grant_o(grant),
      .grant_pointer_o(grant_pointer),
      .accept_pointer_o(accept_pointer),
      .depth_o(depth),
      .shared_used_o(shared_used),
      .headroom_used_o(headroom_used),
      .credits_o(credits)
  );

endmodule
