// SpaceWire packets over a UART, framed as in SLIP (RFC 1055). The link starts by itself.
//
// C0 ends a packet. DB DC stands for the byte C0, and DB DD for DB. A packet that ends in EEP ends
// in DB DE C0. From the UART, any other escape, a broken frame or a byte for which there is no room
// ends the packet with EEP too, and the rest up to the next C0 is dropped.
module spw_uart_bridge #(
    parameter int unsigned ClockHz     = 50_000_000,  // a multiple of 10 MHz, from 20 MHz
    parameter int unsigned BaudRate    = 115_200,     // at most ClockHz / 8
    parameter int unsigned LinkDivider = 5            // the link runs at ClockHz over this, 1 to 64
) (
    input  logic clk_i,
    input  logic rst_ni,
    input  logic uart_rx_i,
    output logic uart_tx_o,
    input  logic din_i,
    input  logic sin_i,
    output logic dout_o,
    output logic sout_o,
    output logic running_o
);
  localparam int unsigned BitCycles = (ClockHz + BaudRate / 2) / BaudRate;
  localparam logic [5:0] StartDivider = 6'(ClockHz / 10_000_000 - 1);
  localparam logic [7:0] End = 8'hC0, Escape = 8'hDB;
  localparam logic [7:0] EscapedEnd = 8'hDC, EscapedEscape = 8'hDD, EscapedEep = 8'hDE;
  localparam logic [8:0] Eop = 9'h100, Eep = 9'h101;

  if (ClockHz % 10_000_000 != 0 || ClockHz < 20_000_000 || BitCycles < 8 ||
      LinkDivider < 1 || LinkDivider > 64) begin : gen_check
    $error("spw_uart_bridge: a parameter is out of range");
  end

  logic reset_n;
  spw_reset_sync u_reset (
      .clk_i,
      .rst_ni,
      .rst_no(reset_n)
  );

  // From the UART to the link.
  logic [7:0] byte_in;
  logic [8:0] link_char;
  logic arrives, broken, ends, escapes, is_char, spoils, link_full, link_write;
  logic escaped_q, open_q, dropping_q, owes_eep_q;

  spw_uart_rx #(.BitCycles(BitCycles)) u_rx (
      .clk_i,
      .rst_ni  (reset_n),
      .rx_i    (uart_rx_i),
      .valid_o (arrives),
      .broken_o(broken),
      .data_o  (byte_in)
  );

  assign ends = !broken && byte_in == End;
  assign escapes = byte_in == Escape && !escaped_q;
  // SLIP senders may put a C0 ahead of a packet, which is no packet of its own.
  assign is_char = ends ? open_q : !escapes;
  assign spoils = broken || (escaped_q && byte_in != EscapedEnd && byte_in != EscapedEscape) ||
      (is_char && (link_full || owes_eep_q));
  assign link_write = owes_eep_q || (arrives && is_char && !spoils && !dropping_q);
  assign link_char = owes_eep_q ? Eep : ends ? Eop :
      {1'b0, !escaped_q ? byte_in : byte_in == EscapedEnd ? End : Escape};

  always_ff @(posedge clk_i or negedge reset_n) begin
    if (!reset_n) begin
      {escaped_q, open_q, dropping_q, owes_eep_q} <= '0;
    end else begin
      if (!link_full) owes_eep_q <= 1'b0;
      if (arrives) begin
        escaped_q  <= escapes;
        open_q     <= (open_q || is_char) && !ends && !spoils && !dropping_q;
        dropping_q <= (dropping_q || spoils) && !ends;
        if (spoils && open_q) owes_eep_q <= 1'b1;
      end
    end
  end

  // From the link to the UART. A character takes one, two or three bytes.
  logic [8:0] char_out;
  logic [7:0] byte_out;
  logic [1:0] step_q;
  logic link_empty, uart_ready, is_special, is_last;

  assign is_special = char_out == {1'b0, End} || char_out == {1'b0, Escape} || char_out == Eep;
  assign is_last = step_q == (char_out == Eep ? 2'd2 : {1'b0, is_special});

  always_comb begin
    if (is_special && step_q == 0) byte_out = Escape;
    else if (char_out[8]) byte_out = is_last ? End : EscapedEep;
    else if (is_special) byte_out = char_out[7:0] == End ? EscapedEnd : EscapedEscape;
    else byte_out = char_out[7:0];
  end

  always_ff @(posedge clk_i or negedge reset_n) begin
    if (!reset_n) step_q <= '0;
    else if (!link_empty && uart_ready) step_q <= is_last ? 2'd0 : step_q + 1'b1;
  end

  spw_uart_tx #(.BitCycles(BitCycles)) u_tx (
      .clk_i,
      .rst_ni (reset_n),
      .valid_i(!link_empty),
      .ready_o(uart_ready),
      .data_i (byte_out),
      .tx_o   (uart_tx_o)
  );

  /* verilator lint_off UNUSEDSIGNAL */  // only the bit that says the link runs is needed
  logic [15:0] status;
  /* verilator lint_on UNUSEDSIGNAL */
  assign running_o = status[8];

  /* verilator lint_off PINCONNECTEMPTY */  // time-codes and error pulses do not cross the bridge
  spw_codec #(.CFG_BITCLK(5)) u_codec (
      .SYSCLK(clk_i),
      .TXCLK(1'b0),
      .SLOWCLK(1'b0),
      .RDCLK(1'b0),
      .TX_WRCLK(clk_i),
      .RST_N(rst_ni),
      .DIN(din_i),
      .SIN(sin_i),
      .DOUT(dout_o),
      .SOUT(sout_o),
      .LINK_START(1'b1),
      .AUTO_START(1'b0),
      .LINK_DISABLE(1'b0),
      .TXRATE(6'(LinkDivider - 1)),
      .CFG_SLOWRATE_TXCLK(StartDivider),
      .CFG_SLOWRATE_SYSCLK(StartDivider),
      .CFG_SLOW_CE(1'b0),
      .CFG_MAXCREDIT(8'd32),
      .TX_WRITE(link_write),
      .TX_DATA(link_char),
      .TX_FULL(link_full),
      .FLUSH_TX(1'b0),
      .RXBUF_CLK(),
      .RX_READ(!link_empty && uart_ready && is_last),
      .RX_DATA(char_out),
      .RX_EMPTY(link_empty),
      .RX_PROGVAL('0),
      .RX_PROGFLAG(),
      .TICK_IN(1'b0),
      .TIME_IN('0),
      .TICK_OUT(),
      .TIME_OUT(),
      .DISC_RUN_ERR(),
      .PARITY_RUN_ERR(),
      .ESCAPE_RUN_ERR(),
      .CREDIT_RUN_ERR(),
      .STATUS(status)
  );
  /* verilator lint_on PINCONNECTEMPTY */
endmodule
