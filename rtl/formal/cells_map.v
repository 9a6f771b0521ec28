// Rules for Yosys's techmap, which prepare a design for an and-inverter graph.

// An assertion, an assumption or a cover becomes two wires, which are then made outputs.
(* techmap_celltype = "$assert $assume $cover $check" *)
module check_to_wires (A, EN, TRG, ARGS);
  parameter FLAVOR = "", FORMAT = "", PRIORITY = 0;
  parameter ARGS_WIDTH = 0, TRG_ENABLE = 0, TRG_WIDTH = 0, TRG_POLARITY = 0;
  input A, EN;
  input [TRG_WIDTH-1:0] TRG;
  input [ARGS_WIDTH-1:0] ARGS;
  (* keep, check_result *) wire \_TECHMAP_REPLACE_.holds = EN & A;
  (* keep, check_result *) wire \_TECHMAP_REPLACE_.fails = EN & ~A;
endmodule

// A select out of range gives X. Yosys's own rule would choose a value that saves gates, and this
// one leaves the value free.
(* techmap_celltype = "$shiftx" *)
module select_or_unknown (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] value, in_range, unknown;
  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      u_value (.A(A), .B(B), .Y(value)), u_range (.A({A_WIDTH{1'b1}}), .B(B), .Y(in_range));
  \$anyseq #(.WIDTH(Y_WIDTH)) u_unknown (.Y(unknown));
  assign Y = value | ~in_range & unknown;
endmodule

// An index such as (first + k) % N has 32 bits, and Yosys would build a divider of that width even
// where both operands have only a few.
(* techmap_celltype = "$mod" *)
module narrow_remainder (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  localparam WIDTH = A_WIDTH > B_WIDTH ? A_WIDTH : B_WIDTH;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire _TECHMAP_FAIL_ = Y_WIDTH <= WIDTH;
  wire [WIDTH-1:0] remainder;
  \$mod #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(WIDTH))
      u_narrow (.A(A), .B(B), .Y(remainder));
  assign Y = {{Y_WIDTH{A_SIGNED && B_SIGNED && remainder[WIDTH-1]}}, remainder};
endmodule
