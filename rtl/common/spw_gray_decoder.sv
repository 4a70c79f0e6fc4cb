// Gray code to binary. Combinational.
module spw_gray_decoder #(
    parameter int Width = 3
) (
    input  logic [Width-1:0] gray_i,
    output logic [Width-1:0] binary_o
);
  // Each bit is the parity of the bits from it upwards. Whole-word shifts simulate faster than a
  // parity for each bit.
  always_comb begin
    binary_o = gray_i;
    for (int i = 0; i < $clog2(Width); i++) binary_o = binary_o ^ (binary_o >> 2 ** i);
  end
endmodule
