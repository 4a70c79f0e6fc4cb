// The shipped codec with only a link and two FIFOs. Data shows before a read.
module link (
  input  logic       clk, rst_n, start, din, sin, write, read,
  input  logic [8:0] to_send,
  output logic [8:0] received,
  output logic       dout, sout, full, empty, running
);
  logic [15:0] status;
  assign running = status[8];
  spw_codec #(.CFG_BITCLK(5)) u_codec (
    .SYSCLK(clk), .TXCLK(1'b0), .SLOWCLK(1'b0), .RDCLK(1'b0), .RST_N(rst_n),
    .DIN(din), .SIN(sin), .DOUT(dout), .SOUT(sout),
    .LINK_START(start), .AUTO_START(1'b0), .LINK_DISABLE(1'b0),
    .TXRATE(6'd1), .CFG_SLOWRATE_TXCLK(6'd1), .CFG_SLOWRATE_SYSCLK(6'd1), .CFG_SLOW_CE(1'b0),
    .CFG_MAXCREDIT(8'd32), .FLUSH_TX(1'b0), .RX_PROGVAL('0), .TICK_IN(1'b0), .TIME_IN(8'd0),
    .TX_WRCLK(clk), .TX_WRITE(write), .TX_DATA(to_send), .TX_FULL(full),
    .RX_READ(read), .RX_DATA(received), .RX_EMPTY(empty), .STATUS(status)
  );
endmodule
