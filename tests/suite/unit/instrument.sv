// A whole FPGA around the codec. One register chooses what it does, so one model plays every kind of unit.
module instrument (
    input  logic       clk,
    input  logic       rst_n,
    input  logic       din,
    input  logic       sin,
    output logic       dout,
    output logic       sout,
    input  logic       sbi_addr,
    input  logic       sbi_wr,
    input  logic       sbi_rd,
    input  logic [7:0] sbi_wdata,
    output logic [7:0] sbi_rdata
);
  logic link_start, auto_start, loops, sources, echoes_codes, makes_codes, strips_header, is_slow;
  logic [7:0] control_q, byte_q, time_out;
  logic [8:0] rx_data, tx_data;
  logic [9:0] timer_q;
  logic [5:0] count_q;
  logic [15:0] status;
  logic tx_full, rx_empty, tx_write, rx_read, at_start_q, tick_out, is_next, makes_tick;

  assign {is_slow, strips_header, makes_codes, echoes_codes, sources, loops, auto_start, link_start} = control_q;
  assign sbi_rdata = control_q;

  assign rx_read = !rx_empty && !(loops && tx_full);
  assign tx_write = !tx_full && (sources || loops && !rx_empty && !(strips_header && at_start_q && !rx_data[8]));
  assign tx_data = !sources ? rx_data : byte_q == 20 ? 9'h100 : {1'b0, byte_q};

  assign is_next = time_out[5:0] == count_q + 1'b1;
  assign makes_tick = makes_codes && timer_q == 999 && status[8];

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {control_q, byte_q, timer_q, count_q} <= '0;
      at_start_q <= 1'b1;
    end else begin
      if (sbi_wr) control_q <= sbi_wdata;
      if (rx_read) at_start_q <= rx_data[8];
      if (tx_write) byte_q <= tx_data[8] ? '0 : byte_q + 1'b1;
      timer_q <= timer_q == 999 ? '0 : timer_q + 1'b1;
      if (makes_tick) count_q <= count_q + 1'b1;
      else if (tick_out && echoes_codes) count_q <= time_out[5:0];
    end
  end

  spw_codec #(
      .CFG_BITCLK(5),
      .CFG_DISCARD_EMPTY_PKT(0)
  ) codec (
      .SYSCLK(clk), .TXCLK(1'b0), .SLOWCLK(1'b0), .RDCLK(1'b0), .TX_WRCLK(clk), .RST_N(rst_n),
      .TXRATE(is_slow ? 6'd24 : 6'd1), .CFG_SLOWRATE_TXCLK(6'd4), .CFG_SLOWRATE_SYSCLK(6'd4),
      .CFG_SLOW_CE(1'b0), .CFG_MAXCREDIT(8'd56),
      .DIN(din), .SIN(sin), .DOUT(dout), .SOUT(sout),
      .TX_WRITE(tx_write), .TX_DATA(tx_data), .FLUSH_TX(1'b0), .TX_FULL(tx_full),
      .RXBUF_CLK(), .RX_READ(rx_read), .RX_PROGVAL('0), .RX_DATA(rx_data), .RX_EMPTY(rx_empty), .RX_PROGFLAG(),
      .LINK_START(link_start), .AUTO_START(auto_start), .LINK_DISABLE(1'b0),
      .TICK_IN(makes_tick || echoes_codes && tick_out && is_next), .TIME_IN({2'b00, count_q + 1'b1}),
      .TICK_OUT(tick_out), .TIME_OUT(time_out),
      .DISC_RUN_ERR(), .PARITY_RUN_ERR(), .ESCAPE_RUN_ERR(), .CREDIT_RUN_ERR(), .STATUS(status)
  );
endmodule
