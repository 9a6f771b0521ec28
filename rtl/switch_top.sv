// A VOQ switch with one priority: ingress pipeline, shared buffer, iSLIP, crossbar and outputs.
//
// A packet is 1 to MAX_CELLS whole cells, with a tag that identifies it. Its descriptor is
// presented in the cycle in which its last bit has arrived, so an input presents a packet of k
// cells at least k cycles after the one before. It leaves as k cells, each with its identity.
//
// Ports with one field for each input or output are flat, with field n at [n * width +: width].
// The settings are those of voq_buffer, and may change only in reset.
module switch_top #(
    parameter int PORTS = 4,
    parameter int ITERATIONS = 2,
    parameter int UPDATE_EVERY_ITERATION = 0,
    parameter int POOL_CELLS = 32,
    parameter int MAX_CELLS = 4,
    parameter int TAG_W = 16,
    parameter int FRACTION_W = 4,
    parameter int INGRESS_CYCLES = 7,  // stages 1 to 5
    parameter int EGRESS_CYCLES = 7,  // the arbiter's stages, and stages 9 to 11
    parameter int OUTPUT_DEPTH = 4,  // in packets
    parameter int CREDIT_DELAY = 4,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1,
    localparam int CELLS_W = $clog2(MAX_CELLS + 1),
    localparam int COUNT_W = $clog2(POOL_CELLS + 1),
    localparam int CREDIT_W = $clog2(OUTPUT_DEPTH + 1)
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
    input logic [     COUNT_W-1:0] headroom_cells_i,

    input  logic [        PORTS-1:0] in_valid_i,
    input  logic [ PORTS*PORT_W-1:0] in_output_i,
    input  logic [PORTS*CELLS_W-1:0] in_cells_i,
    input  logic [  PORTS*TAG_W-1:0] in_tag_i,
    output logic [        PORTS-1:0] in_pause_o,
    output logic [        PORTS-1:0] drop_o,
    output logic [  PORTS*TAG_W-1:0] drop_tag_o,

    input  logic [       PORTS-1:0] out_pause_i,
    output logic [       PORTS-1:0] out_valid_o,
    output logic [       PORTS-1:0] out_last_o,
    output logic [PORTS*PORT_W-1:0] out_input_o,
    output logic [ PORTS*TAG_W-1:0] out_tag_o,
    output logic [     PORTS*2-1:0] out_ecn_level_o,

    // For observation. All but grant_o show the state that the previous cycle left.
    output logic [        PORTS*PORTS-1:0] grant_o,
    output logic [       PORTS*PORT_W-1:0] grant_pointer_o,
    output logic [       PORTS*PORT_W-1:0] accept_pointer_o,
    output logic [PORTS*PORTS*COUNT_W-1:0] depth_o,
    output logic [            COUNT_W-1:0] shared_used_o,
    output logic [      PORTS*COUNT_W-1:0] headroom_used_o,
    output logic [     PORTS*CREDIT_W-1:0] credits_o
);

  logic [PORTS-1:0] arrive, start, released, crossed, has_credit;
  logic [PORTS*PORT_W-1:0] arrive_output, start_output, release_output, cross_input;
  logic [PORTS*CELLS_W-1:0] arrive_cells, start_cells, release_cells, cross_cells;
  logic [PORTS*TAG_W-1:0] arrive_tag, start_tag, cross_tag;
  logic [PORTS*PORTS-1:0] waiting, request;
  logic [PORTS*2-1:0] ecn_level;

  delay_line #(
      .WIDTH (PORTS * (1 + PORT_W + CELLS_W + TAG_W)),
      .CYCLES(INGRESS_CYCLES)
  ) u_ingress (
      .clk_i,
      .rst_ni,
      .data_i({in_valid_i, in_output_i, in_cells_i, in_tag_i}),
      .data_o({arrive, arrive_output, arrive_cells, arrive_tag})
  );
  assign drop_tag_o = arrive_tag;

  // Another buffer with the same ports can be tried in this switch by defining VOQ_BUFFER.
`ifndef VOQ_BUFFER
  `define VOQ_BUFFER voq_buffer
`endif
  `VOQ_BUFFER #(
      .PORTS(PORTS),
      .POOL_CELLS(POOL_CELLS),
      .MAX_CELLS(MAX_CELLS),
      .TAG_W(TAG_W),
      .FRACTION_W(FRACTION_W)
  ) u_buffer (
      .clk_i,
      .rst_ni,
      .pool_cells_i,
      .reserved_cells_i,
      .alpha_i,
      .kmin_ratio_i,
      .kmax_ratio_i,
      .pfc_enable_i,
      .pfc_ratio_i,
      .headroom_cells_i,
      .arrive_i(arrive),
      .arrive_output_i(arrive_output),
      .arrive_cells_i(arrive_cells),
      .arrive_tag_i(arrive_tag),
      .drop_o,
      .waiting_o(waiting),
      .ecn_level_o(ecn_level),
      .start_i(start),
      .start_output_i(start_output),
      .start_cells_o(start_cells),
      .start_tag_o(start_tag),
      .release_i(released),
      .release_output_i(release_output),
      .release_cells_i(release_cells),
      .pause_o(in_pause_o),
      .depth_o,
      .shared_used_o,
      .headroom_used_o
  );

  islip_arbiter #(
      .PORTS(PORTS),
      .ITERATIONS(ITERATIONS),
      .UPDATE_EVERY_ITERATION(UPDATE_EVERY_ITERATION)
  ) u_arbiter (
      .clk_i,
      .rst_ni,
      .request_i(request),
      .grant_o,
      .grant_pointer_o,
      .accept_pointer_o
  );

  crossbar #(
      .PORTS  (PORTS),
      .CELLS_W(CELLS_W),
      .TAG_W  (TAG_W)
  ) u_crossbar (
      .clk_i,
      .rst_ni,
      .waiting_i(waiting),
      .has_credit_i(has_credit),
      .request_o(request),
      .grant_i(grant_o),
      .start_o(start),
      .start_output_o(start_output),
      .start_cells_i(start_cells),
      .start_tag_i(start_tag),
      .release_o(released),
      .release_output_o(release_output),
      .release_cells_o(release_cells),
      .cross_o(crossed),
      .cross_input_o(cross_input),
      .cross_cells_o(cross_cells),
      .cross_tag_o(cross_tag)
  );

  for (genvar j = 0; j < PORTS; j++) begin : g_output
    output_port #(
        .CELLS_W(CELLS_W),
        .LABEL_W(2 + PORT_W + TAG_W),
        .EGRESS_CYCLES(EGRESS_CYCLES),
        .OUTPUT_DEPTH(OUTPUT_DEPTH),
        .CREDIT_DELAY(CREDIT_DELAY)
    ) u_port (
        .clk_i,
        .rst_ni,
        .matched_i(crossed[j]),
        .cells_i(cross_cells[j*CELLS_W+:CELLS_W]),
        .label_i({ecn_level[j*2+:2], cross_input[j*PORT_W+:PORT_W], cross_tag[j*TAG_W+:TAG_W]}),
        .credits_o(credits_o[j*CREDIT_W+:CREDIT_W]),
        .pause_i(out_pause_i[j]),
        .valid_o(out_valid_o[j]),
        .last_o(out_last_o[j]),
        .label_o({
          out_ecn_level_o[j*2+:2], out_input_o[j*PORT_W+:PORT_W], out_tag_o[j*TAG_W+:TAG_W]
        })
    );
    assign has_credit[j] = credits_o[j*CREDIT_W+:CREDIT_W] != '0;
  end

endmodule
