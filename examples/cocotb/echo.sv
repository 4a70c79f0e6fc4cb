// The shipped codec, sending back each packet and time-code that it gets.
`timescale 1ns / 1ps
module echo (
    input  logic clk,      // 50 MHz
    input  logic rst,
    input  logic spw_din,
    input  logic spw_sin,
    output logic spw_dout,
    output logic spw_sout
);
  logic full, empty, tick;
  logic [8:0] word;
  logic [7:0] time_code;
  wire moves = !full && !empty;

  spw_codec #(.CFG_BITCLK(5)) u_codec (
      .SYSCLK(clk), .TXCLK(1'b0), .SLOWCLK(1'b0), .RDCLK(1'b0), .RST_N(!rst),
      .TXRATE(6'd1), .CFG_SLOWRATE_TXCLK(6'd4), .CFG_SLOWRATE_SYSCLK(6'd4),
      .CFG_SLOW_CE(1'b0), .CFG_MAXCREDIT(8'd32),
      .DIN(spw_din), .SIN(spw_sin), .DOUT(spw_dout), .SOUT(spw_sout),
      .TX_WRCLK(clk), .TX_WRITE(moves), .TX_DATA(word), .FLUSH_TX(1'b0), .TX_FULL(full),
      .RXBUF_CLK(), .RX_READ(moves), .RX_PROGVAL(6'd1), .RX_DATA(word), .RX_EMPTY(empty),
      .RX_PROGFLAG(), .LINK_START(1'b1), .AUTO_START(1'b0), .LINK_DISABLE(1'b0),
      .TICK_IN(tick), .TIME_IN(time_code), .TICK_OUT(tick), .TIME_OUT(time_code),
      .DISC_RUN_ERR(), .PARITY_RUN_ERR(), .ESCAPE_RUN_ERR(), .CREDIT_RUN_ERR(), .STATUS()
  );
endmodule
