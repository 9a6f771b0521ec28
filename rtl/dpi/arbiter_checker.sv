// Compares an arbiter with the reference in every cycle. Bind it into the design:
//
//   bind my_arbiter arbiter_checker #(.PORTS(N), .ITERATIONS(2), .LATENCY(1)) u_checker (
//       .clk_i(clk), .rst_ni(rst_n), .request_i(req), .grant_i(gnt));
//
// Bit i * PORTS + j stands for input i and output j. Nothing is compared before the first reset.
module arbiter_checker #(
    parameter int PORTS = 4,
    parameter int ITERATIONS = 1,
    parameter string ALGORITHM = "islip",
    parameter string POINTER_UPDATE = "first_iteration",
    parameter int LATENCY = 0  // cycles from a request to its grant
) (
    input logic                   clk_i,
    input logic                   rst_ni,
    input logic [PORTS*PORTS-1:0] request_i,
    input logic [PORTS*PORTS-1:0] grant_i
);
  import switchproof_pkg::*;

  chandle arbiter;
  logic [PORTS*PORTS-1:0] awaited[$];
  bit was_reset = 1'b0;
  longint compared = 0;

  initial begin
    arbiter = sp_dpi_create(PORTS, ITERATIONS, ALGORITHM, POINTER_UPDATE);
    if (arbiter == null) $fatal(1, "%m: the reference has no such settings");
  end

  function automatic logic [PORTS*PORTS-1:0] reference_grant();
    reference_grant = '0;
    for (int i = 0; i < PORTS; i++) sp_dpi_request(arbiter, i, ports_t'(request_i[i*PORTS+:PORTS]));
    sp_dpi_match(arbiter);
    for (int i = 0; i < PORTS; i++) begin
      int out = sp_dpi_output_of(arbiter, i);
      if (out >= 0) reference_grant[i*PORTS+out] = 1'b1;
    end
  endfunction

  always @(posedge clk_i) begin
    logic [PORTS*PORTS-1:0] expected;

    if (!rst_ni) begin
      sp_dpi_reset(arbiter);
      awaited.delete();
      was_reset <= 1'b1;
    end else if (was_reset) begin
      expected = reference_grant();
      awaited.push_back(expected);
      if (awaited.size() > LATENCY) begin
        expected = awaited.pop_front();
        compared <= compared + 1;
        if (grant_i !== expected) $error("%m: the grant is %h; expected %h", grant_i, expected);
      end
    end
  end

  final begin
    if (compared == 0) $error("%m: no cycle was compared");
    else $display("%m: %0d cycles compared", compared);
    sp_dpi_destroy(arbiter);
  end

endmodule
