// The backlog of each output, over all inputs, and where it stands against the dynamic limit:
// level 0 below kmin * limit, 2 above kmax * limit, and 1 between, where marking is a random draw.
//
// The level counts this cycle's admissions and not its releases.
module ecn_levels #(
    parameter int PORTS = 4,
    parameter int COUNT_W = 6,
    parameter int FRACTION_W = 4,
    localparam int PORT_W = PORTS > 1 ? $clog2(PORTS) : 1,
    localparam int EXACT_W = COUNT_W + 3 * FRACTION_W + 2
) (
    input logic clk_i,
    input logic rst_ni,

    input logic [FRACTION_W:0] kmin_ratio_i,
    input logic [FRACTION_W:0] kmax_ratio_i,
    input logic [ EXACT_W-1:0] limit_i,       // in cells, with FRACTION_W fraction bits

    input logic [        PORTS-1:0] admit_i,
    input logic [ PORTS*PORT_W-1:0] admit_output_i,
    input logic [PORTS*COUNT_W-1:0] admit_cells_i,
    input logic [        PORTS-1:0] release_i,
    input logic [ PORTS*PORT_W-1:0] release_output_i,
    input logic [PORTS*COUNT_W-1:0] release_cells_i,

    output logic [PORTS*2-1:0] level_o
);

  logic [PORTS*COUNT_W-1:0] backlog, backlog_d, backlog_q;
  logic [EXACT_W-1:0] kmin, kmax;

  assign kmin = EXACT_W'(kmin_ratio_i) * limit_i;
  assign kmax = EXACT_W'(kmax_ratio_i) * limit_i;

  always_comb begin : add_admissions
    logic [PORT_W-1:0] out;

    backlog = backlog_q;
    for (int i = 0; i < PORTS; i++) begin
      out = admit_output_i[i*PORT_W+:PORT_W];
      if (admit_i[i]) begin
        backlog[out*COUNT_W+:COUNT_W] =
            backlog[out*COUNT_W+:COUNT_W] + admit_cells_i[i*COUNT_W+:COUNT_W];
      end
    end
  end

  always_comb begin : compare
    logic [EXACT_W-1:0] scaled;

    for (int j = 0; j < PORTS; j++) begin
      scaled = EXACT_W'(backlog[j*COUNT_W+:COUNT_W]) << 2 * FRACTION_W;
      level_o[j*2+:2] = scaled < kmin ? 2'd0 : scaled > kmax ? 2'd2 : 2'd1;
    end
  end

  always_comb begin : subtract_releases
    logic [PORT_W-1:0] out;

    backlog_d = backlog;
    for (int i = 0; i < PORTS; i++) begin
      out = release_output_i[i*PORT_W+:PORT_W];
      if (release_i[i]) begin
        backlog_d[out*COUNT_W+:COUNT_W] =
            backlog_d[out*COUNT_W+:COUNT_W] - release_cells_i[i*COUNT_W+:COUNT_W];
      end
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) backlog_q <= '0;
    else backlog_q <= backlog_d;
  end

endmodule
