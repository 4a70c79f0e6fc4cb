// A port with a codec: its host side is on the router's clock, its transmitter on the link clock.
module spw_router_codec_port #(
    // Divides the link clock to 10 MHz.
    parameter bit [31:0] StartDivisor = 10,
    parameter bit        Rev1         = 1'b0
) (
    input logic clk_i,
    input logic link_clk_i,
    input logic rst_ni,
    input logic enable_10mhz_i,

    input  logic din_i,
    input  logic sin_i,
    output logic dout_o,
    output logic sout_o,

    input  logic       start_i,
    input  logic       auto_start_i,
    input  logic       port_reset_i,  // one cycle; only with Rev1
    input  logic       disable_i,
    input  logic [7:0] prescaler_i,
    // A pulse sends one error: 0 wrong parity, 1 ESC-ESC, 2 ESC-EOP, 3 ESC-EEP.
    input  logic       inject_i,
    input  logic [3:0] inject_kind_i,
    output logic       connected_o,
    // Pulses, from bit 0: ESC-ESC, ESC-EOP, ESC-EEP, wrong parity.
    output logic [3:0] faults_o,
    output logic       link_error_o,
    // 2:0: the state. Pulses as Run ends, from bit 3: disconnect, parity, escape, credit, disable.
    output logic [7:0] status_o,

    output logic       rx_valid_o,
    output logic [8:0] rx_data_o,
    input  logic       rx_ready_i,
    input  logic       tx_valid_i,
    input  logic [8:0] tx_data_i,
    output logic       tx_ready_o,

    output logic       rx_code_valid_o,
    output logic [7:0] rx_code_o,
    input  logic       rx_code_ready_i,
    input  logic       tx_code_valid_i,
    input  logic [7:0] tx_code_i,
    output logic       tx_code_ready_o
);
  logic rx_empty, tx_full, tick, code_waits_q, inject;
  logic disconnect_error, escape_error, credit_error;
  logic [1:0] escape_kind;
  logic codec_rst_n, rx_read;
  logic [8:0] rx_data;

  if (Rev1) begin : g_port_reset
    localparam logic [8:0] Eep = 9'h101;

    // A port reset empties the codec's buffer. The fabric reads from a register that it spares, so
    // that a header stays while it is looked up, and the packet that was cut is closed.
    logic awake_q, cut_q, free;

    assign codec_rst_n = rst_ni && awake_q;
    assign free = !rx_valid_o || rx_ready_i;
    assign rx_read = free && !cut_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        awake_q    <= 1'b1;
        cut_q      <= 1'b0;
        rx_valid_o <= 1'b0;
        rx_data_o  <= Eep;
      end else begin
        awake_q <= !port_reset_i;
        cut_q   <= cut_q ? !free : !awake_q && !rx_data_o[8];
        if (free) rx_valid_o <= cut_q || !rx_empty;
        if (free && (cut_q || !rx_empty)) rx_data_o <= cut_q ? Eep : rx_data;
      end
    end
  end else begin : g_direct
    logic unused_reset;

    assign unused_reset = port_reset_i;
    assign codec_rst_n = rst_ni;
    assign rx_read = rx_ready_i;
    assign rx_valid_o = !rx_empty;
    assign rx_data_o = rx_data;
  end

  assign status_o[7:3] = {disable_i && connected_o, credit_error, escape_error, faults_o[3], disconnect_error};
  assign tx_ready_o = !tx_full;
  assign inject = inject_i && inject_kind_i[3:2] == '0;
  assign faults_o[2:0] = escape_error ? {escape_kind == 2'd1, escape_kind == 2'd2, escape_kind == 2'd3} : '0;
  assign link_error_o = disconnect_error || faults_o[3] || escape_error || credit_error;

  // The codec holds a code until the next one comes.
  assign rx_code_valid_o = tick || code_waits_q;
  always_ff @(posedge clk_i) code_waits_q <= rx_code_valid_o && !rx_code_ready_i && connected_o;

  logic unused_clock, unused_flag;
  logic [11:0] unused_status;
  logic [5:0] unused_tx_credit, unused_rx_credit;

  spw_codec_core #(
      .CFG_BITCLK       (10),
      .CFG_RXBUF_ADDRLEN(5),
      .CFG_TXBUF_ADDRLEN(4),
      .CFG_RATE_NUMBITS (8),
      .CFG_SLOW_CE_SEL  (1),
      .CFG_REV1         (32'(Rev1))
  ) u_codec (
      .SYSCLK             (clk_i),
      .TXCLK              (link_clk_i),
      .SLOWCLK            (1'b0),
      .RDCLK              (1'b0),
      .TXRATE             (prescaler_i),
      .CFG_SLOWRATE_TXCLK (8'(StartDivisor - 1)),
      .CFG_SLOWRATE_SYSCLK(8'd0),
      .CFG_SLOW_CE        (enable_10mhz_i),
      .CFG_MAXCREDIT      (8'd32),
      .RST_N              (codec_rst_n),
      .DIN                (din_i),
      .SIN                (sin_i),
      .DOUT               (dout_o),
      .SOUT               (sout_o),
      .TX_WRCLK           (clk_i),
      .TX_WRITE           (tx_valid_i),
      .TX_DATA            (tx_data_i),
      // What was queued for a lost link must not go out when it returns.
      .FLUSH_TX           (!connected_o),
      .TX_FULL            (tx_full),
      .RXBUF_CLK          (unused_clock),
      .RX_READ            (rx_read),
      .RX_PROGVAL         (6'd0),
      .RX_DATA            (rx_data),
      .RX_EMPTY           (rx_empty),
      .RX_PROGFLAG        (unused_flag),
      .LINK_START         (start_i),
      .AUTO_START         (auto_start_i),
      .LINK_DISABLE       (disable_i),
      .TICK_IN            (inject || (tx_code_valid_i && tx_code_ready_o)),
      .TICK_FAULT         (inject),
      .TIME_IN            ({tx_code_i[7:2], inject ? -inject_kind_i[1:0] : tx_code_i[1:0]}),
      .TICK_READY         (tx_code_ready_o),
      .TICK_OUT           (tick),
      .TIME_OUT           (rx_code_o),
      .DISC_RUN_ERR       (disconnect_error),
      .PARITY_RUN_ERR     (faults_o[3]),
      .ESCAPE_RUN_ERR     (escape_error),
      .ESCAPE_KIND        (escape_kind),
      .CREDIT_RUN_ERR     (credit_error),
      .TX_CREDIT          (unused_tx_credit),
      .RX_CREDIT          (unused_rx_credit),
      .STATUS             ({unused_status[11:5], connected_o, status_o[2:0], unused_status[4:0]})
  );
endmodule
