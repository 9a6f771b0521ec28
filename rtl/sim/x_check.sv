// Four-state simulation of the switch, and so of the arbiter and the buffer in it: after one cycle
// of reset, no output may ever be X or Z. The memories have no reset, so this shows that none is
// read before it is written. It prints one line, which begins with "clean" or "unknown".
module x_check;
  localparam int PORTS = 3, PORT_W = 2, CELLS_W = 3, COUNT_W = 5, TAG_W = 8, CREDIT_W = 2;
  localparam int CYCLES = 2000;

  logic clk_i = 1'b0, rst_ni = 1'b0, pfc_enable_i = 1'b0;
  logic [PORTS-1:0] in_valid_i = '0, out_pause_i = '0;
  logic [PORTS*PORT_W-1:0] in_output_i = '0;
  logic [PORTS*CELLS_W-1:0] in_cells_i = '0;
  logic [PORTS*TAG_W-1:0] in_tag_i = '0;
  wire [COUNT_W-1:0] pool_cells_i = 21, reserved_cells_i = 1, headroom_cells_i = 2;
  wire [7:0] alpha_i = 16;
  wire [4:0] kmin_ratio_i = 8, kmax_ratio_i = 12, pfc_ratio_i = 13;

  wire [PORTS-1:0] in_pause_o, drop_o, out_valid_o, out_last_o;
  wire [PORTS*TAG_W-1:0] drop_tag_o, out_tag_o;
  wire [PORTS*PORT_W-1:0] out_input_o, grant_pointer_o, accept_pointer_o;
  wire [PORTS*2-1:0] out_ecn_level_o;
  wire [PORTS*PORTS-1:0] grant_o;
  wire [PORTS*PORTS*COUNT_W-1:0] depth_o;
  wire [COUNT_W-1:0] shared_used_o;
  wire [PORTS*COUNT_W-1:0] headroom_used_o;
  wire [PORTS*CREDIT_W-1:0] credits_o;

  switch_top #(
      .PORTS(PORTS),
      .POOL_CELLS(21),
      .TAG_W(TAG_W),
      .INGRESS_CYCLES(1),
      .EGRESS_CYCLES(2),
      .OUTPUT_DEPTH(3),
      .CREDIT_DELAY(1)
  ) u_switch (
      .*
  );

  wire parity = ^{in_pause_o, drop_o, out_valid_o, out_last_o, drop_tag_o, out_tag_o, out_input_o,
                  grant_pointer_o, accept_pointer_o, out_ecn_level_o, grant_o, depth_o,
                  shared_used_o, headroom_used_o, credits_o};
  integer seed = 1, delivered = 0;

  initial begin
    for (int cycle = 0; cycle < CYCLES; cycle++) begin
      rst_ni = cycle % 500 != 0;
      if (!rst_ni) pfc_enable_i = !pfc_enable_i;
      in_tag_i = $random(seed);
      for (int i = 0; i < PORTS; i++) begin
        in_valid_i[i] = $unsigned($random(seed)) % 3 == 0;
        in_output_i[i*PORT_W+:PORT_W] = $unsigned($random(seed)) % PORTS;
        in_cells_i[i*CELLS_W+:CELLS_W] = 1 + $unsigned($random(seed)) % 4;
        out_pause_i[i] = $unsigned($random(seed)) % 4 == 0;
      end
      #5;
      if (rst_ni && parity === 1'bx) begin
        $display("unknown bits on an output in cycle %0d", cycle);
        $finish;
      end
      if (rst_ni && out_last_o != '0) delivered++;
      clk_i = 1'b1;
      #5 clk_i = 1'b0;
    end
    if (delivered > 0) $display("clean in %0d cycles, %0d of which delivered", CYCLES, delivered);
    else $display("unknown, as nothing was delivered");
    $finish;
  end
endmodule
