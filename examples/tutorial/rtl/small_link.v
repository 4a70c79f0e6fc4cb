// A small SpaceWire codec with one clock, which sends at 10 Mb/s and has no time-codes.
// It has one fault, for the tutorial to find.
module small_link #(
    parameter integer CLK_HZ = 50_000_000
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       link_start,
    input  wire       auto_start,
    input  wire       link_disable,
    output wire       running,
    // An N-Char is a byte, or 0x100 for EOP and 0x101 for EEP.
    input  wire       tx_write,
    input  wire [8:0] tx_data,
    output wire       tx_full,
    input  wire       rx_read,
    output wire [8:0] rx_data,
    output wire       rx_empty,
    input  wire       din,
    input  wire       sin,
    output wire       dout,
    output wire       sout
);
  localparam integer BIT = CLK_HZ / 10_000_000, SHORT = 64 * BIT, LONG = 128 * BIT;
  localparam [2:0] ERROR_RESET = 0, ERROR_WAIT = 1, READY = 2, STARTED = 3, CONNECTING = 4, RUN = 5;

  reg [2:0] state, next;
  reg [11:0] timer;
  reg [6:0] tx_credit, rx_credit;
  reg rx_open, tx_open, spilling, has_sent_fct;

  wire got_null, got_fct, got_time, got_nchar, rx_error, sent_fct, sent_nchar;
  wire [8:0] rx_nchar, tx_nchar;
  wire [6:0] rx_count, tx_count;

  assign running  = state == RUN;
  assign tx_full  = tx_count == 64;
  assign rx_empty = rx_count == 0;

  // The link state machine.
  wire is_out_of_place = got_fct && state < CONNECTING || (got_nchar || got_time) && !running;
  wire is_past_credit = tx_credit > 56 || got_nchar && rx_credit == 0;
  wire is_timed_out = timer == LONG[11:0] && (state == STARTED || state == CONNECTING);
  wire has_error = rx_error || is_out_of_place || is_past_credit || is_timed_out;

  always @* begin
    next = state;
    case (state)
      ERROR_RESET: if (timer == SHORT[11:0]) next = ERROR_WAIT;
      ERROR_WAIT: if (timer == LONG[11:0]) next = READY;
      READY: if (link_start || auto_start && got_null) next = STARTED;
      STARTED: if (got_null) next = CONNECTING;
      CONNECTING: if (tx_credit != 0 && has_sent_fct) next = RUN;
      default: next = RUN;
    endcase
    if (link_disable || state != ERROR_RESET && has_error) next = ERROR_RESET;
  end

  always @(posedge clk) begin
    state <= rst_n ? next : ERROR_RESET;
    timer <= rst_n && !link_disable && next == state ? timer + 1 : 0;
    has_sent_fct <= state >= CONNECTING && (has_sent_fct || sent_fct);
  end

  // Flow control. One place in the FIFO is kept for the EEP that closes a broken packet.
  wire stores = got_nchar && running && rx_credit != 0;
  wire has_room = rx_credit <= 48 && rx_count + rx_credit + 8 < 64;

  always @(posedge clk) begin
    tx_credit <= tx_credit + (got_fct ? 8 : 0) - {6'b0, sent_nchar};
    rx_credit <= rx_credit + (sent_fct ? 8 : 0) - {6'b0, stores};
    if (state < CONNECTING) {tx_credit, rx_credit} <= 0;
  end

  // After an error, the packet that was coming in is closed, and the rest of the one going out is dropped.
  wire closes = rx_open && !running;
  wire takes = sent_nchar || spilling && tx_count != 0;

  always @(posedge clk) begin
    if (stores || closes) rx_open <= stores && !rx_nchar[8];
    if (takes) tx_open <= !tx_nchar[8];
    spilling <= tx_open && (spilling || !running) && !(takes && tx_nchar[8]);
    if (!rst_n) {rx_open, tx_open, spilling} <= 0;
  end

  small_receiver #(.SILENCE(BIT * 17 / 2 - 2)) receiver (
      .clk(clk), .enable(state != ERROR_RESET), .din(din), .sin(sin),
      .got_null(got_null), .got_fct(got_fct), .got_time(got_time), .got_nchar(got_nchar),
      .nchar(rx_nchar), .error(rx_error)
  );
  small_transmitter #(.BIT(BIT)) transmitter (
      .clk(clk), .rst_n(rst_n), .enable(state >= STARTED && rst_n),
      .send_fct(state >= CONNECTING && has_room),
      .send_nchar(running && tx_credit != 0 && tx_count != 0 && !spilling), .nchar(tx_nchar),
      .sent_fct(sent_fct), .sent_nchar(sent_nchar), .dout(dout), .sout(sout)
  );
  small_fifo rx_fifo (
      .clk(clk), .rst_n(rst_n), .write(stores || closes), .in(closes ? 9'h100 : rx_nchar),
      .read(rx_read), .out(rx_data), .count(rx_count)
  );
  small_fifo tx_fifo (
      .clk(clk), .rst_n(rst_n), .write(tx_write), .in(tx_data), .read(takes), .out(tx_nchar), .count(tx_count)
  );
endmodule
