// The properties of an arbiter, for a model checker. This module only watches the design's ports.
// A run counts while allowed_o is high, and in such a run no output of the second group may rise.
// Every register of these modules starts from 0.
//
// The parameters come from the DUT file, and cosim/formal/monitor.c declares them in a file that
// is read before this one. A flag that the design lacks is 1 here.
module arbiter_properties (
    input logic                        clk_i,
    input logic                        reset_i,
    input logic                        clock_enable_i,
    input logic [           PAIRS-1:0] request_i,
    input logic                        enable_i,
    input logic                        update_i,
    input logic [          INPUTS-1:0] taken_i,
    input logic [          INPUTS-1:0] acknowledge_i,
    input logic [          INPUTS-1:0] last_i,
    input logic [   INPUTS*DATA_W-1:0] data_in_i,
    input logic [ INPUTS*WEIGHT_W-1:0] weights_i,
    input logic [   INPUTS*COST_W-1:0] cost_i,
    input logic                        request_valid_i,
    input logic                        request_ready_i,
    input logic                        grant_valid_i,
    input logic                        grant_ready_i,
    input logic [  GRANTS*GRANT_W-1:0] grant_i,
    input logic [          GRANTS-1:0] valid_i,
    input logic [         INDEX_W-1:0] index_i,
    input logic [          DATA_W-1:0] data_out_i,
    input logic [OUTPUTS*GRANT_POINTER_W-1:0] grant_pointer_i,
    input logic [INPUTS*ACCEPT_POINTER_W-1:0] accept_pointer_i,
    input logic [           PAIRS-1:0] watch_i,          // free: the requests whose wait is counted

    output logic allowed_o,

    output logic clash_o,
    output logic no_such_port_o,
    output logic unrequested_o,
    output logic disabled_o,
    output logic no_grant_o,
    output logic hangs_o,
    output logic not_held_o,
    output logic not_locked_o,
    output logic stray_result_o,
    output logic result_changed_o,
    output logic wrong_valid_o,
    output logic wrong_index_o,
    output logic wrong_data_o,
    output logic loud_in_reset_o,
    output logic idle_pair_o,
    output logic other_grant_o,
    output logic other_pointer_o,
    output logic unfair_o,
    output logic starved_o,

    // These must be able to rise, or a proof would be empty.
    output logic [INPUTS-1:0] served_o,
    output logic              contended_o,
    output logic              pointer_moved_o,
    output logic              long_wait_o,

    output logic             beyond_a_rotation_o,
    output logic             queue_too_short_o,
    output logic             begins_step_o,        // a replay file has a line for this cycle
    output logic [PAIRS-1:0] shown_o               // the grant, as a matrix
);

  localparam bit HOLDS = HAS_ACKNOWLEDGE || HAS_LAST || UNTIL_RELEASE;
  localparam bit SHOWS_WINNER = !IS_INDEX && HAS_VALID;

  // A step is one presentation of requests. While `judged` is high, the grant on the pins answers
  // the step that `request`, `enabled` and `updates` describe.
  logic judged, overtaken, enabled, updates, presented, offered, timing_allowed, inputs_allowed;
  logic [PAIRS-1:0] request, grant, expected, owner_q;

  if (HAS_HANDSHAKE) begin : g_handshake
    assign {enabled, updates, overtaken} = {1'b1, grant_ready_i, 1'b0};
    assign begins_step_o = 1'b1;
    arbiter_handshake u_handshake (
        .*,
        .grant_i(grant),
        .allowed_o(timing_allowed),
        .offered_o(offered),
        .presented_o(presented),
        .judged_o(judged),
        .request_o(request)
    );
  end else begin : g_timed
    assign {hangs_o, stray_result_o, result_changed_o, queue_too_short_o} = '0;
    assign offered = presented;
    arbiter_timing u_timing (
        .*,
        .update_i(update_i && taken_i != '0),
        .allowed_o(timing_allowed),
        .presented_o(presented),
        .judged_o(judged),
        .overtaken_o(overtaken),
        .request_o(request),
        .enabled_o(enabled),
        .updates_o(updates)
    );
  end

  function automatic logic [INPUTS-1:0] inputs_of(input logic [PAIRS-1:0] matrix);
    for (int i = 0; i < INPUTS; i++) inputs_of[i] = matrix[i*OUTPUTS+:OUTPUTS] != '0;
  endfunction

  function automatic logic [OUTPUTS-1:0] outputs_of(input logic [PAIRS-1:0] matrix);
    outputs_of = '0;
    for (int i = 0; i < INPUTS; i++) outputs_of = outputs_of | matrix[i*OUTPUTS+:OUTPUTS];
  endfunction

  // The grant as a matrix. Numbers without valid bits count where the reference has a match.
  logic [GRANTS-1:0] counts, out_of_range;
  if (IS_INDEX) begin : g_numbers
    assign counts = HAS_VALID ? valid_i : !judged || !enabled ? '0 :
        BY_OUTPUT ? GRANTS'(outputs_of(expected)) : GRANTS'(inputs_of(expected));
    for (genvar n = 0; n < GRANTS; n++) begin : g_number
      logic [31:0] partner;
      assign partner = 32'(grant_i[n*GRANT_W+:GRANT_W]);
      assign out_of_range[n] = counts[n] && partner >= PAIRS / GRANTS;
      for (genvar p = 0; p < PAIRS / GRANTS; p++) begin : g_partner
        assign shown_o[BY_OUTPUT?p*OUTPUTS+n : n*OUTPUTS+p] = counts[n] && partner == p;
      end
    end
  end else begin : g_one_hot
    assign {shown_o, out_of_range} = {grant_i, GRANTS'(0)};
  end

  // An owner is a winner that keeps its grant. One that is not firm may keep it or lose it.
  logic firm_q, keeps, held, flows, ends;
  logic [PAIRS-1:0] owned, winner, transfer;
  assign keeps = owner_q != '0 && (!UNTIL_RELEASE || (owner_q & request) != '0);
  assign owned = keeps ? owner_q : '0;
  assign grant = shown_o & (GRANT_IS_READY ? request | owned :
                            PARKS ? {INPUTS{outputs_of(request | owned)}} : {PAIRS{1'b1}});
  assign held = keeps && (firm_q || !enabled || grant == owner_q);
  assign flows = enabled && updates;
  assign winner = held ? owner_q : flows || HAS_ACKNOWLEDGE || HAS_LAST && LATENCY > 0 ? grant : '0;
  assign transfer = enable_i && update_i && taken_i != '0 ? grant & request_i : '0;
  assign ends = HAS_ACKNOWLEDGE && acknowledge_i != '0 ||
      HAS_LAST && (inputs_of(transfer) & last_i) != '0;

  always_ff @(posedge clk_i) begin
    if (reset_i || !HOLDS) {owner_q, firm_q} <= '0;
    else if (judged && PARKS && UNTIL_RELEASE && request == '0) {owner_q, firm_q} <= {shown_o, 1'b0};
    else if (judged) {owner_q, firm_q} <= {ends ? PAIRS'(0) : winner, HAS_ACKNOWLEDGE || HAS_LAST || enabled};
  end

  assign not_held_o = judged && held && enabled && grant != owner_q &&
      !(HAS_LAST && grant == '0 && (owner_q & request & request_i) == '0);

  // Legality. A result that a reset has overtaken must still be legal.
  logic clash, idle_pair;
  always_comb begin
    logic [OUTPUTS-1:0] row, taken;
    taken = '0;
    clash = 1'b0;
    for (int i = 0; i < INPUTS; i++) begin
      row = PARKS && OUTPUTS == 1 ? shown_o[i*OUTPUTS+:OUTPUTS] : grant[i*OUTPUTS+:OUTPUTS];
      clash = clash || (row & taken) != '0 || (row & (row - 1'b1)) != '0;
      taken = taken | row;
    end
    idle_pair = (inputs_of(request & ~{INPUTS{taken}}) & ~inputs_of(grant)) != '0;
  end
  assign clash_o = (judged || overtaken) && clash;
  assign no_such_port_o = (judged || overtaken) && out_of_range != '0;
  assign unrequested_o = (judged || overtaken) && (grant & ~request & ~(held ? owner_q : '0)) != '0;
  assign disabled_o = judged && !enabled && grant != '0;

  // Progress. `standing_q` has the requests that have stood through the latest steps without a grant.
  logic arbitrates, in_gap, turn, stalled_q;
  logic [PAIRS-1:0] standing_q, standing;
  logic [$clog2(GAP+2)-1:0] gap_q, gap;
  assign arbitrates = judged && !held;
  assign in_gap = arbitrates && enabled && request != '0 && grant == '0;
  assign standing = standing_q & request;
  assign gap = standing != '0 ? gap_q : '0;
  assign no_grant_o = in_gap && (GAP == 0 || (updates || HAS_TAKEN || HAS_HANDSHAKE) && gap == GAP);
  assign turn = arbitrates && flows && !in_gap;
  assign idle_pair_o = arbitrates && enabled && idle_pair && !(GAP > 0 && in_gap);

  always_ff @(posedge clk_i) begin
    if (reset_i || GAP == 0 || judged && (held || grant != '0)) {standing_q, gap_q} <= '0;
    else if (in_gap && (updates || HAS_TAKEN)) begin
      standing_q <= standing != '0 ? standing : request;
      gap_q <= gap + 1'b1;
    end else if (judged) standing_q <= standing;
  end

  // The choice is the winner, or while the enable is low, the one that valid and index show.
  logic [PAIRS-1:0] named, choice, choice_q, frozen_q;
  logic stalls, waits, showed_q, hid_q, shows, hides;
  assign named = PAIRS'(1) << index_i;
  assign stalls = arbitrates && request != '0 && !flows && !(GAP > 0 && in_gap);
  assign waits = judged && !enabled && (request != '0 || keeps);
  assign choice = enabled ? grant : HAS_INDEX && waits && (HAS_VALID ? valid_i[0] : LOCKED) ? named : '0;
  assign shows = waits && valid_i[0];
  assign hides = waits && !keeps && !valid_i[0] && GAP == 0;

  always_ff @(posedge clk_i) begin
    if (reset_i || judged && !stalls) {stalled_q, choice_q, frozen_q} <= '0;
    else if (judged) {stalled_q, choice_q, frozen_q} <= {
      1'b1, choice != '0 ? choice : choice_q, stalled_q ? frozen_q : request
    };
    showed_q <= showed_q || shows;
    hid_q <= hid_q || hides;
  end

  assign not_locked_o = LOCKED && arbitrates && stalled_q && choice != '0 &&
      (choice_q != '0 ? choice != choice_q : (choice & frozen_q) == '0);
  assign wrong_valid_o = SHOWS_WINNER && judged && (
      enabled ? valid_i[0] != (grant != '0) && !(PARKS && shown_o != grant) &&
                !(HAS_LAST && held && (owner_q & request & request_i) == '0) :
      !waits ? valid_i[0] && !PARKS : hides && (LOCKED || showed_q) || shows && hid_q);
  assign wrong_index_o = HAS_INDEX && judged && (
      enabled ? grant != '0 && named != grant :
      waits && (HAS_VALID ? valid_i[0] : LOCKED) && (named & (request | owned)) == '0);

  // The data of each cycle goes down a line as long as the data's latency.
  logic [(DATA_LATENCY+1)*INPUTS*DATA_W-1:0] words, words_q;
  logic [DATA_W-1:0] word;
  assign words = words_q << INPUTS * DATA_W | data_in_i;
  always_ff @(posedge clk_i) if (clock_enable_i) words_q <= words;
  always_comb begin
    word = '0;
    for (int i = 0; i < INPUTS; i++) if (choice[i]) word = words[(DATA_LATENCY*INPUTS+i)*DATA_W+:DATA_W];
  end
  assign wrong_data_o = HAS_DATA && judged && (HAS_LAST ? choice & request : choice) != '0 &&
      data_out_i != word;

  logic [$clog2(RESET_CYCLES+1)-1:0] reset_edges_q;
  always_ff @(posedge clk_i)
    reset_edges_q <= !reset_i ? '0 : reset_edges_q + (reset_edges_q != RESET_CYCLES);
  assign loud_in_reset_o = QUIET_IN_RESET && reset_i && reset_edges_q == RESET_CYCLES &&
      (HAS_HANDSHAKE ? grant_valid_i : shown_o != '0 || HAS_VALID && valid_i != '0);

  logic [PAIRS-1:0] served;
  assign served = judged && flows ? grant & request : '0;
  assign served_o = inputs_of(served);
  assign contended_o = turn && grant != '0 && (PAIRS == 1 || grant != request);

  arbiter_environment u_environment (
      .*,
      .offered_i(offered),
      .presented_i(presented),
      .winners_i(inputs_of(HAS_LAST || GRANT_IS_READY ? grant & request_i : grant)),
      .finished_i(HAS_ACKNOWLEDGE || HAS_LAST ? (ends ? grant : '0) : served),
      .served_i(served),
      .allowed_o(inputs_allowed)
  );
  assign allowed_o = timing_allowed && inputs_allowed;

  arbiter_equivalence u_equivalence (
      .*,
      .judged_i(judged),
      .arbitrates_i(arbitrates && !(GAP > 0 && in_gap)),
      .enabled_i(enabled),
      .turn_i(turn),
      .request_i(request),
      .stalled_i(stalled_q),
      .frozen_i(frozen_q),
      .choice_i(choice),
      .expected_o(expected)
  );

  arbiter_fairness u_fairness (
      .*,
      .judged_i(judged),
      .turn_i(arbitrates && flows && request != '0 && !(GAP > 0 && in_gap)),
      .stalled_i(stalled_q),
      .request_i(request),
      .served_i(served)
  );

endmodule
