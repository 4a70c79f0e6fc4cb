// The codec with its outputs wired to its inputs, so that cocotb has no wire to copy in Python.
module cocotb_loop_back (
    input  logic       SYSCLK,
    input  logic       TXCLK,
    input  logic       SLOWCLK,
    input  logic       RDCLK,
    input  logic       RST_N,
    input  logic       TX_WRITE,
    input  logic [8:0] TX_DATA,
    output logic       TX_FULL,
    output logic [8:0] RX_DATA,
    output logic       RX_EMPTY
);
  logic data, strobe;

  // Configuration 10 is the codec's default parameters. Inputs that are left out are 0.
  spw_codec codec (
      .SYSCLK, .TXCLK, .SLOWCLK, .RDCLK, .RST_N, .TX_WRITE, .TX_DATA, .TX_FULL, .RX_DATA, .RX_EMPTY,
      .TX_WRCLK(SYSCLK), .DIN(data), .SIN(strobe), .DOUT(data), .SOUT(strobe),
      .CFG_SLOWRATE_SYSCLK(6'h02), .CFG_SLOWRATE_TXCLK(6'h13), .CFG_MAXCREDIT(8'd32),
      .LINK_START(1'b1), .RX_READ(1'b1)
  );
endmodule
