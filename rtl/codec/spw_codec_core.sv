// spw_codec with five more ports, for routers and hosts that show or test more of the link.
//
// Reset, throughout the codec:
//   - A port named rst_ni or *_rst_ni is a reset. It is always asynchronous and active low.
//   - clear_i is synchronous and active high, and forgets what belongs to one connection. A reset
//     ends the connection, so it raises every clear_i.
//   - What must run during a reset, to stop the line in order, has neither. Its header says how it
//     recovers from any state.
//
// Each module ends with its invariants, which are checked where SPW_ASSERTIONS is defined.
// Yosys 0.23 has no import, so a name from a package is written with the package.

/* verilator lint_off DECLFILENAME */  // here, it lets tools read the codec's files in any order
package spw_clock_pkg;
  // The values of CFG_BITCLK: the source of the bit clock, then how its rates are made.
  typedef enum int {
    SysDefault      = 1,   // the source, at 10 Mb/s only
    SysSlowclk      = 2,   // SLOWCLK to start, then the source
    SysSlowclkDiv   = 3,   // SLOWCLK to start, then a divided clock
    SysDiv          = 4,   // a divided clock
    SysEn           = 5,   // the source, with an enable
    TxclkDefault    = 6,
    TxclkSlowclk    = 7,
    TxclkSlowclkDiv = 8,
    TxclkDiv        = 9,
    TxclkEn         = 10
  } bit_clock_e;
endpackage
/* verilator lint_on DECLFILENAME */

module spw_codec_core #(
    parameter int CFG_PIPELINE          = 0,
    parameter int CFG_DDROUT            = 0,
    parameter int CFG_BITCLK            = 10,  // a spw_clock_pkg::bit_clock_e
    parameter int CFG_SLOWCLK_10MHZ     = 0,
    parameter int CFG_SYNCRDCLK         = 1,
    parameter int CFG_DISCARD_EMPTY_PKT = 1,
    parameter int CFG_RXBUF_ADDRLEN     = 5,
    parameter int CFG_RATE_NUMBITS      = 6,
    parameter int CFG_SLOW_CE_SEL       = 0,
    parameter int CFG_TICK_IN_KEEP      = 0,
    parameter int CFG_TXBUF_ADDRLEN     = 5,
    parameter int CFG_REV1              = 0
) (
    /* verilator lint_off UNUSEDSIGNAL */  // the parameters decide which of these are used
    input  logic                        SYSCLK,
    input  logic                        TXCLK,
    input  logic                        SLOWCLK,
    input  logic                        RDCLK,
    input  logic [CFG_RATE_NUMBITS-1:0] TXRATE,
    input  logic [CFG_RATE_NUMBITS-1:0] CFG_SLOWRATE_TXCLK,
    input  logic [CFG_RATE_NUMBITS-1:0] CFG_SLOWRATE_SYSCLK,
    input  logic                        CFG_SLOW_CE,
    input  logic [                 7:0] CFG_MAXCREDIT,
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic                        RST_N,
    // The line
    input  logic                        DIN,
    input  logic                        SIN,
    output logic                        DOUT,
    output logic                        SOUT,
    // On TX_WRCLK
    input  logic                        TX_WRCLK,
    input  logic                        TX_WRITE,
    input  logic [                 8:0] TX_DATA,
    input  logic                        FLUSH_TX,
    output logic                        TX_FULL,
    // On RXBUF_CLK
    output logic                        RXBUF_CLK,
    input  logic                        RX_READ,
    input  logic [ CFG_RXBUF_ADDRLEN:0] RX_PROGVAL,
    output logic [                 8:0] RX_DATA,
    output logic                        RX_EMPTY,
    output logic                        RX_PROGFLAG,
    // On SYSCLK
    input  logic                        LINK_START,
    input  logic                        AUTO_START,
    input  logic                        LINK_DISABLE,
    input  logic                        TICK_IN,
    input  logic [                 7:0] TIME_IN,
    output logic                        TICK_OUT,
    output logic [                 7:0] TIME_OUT,
    output logic                        DISC_RUN_ERR,
    output logic                        PARITY_RUN_ERR,
    output logic                        ESCAPE_RUN_ERR,
    output logic                        CREDIT_RUN_ERR,
    output logic [                15:0] STATUS,
    // Beyond spw_codec. With TICK_FAULT high, TICK_IN sends an ESC and then, by TIME_IN[1:0]:
    // 0 an FCT with wrong parity, 1 EEP, 2 EOP, 3 ESC.
    input  logic                        TICK_FAULT,
    output logic                        TICK_READY,   // TICK_IN would not replace a waiting code
    output logic [                 1:0] ESCAPE_KIND,  // with ESCAPE_RUN_ERR: 1 EEP, 2 EOP, 3 ESC
    output logic [                 5:0] TX_CREDIT,    // on the bit clock: SYSCLK in modes 1 and 5
    output logic [                 5:0] RX_CREDIT     // on RXBUF_CLK: N-Chars outstanding
);
  if (CFG_BITCLK < spw_clock_pkg::SysDefault || CFG_BITCLK > spw_clock_pkg::TxclkEn) begin : gen_bad_mode
    `ifdef __ICARUS__ initial `endif
    $error("spw_codec: CFG_BITCLK must be 1 to 10");
  end
  if (CFG_RXBUF_ADDRLEN < 3 || CFG_RXBUF_ADDRLEN > 16) begin : gen_bad_buffer
    `ifdef __ICARUS__ initial `endif
    $error("spw_codec: CFG_RXBUF_ADDRLEN must be 3 to 16");
  end
  if (CFG_RATE_NUMBITS < 1) begin : gen_bad_rate_width
    `ifdef __ICARUS__ initial `endif
    $error("spw_codec: CFG_RATE_NUMBITS must be at least 1");
  end
  if (((CFG_PIPELINE | CFG_DDROUT | CFG_SLOWCLK_10MHZ | CFG_SYNCRDCLK | CFG_DISCARD_EMPTY_PKT |
        CFG_SLOW_CE_SEL | CFG_TICK_IN_KEEP | CFG_REV1) & ~1) != 0) begin : gen_bad_switch
    `ifdef __ICARUS__ initial `endif
    $error("spw_codec: a parameter that turns a feature on or off must be 0 or 1");
  end

  localparam bit Pipeline = CFG_PIPELINE != 0;
  localparam bit Ddr = CFG_DDROUT != 0;
  localparam bit Rev1 = CFG_REV1 != 0;
  localparam bit OnTxClk = CFG_BITCLK >= spw_clock_pkg::TxclkDefault;
  // The mode on SYSCLK that makes its rates in the same way.
  localparam int Mode = OnTxClk ? CFG_BITCLK - spw_clock_pkg::SysEn : CFG_BITCLK;
  localparam bit Switched = Mode == spw_clock_pkg::SysSlowclk || Mode == spw_clock_pkg::SysSlowclkDiv;
  localparam bit Divided = Mode == spw_clock_pkg::SysDiv || Mode == spw_clock_pkg::SysSlowclkDiv;
  localparam bit Stepped = Mode == spw_clock_pkg::SysEn;
  // In SYS_DEFAULT the system clock is itself the timer base.
  localparam int BaseClockMhz = CFG_BITCLK != spw_clock_pkg::SysDefault ? 0 : Ddr ? 5 : 10;
  // A faulty peer's FCTs must not wrap their count between two edges of the bit clock. Only with an
  // enable and SDR is that clock never under 9 MHz; it may otherwise be as slow as 1 MHz.
  localparam int FctBits = Stepped && !Ddr ? 4 : 7;

  // ---- Clocks ----

  logic rx_clk, tx_clk, tx_step, tx_rise_late, tx_fall_late, tx_fast, beat, tick;

  assign rx_clk = DIN ^ SIN;
  assign RXBUF_CLK = CFG_SYNCRDCLK != 0 ? SYSCLK : RDCLK;

  // A 5 MHz square wave: the start clock for DDR, and a 10 MHz timer base on its two edges.
  if (Switched && (!Ddr || CFG_SLOWCLK_10MHZ != 0)) begin : gen_halved_beat
    logic half_q = 1'b0;

    always_ff @(posedge SLOWCLK) half_q <= !half_q;
    assign beat = half_q;
  end else begin : gen_direct_beat
    assign beat = SLOWCLK;
  end

  spw_timer_base #(
      .FromBeat (Switched),
      .FromInput(BaseClockMhz != 0 || CFG_SLOW_CE_SEL != 0),
      .RateWidth(CFG_RATE_NUMBITS)
  ) u_timer_base (
      .clk_i    (SYSCLK),
      .beat_i   (beat),
      .enable_i (BaseClockMhz != 0 || CFG_SLOW_CE),
      .divisor_i(CFG_SLOWRATE_SYSCLK),
      .tick_o   (tick)
  );

  spw_tx_clock #(
      .Switched (Switched),
      .Divided  (Divided),
      .Stepped  (Stepped),
      .SyncRate (OnTxClk || Switched),
      .Pipeline (Pipeline),
      .RateWidth(CFG_RATE_NUMBITS)
  ) u_tx_clock (
      .source_clk_i(OnTxClk ? TXCLK : SYSCLK),
      .slow_clk_i  (Ddr ? beat : SLOWCLK),
      .start_rate_i(CFG_SLOWRATE_TXCLK),
      .run_rate_i  (TXRATE),
      .fast_i      (tx_fast),
      .clk_o       (tx_clk),
      .step_o      (tx_step),
      .rise_late_o (tx_rise_late),
      .fall_late_o (tx_fall_late)
  );

  // ---- The system clock domain ----

  logic listening, sending, granting, running, resetting, rx_rst_n, disconnect, just_lost, disconnect_pulse;
  logic [15:0] status;
  logic [2:0] state;
  logic [3:0] rx_got;
  logic [4:0] rx_errors;
  logic got_null, got_fct, got_nchar, got_time_code;
  logic parity_error, escape_error, overrun, early_nchar, early_time_code;
  logic tx_null_sent, tx_has_credit, tx_credit_error, null_sent, has_credit, credit_error;
  logic tx_fct_sent, fct_sent;
  logic rx_time_valid, time_request, tx_time_done;
  logic [7:0] rx_time_code;
  logic [8:0] time_code;

  spw_sync #(.Width(4)) u_rx_got_sync (
      .clk_i (SYSCLK),
      .rst_ni(RST_N),
      .d_i   (rx_got),
      .q_o   ({got_time_code, got_nchar, got_fct, got_null})
  );

  spw_sync #(.Width(5)) u_rx_errors_sync (
      .clk_i (SYSCLK),
      .rst_ni(RST_N),
      .d_i   (rx_errors),
      .q_o   ({early_time_code, early_nchar, overrun, escape_error, parity_error})
  );

  spw_sync #(.Width(4)) u_tx_status_sync (
      .clk_i (SYSCLK),
      .rst_ni(RST_N),
      .d_i   ({tx_null_sent, tx_fct_sent, tx_has_credit, tx_credit_error}),
      .q_o   ({null_sent, fct_sent, has_credit, credit_error})
  );

  spw_disconnect #(.BaseClockMhz(BaseClockMhz)) u_disconnect (
      .clk_i       (SYSCLK),
      .tick_i      (tick),
      .rx_clk_i    (rx_clk),
      .rx_rst_ni   (rx_rst_n),
      .disconnect_o(disconnect)
  );

  spw_link_fsm #(
      .ResetTicks(BaseClockMhz == 5 ? 32 : 64),
      .EveryCycle(BaseClockMhz != 0),
      .Rev1      (Rev1)
  ) u_fsm (
      .clk_i         (SYSCLK),
      .rst_ni        (RST_N),
      .tick_i        (tick),
      .link_start_i  (LINK_START),
      .auto_start_i  (AUTO_START),
      .link_disable_i(LINK_DISABLE),
      .got_null_i    (got_null),
      .got_fct_i     (got_fct),
      .null_sent_i   (null_sent),
      .fct_sent_i    (fct_sent),
      .disconnect_i  (disconnect),
      .error_i       (parity_error || escape_error || overrun || credit_error || early_nchar || early_time_code),
      .state_o       (state),
      .resetting_o   (resetting),
      .listening_o   (listening),
      .sending_o     (sending),
      .granting_o    (granting),
      .running_o     (running),
      .rx_rst_no     (rx_rst_n)
  );

  spw_status u_status (
      .clk_i       (SYSCLK),
      .rst_ni      (RST_N),
      .listening_i (listening),
      .running_i   (running),
      .resetting_i (resetting),
      .errors_i    ({early_time_code, early_nchar, credit_error, overrun, escape_error, parity_error, disconnect}),
      .progress_i  ({has_credit, got_time_code, got_nchar, got_fct, got_null}),
      .errors_o    ({status[15:14], status[4:0]}),
      .progress_o  (status[13:9]),
      .run_errors_o({CREDIT_RUN_ERR, ESCAPE_RUN_ERR, PARITY_RUN_ERR, disconnect_pulse})
  );

  assign status[8:5] = {running, state};

  // At 5 MHz the state machine would act on a disconnect up to 200 ns too late. For that one cycle
  // the outputs and the transmitter follow the detector itself.
  assign just_lost = BaseClockMhz == 5 && disconnect && listening;
  assign STATUS = just_lost ? {status[15:14], 9'b0, status[4:1], 1'b1} : status;
  assign DISC_RUN_ERR = BaseClockMhz == 5 ? disconnect && running : disconnect_pulse;

  spw_rx_time u_rx_time (
      .rx_clk_i     (rx_clk),
      .rx_rst_ni    (rx_rst_n),
      .rx_valid_i   (rx_time_valid),
      .rx_code_i    (rx_time_code),
      .sys_clk_i    (SYSCLK),
      .sys_rst_ni   (RST_N),
      .sys_running_i(running),
      .sys_tick_o   (TICK_OUT),
      .sys_code_o   (TIME_OUT)
  );

  spw_tx_time #(.Keep(CFG_TICK_IN_KEEP != 0)) u_tx_time (
      .clk_i    (SYSCLK),
      .rst_ni   (RST_N),
      .running_i(running),
      .tick_i   (TICK_IN),
      .code_i   ({TICK_FAULT, TIME_IN}),
      .ready_o  (TICK_READY),
      .request_o(time_request),
      .code_o   (time_code),
      .tx_done_i(tx_time_done)
  );

  // ---- The two data paths ----

  logic [FctBits-1:0] rx_fcts;
  logic [2:0] rd_fcts_granted, tx_fcts_sent;

  spw_receiver #(
      .Pipeline    (Pipeline),
      .DiscardEmpty(CFG_DISCARD_EMPTY_PKT != 0),
      .SyncGranting(CFG_SYNCRDCLK == 0),
      .AddrWidth   (CFG_RXBUF_ADDRLEN),
      .FctBits     (FctBits),
      .Rev1        (Rev1)
  ) u_receiver (
      .rst_ni           (RST_N),
      .clk_i            (rx_clk),
      .rx_rst_ni        (rx_rst_n),
      .data_i           (DIN),
      .sys_listening_i  (listening),
      .sys_granting_i   (granting),
      .tx_fcts_sent_i   (tx_fcts_sent),
      .fcts_o           (rx_fcts),
      .time_valid_o     (rx_time_valid),
      .time_code_o      (rx_time_code),
      .got_o            (rx_got),
      .errors_o         (rx_errors),
      .escape_kind_o    (ESCAPE_KIND),
      .rd_clk_i         (RXBUF_CLK),
      .rd_read_i        (RX_READ),
      .rd_max_fcts_i    (CFG_MAXCREDIT[7:3]),
      .rd_level_i       (RX_PROGVAL),
      .rd_data_o        (RX_DATA),
      .rd_empty_o       (RX_EMPTY),
      .rd_at_level_o    (RX_PROGFLAG),
      .rd_outstanding_o (RX_CREDIT),
      .rd_fcts_granted_o(rd_fcts_granted)
  );

  spw_transmitter #(
      .Ddr      (Ddr),
      .AddrWidth(CFG_TXBUF_ADDRLEN),
      .FctBits  (FctBits)
  ) u_transmitter (
      .rst_ni            (RST_N),
      .clk_i             (tx_clk),
      .step_i            (tx_step),
      .rise_late_i       (tx_rise_late),
      .fall_late_i       (tx_fall_late),
      .fast_o            (tx_fast),
      .sys_sending_i     (sending && !just_lost),
      .sys_running_i     (running && !just_lost),
      .sys_time_request_i(time_request),
      .sys_time_code_i   (time_code),
      .time_done_o       (tx_time_done),
      .rx_fcts_i         (rx_fcts),
      .rd_fcts_granted_i (rd_fcts_granted),
      .fcts_sent_o       (tx_fcts_sent),
      .wr_clk_i          (TX_WRCLK),
      .wr_write_i        (TX_WRITE),
      .wr_data_i         (TX_DATA),
      .wr_flush_i        (FLUSH_TX),
      .wr_full_o         (TX_FULL),
      .null_sent_o       (tx_null_sent),
      .fct_sent_o        (tx_fct_sent),
      .credit_o          (TX_CREDIT),
      .has_credit_o      (tx_has_credit),
      .credit_error_o    (tx_credit_error),
      .data_o            (DOUT),
      .strobe_o          (SOUT)
  );

`ifdef SPW_ASSERTIONS
  always @(posedge SYSCLK or negedge RST_N) begin
    if (RST_N) begin
      assert (got_null || !granting) else $error("past Started without a NULL");
      assert (null_sent || !granting) else $error("past Started with no NULL sent");
      assert (!Rev1 || fct_sent || !running) else $error("in Run with no FCT sent");
    end
  end
`endif
endmodule
