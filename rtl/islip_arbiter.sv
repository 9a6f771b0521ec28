// iSLIP (McKeown 1999): one matching of inputs to outputs in every cycle.
//
// In each iteration the unmatched inputs request; each unmatched output grants the first
// requester at or after its grant_pointer; each input accepts the first grant at or after its
// accept_pointer. A pointer moves to one past the partner, and only for an accepted grant.
//
// Bit i * PORTS + j of request_i and grant_o stands for input i and output j. The grant is
// combinational, and the pointers move at the clock edge.
//
// A pointer is kept as a mask of the ports that lie after the last partner. An empty mask is
// pointer 0, so the wrap needs no comparison and works for any PORTS. Both sets of masks are
// stored by input, which lets all outputs arbitrate at once on whole rows, with no transpose.
module islip_arbiter #(
    parameter int PORTS = 4,
    parameter int ITERATIONS = 1,
    // 0: only matches of the first iteration move pointers. 1: all do, which can starve.
    parameter int UPDATE_EVERY_ITERATION = 0,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1
) (
    input  logic                    clk_i,
    input  logic                    rst_ni,
    input  logic [ PORTS*PORTS-1:0] request_i,
    output logic [ PORTS*PORTS-1:0] grant_o,
    output logic [PORTS*PORT_W-1:0] grant_pointer_o,  // one for each output
    output logic [PORTS*PORT_W-1:0] accept_pointer_o  // one for each input
);

  // Bit (i, j): input i lies after the last partner of output j.
  logic [PORTS*PORTS-1:0] grant_mask_d, grant_mask_q;
  // Bit (i, j): output j lies after the last partner of input i.
  logic [PORTS*PORTS-1:0] accept_mask_d, accept_mask_q;
  // The matches that move pointers.
  logic [PORTS*PORTS-1:0] moving;

  function automatic logic [PORTS-1:0] first_of(input logic [PORTS-1:0] candidates,
                                                input logic [PORTS-1:0] mask);
    logic [PORTS-1:0] preferred;
    preferred = (candidates & mask) != '0 ? candidates & mask : candidates;
    first_of  = preferred & -preferred;
  endfunction

  always_comb begin : match
    logic [PORTS*PORTS-1:0] accepted, offered;
    logic [PORTS-1:0] input_matched, output_matched, undecided, row;

    accepted       = '0;
    offered        = '0;
    moving         = '0;
    input_matched  = '0;
    output_matched = '0;
    row            = '0;
    for (int k = 0; k < ITERATIONS; k++) begin
      // Grant, first sweep: the requesters at or after each pointer.
      undecided = ~output_matched;
      for (int i = 0; i < PORTS; i++) begin
        row = input_matched[i] ? '0 : request_i[i*PORTS+:PORTS] & undecided;
        row = row & grant_mask_q[i*PORTS+:PORTS];
        offered[i*PORTS+:PORTS] = row;
        undecided = undecided & ~row;
      end
      for (int i = 0; i < PORTS; i++) begin
        // Grant, second sweep: the outputs that found nobody wrap round to input 0.
        row = input_matched[i] ? '0 : request_i[i*PORTS+:PORTS] & undecided;
        undecided = undecided & ~row;
        // Accept.
        row = first_of(row | offered[i*PORTS+:PORTS], accept_mask_q[i*PORTS+:PORTS]);
        accepted[i*PORTS+:PORTS] = accepted[i*PORTS+:PORTS] | row;
        input_matched[i] = input_matched[i] | (row != '0);
        output_matched = output_matched | row;
      end
      if (k == 0 || UPDATE_EVERY_ITERATION != 0) moving = accepted;
    end
    grant_o = accepted;
  end

  always_comb begin : move_pointers
    logic [PORTS-1:0] moved, passed, row;

    moved  = '0;
    passed = '0;
    for (int i = 0; i < PORTS; i++) moved = moved | moving[i*PORTS+:PORTS];
    for (int i = 0; i < PORTS; i++) begin
      row = moving[i*PORTS+:PORTS];
      grant_mask_d[i*PORTS+:PORTS] = (grant_mask_q[i*PORTS+:PORTS] & ~moved) | passed;
      passed = passed | row;
      // Negating a single bit sets it and all above it.
      accept_mask_d[i*PORTS+:PORTS] = row != '0 ? -row & ~row : accept_mask_q[i*PORTS+:PORTS];
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      grant_mask_q  <= '0;
      accept_mask_q <= '0;
    end else begin
      grant_mask_q  <= grant_mask_d;
      accept_mask_q <= accept_mask_d;
    end
  end

  // The pointers as numbers, for observation only: where each mask begins.
  always_comb begin : show_pointers
    logic [PORTS-1:0] plane, above, row;

    for (int b = 0; b < PORT_W; b++) begin
      plane = '0;
      above = '0;
      for (int i = 0; i < PORTS; i++) begin
        row = grant_mask_q[i*PORTS+:PORTS];
        if (((i >> b) & 1) != 0) plane = plane | (row & ~above);
        above = row;
      end
      for (int j = 0; j < PORTS; j++) grant_pointer_o[j*PORT_W+b] = plane[j];
    end
    for (int i = 0; i < PORTS; i++) begin
      row = ~accept_mask_q[i*PORTS+:PORTS];
      accept_pointer_o[i*PORT_W+:PORT_W] = row == '1 ? '0 : PORT_W'($countones(row));
    end
  end

`ifndef SYNTHESIS
  function automatic logic rows_are_single(input logic [PORTS*PORTS-1:0] matrix);
    rows_are_single = 1'b1;
    for (int i = 0; i < PORTS; i++) rows_are_single &= $onehot0(matrix[i*PORTS+:PORTS]);
  endfunction

  function automatic logic columns_are_single(input logic [PORTS*PORTS-1:0] matrix);
    logic [PORTS-1:0] taken;
    taken = '0;
    columns_are_single = 1'b1;
    for (int i = 0; i < PORTS; i++) begin
      columns_are_single &= (taken & matrix[i*PORTS+:PORTS]) == '0;
      taken |= matrix[i*PORTS+:PORTS];
    end
  endfunction

  always @(posedge clk_i) begin
    // verilator lint_off SYNCASYNCNET
    if (rst_ni) begin
      grant_needs_request : assert ((grant_o & ~request_i) == '0);
      one_output_per_input : assert (rows_are_single(grant_o));
      one_input_per_output : assert (columns_are_single(grant_o));
      some_request_is_served : assert (request_i == '0 || grant_o != '0);
    end
    // verilator lint_on SYNCASYNCNET
  end
`endif

endmodule
