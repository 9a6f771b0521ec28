// One output: the egress pipeline, the output queue, the wire and the queue's credits.
//
// A packet takes a credit when it is matched and reaches the queue EGRESS_CYCLES later. It starts
// once it is at the head, the wire is free and pause_i is low; a pause never cuts it short. Its
// credit can be used again CREDIT_DELAY cycles after the cycle that follows its last cell.
module output_port #(
    parameter int CELLS_W = 3,
    parameter int LABEL_W = 8,  // whatever identifies a packet; it goes out with every cell
    parameter int EGRESS_CYCLES = 7,
    parameter int OUTPUT_DEPTH = 4,
    parameter int CREDIT_DELAY = 4,
    localparam int CREDIT_W = $clog2(OUTPUT_DEPTH + 1)
) (
    input logic clk_i,
    input logic rst_ni,

    input  logic                matched_i,
    input  logic [ CELLS_W-1:0] cells_i,
    input  logic [ LABEL_W-1:0] label_i,
    output logic [CREDIT_W-1:0] credits_o,

    input  logic               pause_i,
    output logic               valid_o,
    output logic               last_o,
    output logic [LABEL_W-1:0] label_o
);

  localparam int PACKET_W = CELLS_W + LABEL_W;
  localparam int SLOT_W = OUTPUT_DEPTH > 1 ? $clog2(OUTPUT_DEPTH) : 1;

  logic ready, start, credit_back;
  logic [PACKET_W-1:0] ready_packet, head;
  logic [PACKET_W-1:0] queue_q[1<<SLOT_W];
  logic [SLOT_W-1:0] read_q, write_q;
  logic [CREDIT_W-1:0] queued_q;
  logic [CELLS_W-1:0] left, left_q;
  logic [LABEL_W-1:0] label_q;

  delay_line #(
      .WIDTH (1 + PACKET_W),
      .CYCLES(EGRESS_CYCLES)
  ) u_egress (
      .clk_i,
      .rst_ni,
      .data_i({matched_i, cells_i, label_i}),
      .data_o({ready, ready_packet})
  );

  // An empty queue is transparent, so a packet may start in the cycle in which it is ready.
  assign head = queued_q != '0 ? queue_q[read_q] : ready_packet;
  assign start = (ready || queued_q != '0) && left_q == '0 && !pause_i;
  assign left = start ? head[LABEL_W+:CELLS_W] : left_q;

  assign valid_o = left != '0;
  assign last_o = left == CELLS_W'(1);
  assign label_o = start ? head[0+:LABEL_W] : label_q;

  delay_line #(
      .WIDTH (1),
      .CYCLES(CREDIT_DELAY)
  ) u_credit (
      .clk_i,
      .rst_ni,
      .data_i(last_o),
      .data_o(credit_back)
  );

  always_ff @(posedge clk_i) begin
    if (ready) queue_q[write_q] <= ready_packet;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      read_q <= '0;
      write_q <= '0;
      queued_q <= '0;
      left_q <= '0;
      label_q <= '0;
      credits_o <= CREDIT_W'(OUTPUT_DEPTH);
    end else begin
      read_q <= read_q + SLOT_W'(start);
      write_q <= write_q + SLOT_W'(ready);
      queued_q <= queued_q + CREDIT_W'(ready) - CREDIT_W'(start);
      left_q <= left - CELLS_W'(valid_o);
      label_q <= label_o;
      credits_o <= credits_o + CREDIT_W'(credit_back) - CREDIT_W'(matched_i);
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) begin
    // verilator lint_off SYNCASYNCNET
    if (rst_ni) begin
      match_needs_credit : assert (!matched_i || credits_o != '0);
      queue_never_overflows : assert (32'(credits_o) + 32'(queued_q) <= OUTPUT_DEPTH);
    end
    // verilator lint_on SYNCASYNCNET
  end
`endif

endmodule
