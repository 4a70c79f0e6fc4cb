// The two descriptor channels, their FIFOs and the AHB master that they share.
//
// Software may reset or cancel at any time, but a burst cannot be taken back. So the registers
// (pointers, flags) change at once, and the datapath is cleared when the bus has fallen idle.
module spw_ring_dma #(
  parameter int unsigned TxFifoLog2 = 8,
  parameter int unsigned RingLog2 = 10,
  parameter int unsigned BurstLog2 = 3
) (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        core_rst_ni,  // also low after the software reset, which raises reset_i first
  input  logic        reset_i,
  input  logic        cancel_i,

  // In each pair, index 0 is receive and index 1 is transmit.
  input  logic [1:0]  start_i,
  input  logic [1:0]  load_i,
  input  logic [31:3] rx_pointer_i,
  input  logic [31:3] tx_pointer_i,
  output logic [31:3] rx_pointer_o,
  output logic [31:3] tx_pointer_o,
  output logic [1:0]  active_o,
  output logic [1:0]  interrupt_o,  // pulse: a descriptor with IE is done
  output logic        packet_o,     // pulse: a descriptor with an end marker is done
  output logic        rx_idle_o,
  output logic        halted_o,

  input  logic        running_i,
  input  logic        rx_valid_i,
  input  logic [8:0]  rx_char_i,
  output logic        rx_taken_o,
  input  logic        tx_ready_i,
  output logic        tx_write_o,
  output logic [8:0]  tx_char_o,
  output logic        tx_cancel_o,  // from a cancel or reset until its EEP is written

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
  input  logic [1:0]  hresp_i
);

  localparam int unsigned Rx = 0, Tx = 1;
  localparam int unsigned RxFifoLog2 = BurstLog2 + 1;
  localparam int unsigned TxBurstLog2 = BurstLog2 < TxFifoLog2 ? BurstLog2 : TxFifoLog2;

  logic       resetting_q, cancelling_q, owner_q, chosen;
  logic       repointed_q;  // software has moved the transmit pointer while a cancel waits
  logic       busy, beat, done, error;
  logic [1:0] served, clear, idle, disabled, completed, request, write, word, close, closing;

  logic [21:0]          rx_flags, tx_flags;
  logic [31:2]          rx_address, tx_address;
  logic [BurstLog2:0]   rx_count;
  logic [TxBurstLog2:0] tx_count;
  logic [RxFifoLog2:0]  rx_level;
  logic [TxFifoLog2:0]  tx_room;
  logic [31:0]          rx_word;
  logic [2:0]           tx_bytes, unused_rx_bytes;
  logic [1:0]           rx_pad, stopping, asking;
  logic                 rx_ended, rx_eep, rx_between, aborting;

  // When both channels ask, the one that did not have the last burst wins.
  assign stopping = {resetting_q || cancelling_q, resetting_q};
  assign asking   = halted_o ? 2'b00 : request & ~stopping;
  assign chosen   = asking[!owner_q] ? !owner_q : owner_q;
  assign served   = {owner_q, !owner_q};
  assign clear    = busy ? 2'b00 : stopping;

  assign hwdata_o    = owner_q ? 32'(tx_flags) : closing[Rx] ? 32'(rx_flags) : rx_word;
  assign interrupt_o = resetting_q ? 2'b00 : completed & {tx_flags[18], rx_flags[18]};
  assign packet_o    = !resetting_q && completed[Rx] && rx_flags[21:20] != 2'b00;
  assign rx_idle_o   = rx_between && !rx_valid_i && !closing[Rx];
  assign tx_cancel_o = stopping[Tx] || aborting;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      resetting_q  <= 1'b0;
      cancelling_q <= 1'b0;
      repointed_q  <= 1'b0;
      owner_q      <= 1'b0;
      halted_o     <= 1'b0;
    end else begin
      resetting_q  <= reset_i || (resetting_q && busy);
      cancelling_q <= cancel_i || (cancelling_q && busy);
      repointed_q  <= cancelling_q && (repointed_q || load_i[Tx]);
      halted_o     <= !resetting_q && (halted_o || error);
      if (!busy) owner_q <= chosen;
    end
  end

  spw_ring_pointer #(.RingLog2(RingLog2)) u_rx_pointer (
    .clk_i,
    .rst_ni     (core_rst_ni),
    .load_i     (load_i[Rx]),
    .pointer_i  (rx_pointer_i),
    .start_i    (start_i[Rx]),
    .stop_i     (reset_i || halted_o),
    .idle_i     (idle[Rx]),
    .disabled_i (disabled[Rx]),
    .completed_i(completed[Rx] && !resetting_q),
    .wrap_i     (rx_flags[17]),
    .pointer_o  (rx_pointer_o),
    .active_o   (active_o[Rx])
  );

  spw_ring_pointer #(.RingLog2(RingLog2)) u_tx_pointer (
    .clk_i,
    .rst_ni     (core_rst_ni),
    .load_i     (load_i[Tx]),
    .pointer_i  (tx_pointer_i),
    .start_i    (start_i[Tx]),
    .stop_i     (reset_i || halted_o || cancel_i),
    .idle_i     (idle[Tx]),
    .disabled_i (disabled[Tx]),
    .completed_i(completed[Tx] && !resetting_q && !repointed_q),
    .wrap_i     (tx_flags[17]),
    .pointer_o  (tx_pointer_o),
    .active_o   (active_o[Tx])
  );

  spw_ring_channel #(.Receive(1'b1), .BurstLog2(BurstLog2), .FifoLog2(RxFifoLog2)) u_rx_channel (
    .clk_i,
    .rst_ni,
    .clear_i    (clear[Rx]),
    .wanted_i   (active_o[Rx] && (rx_level != '0 || rx_ended)),
    .pointer_i  (rx_pointer_o),
    .idle_o     (idle[Rx]),
    .disabled_o (disabled[Rx]),
    .completed_o(completed[Rx]),
    .flags_o    (rx_flags),
    .available_i(rx_level),
    .ended_i    (rx_ended),
    .eep_i      (rx_eep),
    .pad_i      (rx_pad),
    .word_o     (word[Rx]),
    .bytes_o    (unused_rx_bytes),
    .close_o    (close[Rx]),
    .closing_o  (closing[Rx]),
    .request_o  (request[Rx]),
    .write_o    (write[Rx]),
    .address_o  (rx_address),
    .count_o    (rx_count),
    .beat_i     (beat && served[Rx]),
    .done_i     (done && served[Rx]),
    .read_data_i(hrdata_i)
  );

  spw_ring_channel #(.Receive(1'b0), .BurstLog2(TxBurstLog2), .FifoLog2(TxFifoLog2)) u_tx_channel (
    .clk_i,
    .rst_ni,
    .clear_i    (clear[Tx]),
    .wanted_i   (active_o[Tx]),
    .pointer_i  (tx_pointer_o),
    .idle_o     (idle[Tx]),
    .disabled_o (disabled[Tx]),
    .completed_o(completed[Tx]),
    .flags_o    (tx_flags),
    .available_i(tx_room),
    .ended_i    (1'b0),
    .eep_i      (1'b0),
    .pad_i      (2'd0),
    .word_o     (word[Tx]),
    .bytes_o    (tx_bytes),
    .close_o    (close[Tx]),
    .closing_o  (closing[Tx]),
    .request_o  (request[Tx]),
    .write_o    (write[Tx]),
    .address_o  (tx_address),
    .count_o    (tx_count),
    .beat_i     (beat && served[Tx]),
    .done_i     (done && served[Tx]),
    .read_data_i(hrdata_i)
  );

  spw_host_packer #(.DepthLog2(RxFifoLog2)) u_packer (
    .clk_i,
    .rst_ni,
    .link_rst_ni (core_rst_ni),
    .drop_i      (clear[Rx]),
    .char_valid_i(rx_valid_i),
    .char_i      (rx_char_i),
    .char_taken_o(rx_taken_o),
    .word_o      (rx_word),
    .level_o     (rx_level),
    .pop_i       (word[Rx]),
    .ended_o     (rx_ended),
    .eep_o       (rx_eep),
    .pad_o       (rx_pad),
    .next_i      (close[Rx] && rx_ended && rx_level == '0),
    .idle_o      (rx_between)
  );

  spw_host_unpacker #(.DepthLog2(TxFifoLog2)) u_unpacker (
    .clk_i,
    .rst_ni      (core_rst_ni),
    .abort_i     (stopping[Tx]),
    .aborting_o  (aborting),
    .push_i      (word[Tx] || close[Tx]),
    .word_i      (hrdata_i),
    .bytes_i     (close[Tx] ? 3'd0 : tx_bytes),
    .marker_i    (close[Tx] && tx_flags[21:20] != 2'b00),
    .eep_i       (tx_flags[21]),
    .room_o      (tx_room),
    .running_i,
    .char_ready_i(tx_ready_i),
    .char_write_o(tx_write_o),
    .char_o      (tx_char_o)
  );

  spw_host_ahb_master #(.CountWidth(BurstLog2 + 1)) u_master (
    .clk_i,
    .rst_ni,
    .request_i(asking != 2'b00),
    .write_i  (write[chosen]),
    .address_i(chosen ? tx_address : rx_address),
    .count_i  (chosen ? (BurstLog2 + 1)'(tx_count) : rx_count),
    .busy_o   (busy),
    .beat_o   (beat),
    .done_o   (done),
    .error_o  (error),
    .hbusreq_o,
    .hgrant_i,
    .htrans_o,
    .haddr_o,
    .hwrite_o,
    .hsize_o,
    .hburst_o,
    .hready_i,
    .hresp_i
  );

endmodule
