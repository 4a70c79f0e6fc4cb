// An RMAP target (ECSS-E-ST-50-52C) between two character streams and a Wishbone bus.
//
// It serves one command at a time. docs/reference/rmap.md gives the handshakes and the order in which faults
// are reported. The reset is asynchronous; release it on clk_i.
module spw_rmap_target #(
  parameter bit [31:0] DataWidth         = 32,    // 8, 16 or 32
  parameter bit [31:0] VerifyBufferBytes = 2048,  // the longest verified write, 2 to 2^23
  parameter bit        BigEndian         = 1'b1   // the lowest address uses the top byte lane
) (
  input  logic                   clk_i,
  input  logic                   rst_ni,

  // Bit 8 marks an end of packet: 100 is EOP and 101 is EEP. The target may look at a character
  // before it takes it, so rx_data_i must hold while it waits.
  input  logic                   rx_valid_i,
  output logic                   rx_ready_o,
  input  logic [8:0]             rx_data_i,
  output logic                   tx_valid_o,
  input  logic                   tx_ready_i,
  output logic [8:0]             tx_data_o,

  // The command, valid from auth_req_o until done_o.
  output logic [7:0]             cmd_logical_address_o,
  output logic [3:0]             cmd_code_o,     // write, verify, reply, increment
  output logic [7:0]             cmd_key_o,
  output logic [7:0]             cmd_initiator_o,
  output logic [39:0]            cmd_address_o,  // the extended address is bits 39:32
  output logic [23:0]            cmd_length_o,   // bytes of memory: half the field of an RMW

  // auth_req_o holds until auth_ack_i. A status other than 0 refuses the command with that status.
  output logic                   auth_req_o,
  input  logic                   auth_ack_i,
  input  logic [7:0]             auth_status_i,

  output logic                   wb_cyc_o,
  output logic                   wb_stb_o,
  output logic                   wb_we_o,
  output logic [39:0]            wb_adr_o,       // the byte address of the word
  output logic [DataWidth/8-1:0] wb_sel_o,
  output logic [DataWidth-1:0]   wb_dat_o,
  input  logic [DataWidth-1:0]   wb_dat_i,
  input  logic                   wb_ack_i,
  input  logic                   wb_err_i,

  // Each packet that is not empty gives one pulse, after its reply and before the next packet.
  output logic                   done_o,
  output logic [7:0]             status_o,       // valid with done_o
  output logic                   discarded_o
);

  if (DataWidth != 8 && DataWidth != 16 && DataWidth != 32) begin : gen_bad_width
    `ifdef __ICARUS__ initial `endif
    $error("DataWidth must be 8, 16 or 32");
  end
  if (VerifyBufferBytes < 2 || VerifyBufferBytes > 2 ** 23) begin : gen_bad_buffer
    `ifdef __ICARUS__ initial `endif
    $error("VerifyBufferBytes must be from 2 to 2^23");
  end

  localparam logic [7:0] Success       = 8'd0;
  localparam logic [7:0] GeneralError  = 8'd1;
  localparam logic [7:0] UnusedCode    = 8'd2;
  localparam logic [7:0] BadDataCrc    = 8'd4;
  localparam logic [7:0] EarlyEop      = 8'd5;
  localparam logic [7:0] TooMuchData   = 8'd6;
  localparam logic [7:0] EndedByEep    = 8'd7;
  localparam logic [7:0] BufferOverrun = 8'd9;
  localparam logic [7:0] BadRmwLength  = 8'd11;

  typedef enum logic [3:0] {
    Idle,       // wait for the first byte of a packet
    Header,
    Screen,     // look at the character after the header
    Discard,    // drop the rest of a packet that gets no answer
    Authorise,
    Data,       // data, and then its CRC
    Trailer,    // look at the character that should be EOP
    Drain,      // take everything through the end marker
    Commit,     // move held data to the bus
    Conclude,
    Reply,
    Finish
  } state_e;

  state_e     state_d, state_q;
  logic [7:0] status_d;

  // Icarus 11 takes the name of a state in a port connection for a new wire.
  logic in_idle, in_header, in_reply, between_passes;
  assign in_idle        = state_q == Idle;
  assign in_header      = state_q == Header;
  assign in_reply       = state_q == Reply;
  assign between_passes = state_q == Authorise || state_q == Trailer || state_q == Conclude;

  logic rx_byte, rx_end, rx_eep;
  assign rx_byte = rx_valid_i && !rx_data_i[8];
  assign rx_end  = rx_valid_i && rx_data_i[8];
  assign rx_eep  = rx_end && rx_data_i[0];

  ////////////
  // Header //
  ////////////

  logic [7:0]  protocol, instruction, path_byte, rx_crc;
  logic [15:0] transaction;
  logic [23:0] length;
  logic [3:0]  path_length, path_index;
  logic        header_last;

  spw_rmap_header u_header (
    .clk_i,
    .restart_i        (in_idle),
    .take_i           (in_header && rx_byte),
    .byte_i           (rx_data_i[7:0]),
    .last_o           (header_last),
    .logical_address_o(cmd_logical_address_o),
    .protocol_o       (protocol),
    .instruction_o    (instruction),
    .key_o            (cmd_key_o),
    .initiator_o      (cmd_initiator_o),
    .transaction_o    (transaction),
    .address_o        (cmd_address_o),
    .length_o         (length),
    .path_length_o    (path_length),
    .path_index_i     (path_index),
    .path_byte_o      (path_byte)
  );

  spw_rmap_crc u_crc (
    .clk_i,
    .clear_i(in_idle),
    .add_i  (rx_valid_i && rx_ready_o),
    .byte_i (rx_data_i[7:0]),
    .crc_o  (rx_crc)
  );

  logic is_write, is_read, is_rmw, is_held, wants_reply, is_command, crc_good, succeeding;
  assign cmd_code_o   = instruction[5:2];
  assign is_write     = cmd_code_o[3];
  assign is_held      = cmd_code_o[2];
  assign wants_reply  = cmd_code_o[1];
  assign is_read      = cmd_code_o[3:1] == 3'b001;
  assign is_rmw       = cmd_code_o == 4'b0111;
  assign is_command   = protocol == 8'h01 && instruction[7:6] == 2'b01;
  assign crc_good     = rx_crc == 8'h00;
  assign succeeding   = status_o == Success;
  assign cmd_length_o = is_rmw ? length >> 1 : length;

  logic [7:0] refusal;
  always_comb begin
    if (auth_status_i != Success) refusal = auth_status_i;
    else if (is_rmw) refusal = length > 24'd8 || length[0] ? BadRmwLength : Success;
    else refusal = is_held && length > 24'(VerifyBufferBytes) ? BufferOverrun : Success;
  end

  ///////////////
  // Data path //
  ///////////////

  logic [7:0] bus_byte, write_byte, rmw_byte, rmw_mask, held_byte;
  logic       bus_ready, bus_done, bus_failed, buffer_at_end, reply_taken, reply_sent;

  // Held commands fill the buffer; an unverified write streams to the bus, and a read from it.
  logic filling, streaming, committing, reading, returning;
  assign filling    = state_q == Data && is_held;
  assign streaming  = state_q == Data && !is_held;
  assign committing = state_q == Commit;
  assign reading    = state_q == Reply && is_read && succeeding;
  assign returning  = is_rmw && succeeding && !buffer_at_end;

  // Nothing is taken during a bus cycle, so a write has landed or failed before its CRC is seen.
  logic data_wanted, crc_wanted;
  assign data_wanted = is_held ? !buffer_at_end : bus_ready;
  assign crc_wanted  = is_held ? buffer_at_end : bus_done;
  assign held_byte   = is_write ? write_byte : (rmw_byte & rmw_mask) | (bus_byte & ~rmw_mask);

  spw_rmap_buffer #(
    .VerifyBufferBytes(VerifyBufferBytes)
  ) u_buffer (
    .clk_i,
    .rewind_i    (between_passes),
    .step_i      (filling ? rx_byte && data_wanted : committing ? bus_ready : reply_taken),
    .store_i     (!in_reply),
    .byte_i      (filling ? rx_data_i[7:0] : bus_byte),
    .length_i    (filling ? length : cmd_length_o),
    .at_end_o    (buffer_at_end),
    .write_byte_o(write_byte),
    .rmw_byte_o  (rmw_byte),
    .rmw_mask_o  (rmw_mask)
  );

  spw_rmap_bus #(
    .DataWidth(DataWidth),
    .BigEndian(BigEndian)
  ) u_bus (
    .clk_i,
    .run_i      (streaming || committing || reading),
    .read_i     (!is_write),
    .write_i    (!is_read),
    .increment_i(cmd_code_o[0]),
    .address_i  (cmd_address_o),
    .length_i   (cmd_length_o),
    .done_o     (bus_done),
    .failed_o   (bus_failed),
    .ready_o    (bus_ready),
    .step_i     (bus_ready && (is_read ? reply_taken : is_held || rx_byte)),
    .byte_i     (is_held ? held_byte : rx_data_i[7:0]),
    .byte_o     (bus_byte),
    .wb_cyc_o,
    .wb_stb_o,
    .wb_we_o,
    .wb_adr_o,
    .wb_sel_o,
    .wb_dat_o,
    .wb_dat_i,
    .wb_ack_i,
    .wb_err_i
  );

  spw_rmap_reply u_reply (
    .clk_i,
    .send_i           (in_reply),
    .sent_o           (reply_sent),
    .initiator_i      (cmd_initiator_o),
    .instruction_i    (instruction[5:0]),
    .status_i         (status_o),
    .logical_address_i(cmd_logical_address_o),
    .transaction_i    (transaction),
    .length_i         (succeeding ? cmd_length_o : 24'd0),
    .path_length_i    (path_length),
    .path_index_o     (path_index),
    .path_byte_i      (path_byte),
    .data_valid_i     (bus_ready || returning),
    .data_i           (is_rmw ? rmw_byte : bus_byte),
    .data_taken_o     (reply_taken),
    .data_done_i      (reading ? bus_done : !returning),
    .data_failed_i    (bus_failed),
    .tx_valid_o,
    .tx_ready_i,
    .tx_data_o
  );

  /////////////
  // Control //
  /////////////

  always_comb begin
    state_d    = state_q;
    status_d   = status_o;
    rx_ready_o = 1'b0;

    case (state_q)
      Header: begin
        rx_ready_o = !rx_data_i[8];
        if (rx_end) state_d = Discard;
        else if (rx_byte && header_last) state_d = Screen;
      end

      Screen: begin
        if (!crc_good || !is_command || rx_eep) begin
          state_d = Discard;
        end else if (rx_valid_i) begin
          if (is_write || is_read || is_rmw) state_d = Authorise;
          else state_d = Drain;
          status_d = UnusedCode;  // stands unless the command reaches Authorise
        end
      end

      Discard: begin
        rx_ready_o = !rx_data_i[8];
        if (rx_end) state_d = Idle;
      end

      Authorise: begin
        status_d = refusal;
        if (auth_ack_i && refusal != Success) state_d = Drain;
        else if (auth_ack_i && is_read) state_d = Trailer;
        else if (auth_ack_i) state_d = Data;
      end

      Data: begin
        if (bus_failed) begin
          state_d  = Drain;
          status_d = GeneralError;
        end else if (data_wanted || crc_wanted) begin
          rx_ready_o = !rx_data_i[8];
          if (rx_end) begin
            state_d  = Drain;
            status_d = rx_eep ? EndedByEep : EarlyEop;
          end else if (rx_byte && crc_wanted) begin
            state_d = Trailer;
          end
        end
      end

      Trailer: begin
        status_d = rx_byte ? TooMuchData : rx_eep ? EndedByEep : crc_good ? Success : BadDataCrc;
        if (rx_valid_i) state_d = Drain;
      end

      Drain: begin
        rx_ready_o = 1'b1;
        if (rx_end && succeeding && is_held) state_d = Commit;
        else if (rx_end) state_d = Conclude;
      end

      Commit: begin
        if (bus_failed) status_d = GeneralError;
        if (bus_failed || bus_done) state_d = Conclude;
      end

      Conclude: begin
        if (wants_reply) state_d = Reply;
        else state_d = Finish;
      end

      Reply: begin
        // The header has already gone out with status 0; this one is for status_o.
        if (reply_sent && bus_failed) status_d = GeneralError;
        if (reply_sent) state_d = Finish;
      end

      Finish: state_d = Idle;

      // Idle, and the codes that an upset could leave. It also takes the end markers of empty and
      // discarded packets.
      default: begin
        rx_ready_o = rx_data_i[8];
        if (rx_byte) state_d = Header;
        else state_d = Idle;
      end
    endcase
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) state_q <= Idle;
    else state_q <= state_d;
  end

  always_ff @(posedge clk_i) status_o <= status_d;

  assign auth_req_o  = state_q == Authorise;
  assign done_o      = state_q == Finish;
  assign discarded_o = state_q == Discard && rx_end;

endmodule
