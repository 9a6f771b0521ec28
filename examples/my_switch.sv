// A packet switch with AXI-Stream ports, for the walk-through in docs/start-switch.md.
// Each input has a FIFO. Each output takes turns among the FIFOs whose first beat is for it, and
// stays with one until its packet has ended.
module my_switch #(
    parameter int N = 4,  // inputs, and outputs; a power of two
    parameter int W = 16,
    localparam int D = $clog2(N)
) (
    input  logic                aclk,
    input  logic                aresetn,
    input  logic [N-1:0]        s_tvalid,
    output logic [N-1:0]        s_tready,
    input  logic [N-1:0][W-1:0] s_tdata,
    input  logic [N-1:0]        s_tlast,
    input  logic [N-1:0][D-1:0] s_tdest,
    output logic [N-1:0]        m_tvalid,
    input  logic [N-1:0]        m_tready,
    output logic [N-1:0][W-1:0] m_tdata,
    output logic [N-1:0]        m_tlast
);
  typedef struct packed {
    logic [D-1:0] dest;
    logic         last;
    logic [W-1:0] data;
  } beat_t;

  beat_t [N-1:0]        head;
  logic  [N-1:0]        has_beat;
  logic  [N-1:0][D-1:0] chosen;

  for (genvar i = 0; i < N; i++) begin : g_input
    beat_t fifo_q[4];
    logic [2:0] read_q, write_q;
    logic [D-1:0] dest;

    assign head[i] = fifo_q[read_q[1:0]];
    assign dest = head[i].dest;
    assign has_beat[i] = write_q != read_q;
    assign s_tready[i] = 3'(write_q - read_q) != 3'd4;

    always_ff @(posedge aclk) begin
      if (s_tvalid[i] && s_tready[i]) begin
        fifo_q[write_q[1:0]] <= {s_tdest[i], s_tlast[i], s_tdata[i]};
        write_q <= write_q + 3'd1;
      end
      if (has_beat[i] && m_tready[dest] && chosen[dest] == D'(i)) read_q <= read_q + 3'd1;
      if (!aresetn) {read_q, write_q} <= '0;
    end
  end

  for (genvar o = 0; o < N; o++) begin : g_output
    logic [N-1:0] request;
    logic [D-1:0] owner_q, next;
    logic locked_q;

    always_comb begin
      next = owner_q;
      for (int i = 0; i < N; i++) request[i] = has_beat[i] && head[i].dest == D'(o);
      for (int k = N; k > 0; k--) if (request[owner_q+D'(k)]) next = owner_q + D'(k);
    end

    assign chosen[o]   = locked_q ? owner_q : next;
    assign m_tvalid[o] = request[chosen[o]];
    assign m_tdata[o]  = head[chosen[o]].data;
    assign m_tlast[o]  = head[chosen[o]].last;

    always_ff @(posedge aclk) begin
      if (m_tvalid[o]) begin
        owner_q  <= chosen[o];
        locked_q <= !(m_tready[o] && m_tlast[o]);
      end
      if (!aresetn) {owner_q, locked_q} <= '0;
    end
  end
endmodule
