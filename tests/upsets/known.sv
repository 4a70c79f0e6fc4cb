// The codec, among registers whose upsets have known outcomes. Each is named for its own.
module known (
    input  logic       clk,
    input  logic       rst_n,
    input  logic       start,
    input  logic       din,
    input  logic       sin,
    output logic       dout,
    output logic       sout,
    input  logic       tx_write,
    input  logic [8:0] tx_data,
    output logic       tx_full,
    input  logic       rx_read,
    output logic [8:0] rx_data,
    output logic       rx_empty,
    input  logic       tick_in,
    input  logic [7:0] time_in,
    output logic       tick_out,
    output logic [7:0] time_out,
    output logic       error,
    output logic [3:0] led
);
  logic [3:0] is_masked_unused;
  logic is_masked_a, is_masked_b, is_masked_c, is_masked_slower;
  logic is_reported_flag, is_reported_eep, is_reported_restart;
  logic is_lost_packet, is_lost_tick;
  logic is_corrupted_byte, is_corrupted_tick;
  logic is_hung_full, is_hung_twin_a, is_hung_twin_b, is_hung_deaf;

  // Only word 2 matters, and only once, long after any upset.
  logic [7:0] late_table[4];
  initial for (int i = 0; i < 4; i++) late_table[i] = '0;

  logic [8:0] head, count_q;
  logic [15:0] status;
  logic full, empty, tick, vote, at_start_q, dropping_q, drops, takes, is_late;
  logic [1:0] sum;

  assign vote = is_masked_a & is_masked_b | is_masked_a & is_masked_c | is_masked_b & is_masked_c;
  assign drops = dropping_q || (is_lost_packet && at_start_q);
  assign takes = !empty && (drops || rx_read);
  assign is_late = count_q == 241;

  assign tx_full = full || is_hung_full;
  assign rx_empty = empty || drops;
  assign rx_data = head ^ {1'b0, late_table[{is_late, 1'b0}] & {8{is_late}}} ^ 9'(head[8] ? is_reported_eep : vote);
  assign tick_out = tick && !is_lost_tick && !is_hung_deaf || is_corrupted_tick;
  assign error = is_reported_flag;
  assign led = count_q[3:0];

  always_ff @(posedge clk) begin
    // A temporary, which is no register.
    sum = 2'(din) + 2'(sin);
    is_masked_unused <= is_masked_unused + 4'(sum);
    // Synthesis would merge these, and then no upset could part them.
    is_hung_twin_a <= start;
    is_hung_twin_b <= start;
  end

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {is_masked_a, is_masked_b, is_masked_c, is_masked_slower} <= '0;
      {is_reported_flag, is_reported_eep, is_reported_restart} <= '0;
      {is_lost_packet, is_lost_tick, is_corrupted_byte, is_corrupted_tick} <= '0;
      {is_hung_full, is_hung_deaf, count_q, dropping_q} <= '0;
      at_start_q <= 1'b1;
    end else begin
      {is_masked_a, is_masked_b, is_masked_c} <= {3{vote}};
      {is_reported_flag, is_corrupted_tick} <= '0;
      if (status[8]) is_reported_restart <= 1'b0;
      if (tick) is_lost_tick <= 1'b0;
      if (tx_write && !tx_data[8]) is_corrupted_byte <= 1'b0;
      if (is_hung_twin_a != is_hung_twin_b) is_hung_full <= 1'b1;
      if (takes) begin
        count_q    <= count_q + 1'b1;
        at_start_q <= head[8];
        dropping_q <= drops && !head[8];
        if (at_start_q) is_lost_packet <= 1'b0;
        if (head[8]) is_reported_eep <= 1'b0;
      end
    end
  end

  spw_codec #(.CFG_BITCLK(5)) codec (
      .SYSCLK(clk), .TXCLK(1'b0), .SLOWCLK(1'b0), .RDCLK(1'b0), .TX_WRCLK(clk), .RST_N(rst_n),
      .TXRATE(6'(is_masked_slower)), .CFG_SLOWRATE_TXCLK(6'd4), .CFG_SLOWRATE_SYSCLK(6'd4),
      .CFG_SLOW_CE(1'b0), .CFG_MAXCREDIT(8'd56),
      .DIN(din), .SIN(sin), .DOUT(dout), .SOUT(sout),
      .TX_WRITE(tx_write), .TX_DATA(tx_data ^ 9'(is_corrupted_byte && !tx_data[8])), .FLUSH_TX(1'b0), .TX_FULL(full),
      .RXBUF_CLK(), .RX_READ(takes), .RX_PROGVAL('0), .RX_DATA(head), .RX_EMPTY(empty), .RX_PROGFLAG(),
      .LINK_START(start), .AUTO_START(1'b0), .LINK_DISABLE(is_reported_restart && status[8]),
      .TICK_IN(tick_in), .TIME_IN(time_in), .TICK_OUT(tick), .TIME_OUT(time_out),
      .DISC_RUN_ERR(), .PARITY_RUN_ERR(), .ESCAPE_RUN_ERR(), .CREDIT_RUN_ERR(), .STATUS(status)
  );
endmodule
