// Pairs each step of an arbiter without a handshake with the cycle that shows its grant. It also
// keeps the requests low for the idle cycles after a reset, and steady through a period.
module arbiter_timing (
    input logic             clk_i,
    input logic             reset_i,
    input logic             clock_enable_i,
    input logic [PAIRS-1:0] request_i,
    input logic             enable_i,
    input logic             update_i,

    output logic             allowed_o,
    output logic             begins_step_o,
    output logic             presented_o,    // a step begins in this cycle
    output logic             judged_o,       // the grant of a step shows in this cycle
    output logic             overtaken_o,    // as judged_o, but a reset has come since the step
    output logic [PAIRS-1:0] request_o,      // these three describe that step
    output logic             enabled_o,
    output logic             updates_o
);

  localparam int STEP_W = PAIRS + 2;

  logic [$clog2(START+2)-1:0] idled_q;
  logic [$clog2(PERIOD+1)-1:0] phase_q;
  logic [PAIRS-1:0] request_q;
  logic [LATENCY:0] live, live_q;
  logic [(LATENCY+1)*STEP_W-1:0] steps, steps_q;
  logic starting, running;

  assign starting = START > 0 && idled_q != START;
  assign running = clock_enable_i && !reset_i;
  assign begins_step_o = !starting && (PERIOD == 1 || phase_q == '0);
  assign presented_o = running && begins_step_o;
  assign allowed_o = reset_i || (
      starting ? request_i == '0 && !(HAS_ENABLE && enable_i) && !(HAS_UPDATE && update_i) :
      begins_step_o || request_i == request_q);

  assign live = live_q << 1 | presented_o;
  assign steps = steps_q << STEP_W | {request_i, enable_i, update_i};
  assign {request_o, enabled_o, updates_o} = steps[LATENCY*STEP_W+:STEP_W];
  assign judged_o = running && live[LATENCY];
  assign overtaken_o = HAS_RESET && PERIOD == 1 && START == 0 && running && !live[LATENCY];

  always_ff @(posedge clk_i) begin
    if (clock_enable_i) {steps_q, request_q} <= {steps, request_i};
    if (reset_i) {idled_q, phase_q, live_q} <= '0;
    else if (clock_enable_i) begin
      live_q <= live;
      if (starting) idled_q <= idled_q + 1'b1;
      else phase_q <= phase_q == PERIOD - 1 ? '0 : phase_q + 1'b1;
    end
  end

endmodule
