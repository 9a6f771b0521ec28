// A round-robin arbiter such as a user might bring. The manual's walk-through signs it off.
module my_arbiter #(
    parameter N = 4
) (
    input  logic         clk,
    input  logic         rst_n,
    input  logic [N-1:0] req,
    output logic [N-1:0] gnt
);
  logic [N-1:0] after_q;  // the requesters after the last winner
  logic [N-1:0] rivals;

  assign rivals = |(req & after_q) ? req & after_q : req;
  assign gnt = rivals & -rivals;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) after_q <= '0;
    else if (|req) after_q <= -gnt << 1;
  end
endmodule
