// One property of an arbiter, for a model checker: broken_o must never rise, and covered_o must be
// able to, or the proof would be empty. The inputs are free, resets included, and the design's
// registers start from any value that they do not declare.
//
// bound_arbiter is generated from a DUT file. It gives any design the ports used here.
module arbiter_properties #(
    parameter int PROPERTY = 0,  // 0 legal, 1 maximal, 2 the pointer rule, 3 the wait
    parameter int INPUTS = 2,
    parameter int OUTPUTS = 2,
    parameter int LATENCY = 0,
    parameter int RESET_CYCLES = 1,
    parameter int ITERATIONS = 1,
    parameter int UPDATE_EVERY_ITERATION = 0,
    parameter int SHOWS_POINTERS = 0,
    parameter int WAIT_LIMIT = 1,  // in cycles, the one that serves the request included
    parameter int WAIT_TO_COVER = 1,
    localparam int PAIRS = INPUTS * OUTPUTS
) (
    input  logic             clk_i,
    input  logic             reset_i,
    input  logic [PAIRS-1:0] request_i,
    input  logic [PAIRS-1:0] watch_i,
    output logic             broken_o,
    output logic             covered_o
);

  localparam int BOOT_CYCLES = RESET_CYCLES + LATENCY;
  localparam int BOOT_W = $clog2(BOOT_CYCLES + 1);

  logic [BOOT_W-1:0] resetting_q = BOOT_W'(BOOT_CYCLES);
  logic reset, no_such_port, judged;
  logic [PAIRS-1:0] request, grant;
  logic [OUTPUTS*8-1:0] grant_pointer;
  logic [ INPUTS*8-1:0] accept_pointer;

  assign reset = reset_i || resetting_q != '0;
  always_ff @(posedge clk_i) begin
    if (resetting_q != '0) resetting_q <= resetting_q - 1'b1;
    else if (reset_i) resetting_q <= BOOT_W'(RESET_CYCLES - 1);
  end

  bound_arbiter u_design (
      .clk(clk_i),
      .reset,
      .request(request_i),
      .grant,
      .no_such_port,
      .grant_pointer,
      .accept_pointer
  );

  // `request` is the one that `grant` answers, and `judged` says that no reset came between.
  if (LATENCY == 0) begin : g_at_once
    assign {judged, request} = {!reset, request_i};
  end else begin : g_later
    logic [LATENCY*(PAIRS+1)-1:0] line_d, line_q = '0;
    logic live;
    assign {live, request, line_d} = {line_q, 1'b1, request_i};
    assign judged = live && !reset;
    always_ff @(posedge clk_i) line_q <= reset ? '0 : line_d;
  end

  logic clash, idle_pair, contended;
  always_comb begin
    logic [OUTPUTS-1:0] row, taken;
    taken = '0;
    clash = 1'b0;
    idle_pair = 1'b0;
    for (int i = 0; i < INPUTS; i++) begin
      row = grant[i*OUTPUTS+:OUTPUTS];
      clash = clash || (row & taken) != '0 || (row & (row - 1'b1)) != '0;
      taken = taken | row;
    end
    for (int i = 0; i < INPUTS; i++) begin
      if (grant[i*OUTPUTS+:OUTPUTS] == '0 && (request[i*OUTPUTS+:OUTPUTS] & ~taken) != '0)
        idle_pair = 1'b1;
    end
  end
  assign contended = judged && grant != '0 && (PAIRS == 1 || grant != request);

  if (PROPERTY == 0) begin : g_legal
    assign broken_o  = judged && (clash || no_such_port || (grant & ~request) != '0);
    assign covered_o = contended;
  end else if (PROPERTY == 1) begin : g_maximal
    assign broken_o  = judged && idle_pair;
    assign covered_o = contended;
  end else if (PROPERTY == 2) begin : g_pointers
    logic [PAIRS-1:0] spec_grant;
    logic [OUTPUTS*8-1:0] spec_grant_pointer;
    logic [INPUTS*8-1:0] spec_accept_pointer;

    islip_spec #(
        .INPUTS(INPUTS),
        .OUTPUTS(OUTPUTS),
        .ITERATIONS(ITERATIONS),
        .UPDATE_EVERY_ITERATION(UPDATE_EVERY_ITERATION)
    ) u_spec (
        .clk_i,
        .reset_i(reset),
        .request_i(judged ? request : '0),
        .grant_o(spec_grant),
        .grant_pointer_o(spec_grant_pointer),
        .accept_pointer_o(spec_accept_pointer)
    );
    assign broken_o = judged && (grant != spec_grant || (SHOWS_POINTERS != 0 &&
        {grant_pointer, accept_pointer} != {spec_grant_pointer, spec_accept_pointer}));
    assign covered_o = contended && (INPUTS == 1 || spec_grant_pointer != '0);
  end else begin : g_wait
    // The checker may begin to watch any requests at any time, and counts while one of them is
    // unserved. In a matrix, a rival's withdrawal ends the watch, as no bound holds then.
    localparam int WAIT_W = $clog2(WAIT_LIMIT + 1);
    logic [PAIRS-1:0] unserved_q = '0, watched_q = '0, watched;
    logic [WAIT_W-1:0] waited_q = '0, waited;
    logic excused;

    assign excused = OUTPUTS > 1 && (unserved_q & ~request) != '0;
    assign watched = !judged || excused ? '0 : request & (watched_q != '0 ? watched_q : watch_i);
    assign waited = watched_q != '0 ? waited_q + 1'b1 : WAIT_W'(1);
    assign broken_o = (watched & ~grant) != '0 && waited == WAIT_W'(WAIT_LIMIT);
    assign covered_o = (watched & grant) != '0 && waited == WAIT_W'(WAIT_TO_COVER);

    always_ff @(posedge clk_i) begin
      unserved_q <= judged ? request & ~grant : '0;
      watched_q <= watched & ~grant;
      waited_q <= waited;
    end
  end

endmodule
