// A SpaceWire router. docs/reference/router.md describes its behaviour and its registers.
//
// Port 0 is the RMAP configuration port. Each of the others is a codec or, where its bit of
// FifoPorts is set, a FIFO interface; tie the inputs of the kind that a port is not to 0.
// Vectors are indexed by port number: port n's character is bits [9n+8:9n], its code [8n+7:8n].
module spw_router #(
    // 2 to 32, counting port 0.
    parameter bit [31:0]   Ports          = 13,
    // Characters in a word of the crossbar, 1 to 4.
    parameter bit [31:0]   Width          = 2,
    // The arbiter: 0 serves requests in order of arrival, 1 serves the inputs in turn.
    parameter bit          RoundRobin     = 1'b0,
    parameter logic [31:0] FifoPorts      = '0,
    // What the configuration port answers to.
    parameter logic [ 7:0] LogicalAddress = 8'hFE,
    parameter logic [ 7:0] Key            = 8'h01,
    // After reset: the ports whose time-codes count, and every transmit divisor less one.
    parameter logic [31:0] TimeMasters    = 32'hFFFF_FFFF,
    parameter logic [ 7:0] Prescaler      = '0,
    // The frequencies of `clk_i` and `link_clk_i`.
    parameter bit [31:0]   ClockMHz       = 50,
    parameter bit [31:0]   LinkClockMHz   = 100,
    // Headers looked up in one cycle, 1 to Ports. Each costs a copy of the routing table.
    parameter bit [31:0]   Lookups        = (Ports + 12) / 13,
    // Follows Rev.1 of the standard, and not the edition of 2008.
    parameter bit          Rev1           = 1'b0
) (
    input logic clk_i,
    // One bit is sent in each cycle. It need not be related to `clk_i`, and only codecs use it.
    input logic link_clk_i,
    // Synchronous to `clk_i`. Hold it for five cycles.
    input logic rst_i,

    // Codec ports. Each starts when it hears its peer, or by itself while `link_start_i` is high.
    input  logic [Ports-1:1] link_start_i,
    input  logic [Ports-1:1] din_i,
    input  logic [Ports-1:1] sin_i,
    output logic [Ports-1:1] dout_o,
    output logic [Ports-1:1] sout_o,
    // For either kind of port: it carries packets.
    output logic [Ports-1:1] running_o,

    // FIFO ports, on `clk_i`. Bit 8 of a character marks an end: 100 is EOP and 101 is EEP.
    input  logic [  Ports-1:1] fifo_connected_i,
    input  logic [  Ports-1:1] fifo_in_valid_i,
    input  logic [Ports*9-1:9] fifo_in_data_i,
    output logic [  Ports-1:1] fifo_in_ready_o,
    output logic [  Ports-1:1] fifo_out_valid_o,
    output logic [Ports*9-1:9] fifo_out_data_o,
    input  logic [  Ports-1:1] fifo_out_ready_i,
    input  logic [  Ports-1:1] fifo_in_code_valid_i,
    input  logic [Ports*8-1:8] fifo_in_code_i,
    output logic [  Ports-1:1] fifo_in_code_ready_o,
    output logic [  Ports-1:1] fifo_out_code_valid_o,
    output logic [Ports*8-1:8] fifo_out_code_o,
    input  logic [  Ports-1:1] fifo_out_code_ready_i,

    // For finding out why traffic is stuck; it may be left open. 64 bits for each input, port 0
    // included. 31:0: the outputs that its packet wants or holds. 32: it waits for them. 33: it
    // holds them. 47:40: how many packets have come in, this one included.
    output logic [Ports*64-1:0] routes_o
);
  localparam bit [31:0] StartDivisor = (LinkClockMHz + 5) / 10;
  localparam bit [31:0] PhaseWidth = $clog2(ClockMHz);

  if (Ports < 2 || Ports > 32) begin : g_check_ports
    `ifdef __ICARUS__ initial `endif
    $error("Ports must be 2 to 32");
  end
  if (Width < 1 || Width > 4) begin : g_check_width
    `ifdef __ICARUS__ initial `endif
    $error("Width must be 1 to 4");
  end
  if (Lookups < 1 || Lookups > Ports) begin : g_check_lookups
    `ifdef __ICARUS__ initial `endif
    $error("Lookups must be 1 to Ports");
  end
  if (ClockMHz < 20) begin : g_check_clock
    `ifdef __ICARUS__ initial `endif
    $error("ClockMHz must be at least 20");
  end
  if (StartDivisor < 1 || StartDivisor > 256 || LinkClockMHz < 9 * StartDivisor ||
      LinkClockMHz > 11 * StartDivisor) begin : g_check_link_clock
    `ifdef __ICARUS__ initial `endif
    $error("LinkClockMHz must divide to a start rate of 9 to 11 Mb/s");
  end

  // The codecs and the RMAP target reset asynchronously, which needs a signal free of glitches.
  // It starts high so that a simulator sees it fall.
  logic rst_nq = 1'b1;
  // Ten million pulses a second from any whole number of megahertz, for every timer.
  logic enable_10mhz_q;
  logic [PhaseWidth-1:0] phase_q;
  logic wraps;

  assign wraps = phase_q >= PhaseWidth'(ClockMHz - 10);

  always_ff @(posedge clk_i) begin
    rst_nq <= !rst_i;
    enable_10mhz_q <= wraps;
    phase_q <= wraps ? phase_q - PhaseWidth'(ClockMHz - 10) : phase_q + PhaseWidth'(10);
    if (rst_i) phase_q <= '0;
  end

  logic [Ports-1:1] rx_valid, rx_ready, tx_valid, tx_ready;
  logic [Ports*9-1:9] rx_data, tx_data;
  logic [Ports-1:1] rx_code_valid, rx_code_ready, tx_code_valid, tx_code_ready;
  logic [Ports*8-1:8] rx_code, tx_code, prescaler;
  logic [Ports-1:1] disabled, inject, link_error;
  logic [Ports*4-1:4] inject_kind, faults;
  logic [Ports-1:1] link_start, auto_start, port_reset;
  logic [Ports*8-1:8] link_status;

  spw_router_core #(
      .Ports         (Ports),
      .Width         (Width),
      .RoundRobin    (RoundRobin),
      .LogicalAddress(LogicalAddress),
      .Key           (Key),
      .TimeMasters   (TimeMasters),
      .Prescaler     (Prescaler),
      .Lookups       (Lookups),
      .Rev1          (Rev1)
  ) u_core (
      .clk_i,
      .rst_i,
      .rst_ni         (rst_nq),
      .enable_10mhz_i (enable_10mhz_q),
      .connected_i    (running_o),
      .rx_valid_i     (rx_valid),
      .rx_data_i      (rx_data),
      .rx_ready_o     (rx_ready),
      .tx_valid_o     (tx_valid),
      .tx_data_o      (tx_data),
      .tx_ready_i     (tx_ready),
      .rx_code_valid_i(rx_code_valid),
      .rx_code_i      (rx_code),
      .rx_code_ready_o(rx_code_ready),
      .tx_code_valid_o(tx_code_valid),
      .tx_code_o      (tx_code),
      .tx_code_ready_i(tx_code_ready),
      .disable_o      (disabled),
      .inject_o       (inject),
      .inject_kind_o  (inject_kind),
      .prescaler_o    (prescaler),
      .faults_i       (faults),
      .link_error_i   (link_error),
      .link_start_o   (link_start),
      .auto_start_o   (auto_start),
      .port_reset_o   (port_reset),
      .link_status_i  (link_status),
      .routes_o
  );

  for (genvar port = 1; port < Ports; port++) begin : g_port
    if (FifoPorts[port]) begin : g_fifo
      spw_router_fifo_port u_port (
          .clk_i,
          .rst_i,
          .connected_i    (fifo_connected_i[port]),
          .in_valid_i     (fifo_in_valid_i[port]),
          .in_data_i      (fifo_in_data_i[port*9+:9]),
          .in_ready_o     (fifo_in_ready_o[port]),
          .in_code_valid_i(fifo_in_code_valid_i[port]),
          .in_code_i      (fifo_in_code_i[port*8+:8]),
          .in_code_ready_o(fifo_in_code_ready_o[port]),
          .disable_i      (disabled[port]),
          .connected_o    (running_o[port]),
          .rx_valid_o     (rx_valid[port]),
          .rx_data_o      (rx_data[port*9+:9]),
          .rx_ready_i     (rx_ready[port]),
          .rx_code_valid_o(rx_code_valid[port]),
          .rx_code_o      (rx_code[port*8+:8]),
          .rx_code_ready_i(rx_code_ready[port])
      );

      assign fifo_out_valid_o[port] = tx_valid[port];
      assign fifo_out_data_o[port*9+:9] = tx_data[port*9+:9];
      assign tx_ready[port] = fifo_out_ready_i[port];
      assign fifo_out_code_valid_o[port] = tx_code_valid[port];
      assign fifo_out_code_o[port*8+:8] = tx_code[port*8+:8];
      assign tx_code_ready[port] = fifo_out_code_ready_i[port];
      assign {dout_o[port], sout_o[port], link_error[port], faults[port*4+:4]} = '0;
      assign link_status[port*8+:8] = running_o[port] ? 8'd5 : 8'd0;  // Run or ErrorReset

      logic unused;
      assign unused = ^{
        link_clk_i,
        link_start_i[port],
        link_start[port],
        auto_start[port],
        port_reset[port],
        din_i[port],
        sin_i[port],
        inject[port],
        inject_kind[port*4+:4],
        prescaler[port*8+:8]
      };
    end else begin : g_codec
      spw_router_codec_port #(
          .StartDivisor(StartDivisor),
          .Rev1        (Rev1)
      ) u_port (
          .clk_i,
          .link_clk_i,
          .rst_ni         (rst_nq),
          .enable_10mhz_i (enable_10mhz_q),
          .din_i          (din_i[port]),
          .sin_i          (sin_i[port]),
          .dout_o         (dout_o[port]),
          .sout_o         (sout_o[port]),
          .start_i        (link_start_i[port] || link_start[port]),
          .auto_start_i   (auto_start[port]),
          .port_reset_i   (port_reset[port]),
          .status_o       (link_status[port*8+:8]),
          .disable_i      (disabled[port]),
          .prescaler_i    (prescaler[port*8+:8]),
          .inject_i       (inject[port]),
          .inject_kind_i  (inject_kind[port*4+:4]),
          .connected_o    (running_o[port]),
          .faults_o       (faults[port*4+:4]),
          .link_error_o   (link_error[port]),
          .rx_valid_o     (rx_valid[port]),
          .rx_data_o      (rx_data[port*9+:9]),
          .rx_ready_i     (rx_ready[port]),
          .tx_valid_i     (tx_valid[port]),
          .tx_data_i      (tx_data[port*9+:9]),
          .tx_ready_o     (tx_ready[port]),
          .rx_code_valid_o(rx_code_valid[port]),
          .rx_code_o      (rx_code[port*8+:8]),
          .rx_code_ready_i(rx_code_ready[port]),
          .tx_code_valid_i(tx_code_valid[port]),
          .tx_code_i      (tx_code[port*8+:8]),
          .tx_code_ready_o(tx_code_ready[port])
      );

      assign {fifo_in_ready_o[port], fifo_out_valid_o[port], fifo_out_data_o[port*9+:9]} = '0;
      assign {fifo_in_code_ready_o[port], fifo_out_code_valid_o[port], fifo_out_code_o[port*8+:8]} = '0;

      logic unused;
      assign unused = ^{
        fifo_connected_i[port],
        fifo_in_valid_i[port],
        fifo_in_data_i[port*9+:9],
        fifo_out_ready_i[port],
        fifo_in_code_valid_i[port],
        fifo_in_code_i[port*8+:8],
        fifo_out_code_ready_i[port]
      };
    end
  end
endmodule
