// A SpaceWire interface with descriptor-ring DMA: an APB slave, an AHB master and an interrupt.
// docs/reference/dma.md describes it. rst_ni is synchronous to clk_i.
module spw_ring_host #(
  parameter int unsigned ClockHz = 60_000_000,
  parameter int unsigned TxClockHz = 200_000_000,
  parameter int unsigned RxFifoLog2 = 8,  // words, 6 to 12
  parameter int unsigned TxFifoLog2 = 8,  // words, 2 to 12
  parameter int unsigned RingLog2 = 10,   // descriptors, 4 to 14
  parameter int unsigned BurstLog2 = 3    // words, 1 to 8
) (
  input  logic        clk_i,
  input  logic        tx_clk_i,
  input  logic        rst_ni,

  input  logic        psel_i,
  input  logic        penable_i,
  input  logic        pwrite_i,
  input  logic [7:0]  paddr_i,
  input  logic [31:0] pwdata_i,
  output logic [31:0] prdata_o,
  output logic        pready_o,
  output logic        pslverr_o,

  output logic        hbusreq_o,
  input  logic        hgrant_i,
  output logic [1:0]  htrans_o,
  output logic [31:0] haddr_o,
  output logic        hwrite_o,
  output logic [2:0]  hsize_o,
  output logic [2:0]  hburst_o,
  output logic [31:0] hwdata_o,
  input  logic [31:0] hrdata_i,
  input  logic        hready_i,
  input  logic [1:0]  hresp_i,

  output logic        irq_o,  // one cycle for each enabled event
  input  logic        tick_i,
  output logic        tick_o,

  input  logic        spw_d_i,
  input  logic        spw_s_i,
  output logic        spw_d_o,
  output logic        spw_s_o
);

  localparam int unsigned StartRatio = (TxClockHz + 5_000_000) / 10_000_000;
  localparam logic [7:0] StartDivider = 8'(StartRatio - 1);
  localparam logic [15:0] ResetTime = 16'((ClockHz + 78_125) / 156_250);

  if (RxFifoLog2 < 6 || RxFifoLog2 > 12 || TxFifoLog2 < 2 || TxFifoLog2 > 12 ||
      RingLog2 < 4 || RingLog2 > 14 || BurstLog2 < 1 || BurstLog2 > 8) begin : gen_bad_size
    $error("spw_ring_host: a size parameter is out of its range");
  end
  if (ClockHz < 20_000_000 || StartRatio < 1 || TxClockHz / StartRatio < 9_000_000 ||
      TxClockHz / StartRatio > 11_000_000) begin : gen_bad_clock
    $error("spw_ring_host: ClockHz must be 20 MHz or more, and TxClockHz must divide to 9-11 MHz");
  end

  // verilator lint_off UNUSED
  spw_ring_pif_pkg::registers_p2c_t p2c;  // the sticky status bits are for software alone
  // verilator lint_on UNUSED
  spw_ring_pif_pkg::registers_c2p_t c2p;

  logic        running, running_q, send_q, packet, rx_idle, halted;
  logic        tx_write, tx_ready, tx_cancel, link_write, link_ready, link_flush, rx_read, rx_valid;
  logic [8:0]  tx_char, link_char, rx_char;
  logic [7:0]  scaler_q, received_time;
  logic [5:0]  next_time_q;
  logic [3:0]  run_errors;
  logic [2:0]  state, tx_credit;
  logic [1:0]  active, descriptor_done;
  logic [31:3] rx_pointer, tx_pointer;
  logic [11:0] unused_status;
  logic [8:0]  unused_credit;

  // The receiver has no clock in reset, so the resets inside are asynchronous. Each comes straight
  // from a flip-flop, and so is free of glitches. Hardware does not need the initial values, but a
  // simulator must see a reset fall. The software reset leaves the bus master running.
  logic bus_rst_nq = 1'b1;
  logic core_rst_nq = 1'b1;

  always_ff @(posedge clk_i) begin
    bus_rst_nq  <= rst_ni;
    core_rst_nq <= rst_ni && !p2c.wt_control_reset;
  end

  always_ff @(posedge clk_i or negedge core_rst_nq) begin
    if (!core_rst_nq) begin
      scaler_q    <= StartDivider;
      next_time_q <= '0;
      send_q      <= 1'b0;
      running_q   <= 1'b0;
      irq_o       <= 1'b0;
    end else begin
      if (p2c.we_scaler) scaler_q <= p2c.rw_scaler;
      if (p2c.we_time_next) next_time_q <= p2c.rw_time_next;
      else if (send_q) next_time_q <= next_time_q + 1'b1;
      send_q    <= p2c.wt_time_send || (tick_i && p2c.rw_control_allow_tick);
      running_q <= running;
      irq_o     <= (p2c.rw_control_irq_link && running != running_q) ||
                   (p2c.rw_control_irq_time && tick_o) ||
                   (p2c.rw_control_irq_rx && descriptor_done[0]) ||
                   (p2c.rw_control_irq_tx && descriptor_done[1]) ||
                   (p2c.rw_control_irq_packet && packet);
    end
  end

  assign c2p.ro_control_ring_log2  = 4'(RingLog2);
  assign c2p.ro_status_link        = state < 3'd3 ? 2'd0 : state[1:0] - 2'd2;
  assign c2p.set_status_disconnect = run_errors[0];
  assign c2p.set_status_parity     = run_errors[1];
  assign c2p.set_status_escape     = run_errors[2];
  assign c2p.set_status_credit     = run_errors[3];
  assign c2p.ro_status_rx_active   = active[0];
  assign c2p.ro_status_tx_active   = active[1];
  assign c2p.ro_status_ahb_error   = halted;
  assign c2p.set_status_got_time   = tick_o;
  assign c2p.set_status_rx_done    = descriptor_done[0];
  assign c2p.set_status_tx_done    = descriptor_done[1];
  assign c2p.set_status_got_packet = packet;
  assign c2p.ro_status_rx_empty    = rx_idle;
  assign c2p.rw_scaler             = scaler_q;
  assign c2p.ro_time_count         = received_time[5:0];
  assign c2p.ro_time_flags         = received_time[7:6];
  assign c2p.rw_time_next          = next_time_q;
  assign c2p.rw_rx_pointer_entry   = rx_pointer;
  assign c2p.rw_tx_pointer_entry   = tx_pointer;

  spw_ring_registers u_registers (
    .clk_i,
    .rst_ni(core_rst_nq),
    .psel_i,
    .penable_i,
    .pwrite_i,
    .paddr_i,
    .pwdata_i,
    .prdata_o,
    .pready_o,
    .pslverr_o,
    .p2c_o (p2c),
    .c2p_i (c2p)
  );

  spw_ring_dma #(.TxFifoLog2(TxFifoLog2), .RingLog2(RingLog2), .BurstLog2(BurstLog2)) u_dma (
    .clk_i,
    .rst_ni      (bus_rst_nq),
    .core_rst_ni (core_rst_nq),
    .reset_i     (p2c.wt_control_reset || p2c.wt_control_reset_dma),
    .cancel_i    (p2c.wt_control_cancel_tx),
    .start_i     ({p2c.wt_control_start_tx, p2c.wt_control_start_rx}),
    .load_i      ({p2c.we_tx_pointer_entry, p2c.we_rx_pointer_entry}),
    .rx_pointer_i(p2c.rw_rx_pointer_entry),
    .tx_pointer_i(p2c.rw_tx_pointer_entry),
    .rx_pointer_o(rx_pointer),
    .tx_pointer_o(tx_pointer),
    .active_o    (active),
    .interrupt_o (descriptor_done),
    .packet_o    (packet),
    .rx_idle_o   (rx_idle),
    .halted_o    (halted),
    .running_i   (running),
    .rx_valid_i  (rx_valid),
    .rx_char_i   (rx_char),
    .rx_taken_o  (rx_read),
    .tx_ready_i  (tx_ready),
    .tx_write_o  (tx_write),
    .tx_char_o   (tx_char),
    .tx_cancel_o (tx_cancel),
    .hbusreq_o,
    .hgrant_i,
    .htrans_o,
    .haddr_o,
    .hwrite_o,
    .hsize_o,
    .hburst_o,
    .hwdata_o,
    .hrdata_i,
    .hready_i,
    .hresp_i
  );

  spw_ring_sender u_sender (
    .clk_i,
    .tx_clk_i,
    .rst_ni       (core_rst_nq),
    .running_i    (running),
    .disable_i    (p2c.rw_control_disable),
    .cancel_i     (tx_cancel),
    .write_i      (tx_write),
    .char_i       (tx_char),
    .ready_o      (tx_ready),
    .codec_ready_i(link_ready),
    .codec_write_o(link_write),
    .codec_char_o (link_char),
    .codec_flush_o(link_flush),
    .tx_credit_i  (tx_credit)
  );

  // The receive FIFO is the codec's own buffer, so it holds any mix of packets.
  spw_host_link #(.RxBufferLog2(RxFifoLog2 + 2)) u_link (
    .clk_i,
    .tx_clk_i,
    .rst_ni         (core_rst_nq),
    .reset_time_i   (ResetTime),
    .start_divider_i(StartDivider),
    .run_divider_i  (scaler_q),
    .start_i        (p2c.rw_control_start),
    .autostart_i    (p2c.rw_control_autostart),
    .disable_i      (p2c.rw_control_disable),
    .status_o       ({unused_status[11:5], running, state, unused_status[4:0]}),
    .run_errors_o   (run_errors),
    .tx_credit_o    ({unused_credit[8:6], tx_credit}),
    .rx_credit_o    (unused_credit[5:0]),
    .tx_write_i     (link_write),
    .tx_char_i      (link_char),
    .tx_flush_i     (link_flush),
    .tx_ready_o     (link_ready),
    .rx_read_i      (rx_read),
    .rx_char_o      (rx_char),
    .rx_valid_o     (rx_valid),
    .tick_i         (send_q),
    .time_i         ({2'b00, next_time_q}),
    .tick_o,
    .time_o         (received_time),
    .spw_d_i,
    .spw_s_i,
    .spw_d_o,
    .spw_s_o
  );

endmodule
