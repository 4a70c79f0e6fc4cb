package pair_pkg;
  localparam int Total = 16;
endpackage
