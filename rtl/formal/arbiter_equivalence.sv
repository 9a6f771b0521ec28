// Compares an arbiter with its reference. Copy 0 of the reference chooses afresh in every cycle of
// a stall, and copy 1 locks its first choice. If the DUT file does not say which the design does,
// the design is wrong once it has differed from both.
module arbiter_equivalence (
    input logic                                clk_i,
    input logic                                reset_i,
    input logic                                judged_i,
    input logic                                arbitrates_i,
    input logic                                enabled_i,
    input logic                                turn_i,
    input logic [                   PAIRS-1:0] request_i,
    input logic                                stalled_i,        // the previous step was a stall
    input logic [                   PAIRS-1:0] frozen_i,         // the requests as that stall began
    input logic [                   PAIRS-1:0] choice_i,
    input logic [         INPUTS*WEIGHT_W-1:0] weights_i,
    input logic [           INPUTS*COST_W-1:0] cost_i,
    input logic                                clock_enable_i,
    input logic [ OUTPUTS*GRANT_POINTER_W-1:0] grant_pointer_i,
    input logic [ INPUTS*ACCEPT_POINTER_W-1:0] accept_pointer_i,

    output logic [PAIRS-1:0] expected_o,
    output logic             other_grant_o,
    output logic             other_pointer_o,
    output logic             pointer_moved_o
);

  localparam int COSTS_W = INPUTS * COST_W;

  logic [(LATENCY+1)*COSTS_W-1:0] costs, costs_q;
  logic [COSTS_W-1:0] cost, frozen_cost_q;
  assign costs = costs_q << COSTS_W | cost_i;
  assign cost = costs[LATENCY*COSTS_W+:COSTS_W];
  always_ff @(posedge clk_i) begin
    if (clock_enable_i) costs_q <= costs;
    if (judged_i && !stalled_i) frozen_cost_q <= cost;
  end

  logic [1:0] wrong_grant, wrong_pointer, wrong_q, moved;
  logic [2*PAIRS-1:0] expected;
  always_ff @(posedge clk_i) wrong_q <= wrong_q | wrong_grant | wrong_pointer;

  for (genvar locks = 0; locks < 2; locks++) begin : g_copy
    if (HAS_REFERENCE && (locks ? MAY_LOCK : !LOCKED)) begin : g_used
      logic [PAIRS-1:0] grant;
      logic [PORTS*PORT_W-1:0] grant_pointer, accept_pointer;
      logic is_locked, lost, lost_q, same_pointers;

      assign is_locked = locks && stalled_i;
      arbiter_reference u_reference (
          .clk_i,
          .reset_i,
          .advance_i(turn_i),
          .request_i(is_locked ? frozen_i : request_i),
          .weights_i,
          .cost_i(is_locked ? frozen_cost_q : cost),
          .grant_o(grant),
          .grant_pointer_o(grant_pointer),
          .accept_pointer_o(accept_pointer),
          .moved_o(moved[locks])
      );
      assign expected[locks*PAIRS+:PAIRS] = grant;

      // Nothing says what follows if a locked choice is withdrawn, until the next reset.
      assign lost = locks && (lost_q || judged_i && (grant & ~request_i) != '0);
      always_ff @(posedge clk_i) lost_q <= lost && !reset_i;

      always_comb begin
        same_pointers = 1'b1;
        for (int j = 0; j < OUTPUTS; j++) begin
          if (HAS_GRANT_POINTER &&
              grant_pointer_i[j*GRANT_POINTER_W+:GRANT_POINTER_W] != grant_pointer[j*PORT_W+:PORT_W])
            same_pointers = 1'b0;
        end
        for (int i = 0; i < INPUTS; i++) begin
          if (HAS_ACCEPT_POINTER && accept_pointer_i[i*ACCEPT_POINTER_W+:ACCEPT_POINTER_W] !=
              accept_pointer[i*PORT_W+:PORT_W])
            same_pointers = 1'b0;
        end
      end
      assign wrong_grant[locks] = arbitrates_i && !lost && (enabled_i || choice_i != '0) &&
          choice_i != grant;
      assign wrong_pointer[locks] = arbitrates_i && !lost && !is_locked && !same_pointers;
    end else begin : g_unused
      assign {wrong_grant[locks], wrong_pointer[locks], moved[locks]} = 3'b110;
      assign expected[locks*PAIRS+:PAIRS] = '0;
    end
  end

  assign expected_o = expected[LOCKED*PAIRS+:PAIRS];
  assign other_grant_o = HAS_REFERENCE && &(wrong_grant | (MAY_LOCK && !LOCKED ? wrong_q : 2'b00));
  assign other_pointer_o = HAS_REFERENCE && &(wrong_pointer | (MAY_LOCK && !LOCKED ? wrong_q : 2'b00));
  assign pointer_moved_o = moved != '0;

endmodule
