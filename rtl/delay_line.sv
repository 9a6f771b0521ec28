// Delays a word by CYCLES clock cycles; 0 is a wire. Reset fills the line with zeros.
module delay_line #(
    parameter int WIDTH  = 1,
    parameter int CYCLES = 1
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic [WIDTH-1:0] data_i,
    output logic [WIDTH-1:0] data_o
);

  if (CYCLES == 0) begin : g_wire
    logic unused_clock;
    assign unused_clock = clk_i & rst_ni;
    assign data_o = data_i;
  end else begin : g_stages
    logic [CYCLES*WIDTH-1:0] stages_d, stages_q;
    assign {data_o, stages_d} = {stages_q, data_i};

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) stages_q <= '0;
      else stages_q <= stages_d;
    end
  end

endmodule
