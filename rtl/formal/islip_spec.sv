// iSLIP as the paper states it, with numbered pointers and one port at a time. It is the
// specification that proofs compare a design with, and is not meant to be fast or small.
module islip_spec #(
    parameter int INPUTS = 2,
    parameter int OUTPUTS = 2,
    parameter int ITERATIONS = 1,
    parameter int UPDATE_EVERY_ITERATION = 0
) (
    input  logic                      clk_i,
    input  logic                      reset_i,
    input  logic [INPUTS*OUTPUTS-1:0] request_i,
    output logic [INPUTS*OUTPUTS-1:0] grant_o,
    output logic [     OUTPUTS*8-1:0] grant_pointer_o,
    output logic [      INPUTS*8-1:0] accept_pointer_o
);

  logic [OUTPUTS*8-1:0] grant_pointer_d;
  logic [ INPUTS*8-1:0] accept_pointer_d;

  // Going round from a pointer is one lap over the ports at or after it, then one over all.
  always_comb begin
    logic [INPUTS*OUTPUTS-1:0] offer;
    logic [INPUTS-1:0] input_matched;
    logic [OUTPUTS-1:0] output_matched, offered;

    grant_o = '0;
    input_matched = '0;
    output_matched = '0;
    grant_pointer_d = grant_pointer_o;
    accept_pointer_d = accept_pointer_o;
    for (int k = 0; k < ITERATIONS; k++) begin
      offer   = '0;
      offered = output_matched;
      for (int j = 0; j < OUTPUTS; j++) begin
        for (int lap = 0; lap < 2; lap++) begin
          for (int i = 0; i < INPUTS; i++) begin
            if (!offered[j] && !input_matched[i] && request_i[i*OUTPUTS+j] &&
                (lap == 1 || 8'(i) >= grant_pointer_o[j*8+:8])) begin
              offer[i*OUTPUTS+j] = 1'b1;
              offered[j] = 1'b1;
            end
          end
        end
      end
      for (int i = 0; i < INPUTS; i++) begin
        for (int lap = 0; lap < 2; lap++) begin
          for (int j = 0; j < OUTPUTS; j++) begin
            if (!input_matched[i] && offer[i*OUTPUTS+j] &&
                (lap == 1 || 8'(j) >= accept_pointer_o[i*8+:8])) begin
              grant_o[i*OUTPUTS+j] = 1'b1;
              input_matched[i] = 1'b1;
              output_matched[j] = 1'b1;
              if (k == 0 || UPDATE_EVERY_ITERATION != 0) begin
                grant_pointer_d[j*8+:8]  = 8'((i + 1) % INPUTS);
                accept_pointer_d[i*8+:8] = 8'((j + 1) % OUTPUTS);
              end
            end
          end
        end
      end
    end
  end

  always_ff @(posedge clk_i) begin
    grant_pointer_o  <= reset_i ? '0 : grant_pointer_d;
    accept_pointer_o <= reset_i ? '0 : accept_pointer_d;
  end

endmodule
