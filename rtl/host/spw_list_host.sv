// A SpaceWire interface that sends from a linked list or an AHB slave, and receives into two memory
// areas. docs/reference/dma.md describes it. rst_ni may fall at any time, and must rise in step with clk_i.
module spw_list_host #(
  // The bit rates of the published gated-clock build. No clock is really gated.
  parameter bit GatedClock = 1'b0
) (
  input  logic        clk_i,
  input  logic        tx_clk_i,
  input  logic        rst_ni,
  input  logic        test_i,

  input  logic        psel_i,
  input  logic        penable_i,
  input  logic        pwrite_i,
  input  logic [7:0]  paddr_i,
  input  logic [31:0] pwdata_i,
  output logic [31:0] prdata_o,
  output logic        pready_o,
  output logic        pslverr_o,

  output logic        tx_hbusreq_o,
  input  logic        tx_hgrant_i,
  output logic [1:0]  tx_htrans_o,
  output logic [31:0] tx_haddr_o,
  output logic        tx_hwrite_o,
  output logic [2:0]  tx_hsize_o,
  output logic [2:0]  tx_hburst_o,
  input  logic [31:0] tx_hrdata_i,
  input  logic        tx_hready_i,
  input  logic [1:0]  tx_hresp_i,

  output logic        rx_hbusreq_o,
  input  logic        rx_hgrant_i,
  output logic [1:0]  rx_htrans_o,
  output logic [31:0] rx_haddr_o,
  output logic        rx_hwrite_o,
  output logic [2:0]  rx_hsize_o,
  output logic [2:0]  rx_hburst_o,
  output logic [31:0] rx_hwdata_o,
  input  logic        rx_hready_i,
  input  logic [1:0]  rx_hresp_i,

  input  logic        hsel_i,
  // verilator lint_off UNUSED
  input  logic [1:0]  htrans_i,  // SEQ is as good as NONSEQ, and BUSY as IDLE
  // verilator lint_on UNUSED
  input  logic        hwrite_i,
  input  logic [3:0]  hmaster_i,
  input  logic [31:0] hwdata_i,
  input  logic        hready_i,
  output logic        hreadyout_o,
  output logic [1:0]  hresp_o,
  output logic [15:0] hsplit_o,

  output logic        irq_nominal_o,
  output logic        irq_error_o,
  input  logic        tick_i,
  output logic        tick_o,

  input  logic        spw_d_i,
  input  logic        spw_s_i,
  output logic        spw_d_o,
  output logic        spw_s_o
);

  // verilator lint_off UNUSED
  spw_list_pif_pkg::registers_p2c_t p2c;  // FULL_RATE needs GatedClock
  // verilator lint_on UNUSED
  spw_list_pif_pkg::registers_c2p_t c2p;

  // ---- The link ----

  logic       tx_write, tx_ready, rx_read, rx_valid, running, got_null, time_arrived;
  logic [8:0] tx_char, rx_char, start_divider, run_divider;
  logic [7:0] received_time;
  logic [6:0] errors;  // as in the codec's STATUS: 15, 14, then 4 to 0
  logic [5:0] previous_time_q, tx_clock_credit, tx_credit, rx_credit;
  logic [3:0] unused_progress, unused_run_errors;
  logic [2:0] state;

  if (GatedClock) begin : gen_halved_rates
    assign start_divider = {p2c.rw_management_start_divider, 1'b1};
    assign run_divider   = p2c.rw_management_full_rate ? '0 : {p2c.rw_management_run_divider, 1'b1};
  end else begin : gen_plain_rates
    assign start_divider = {1'b0, p2c.rw_management_start_divider};
    assign run_divider   = {1'b0, p2c.rw_management_run_divider};
  end

  // The codec has one time base for all its timers. In Ready and Run only the disconnect timer
  // uses it, so there it follows DISCONNECT_TIME: 6.4 us is 7.5 times 850 ns.
  logic [15:0] disconnect_time, time_base;

  assign disconnect_time = 16'(p2c.rw_clock_counts_disconnect_time);
  assign time_base = (running || state == 3'd2) && disconnect_time != '0
                   ? (disconnect_time << 3) - (disconnect_time >> 1) : p2c.rw_clock_counts_reset_time;

  assign tick_o = time_arrived && received_time[5:0] == previous_time_q + 6'd1;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) previous_time_q <= '0;
    else if (time_arrived) previous_time_q <= received_time[5:0];
    else if (state == 3'd0) previous_time_q <= '0;
  end

  spw_host_link #(.RateWidth(9)) u_link (
    .clk_i,
    .tx_clk_i,
    .rst_ni,
    .reset_time_i   (time_base),
    .start_divider_i(start_divider),
    .run_divider_i  (run_divider),
    .start_i        (p2c.rw_management_start),
    .autostart_i    (p2c.rw_management_autostart),
    .disable_i      (p2c.rw_management_disable),
    .status_o       ({errors[6:5], unused_progress, got_null, running, state, errors[4:0]}),
    .run_errors_o   (unused_run_errors),
    .tx_credit_o    (tx_clock_credit),
    .rx_credit_o    (rx_credit),
    .tx_write_i     (tx_write),
    .tx_char_i      (tx_char),
    .tx_flush_i     (1'b0),
    .tx_ready_o     (tx_ready),
    .rx_read_i      (rx_read),
    .rx_char_o      (rx_char),
    .rx_valid_o     (rx_valid),
    .tick_i         (tick_i || p2c.wt_management_send_tick),
    .time_i         (p2c.rw_time_send),
    .tick_o         (time_arrived),
    .time_o         (received_time),
    .spw_d_i,
    .spw_s_i,
    .spw_d_o,
    .spw_s_o
  );

  spw_sync_word #(.Width(6)) u_credit_sync (.clk_i, .d_i(tx_clock_credit), .q_o(tx_credit));

  // ---- Transmit ----

  logic        abort_q, aborting, dma_mode, dma_active, list_done, list_push, list_last;
  logic        slave_push, slave_last, slave_read, slave_wrong_mode, slave_link_down;
  logic        tx_request, tx_busy, tx_done, tx_error, unused_tx_beat;
  logic [2:0]  list_bytes, slave_bytes, room;
  logic [31:2] element, tx_address;

  // A list that is under way keeps the FIFO, whatever software does to the mode bit.
  assign dma_mode = p2c.rw_management_dma_mode || dma_active;

  // An abort lasts until the bus transfer under way has ended.
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) abort_q <= 1'b0;
    else abort_q <= (p2c.we_management_abort && p2c.rw_management_abort) || (abort_q && tx_busy);
  end

  spw_list_transmit u_transmit (
    .clk_i,
    .rst_ni,
    .start_i    (p2c.we_tx_list_word && dma_mode),
    .head_i     (p2c.rw_tx_list_word),
    .stop_i     (tx_error || abort_q),
    .element_o  (element),
    .active_o   (dma_active),
    .finished_o (list_done),
    .room_i     (room != '0),
    .push_o     (list_push),
    .bytes_o    (list_bytes),
    .last_o     (list_last),
    .request_o  (tx_request),
    .address_o  (tx_address),
    .done_i     (tx_done),
    .read_data_i(tx_hrdata_i)
  );

  spw_host_ahb_master u_tx_master (
    .clk_i,
    .rst_ni,
    .request_i(tx_request && !abort_q),
    .write_i  (1'b0),
    .address_i(tx_address),
    .count_i  (1'b1),
    .busy_o   (tx_busy),
    .beat_o   (unused_tx_beat),
    .done_o   (tx_done),
    .error_o  (tx_error),
    .hbusreq_o(tx_hbusreq_o),
    .hgrant_i (tx_hgrant_i),
    .htrans_o (tx_htrans_o),
    .haddr_o  (tx_haddr_o),
    .hwrite_o (tx_hwrite_o),
    .hsize_o  (tx_hsize_o),
    .hburst_o (tx_hburst_o),
    .hready_i (tx_hready_i),
    .hresp_i  (tx_hresp_i)
  );

  spw_list_slave u_slave (
    .clk_i,
    .rst_ni,
    .abort_i     (abort_q),
    .dma_mode_i  (dma_mode),
    .running_i   (running),
    .read_o      (slave_read),
    .wrong_mode_o(slave_wrong_mode),
    .link_down_o (slave_link_down),
    .room_i      (room != '0),
    .push_o      (slave_push),
    .bytes_o     (slave_bytes),
    .last_o      (slave_last),
    .hsel_i,
    .transfer_i  (htrans_i[1]),
    .hwrite_i,
    .hmaster_i,
    .count_i     (hwdata_i[15:0]),
    .hready_i,
    .hreadyout_o,
    .hresp_o,
    .hsplit_o
  );

  spw_host_unpacker u_unpacker (
    .clk_i,
    .rst_ni,
    .abort_i     (abort_q),
    .aborting_o  (aborting),
    .push_i      (list_push || slave_push),
    .word_i      (dma_mode ? tx_hrdata_i : hwdata_i),
    .bytes_i     (dma_mode ? list_bytes : slave_bytes),
    .marker_i    (dma_mode ? list_last : slave_last),
    .eep_i       (1'b0),
    .room_o      (room),
    .running_i   (running),
    .char_ready_i(tx_ready),
    .char_write_o(tx_write),
    .char_o      (tx_char)
  );

  // ---- Receive ----

  logic        second, starved, packet, overrun, ended, eep, idle, pop, next;
  logic        rx_request, rx_busy, rx_done, rx_error, unused_rx_beat;
  logic [1:0]  valid, in_use, pad;
  logic [2:0]  level;
  logic [31:0] word;
  logic [31:2] stored, rx_address;

  spw_host_packer u_packer (
    .clk_i,
    .rst_ni,
    .link_rst_ni (rst_ni),
    .drop_i      (1'b0),
    .char_valid_i(rx_valid),
    .char_i      (rx_char),
    .char_taken_o(rx_read),
    .word_o      (word),
    .level_o     (level),
    .pop_i       (pop),
    .ended_o     (ended),
    .eep_o       (eep),
    .pad_o       (pad),
    .next_i      (next),
    .idle_o      (idle)
  );

  spw_list_receive u_receive (
    .clk_i,
    .rst_ni,
    .validate_i  (p2c.we_management_valid ? p2c.rw_management_valid : 2'b00),
    .invalidate_i({2{p2c.we_management_valid && p2c.rw_management_test && test_i}}),
    .valid_o     (valid),
    .in_use_o    (in_use),
    .second_o    (second),
    .start_i     (second ? p2c.rw_area_start_1_word : p2c.rw_area_start_0_word),
    .threshold_i (second ? p2c.rw_area_threshold_1_word : p2c.rw_area_threshold_0_word),
    .end_i       (second ? p2c.rw_area_end_1_word : p2c.rw_area_end_0_word),
    .stored_o    (stored),
    .starved_o   (starved),
    .packet_o    (packet),
    .overrun_o   (overrun),
    .word_valid_i(level != '0),
    .word_i      (word),
    .ended_i     (ended),
    .eep_i       (eep),
    .pad_i       (pad),
    .idle_i      (idle),
    .pop_o       (pop),
    .next_o      (next),
    .request_o   (rx_request),
    .address_o   (rx_address),
    .write_data_o(rx_hwdata_o),
    .busy_i      (rx_busy),
    .done_i      (rx_done),
    .error_i     (rx_error)
  );

  spw_host_ahb_master u_rx_master (
    .clk_i,
    .rst_ni,
    .request_i(rx_request),
    .write_i  (1'b1),
    .address_i(rx_address),
    .count_i  (1'b1),
    .busy_o   (rx_busy),
    .beat_o   (unused_rx_beat),
    .done_o   (rx_done),
    .error_o  (rx_error),
    .hbusreq_o(rx_hbusreq_o),
    .hgrant_i (rx_hgrant_i),
    .htrans_o (rx_htrans_o),
    .haddr_o  (rx_haddr_o),
    .hwrite_o (rx_hwrite_o),
    .hsize_o  (rx_hsize_o),
    .hburst_o (rx_hburst_o),
    .hready_i (rx_hready_i),
    .hresp_i  (rx_hresp_i)
  );

  // ---- Interrupts and registers ----

  logic [16:0] events, interrupts_q, enabled;
  logic [6:0]  errors_q, new_errors;
  logic        idle_null, idle_null_q;

  assign new_errors = errors & ~errors_q;
  assign idle_null  = got_null && (p2c.rw_management_disable ||
                                   !(p2c.rw_management_start || p2c.rw_management_autostart));
  assign events = {
    packet,
    idle_null && !idle_null_q && state < 3'd3,
    overrun,
    tick_o,
    list_done,
    starved,
    slave_wrong_mode || (p2c.we_tx_list_word && !dma_mode),
    slave_read,
    tx_error || rx_error,
    slave_link_down,
    rx_read && rx_char[8] && rx_char[0],
    new_errors[4:3],
    new_errors[6:5] != 2'b00,
    new_errors[0],
    new_errors[1],
    new_errors[2]
  };
  assign enabled       = interrupts_q & p2c.rw_irq_enable;
  assign irq_nominal_o = enabled[16:11] != '0;
  assign irq_error_o   = enabled[10:0] != '0;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      interrupts_q <= '0;
      errors_q     <= '0;
      idle_null_q  <= 1'b0;
    end else begin
      interrupts_q <= (p2c.we_irq_clear ? interrupts_q & p2c.wo_irq_clear : interrupts_q) |
                      p2c.wt_irq_set | events;
      errors_q     <= errors;
      idle_null_q  <= idle_null;
    end
  end

  assign c2p.rw_management_valid      = valid;
  assign c2p.ro_management_in_use     = in_use;
  assign c2p.rw_management_abort      = abort_q || aborting;
  assign c2p.ro_management_dma_active = dma_active;
  assign c2p.ro_management_state      = state;
  assign c2p.ro_interrupts_escape     = interrupts_q[0];
  assign c2p.ro_interrupts_parity     = interrupts_q[1];
  assign c2p.ro_interrupts_disconnect = interrupts_q[2];
  assign c2p.ro_interrupts_sequence   = interrupts_q[3];
  assign c2p.ro_interrupts_rx_credit  = interrupts_q[4];
  assign c2p.ro_interrupts_tx_credit  = interrupts_q[5];
  assign c2p.ro_interrupts_got_eep    = interrupts_q[6];
  assign c2p.ro_interrupts_link_down  = interrupts_q[7];
  assign c2p.ro_interrupts_ahb_error  = interrupts_q[8];
  assign c2p.ro_interrupts_slave_read = interrupts_q[9];
  assign c2p.ro_interrupts_wrong_mode = interrupts_q[10];
  assign c2p.ro_interrupts_no_area    = interrupts_q[11];
  assign c2p.ro_interrupts_list_done  = interrupts_q[12];
  assign c2p.ro_interrupts_got_time   = interrupts_q[13];
  assign c2p.ro_interrupts_overrun    = interrupts_q[14];
  assign c2p.ro_interrupts_got_null   = interrupts_q[15];
  assign c2p.ro_interrupts_got_packet = interrupts_q[16];
  assign c2p.ro_rx_end_word           = stored;
  assign c2p.rw_tx_list_word          = element;
  assign c2p.ro_time_received         = received_time;
  assign c2p.ro_status_tx_credit      = tx_credit;
  assign c2p.ro_status_rx_credit      = rx_credit;
  assign c2p.ro_status_gated_clock    = GatedClock;
  assign c2p.ro_status_fifo_full      = room == '0;

  spw_list_registers u_registers (
    .clk_i,
    .rst_ni,
    .psel_i,
    .penable_i,
    .pwrite_i,
    .paddr_i,
    .pwdata_i,
    .prdata_o,
    .pready_o,
    .pslverr_o,
    .p2c_o(p2c),
    .c2p_i(c2p)
  );

endmodule
