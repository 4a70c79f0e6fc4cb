// Collects the header of an RMAP command, a byte at a time, and holds its fields.
//
// The fields are valid from the cycle after the header CRC is taken until the first byte of the
// next packet. It has no reset: raise restart_i before the first byte.
module spw_rmap_header (
  input  logic        clk_i,
  input  logic        restart_i,
  input  logic        take_i,
  input  logic [7:0]  byte_i,
  output logic        last_o,             // the byte on offer is the header CRC

  output logic [7:0]  logical_address_o,
  output logic [7:0]  protocol_o,
  output logic [7:0]  instruction_o,
  output logic [7:0]  key_o,
  output logic [7:0]  initiator_o,
  output logic [15:0] transaction_o,
  output logic [39:0] address_o,
  output logic [23:0] length_o,

  // The reply address without its leading zeros.
  output logic [3:0]  path_length_o,
  input  logic [3:0]  path_index_i,
  output logic [7:0]  path_byte_o
);

  localparam logic [3:0] KeyOffset = 4'd3;
  localparam logic [3:0] CrcOffset = 4'd15;

  logic [3:0]   offset_q;     // counts the bytes that are not reply address
  logic [3:0]   path_left_q;  // reply address bytes still to come
  logic [119:0] fields_q;
  logic [7:0]   path_q[16];

  logic in_path, keep_path_byte;
  assign in_path = path_left_q != 4'd0;
  assign last_o  = offset_q == CrcOffset;

  // The final byte stays even when it is a leading zero: an address of zeros means path 0.
  assign keep_path_byte = byte_i != 8'h00 || path_length_o != 4'd0 || path_left_q == 4'd1;

  always_ff @(posedge clk_i) begin
    if (restart_i) begin
      offset_q      <= 4'd0;
      path_left_q   <= 4'd0;
      path_length_o <= 4'd0;
    end else if (take_i) begin
      if (in_path) begin
        path_left_q <= path_left_q - 4'd1;
        if (keep_path_byte) path_length_o <= path_length_o + 4'd1;
      end else begin
        offset_q <= offset_q + 4'd1;
        // While the key arrives, the newest byte held is the instruction.
        if (offset_q == KeyOffset) path_left_q <= {fields_q[1:0], 2'b00};
        if (!last_o) fields_q <= {fields_q[111:0], byte_i};
      end
    end
  end

  // The entry after the path's end is free, so it can follow the input until it is kept.
  always_ff @(posedge clk_i) path_q[path_length_o] <= byte_i;
  assign path_byte_o = path_q[path_index_i];

  assign {logical_address_o, protocol_o, instruction_o, key_o, initiator_o, transaction_o,
          address_o, length_o} = fields_q;

endmodule
