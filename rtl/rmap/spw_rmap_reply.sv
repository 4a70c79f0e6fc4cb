// Sends one RMAP reply: path, header, for a read or read-modify-write the data, and the end marker.
//
// Hold send_i and the fields until sent_o, then lower send_i for at least a cycle. It has no reset
// of its own: send_i low is its reset.
module spw_rmap_reply (
  input  logic        clk_i,
  input  logic        send_i,
  output logic        sent_o,

  input  logic [7:0]  initiator_i,
  input  logic [5:0]  instruction_i,
  input  logic [7:0]  status_i,
  input  logic [7:0]  logical_address_i,
  input  logic [15:0] transaction_i,
  input  logic [23:0] length_i,

  input  logic [3:0]  path_length_i,
  output logic [3:0]  path_index_o,
  input  logic [7:0]  path_byte_i,

  // At most one of data_valid_i, data_done_i and data_failed_i is high.
  input  logic        data_valid_i,
  input  logic [7:0]  data_i,
  output logic        data_taken_o,
  input  logic        data_done_i,    // the data CRC and EOP follow
  input  logic        data_failed_i,  // EEP follows

  output logic        tx_valid_o,
  input  logic        tx_ready_i,
  output logic [8:0]  tx_data_o
);

  localparam logic [8:0] Eop = 9'h100;
  localparam logic [8:0] Eep = 9'h101;

  // Offsets in a read reply. A write reply jumps from its transaction identifier to the last CRC.
  localparam logic [3:0] TransactionEnd = 4'd6;
  localparam logic [3:0] Data           = 4'd12;
  localparam logic [3:0] WriteCrc       = 4'd13;
  localparam logic [3:0] End            = 4'd14;

  logic [3:0] offset_q;
  logic [7:0] crc;

  logic in_path, in_data, taken;
  assign in_path      = path_index_o != path_length_i;
  assign in_data      = offset_q == Data;
  assign tx_valid_o   = send_i && (!in_data || data_valid_i || data_done_i || data_failed_i);
  assign taken        = tx_valid_o && tx_ready_i;
  assign data_taken_o = taken && in_data && data_valid_i;
  assign sent_o       = taken && tx_data_o[8];

  always_comb begin
    case (offset_q)
      4'd0:    tx_data_o = {1'b0, in_path ? path_byte_i : initiator_i};
      4'd1:    tx_data_o = 9'h001;
      4'd2:    tx_data_o = {3'b000, instruction_i};
      4'd3:    tx_data_o = {1'b0, status_i};
      4'd4:    tx_data_o = {1'b0, logical_address_i};
      4'd5:    tx_data_o = {1'b0, transaction_i[15:8]};
      4'd6:    tx_data_o = {1'b0, transaction_i[7:0]};
      4'd7:    tx_data_o = 9'h000;
      4'd8:    tx_data_o = {1'b0, length_i[23:16]};
      4'd9:    tx_data_o = {1'b0, length_i[15:8]};
      4'd10:   tx_data_o = {1'b0, length_i[7:0]};
      Data:    tx_data_o = data_failed_i ? Eep : {1'b0, data_valid_i ? data_i : crc};
      End:     tx_data_o = Eop;
      default: tx_data_o = {1'b0, crc};
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (!send_i) begin
      offset_q     <= 4'd0;
      path_index_o <= 4'd0;
    end else if (taken) begin
      if (in_path) path_index_o <= path_index_o + 4'd1;
      else if (offset_q == TransactionEnd && instruction_i[5]) offset_q <= WriteCrc;
      else if (!in_data) offset_q <= offset_q + 4'd1;
      else if (data_done_i) offset_q <= End;
    end
  end

  spw_rmap_crc u_crc (
    .clk_i,
    .clear_i(!send_i || in_path),
    .add_i  (taken),
    .byte_i (tx_data_o[7:0]),
    .crc_o  (crc)
  );

endmodule
