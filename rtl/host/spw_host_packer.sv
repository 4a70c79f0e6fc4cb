// Packs received N-Chars into a FIFO of words, the first byte in bits 31:24.
//
// The FIFO holds words of one packet only: after an end marker, nothing more is taken until
// next_i. A last word that is not full is padded with zeros.
module spw_host_packer #(
  parameter int unsigned DepthLog2 = 2
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               link_rst_ni,  // the codec's reset, after which a new packet comes
  input  logic               drop_i,   // drops the packet under way, through its end marker

  input  logic               char_valid_i,
  input  logic [8:0]         char_i,
  output logic               char_taken_o,

  output logic [31:0]        word_o,
  output logic [DepthLog2:0] level_o,
  input  logic               pop_i,
  output logic               ended_o,  // the packet's last word is in the FIFO, or has left it
  output logic               eep_o,    // with ended_o
  output logic [1:0]         pad_o,    // with ended_o: the padding in the last word, in bytes
  input  logic               next_i,
  output logic               idle_o    // between packets, with nothing held
);

  logic [23:0] bytes_q;
  logic [1:0]  count_q;
  logic        in_packet_q, dropping_q;
  logic        marker, store, push, unused_valid;
  logic [31:0] word;

  assign marker       = char_i[8];
  assign char_taken_o = char_valid_i && !ended_o && !level_o[DepthLog2] && !drop_i;
  assign store        = char_taken_o && !dropping_q;
  assign push         = store && (marker ? count_q != 2'd0 : count_q == 2'd3);
  assign word         = {bytes_q, marker ? 8'h00 : char_i[7:0]};
  assign pad_o        = -count_q;
  assign idle_o       = !in_packet_q && !ended_o;

  always_ff @(posedge clk_i or negedge link_rst_ni) begin
    if (!link_rst_ni) begin
      in_packet_q <= 1'b0;
      dropping_q  <= 1'b0;
    end else begin
      if (char_taken_o) in_packet_q <= !marker;
      if (drop_i) dropping_q <= in_packet_q;
      else if (char_taken_o && marker) dropping_q <= 1'b0;
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      count_q <= '0;
      ended_o <= 1'b0;
    end else if (drop_i || next_i) begin
      count_q <= '0;
      ended_o <= 1'b0;
    end else if (store) begin
      if (marker) ended_o <= 1'b1;
      else count_q <= count_q + 1'b1;
    end
  end

  always_ff @(posedge clk_i) begin
    if (store) begin
      eep_o <= char_i[0];
      case (count_q)
        2'd0: bytes_q <= {char_i[7:0], 16'h0000};
        2'd1: bytes_q[15:8] <= char_i[7:0];
        default: bytes_q[7:0] <= char_i[7:0];
      endcase
    end
  end

  // A bus transfer takes longer to start than a word takes to fall through.
  spw_host_fifo #(.Width(32), .DepthLog2(DepthLog2)) u_fifo (
    .clk_i,
    .rst_ni,
    .clear_i(drop_i),
    .push_i (push),
    .data_i (word),
    .pop_i,
    .data_o (word_o),
    .valid_o(unused_valid),
    .level_o
  );

endmodule
