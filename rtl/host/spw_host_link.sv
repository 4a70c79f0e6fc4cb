// The codec as both hosts use it: everything but the transmitter on the bus clock, and timers that
// suit a bus clock of any frequency from 20 MHz up.
module spw_host_link #(
  parameter int unsigned RxBufferLog2 = 6,
  parameter int unsigned RateWidth = 8
) (
  input  logic                 clk_i,
  input  logic                 tx_clk_i,
  input  logic                 rst_ni,
  input  logic [15:0]          reset_time_i,  // cycles of clk_i in 6.4 us
  input  logic [RateWidth-1:0] start_divider_i,
  input  logic [RateWidth-1:0] run_divider_i,
  input  logic                 start_i,
  input  logic                 autostart_i,
  input  logic                 disable_i,
  output logic [15:0]          status_o,      // the codec's STATUS
  output logic [3:0]           run_errors_o,  // pulses: credit, escape, parity, disconnect
  output logic [5:0]           tx_credit_o,   // on tx_clk_i
  output logic [5:0]           rx_credit_o,

  input  logic                 tx_write_i,
  input  logic [8:0]           tx_char_i,
  input  logic                 tx_flush_i,
  output logic                 tx_ready_o,
  input  logic                 rx_read_i,
  output logic [8:0]           rx_char_o,
  output logic                 rx_valid_o,
  input  logic                 tick_i,
  input  logic [7:0]           time_i,
  output logic                 tick_o,
  output logic [7:0]           time_o,

  input  logic                 spw_d_i,
  input  logic                 spw_s_i,
  output logic                 spw_d_o,
  output logic                 spw_s_o
);

  // 64 timer steps are spread evenly over each 6.4 us.
  logic [15:0] phase_q;
  logic [16:0] phase;
  logic        step_q, step, tx_full, rx_empty, unused_clock, unused_flag, unused_ready;
  logic [1:0]  unused_kind;

  assign phase = 17'(phase_q) + 17'd64;
  assign step  = phase >= 17'(reset_time_i);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      phase_q <= '0;
      step_q  <= 1'b0;
    end else begin
      // A step leaves less than 64. The cut also ends a backlog when the period is shortened.
      phase_q <= step ? {10'd0, phase[5:0] - reset_time_i[5:0]} : phase[15:0];
      step_q  <= step;
    end
  end

  assign tx_ready_o = !tx_full;
  assign rx_valid_o = !rx_empty;

  spw_codec_core #(
    .CFG_BITCLK           (10),
    .CFG_DISCARD_EMPTY_PKT(0),
    .CFG_RXBUF_ADDRLEN    (RxBufferLog2),
    .CFG_RATE_NUMBITS     (RateWidth),
    .CFG_SLOW_CE_SEL      (1),
    .CFG_TXBUF_ADDRLEN    (3)
  ) u_codec (
    .SYSCLK             (clk_i),
    .TXCLK              (tx_clk_i),
    .SLOWCLK            (1'b0),
    .RDCLK              (1'b0),
    .RST_N              (rst_ni),
    .TXRATE             (run_divider_i),
    .CFG_SLOWRATE_TXCLK (start_divider_i),
    .CFG_SLOWRATE_SYSCLK({RateWidth{1'b0}}),
    .CFG_SLOW_CE        (step_q),
    .CFG_MAXCREDIT      (8'd56),
    .DIN                (spw_d_i),
    .SIN                (spw_s_i),
    .DOUT               (spw_d_o),
    .SOUT               (spw_s_o),
    .TX_WRCLK           (clk_i),
    .TX_WRITE           (tx_write_i),
    .TX_DATA            (tx_char_i),
    .FLUSH_TX           (tx_flush_i),
    .TX_FULL            (tx_full),
    .RXBUF_CLK          (unused_clock),
    .RX_READ            (rx_read_i),
    .RX_PROGVAL         ({(RxBufferLog2 + 1) {1'b0}}),
    .RX_DATA            (rx_char_o),
    .RX_EMPTY           (rx_empty),
    .RX_PROGFLAG        (unused_flag),
    .LINK_START         (start_i),
    .AUTO_START         (autostart_i),
    .LINK_DISABLE       (disable_i),
    .TICK_IN            (tick_i),
    .TIME_IN            (time_i),
    .TICK_OUT           (tick_o),
    .TIME_OUT           (time_o),
    .DISC_RUN_ERR       (run_errors_o[0]),
    .PARITY_RUN_ERR     (run_errors_o[1]),
    .ESCAPE_RUN_ERR     (run_errors_o[2]),
    .CREDIT_RUN_ERR     (run_errors_o[3]),
    .STATUS             (status_o),
    .TICK_FAULT         (1'b0),
    .TICK_READY         (unused_ready),
    .ESCAPE_KIND        (unused_kind),
    .TX_CREDIT          (tx_credit_o),
    .RX_CREDIT          (rx_credit_o)
  );

endmodule
