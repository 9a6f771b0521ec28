// The references as the manual states them, one port at a time. They are what proofs compare a
// design with, and are not meant to be fast or small. A descending reference is the ascending one
// with its ports mirrored, and a matrix that is not square is padded with ports that never request.
module arbiter_reference (
    input  logic                       clk_i,
    input  logic                       reset_i,
    input  logic                       advance_i,  // this arbitration counts
    input  logic [          PAIRS-1:0] request_i,
    input  logic [INPUTS*WEIGHT_W-1:0] weights_i,
    input  logic [  INPUTS*COST_W-1:0] cost_i,
    output logic [          PAIRS-1:0] grant_o,
    output logic [   PORTS*PORT_W-1:0] grant_pointer_o,
    output logic [   PORTS*PORT_W-1:0] accept_pointer_o,
    output logic                       moved_o     // the state is not that of a reset
);

  localparam int POINTERS_W = PORTS * PORT_W;
  localparam int CREDIT_W = (WEIGHT_W > COST_W ? WEIGHT_W : COST_W) + 1;

  function automatic int mirror(input int port, input int count);
    mirror = DESCENDING ? count - 1 - port : port;
  endfunction

  // Each pointer is kept as its difference in bits from where a reset leaves it, so that all
  // registers start from 0. The grant pointer of output 0 serves every arbiter with one pointer.
  localparam logic [POINTERS_W-1:0] FIRST_INPUTS = {PORTS{PORT_W'(FIRST_INPUT)}};
  localparam logic [POINTERS_W-1:0] FIRST_OUTPUTS = {PORTS{PORT_W'(FIRST_OUTPUT)}};
  logic [POINTERS_W-1:0] grant_pointer_q, grant_pointer, grant_pointer_d;
  logic [POINTERS_W-1:0] accept_pointer_q, accept_pointer, accept_pointer_d;
  logic [PAIRS-1:0] request, grant;
  assign grant_pointer  = grant_pointer_q ^ FIRST_INPUTS;
  assign accept_pointer = accept_pointer_q ^ FIRST_OUTPUTS;

  always_ff @(posedge clk_i) begin
    if (reset_i) {grant_pointer_q, accept_pointer_q} <= '0;
    else if (advance_i && !IS_FIXED_PRIORITY) begin
      grant_pointer_q  <= grant_pointer_d ^ FIRST_INPUTS;
      accept_pointer_q <= accept_pointer_d ^ FIRST_OUTPUTS;
    end
  end
  assign moved_o = grant_pointer_q != '0 || INPUTS == 1 || IS_FIXED_PRIORITY || IS_LEAST_RECENTLY_SERVED;

  // A registered grant shows together with the pointers that its arbitration has left.
  logic [POINTERS_W-1:0] grant_pointer_shown, accept_pointer_shown;
  assign grant_pointer_shown  = LATENCY > 0 && advance_i ? grant_pointer_d : grant_pointer;
  assign accept_pointer_shown = LATENCY > 0 && advance_i ? accept_pointer_d : accept_pointer;
  for (genvar i = 0; i < INPUTS; i++) begin : g_input
    assign accept_pointer_o[i*PORT_W+:PORT_W] =
        PORT_W'(mirror(accept_pointer_shown[mirror(i, INPUTS)*PORT_W+:PORT_W], OUTPUTS));
    for (genvar j = 0; j < OUTPUTS; j++) begin : g_pair
      assign request[i*OUTPUTS+j] = request_i[mirror(i, INPUTS)*OUTPUTS+mirror(j, OUTPUTS)];
      assign grant_o[i*OUTPUTS+j] = grant[mirror(i, INPUTS)*OUTPUTS+mirror(j, OUTPUTS)];
    end
  end
  for (genvar j = 0; j < OUTPUTS; j++) begin : g_output
    assign grant_pointer_o[j*PORT_W+:PORT_W] =
        PORT_W'(mirror(grant_pointer_shown[mirror(j, OUTPUTS)*PORT_W+:PORT_W], INPUTS));
  end

  // Going round from a pointer is one lap over the ports at or after it, then one over all.
  if (IS_WAVEFRONT) begin : g_wavefront
    // Diagonal d has the pairs whose input and output add up to d, modulo the number of ports.
    always_comb begin
      logic [PORTS-1:0] input_matched, output_matched;
      {grant, input_matched, output_matched} = '0;
      {grant_pointer_d, accept_pointer_d} = {grant_pointer, accept_pointer};
      for (int d = 0; d < 2 * PORTS; d++) begin
        for (int i = 0; i < INPUTS; i++) begin
          for (int j = 0; j < OUTPUTS; j++) begin
            if ((i + j) % PORTS == d % PORTS) begin
              if ((d >= PORTS || d >= grant_pointer[PORT_W-1:0]) && request[i*OUTPUTS+j] &&
                  !input_matched[i] && !output_matched[j]) begin
                if (grant == '0) grant_pointer_d[PORT_W-1:0] = PORT_W'((d + 1) % PORTS);
                {grant[i*OUTPUTS+j], input_matched[i], output_matched[j]} = '1;
              end
            end
          end
        end
      end
      if (ROTATES)
        grant_pointer_d[PORT_W-1:0] = grant_pointer[PORT_W-1:0] == PORTS - 1 ? '0 : grant_pointer[PORT_W-1:0] + 1'b1;
    end
  end else if (IS_LEAST_RECENTLY_SERVED) begin : g_least_recently_served
    // Bit i * INPUTS + k, for i < k, says that the order of the two is not that of a reset.
    logic [INPUTS*INPUTS-1:0] swapped_q, swapped_d, in_order;
    assign {grant_pointer_d, accept_pointer_d} = {grant_pointer, accept_pointer};
    always_comb begin
      grant = request;
      swapped_d = swapped_q;
      in_order = '0;
      for (int i = 0; i < INPUTS; i++) begin
        for (int k = i + 1; k < INPUTS; k++) begin
          in_order[i*INPUTS+k] = !(i < FIRST_INPUT && k >= FIRST_INPUT);
          if (in_order[i*INPUTS+k] != swapped_q[i*INPUTS+k]) grant[k] = grant[k] && !request[i];
          else grant[i] = grant[i] && !request[k];
        end
      end
      for (int i = 0; i < INPUTS; i++) begin
        for (int k = i + 1; k < INPUTS; k++) begin
          if (grant[i] || grant[k]) swapped_d[i*INPUTS+k] = grant[k] != in_order[i*INPUTS+k];
        end
      end
    end
    always_ff @(posedge clk_i) swapped_q <= reset_i ? '0 : advance_i ? swapped_d : swapped_q;
  end else if (IS_WEIGHTED) begin : g_weighted
    // `used_q` counts the grants that the port at the pointer has had in a row.
    logic [WEIGHT_W-1:0] used_q, used_d;
    always_comb begin
      {grant, used_d} = {PAIRS'(0), used_q};
      {grant_pointer_d, accept_pointer_d} = {grant_pointer, accept_pointer};
      for (int n = 0; n < 2 * INPUTS; n++) begin
        if (grant == '0 && request[n%INPUTS] && n >= grant_pointer[PORT_W-1:0]) begin
          grant[n%INPUTS] = 1'b1;
          used_d = (n == grant_pointer[PORT_W-1:0] ? used_q : '0) + 1'b1;
          grant_pointer_d[PORT_W-1:0] = PORT_W'(n % INPUTS);
          if (used_d >= weights_i[mirror(n%INPUTS, INPUTS)*WEIGHT_W+:WEIGHT_W])
            {used_d, grant_pointer_d[PORT_W-1:0]} = {WEIGHT_W'(0), PORT_W'((n + 1) % INPUTS)};
        end
      end
    end
    always_ff @(posedge clk_i) used_q <= reset_i ? '0 : advance_i ? used_d : used_q;
  end else if (IS_DEFICIT) begin : g_deficit
    // `credited_q` says that the port at the pointer has had its weight for this visit.
    logic [INPUTS*CREDIT_W-1:0] deficit_q, deficit_d;
    logic credited_q;
    always_comb begin
      logic [CREDIT_W-1:0] deficit, cost;
      {grant, deficit_d} = {PAIRS'(0), deficit_q};
      {grant_pointer_d, accept_pointer_d} = {grant_pointer, accept_pointer};
      for (int n = 0; n < (HAS_COST ? MOST_ROUNDS + 1 : 2) * INPUTS; n++) begin
        deficit = deficit_d[n%INPUTS*CREDIT_W+:CREDIT_W];
        cost = CREDIT_W'(cost_i[mirror(n%INPUTS, INPUTS)*COST_W+:COST_W]);
        if (!(credited_q && n == grant_pointer[PORT_W-1:0]))
          deficit = deficit + weights_i[mirror(n%INPUTS, INPUTS)*WEIGHT_W+:WEIGHT_W];
        if (grant == '0 && request != '0 && n >= grant_pointer[PORT_W-1:0]) begin
          grant[n%INPUTS] = request[n%INPUTS] && deficit >= cost;
          grant_pointer_d[PORT_W-1:0] = PORT_W'(n % INPUTS);
          deficit_d[n%INPUTS*CREDIT_W+:CREDIT_W] =
              grant[n%INPUTS] ? deficit - cost : request[n%INPUTS] ? deficit : '0;
        end
      end
    end
    always_ff @(posedge clk_i) begin
      if (reset_i) {deficit_q, credited_q} <= '0;
      else if (advance_i && request != '0) {deficit_q, credited_q} <= {deficit_d, 1'b1};
    end
  end else begin : g_separable
    // Each output picks an input, and then each input an output, or the other way round.
    always_comb begin
      logic [PAIRS-1:0] pool, picked;
      logic [INPUTS-1:0] input_matched;
      logic [OUTPUTS-1:0] output_matched;
      logic found;
      {grant, input_matched, output_matched} = '0;
      {grant_pointer_d, accept_pointer_d} = {grant_pointer, accept_pointer};
      for (int k = 0; k < ITERATIONS; k++) begin
        for (int n = 0; n < PAIRS; n++)
          picked[n] = request[n] && !input_matched[n/OUTPUTS] && !output_matched[n%OUTPUTS];
        for (int stage = 0; stage < 2; stage++) begin
          {pool, picked} = {picked, PAIRS'(0)};
          for (int j = 0; j < (stage == IS_INPUT_FIRST ? OUTPUTS : 0); j++) begin
            found = 1'b0;
            for (int n = 0; n < 2 * INPUTS; n++) begin
              if (!found && pool[n%INPUTS*OUTPUTS+j] && n >= grant_pointer[j*PORT_W+:PORT_W]) begin
                {found, picked[n%INPUTS*OUTPUTS+j]} = '1;
                if (IS_RRM && k == 0) grant_pointer_d[j*PORT_W+:PORT_W] = PORT_W'((n + 1) % INPUTS);
              end
            end
          end
          for (int i = 0; i < (stage != IS_INPUT_FIRST ? INPUTS : 0); i++) begin
            found = 1'b0;
            for (int n = 0; n < 2 * OUTPUTS; n++) begin
              if (!found && pool[i*OUTPUTS+n%OUTPUTS] && n >= accept_pointer[i*PORT_W+:PORT_W])
                {found, picked[i*OUTPUTS+n%OUTPUTS]} = '1;
            end
          end
        end
        for (int n = 0; n < PAIRS; n++) begin
          if (picked[n]) {grant[n], input_matched[n/OUTPUTS], output_matched[n%OUTPUTS]} = '1;
          if (picked[n] && (k == 0 || UPDATE_EVERY_ITERATION)) begin
            grant_pointer_d[n%OUTPUTS*PORT_W+:PORT_W]  = PORT_W'((n / OUTPUTS + 1) % INPUTS);
            accept_pointer_d[n/OUTPUTS*PORT_W+:PORT_W] = PORT_W'((n % OUTPUTS + 1) % OUTPUTS);
          end
        end
      end
    end
  end

endmodule
