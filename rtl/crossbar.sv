// Turns matches into transfers. A packet of k cells that is matched in cycle c holds its input
// and its output until c + k - 1, when its last cell crosses and the buffer may release it.
//
// The descriptor crosses in the cycle of the match; the cells follow it one in each cycle.
module crossbar #(
    parameter int PORTS = 4,
    parameter int CELLS_W = 3,
    parameter int TAG_W = 16,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1
) (
    input logic clk_i,
    input logic rst_ni,

    // To and from the arbiter: only idle inputs ask, and only for idle outputs with a credit.
    input  logic [PORTS*PORTS-1:0] waiting_i,
    input  logic [      PORTS-1:0] has_credit_i,
    output logic [PORTS*PORTS-1:0] request_o,
    input  logic [PORTS*PORTS-1:0] grant_i,

    // To and from the buffer, for each input.
    output logic [        PORTS-1:0] start_o,
    output logic [ PORTS*PORT_W-1:0] start_output_o,
    input  logic [PORTS*CELLS_W-1:0] start_cells_i,
    input  logic [  PORTS*TAG_W-1:0] start_tag_i,
    output logic [        PORTS-1:0] release_o,
    output logic [ PORTS*PORT_W-1:0] release_output_o,
    output logic [PORTS*CELLS_W-1:0] release_cells_o,

    // For each output.
    output logic [        PORTS-1:0] cross_o,
    output logic [ PORTS*PORT_W-1:0] cross_input_o,
    output logic [PORTS*CELLS_W-1:0] cross_cells_o,
    output logic [  PORTS*TAG_W-1:0] cross_tag_o
);

  // For each input: the cells still to cross, and the transfer that they belong to.
  logic [PORTS*CELLS_W-1:0] left_d, left_q, cells_q;
  logic [PORTS*PORT_W-1:0] output_q;
  logic [PORTS-1:0] output_busy_d, output_busy_q;

  always_comb begin : ask
    for (int i = 0; i < PORTS; i++) begin
      request_o[i*PORTS+:PORTS] = left_q[i*CELLS_W+:CELLS_W] != '0 ? '0 :
          waiting_i[i*PORTS+:PORTS] & has_credit_i & ~output_busy_q;
    end
  end

  always_comb begin : start
    logic [PORTS-1:0] below;

    for (int i = 0; i < PORTS; i++) begin
      below = grant_i[i*PORTS+:PORTS] - 1'b1;
      start_o[i] = below != '1;
      start_output_o[i*PORT_W+:PORT_W] = start_o[i] ? PORT_W'($countones(below)) : '0;
    end
  end

  always_comb begin : route
    logic [PORT_W-1:0] out;

    cross_o = '0;
    cross_input_o = '0;
    cross_cells_o = '0;
    cross_tag_o = '0;
    for (int i = 0; i < PORTS; i++) begin
      out = start_output_o[i*PORT_W+:PORT_W];
      if (start_o[i]) begin
        cross_o[out] = 1'b1;
        cross_input_o[out*PORT_W+:PORT_W] = PORT_W'(i);
        cross_cells_o[out*CELLS_W+:CELLS_W] = start_cells_i[i*CELLS_W+:CELLS_W];
        cross_tag_o[out*TAG_W+:TAG_W] = start_tag_i[i*TAG_W+:TAG_W];
      end
    end
  end

  always_comb begin : transfer
    logic [CELLS_W-1:0] left;
    logic [ PORT_W-1:0] out;

    output_busy_d = '0;
    for (int i = 0; i < PORTS; i++) begin
      left = start_o[i] ? start_cells_i[i*CELLS_W+:CELLS_W] : left_q[i*CELLS_W+:CELLS_W];
      out = start_o[i] ? start_output_o[i*PORT_W+:PORT_W] : output_q[i*PORT_W+:PORT_W];
      release_o[i] = left == CELLS_W'(1);
      release_output_o[i*PORT_W+:PORT_W] = out;
      release_cells_o[i*CELLS_W+:CELLS_W] = start_o[i] ? left : cells_q[i*CELLS_W+:CELLS_W];
      if (left != '0) left = left - 1'b1;
      if (left != '0) output_busy_d[out] = 1'b1;
      left_d[i*CELLS_W+:CELLS_W] = left;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      left_q <= '0;
      cells_q <= '0;
      output_q <= '0;
      output_busy_q <= '0;
    end else begin
      left_q <= left_d;
      cells_q <= release_cells_o;
      output_q <= release_output_o;
      output_busy_q <= output_busy_d;
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) begin
    // verilator lint_off SYNCASYNCNET
    if (rst_ni) begin
      busy_output_takes_no_packet : assert ((cross_o & output_busy_q) == '0);
      every_start_crosses : assert ($countones(cross_o) == $countones(start_o));
    end
    // verilator lint_on SYNCASYNCNET
  end
`endif

endmodule
