// Pairs each result of a handshake with its request, and checks the handshake's own rules. A result
// may answer a request that is offered and not yet taken, as long as both are taken together.
module arbiter_handshake (
    input logic             clk_i,
    input logic             reset_i,
    input logic             clock_enable_i,
    input logic [PAIRS-1:0] request_i,
    input logic             request_valid_i,
    input logic             request_ready_i,
    input logic [PAIRS-1:0] grant_i,
    input logic             grant_valid_i,
    input logic             grant_ready_i,

    output logic             allowed_o,
    output logic             offered_o,
    output logic             presented_o,       // a request is taken
    output logic             judged_o,          // a result shows
    output logic [PAIRS-1:0] request_o,         // the request that it answers
    output logic             stray_result_o,
    output logic             result_changed_o,
    output logic             hangs_o,
    output logic             queue_too_short_o  // the design would take a request beyond QUEUE_DEPTH
);

  logic [QUEUE_DEPTH*PAIRS-1:0] queue_q;  // the oldest request is at the bottom
  logic [(QUEUE_DEPTH+1)*PAIRS-1:0] queue;
  logic [$clog2(QUEUE_DEPTH+2)-1:0] count_q;
  logic [$clog2(START+2)-1:0] idled_q;
  logic [$clog2(HANG_CYCLES+1)-1:0] silent_q;
  logic [PAIRS-1:0] request_q, grant_q;
  logic running, starting, request_waits_q, result_waits_q, owed, leaves, overflows;

  assign running = clock_enable_i && !reset_i;
  assign starting = START > 0 && idled_q != START;
  assign offered_o = !reset_i && request_valid_i;
  assign presented_o = running && request_valid_i && request_ready_i;
  assign owed = count_q != '0 || request_valid_i;
  assign judged_o = running && grant_valid_i && owed;
  assign leaves = judged_o && grant_ready_i;
  assign overflows = count_q == QUEUE_DEPTH && request_ready_i && !leaves;
  assign queue_too_short_o = OVERLAP && running && overflows;

  assign allowed_o = reset_i || (
      starting ? !request_valid_i :
      request_waits_q ? request_valid_i && request_i == request_q && !overflows :
      OVERLAP ? !(request_valid_i && overflows) :
      count_q == '0 || !request_valid_i && request_i == request_q);

  always_comb begin
    queue = queue_q;
    for (int n = 0; n <= QUEUE_DEPTH; n++) begin
      if (count_q == n && request_valid_i) queue[n*PAIRS+:PAIRS] = request_i;
    end
  end
  assign request_o = queue[PAIRS-1:0];

  assign stray_result_o = running && !starting && grant_valid_i && count_q == '0 &&
      (!request_valid_i || grant_ready_i && !request_ready_i);
  assign result_changed_o = running && result_waits_q && (!grant_valid_i || grant_i != grant_q);
  assign hangs_o = running && silent_q == HANG_CYCLES;

  always_ff @(posedge clk_i) begin
    if (reset_i) begin
      {queue_q, count_q, idled_q, silent_q, request_q, grant_q} <= '0;
      {request_waits_q, result_waits_q} <= '0;
    end else if (clock_enable_i) begin
      idled_q <= idled_q + starting;
      queue_q <= leaves ? queue >> PAIRS : queue;
      count_q <= count_q + presented_o - leaves;
      silent_q <= owed && !grant_valid_i ? silent_q + 1'b1 : '0;
      {request_q, grant_q} <= {request_i, grant_i};
      request_waits_q <= request_valid_i && !request_ready_i;
      result_waits_q <= judged_o && !grant_ready_i;
    end
  end

endmodule
