// One codec with its wires looped back, for a simulator that has X. It sends a packet and a
// time-code, loses the link in mid-packet, and sends another packet. No output may be unknown.
`timescale 1ns / 1ps
module looped_tb;
  parameter int Mode = 10;
  parameter int Ddr = 0;
  parameter int Pipeline = 0;

  localparam int StartPeriod = Ddr ? 200 : 100;
  localparam int SysPeriod = Mode == 1 ? StartPeriod : 20;
  localparam int TxPeriod = Mode == 6 ? StartPeriod : 20;

  logic sys_clk = 1'b0, tx_clk = 1'b0, slow_clk = 1'b0;
  logic rst_n = 1'b0, disabled = 1'b0, write = 1'b0, tick = 1'b0;
  logic [8:0] tx_data = '0;
  wire data, strobe, full, empty, at_level, ticked;
  wire [3:0] errors;
  wire [7:0] time_code;
  wire [8:0] rx_data;
  wire [15:0] status;

  always #(SysPeriod / 2) sys_clk = !sys_clk;
  initial #3 forever #(TxPeriod / 2) tx_clk = !tx_clk;
  initial #7 forever #(StartPeriod / 2) slow_clk = !slow_clk;

  spw_codec #(
      .CFG_BITCLK  (Mode),
      .CFG_DDROUT  (Ddr),
      .CFG_PIPELINE(Pipeline)
  ) u_codec (
      .SYSCLK(sys_clk), .TXCLK(tx_clk), .SLOWCLK(slow_clk), .RDCLK(1'b0), .RST_N(rst_n),
      .TXRATE(6'd1), .CFG_SLOWRATE_TXCLK(6'(StartPeriod / 20 - 1)), .CFG_SLOWRATE_SYSCLK(6'd4),
      .CFG_SLOW_CE(1'b0), .CFG_MAXCREDIT(8'd56),
      .DIN(data), .SIN(strobe), .DOUT(data), .SOUT(strobe),
      .TX_WRCLK(sys_clk), .TX_WRITE(write), .TX_DATA(tx_data), .FLUSH_TX(1'b0), .TX_FULL(full),
      .RXBUF_CLK(), .RX_READ(1'b1), .RX_PROGVAL(6'd1), .RX_DATA(rx_data), .RX_EMPTY(empty),
      .RX_PROGFLAG(at_level),
      .LINK_START(1'b1), .AUTO_START(1'b0), .LINK_DISABLE(disabled),
      .TICK_IN(tick), .TIME_IN(8'h2A), .TICK_OUT(ticked), .TIME_OUT(time_code),
      .DISC_RUN_ERR(errors[0]), .PARITY_RUN_ERR(errors[1]), .ESCAPE_RUN_ERR(errors[2]),
      .CREDIT_RUN_ERR(errors[3]), .STATUS(status)
  );

  always @(negedge sys_clk) begin
    if (rst_n) begin
      if (^{data, strobe, full, empty, at_level, ticked, time_code, errors, status} === 1'bx) begin
        $fatal(1, "an output is unknown");
      end
      if (!empty) $write("%h ", rx_data);
      if (ticked) $write("time %h ", time_code);
    end
  end

  task automatic send(input logic [8:0] character);
    @(negedge sys_clk) {write, tx_data} = {1'b1, character};
    @(negedge sys_clk) write = 1'b0;
  endtask

  initial begin
    #1001 rst_n = 1'b1;
    #30000 send(9'h0A5);
    send(9'h100);
    #10000 @(negedge sys_clk) tick = 1'b1;
    @(negedge sys_clk) tick = 1'b0;
    #10000 send(9'h011);
    #10000 @(negedge sys_clk) disabled = 1'b1;
    #2000 disabled = 1'b0;
    send(9'h022);
    send(9'h100);
    send(9'h033);
    send(9'h100);
    #40000 $display("end");
    $finish;
  end
endmodule
