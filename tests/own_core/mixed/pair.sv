// Two instances of one VHDL entity with different generics, one on a clock that is made here.
`include "offset.svh"

module pair
  import pair_pkg::*;
#(
    parameter int Narrow = 4
) (
    input  logic        clk,
    input  logic [ 7:0] value,
    output logic [15:0] sums,
    output logic [47:0] shown
);
  logic half = 0;
  logic [7:0] late = 0;
  always_ff @(posedge clk) begin
    half <= !half;
    late <= value;
  end

  settings #(
      .WIDTH(Narrow), .OFFSET(`OFFSET), .ratio(2.5), .enabled(1), .level(1'b1), .label_of("a bZ"),
      .speed("fast"), .pattern(12'hABC), .loose(3'b010)
  ) first (
      .clk(clk), .request_valid(1'b1), .request_value(value), .sum(sums[Narrow-1:0]), .shown(shown)
  );

  settings #(.WIDTH(Total - Narrow), .OFFSET(`SECOND_OFFSET)) second (
      .clk(half), .request_valid(1'b1), .request_value(late), .sum(sums[15:Narrow]), .shown()
  );
endmodule
