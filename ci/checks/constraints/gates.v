// Yosys's gates as those of cells.lib, one for one, so that every net keeps its name.
module \$_NOT_ (input A, output Y); INV gate (.A(A), .Y(Y)); endmodule
module \$_XOR_ (input A, B, output Y); XOR gate (.A(A), .B(B), .Y(Y)); endmodule
module \$_XNOR_ (input A, B, output Y); wire n; XOR gate (.A(A), .B(B), .Y(n)); INV out (.A(n), .Y(Y)); endmodule
module \$_AND_ (input A, B, output Y); wire n; NAND gate (.A(A), .B(B), .Y(n)); INV out (.A(n), .Y(Y)); endmodule
module \$_OR_ (input A, B, output Y); wire n; NOR gate (.A(A), .B(B), .Y(n)); INV out (.A(n), .Y(Y)); endmodule
module \$_MUX_ (input A, B, S, output Y);
  wire n, low, high;
  INV other (.A(S), .Y(n));
  NAND if_low (.A(A), .B(n), .Y(low));
  NAND if_high (.A(B), .B(S), .Y(high));
  NAND out (.A(low), .B(high), .Y(Y));
endmodule
