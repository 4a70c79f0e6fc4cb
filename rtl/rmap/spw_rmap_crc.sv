// The RMAP CRC-8 (x^8 + x^2 + x + 1, least significant bit first), a byte each cycle.
//
// Running it over a field and then that field's CRC leaves zero, so one clear before the header
// also serves for the data. It has no reset: raise clear_i before the first byte.
module spw_rmap_crc (
  input  logic       clk_i,
  input  logic       clear_i,  // wins over add_i
  input  logic       add_i,
  input  logic [7:0] byte_i,
  output logic [7:0] crc_o
);

  // The eight shifts of one byte, written out.
  logic [7:0] x, crc_d;
  assign x        = crc_o ^ byte_i;
  assign crc_d[0] = x[0] ^ x[1] ^ x[2];
  assign crc_d[1] = x[1] ^ x[2] ^ x[3];
  assign crc_d[2] = x[2] ^ x[3] ^ x[4];
  assign crc_d[3] = x[3] ^ x[4] ^ x[5];
  assign crc_d[4] = x[0] ^ x[4] ^ x[5] ^ x[6];
  assign crc_d[5] = x[1] ^ x[5] ^ x[6] ^ x[7];
  assign crc_d[6] = x[1] ^ x[6] ^ x[7];
  assign crc_d[7] = x[0] ^ x[1] ^ x[7];

  always_ff @(posedge clk_i) begin
    if (clear_i) crc_o <= 8'h00;
    else if (add_i) crc_o <= crc_d;
  end

endmodule
