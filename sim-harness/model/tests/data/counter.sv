// A small core with one of everything that a model has to handle.
module counter #(
  parameter int Step = 1,
  parameter int RateBits = 6
) (
  input  logic                clk_i,
  input  logic                rst_i,
  input  logic [RateBits-1:0] rate_i,
  input  logic [3:0]          action_i,
  input  logic [99:0]         wide_i,
  input  logic                din_i,
  output logic [8:0]          count_o,
  output logic [0:3]          ascending_o,
  output logic [99:0]         wide_o,
  output logic [39:0]         unreset_o,
  output logic [31:0]         random_o,
  output logic                dout_o
);
  logic ring;

  assign dout_o = din_i;
  assign wide_o = ~wide_i;
  assign ascending_o = 4'b1000;
  assign ring = action_i == 5 ? ~ring : 1'b0;

  always_ff @(posedge clk_i or posedge rst_i) begin
    if (rst_i) begin
      count_o <= '0;
    end else begin
      count_o <= count_o + 9'(Step) + 9'(rate_i) + 9'(ring);
    end
  end

  always @(posedge clk_i) begin
    if (action_i == 1) $finish;
    if (action_i == 2) $stop;
    if (action_i == 3) $fatal(1, "count is %0d", count_o);
    assert (action_i != 4) else $error("action four");
    if (action_i == 6) $display("at %0t", $realtime);
    if (action_i == 7) random_o <= $urandom;
    while (action_i == 8) unreset_o = unreset_o * 3 + 1;
  end
endmodule
