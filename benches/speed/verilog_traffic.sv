// The codec's default configuration, sending pattern bytes to itself at 200 Mb/s and checking them.
// It has no link partner to simulate, which favours Icarus.
`timescale 1ns / 1ps
module verilog_traffic #(
    parameter int Bytes = 1000
);
  logic sysclk = 0, txclk = 0, slowclk = 0, rdclk = 0, rst_n = 1, running = 0;
  logic tx_full, rx_empty;
  logic [7:0] sending = 1, expected = 1;
  logic [8:0] received;
  int count = 0;

  function automatic logic [7:0] after_one(input logic [7:0] value);
    return {value[6:0], value[7] ^ value[5] ^ value[4] ^ value[3]};
  endfunction

  always #16.667 sysclk = !sysclk;
  always #2.5 txclk = !txclk;
  always #50 slowclk = !slowclk;
  always #10 rdclk = !rdclk;
  initial begin
    #1 rst_n = 0;
    #2000 rst_n = 1;
    #25000 running = 1;
  end

  logic data, strobe;
  spw_codec codec (
      .SYSCLK(sysclk), .TXCLK(txclk), .SLOWCLK(slowclk), .RDCLK(rdclk), .TX_WRCLK(sysclk), .RST_N(rst_n),
      .DIN(data), .SIN(strobe), .DOUT(data), .SOUT(strobe),
      .LINK_START(1'b1), .AUTO_START(1'b0), .LINK_DISABLE(1'b0), .TXRATE(6'd0),
      .CFG_SLOWRATE_SYSCLK(6'h02), .CFG_SLOWRATE_TXCLK(6'h13), .CFG_SLOW_CE(1'b0), .CFG_MAXCREDIT(8'd32),
      .TX_WRITE(running), .TX_DATA({1'b0, sending}), .TX_FULL(tx_full), .FLUSH_TX(1'b0),
      .RX_READ(1'b1), .RX_DATA(received), .RX_EMPTY(rx_empty), .RX_PROGVAL(6'd0),
      .TICK_IN(1'b0), .TIME_IN(8'd0)
  );

  always @(posedge sysclk) begin
    if (running && !tx_full) sending <= after_one(sending);
    if (running && !rx_empty) begin
      if (received !== {1'b0, expected}) $fatal(1, "wrong byte");
      expected <= after_one(expected);
      count <= count + 1;
      if (count == Bytes) begin
        $display("%0d ns", $time);
        $finish;
      end
    end
  end
endmodule
