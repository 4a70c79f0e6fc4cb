`timescale 1ns / 1ps
module wires (input logic din, sin, dout, sout, rst);
endmodule
