// What the DUT file's protocol asks of the logic around an arbiter. Nothing else limits its inputs.
module arbiter_environment (
    input logic                       clk_i,
    input logic                       reset_i,
    input logic                       clock_enable_i,
    input logic [          PAIRS-1:0] request_i,
    input logic                       enable_i,
    input logic                       update_i,
    input logic [         INPUTS-1:0] taken_i,
    input logic [         INPUTS-1:0] acknowledge_i,
    input logic [  INPUTS*DATA_W-1:0] data_in_i,
    input logic [INPUTS*WEIGHT_W-1:0] weights_i,
    input logic [  INPUTS*COST_W-1:0] cost_i,
    input logic                       offered_i,       // the requests count in this cycle
    input logic                       presented_i,     // and a step begins with them
    input logic [         INPUTS-1:0] winners_i,       // the inputs whose grant shows
    input logic [          PAIRS-1:0] served_i,
    input logic [          PAIRS-1:0] finished_i,      // the requests that are free to fall

    output logic allowed_o
);

  logic [PAIRS-1:0] pending_q, stalled_q, unserved_q, must_stay;
  logic [INPUTS*DATA_W-1:0] data_q;
  logic [INPUTS*WEIGHT_W-1:0] weights_q;
  logic [INPUTS*COST_W-1:0] cost_q;
  logic powered_q, words_allowed, sizes_allowed;

  assign must_stay = (UNTIL_GRANTED ? pending_q : '0) | (LOCKED ? stalled_q : '0);

  // A strobe of one bit arrives here on every bit.
  function automatic logic only_with_grant(input logic [INPUTS-1:0] strobe,
                                           input logic [INPUTS-1:0] winners, input logic is_vector);
    only_with_grant = strobe == '0 || (is_vector ? strobe == winners : winners != '0);
  endfunction

  always_comb begin
    logic [WEIGHT_W-1:0] weight;
    logic [COST_W-1:0] cost;
    words_allowed = 1'b1;
    sizes_allowed = 1'b1;
    for (int i = 0; i < INPUTS; i++) begin
      weight = weights_i[i*WEIGHT_W+:WEIGHT_W];
      cost = cost_i[i*COST_W+:COST_W];
      if (HAS_DATA && must_stay[i] && data_in_i[i*DATA_W+:DATA_W] != data_q[i*DATA_W+:DATA_W])
        words_allowed = 1'b0;
      if (HAS_COST && unserved_q[i] && request_i[i] && cost != cost_q[i*COST_W+:COST_W])
        words_allowed = 1'b0;
      if (weight == '0 || cost == '0 || HAS_COST && 32'(cost) > MOST_ROUNDS * 32'(weight))
        sizes_allowed = 1'b0;
    end
    if (powered_q && weights_i != weights_q) words_allowed = 1'b0;
  end

  assign allowed_o = sizes_allowed && (reset_i ?
      clock_enable_i && !(HAS_TAKEN && taken_i != '0) && !(HAS_ACKNOWLEDGE && acknowledge_i != '0) :
      words_allowed && (!(offered_i || !clock_enable_i) || (must_stay & ~request_i) == '0) &&
      (!HAS_TAKEN || only_with_grant(taken_i, winners_i, TAKEN_IS_VECTOR)) &&
      (!HAS_ACKNOWLEDGE || only_with_grant(acknowledge_i, winners_i, ACKNOWLEDGE_IS_VECTOR)));

  always_ff @(posedge clk_i) begin
    {powered_q, weights_q} <= {1'b1, weights_i};
    if (reset_i) {pending_q, stalled_q, unserved_q} <= '0;
    else if (clock_enable_i) begin
      pending_q <= (pending_q | (presented_i ? request_i : '0)) & ~finished_i;
      stalled_q <= enable_i && update_i && taken_i != '0 ? '0 : request_i;
      unserved_q <= request_i & ~served_i;
    end
    if (clock_enable_i) {data_q, cost_q} <= {data_in_i, cost_i};
  end

endmodule
