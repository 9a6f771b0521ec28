// Bounded wait and equal shares, counted in turns: arbitrations that are not stalled. The model
// checker may begin to watch any requests at any time, and the count goes on while one of them is
// unserved.
module arbiter_fairness (
    input logic             clk_i,
    input logic             reset_i,
    input logic             judged_i,
    input logic             turn_i,
    input logic             stalled_i,  // the previous step was a stall
    input logic [PAIRS-1:0] request_i,
    input logic [PAIRS-1:0] served_i,
    input logic [PAIRS-1:0] watch_i,

    output logic starved_o,            // a request has waited WAIT_LIMIT turns
    output logic long_wait_o,          // one is served in turn WAIT_TO_COVER
    output logic beyond_a_rotation_o,  // one has waited longer than a rotating wavefront lets it
    output logic unfair_o
);

  localparam int WAIT_W = $clog2((WAIT_LIMIT > PORTS ? WAIT_LIMIT : PORTS) + 1);
  localparam int RIVALS_W = $clog2(PORTS + 1);

  // Where an owner keeps its grant, the others can be served only when requests change. A cycle
  // with no request at all then interrupts neither a wait nor a run of steady requests.
  logic counts;
  assign counts = judged_i && !(UNTIL_RELEASE && request_i == '0);

  // In a matrix, a rival's withdrawal ends the watch, as no bound holds then. A watch does not begin
  // within a stall, because a design may have locked its choice before.
  logic [PAIRS-1:0] unserved_q, watched_q, watched;
  logic [WAIT_W-1:0] waited_q, waited;
  logic excused, passed_over;
  assign excused = OUTPUTS > 1 && (unserved_q & ~request_i) != '0;
  assign watched = excused ? '0 : request_i & (watched_q != '0 ? watched_q : stalled_i ? '0 : watch_i);
  assign waited = (watched_q != '0 ? waited_q : '0) + turn_i;
  assign passed_over = turn_i && (watched & ~served_i) != '0;
  assign starved_o = passed_over && waited == WAIT_LIMIT;
  assign beyond_a_rotation_o = passed_over && waited == PORTS;
  assign long_wait_o = turn_i && (watched & served_i) != '0 && waited == WAIT_TO_COVER;

  always_ff @(posedge clk_i) begin
    if (reset_i) {unserved_q, watched_q, waited_q} <= '0;
    else if (counts) {unserved_q, watched_q, waited_q} <= {request_i & ~served_i, watched & ~served_i, waited};
  end

  // Rivals are requests that all share an input, or all share an output.
  logic [RIVALS_W-1:0] rivals;
  always_comb begin
    logic [RIVALS_W-1:0] rows, columns;
    logic [OUTPUTS-1:0] wanted;
    {rows, columns, wanted} = '0;
    for (int i = 0; i < INPUTS; i++) begin
      rows = rows + (request_i[i*OUTPUTS+:OUTPUTS] != '0);
      wanted = wanted | request_i[i*OUTPUTS+:OUTPUTS];
    end
    for (int j = 0; j < OUTPUTS; j++) columns = columns + wanted[j];
    rivals = rows == 1 ? columns : columns == 1 ? rows : '0;
  end

  // Shares are judged from the second turn of steady requests on. Some sound arbiters point at the
  // next requester, and need one turn to find it.
  logic [PAIRS-1:0] steady_q, rival_q, rival;
  logic [RIVALS_W-1:0] missed_q, missed;
  logic steady;
  assign steady = request_i == steady_q && rivals != '0;
  assign rival = steady ? request_i & (rival_q != '0 ? rival_q : watch_i) : '0;
  assign missed = (rival_q != '0 ? missed_q : '0) + 1'b1;
  assign unfair_o = turn_i && (rival & ~served_i) != '0 && missed == rivals;

  always_ff @(posedge clk_i) begin
    if (reset_i || counts && !steady && (!turn_i || stalled_i)) {steady_q, rival_q, missed_q} <= '0;
    else if (turn_i) {steady_q, rival_q, missed_q} <= {request_i, rival & ~served_i, missed};
  end

endmodule
