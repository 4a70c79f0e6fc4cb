// A SpaceWire node to ECSS-E-ST-50-12C Rev.1: the codec, a time-code register and distributed
// interrupts. docs/reference/node.md describes what it adds to the ports of spw_codec.
module spw_node #(
    parameter int CFG_PIPELINE          = 0,
    parameter int CFG_DDROUT            = 0,
    parameter int CFG_BITCLK            = 10,  // a spw_clock_pkg::bit_clock_e
    parameter int CFG_SLOWCLK_10MHZ     = 0,
    parameter int CFG_SYNCRDCLK         = 1,
    parameter int CFG_DISCARD_EMPTY_PKT = 1,
    parameter int CFG_RXBUF_ADDRLEN     = 5,
    parameter int CFG_RATE_NUMBITS      = 6,
    parameter int CFG_SLOW_CE_SEL       = 0,
    parameter int CFG_TXBUF_ADDRLEN     = 5
) (
    input  logic                        SYSCLK,
    input  logic                        TXCLK,
    input  logic                        SLOWCLK,
    input  logic                        RDCLK,
    input  logic [CFG_RATE_NUMBITS-1:0] TXRATE,
    input  logic [CFG_RATE_NUMBITS-1:0] CFG_SLOWRATE_TXCLK,
    input  logic [CFG_RATE_NUMBITS-1:0] CFG_SLOWRATE_SYSCLK,
    input  logic                        CFG_SLOW_CE,
    input  logic [                 7:0] CFG_MAXCREDIT,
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
    input  logic [                 5:0] TIME_IN,
    output logic                        TICK_OUT,
    output logic [                 5:0] TIME_OUT,
    input  logic [                31:0] INTERRUPT_IN,
    input  logic [                31:0] ACKNOWLEDGE_IN,
    output logic [                31:0] INTERRUPT_OUT,
    output logic [                31:0] ACKNOWLEDGE_OUT,
    input  logic [                31:0] CFG_ACKNOWLEDGED,
    input  logic [                23:0] CFG_INTERRUPT_INTERVAL,
    input  logic [                23:0] CFG_ACKNOWLEDGE_DELAY,
    output logic                        DISC_RUN_ERR,
    output logic                        PARITY_RUN_ERR,
    output logic                        ESCAPE_RUN_ERR,
    output logic                        CREDIT_RUN_ERR,
    output logic [                15:0] STATUS
);
  logic tx_valid, tx_ready, rx_valid;
  logic [7:0] tx_code, rx_code;
  logic [1:0] unused_escape_kind;
  logic [5:0] unused_tx_credit, unused_rx_credit;

  spw_codec_core #(
      .CFG_PIPELINE         (CFG_PIPELINE),
      .CFG_DDROUT           (CFG_DDROUT),
      .CFG_BITCLK           (CFG_BITCLK),
      .CFG_SLOWCLK_10MHZ    (CFG_SLOWCLK_10MHZ),
      .CFG_SYNCRDCLK        (CFG_SYNCRDCLK),
      .CFG_DISCARD_EMPTY_PKT(CFG_DISCARD_EMPTY_PKT),
      .CFG_RXBUF_ADDRLEN    (CFG_RXBUF_ADDRLEN),
      .CFG_RATE_NUMBITS     (CFG_RATE_NUMBITS),
      .CFG_SLOW_CE_SEL      (CFG_SLOW_CE_SEL),
      .CFG_TXBUF_ADDRLEN    (CFG_TXBUF_ADDRLEN),
      .CFG_REV1             (1)
  ) u_codec (
      .TICK_FAULT (1'b0),
      .TICK_READY (tx_ready),
      .TICK_IN    (tx_valid),
      .TIME_IN    (tx_code),
      .TICK_OUT   (rx_valid),
      .TIME_OUT   (rx_code),
      .ESCAPE_KIND(unused_escape_kind),
      .TX_CREDIT  (unused_tx_credit),
      .RX_CREDIT  (unused_rx_credit),
      .*
  );

  spw_node_broadcast u_broadcast (
      .clk_i              (SYSCLK),
      .rst_ni             (RST_N),
      .running_i          (STATUS[8]),
      .rx_valid_i         (rx_valid),
      .rx_code_i          (rx_code),
      .tx_ready_i         (tx_ready),
      .tx_valid_o         (tx_valid),
      .tx_code_o          (tx_code),
      .acknowledged_i     (CFG_ACKNOWLEDGED),
      .interval_i         (CFG_INTERRUPT_INTERVAL),
      .acknowledge_delay_i(CFG_ACKNOWLEDGE_DELAY),
      .tick_i             (TICK_IN),
      .time_i             (TIME_IN),
      .tick_o             (TICK_OUT),
      .time_o             (TIME_OUT),
      .interrupt_i        (INTERRUPT_IN),
      .acknowledge_i      (ACKNOWLEDGE_IN),
      .interrupt_o        (INTERRUPT_OUT),
      .acknowledge_o      (ACKNOWLEDGE_OUT)
  );
endmodule
