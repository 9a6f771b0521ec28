// The packets of one input that have not yet started: a linked list of descriptors for each
// output, all in one memory.
//
// One push and one pop may happen in each cycle. A pushed packet counts as waiting at once, and
// may be popped in the same cycle, in which case it never touches the memory.
module voq_lists #(
    parameter int PORTS = 4,
    parameter int PACKETS = 16,  // the most that are ever held, this cycle's push included
    parameter int WIDTH = 8,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1
) (
    input  logic              clk_i,
    input  logic              rst_ni,
    input  logic              push_i,
    input  logic [PORT_W-1:0] push_output_i,
    input  logic [ WIDTH-1:0] push_descriptor_i,
    output logic [ PORTS-1:0] waiting_o,
    input  logic              pop_i,
    input  logic [PORT_W-1:0] pop_output_i,
    output logic [ WIDTH-1:0] pop_descriptor_o
);

  localparam int SLOT_W = PACKETS > 1 ? $clog2(PACKETS) : 1;
  localparam int SLOTS = 1 << SLOT_W;

  logic [WIDTH-1:0] descriptor_q[SLOTS];
  logic [SLOT_W-1:0] next_q[SLOTS];
  logic [SLOT_W-1:0] head_q[PORTS];
  logic [SLOT_W-1:0] tail_q[PORTS];
  logic [PORTS-1:0] stored_q;

  // Freed slots queue up in a ring. On the first lap the slots are handed out in order instead,
  // so that no memory needs a reset.
  logic [SLOT_W-1:0] spare_q[SLOTS];
  logic [SLOT_W-1:0] take_q, give_q;
  logic first_lap_q;

  logic unlink, link;
  logic [SLOT_W-1:0] head, slot;
  logic [PORTS-1:0] remaining;  // the lists that still hold a packet after the pop

  assign waiting_o = stored_q | (push_i ? PORTS'(1) << push_output_i : '0);

  assign unlink = pop_i && stored_q[pop_output_i];
  assign link = push_i && (unlink || !pop_i);
  assign head = head_q[pop_output_i];
  assign slot = first_lap_q ? take_q : spare_q[take_q];
  assign remaining = unlink && head == tail_q[pop_output_i] ?
      stored_q & ~(PORTS'(1) << pop_output_i) : stored_q;
  assign pop_descriptor_o = unlink ? descriptor_q[head] : push_descriptor_i;

  always_ff @(posedge clk_i) begin
    if (unlink) begin
      head_q[pop_output_i] <= next_q[head];
      spare_q[give_q] <= head;
    end
    if (link) begin
      descriptor_q[slot] <= push_descriptor_i;
      tail_q[push_output_i] <= slot;
      if (remaining[push_output_i]) next_q[tail_q[push_output_i]] <= slot;
      else head_q[push_output_i] <= slot;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      stored_q <= '0;
      take_q <= '0;
      give_q <= '0;
      first_lap_q <= 1'b1;
    end else begin
      stored_q <= remaining | (link ? PORTS'(1) << push_output_i : '0);
      if (unlink) give_q <= give_q + 1'b1;
      if (link) take_q <= take_q + 1'b1;
      if (link && take_q == '1) first_lap_q <= 1'b0;
    end
  end

`ifndef SYNTHESIS
  always @(posedge clk_i) begin
    // verilator lint_off SYNCASYNCNET
    if (rst_ni) begin
      pop_needs_packet : assert (!pop_i || waiting_o[pop_output_i]);
      slot_is_free : assert (!link || first_lap_q || take_q != give_q || stored_q == '0);
    end
    // verilator lint_on SYNCASYNCNET
  end
`endif

endmodule
