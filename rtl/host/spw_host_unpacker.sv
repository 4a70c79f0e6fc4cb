// A FIFO of words to send, which it turns into N-Chars, bits 31:24 first.
//
// A packet starts only in Run, so that an abort can still recall it while the link is down. The
// rest of a started packet always moves on, because it is dropped further on after a link error.
module spw_host_unpacker #(
  parameter int unsigned DepthLog2 = 2
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               abort_i,     // empties the FIFO, and ends a started packet with EEP
  output logic               aborting_o,  // that EEP is still to go

  input  logic               push_i,
  input  logic [31:0]        word_i,
  input  logic [2:0]         bytes_i,     // 0 to 4
  input  logic               marker_i,    // an end marker follows the bytes
  input  logic               eep_i,       // with marker_i
  output logic [DepthLog2:0] room_o,

  input  logic               running_i,
  input  logic               char_ready_i,
  output logic               char_write_o,
  output logic [8:0]         char_o
);

  logic [31:0]        word;
  logic [2:0]         bytes, index_q;
  logic [DepthLog2:0] level;
  logic               marker, eep, valid, in_packet_q, step, past_bytes, pop;

  assign room_o     = {1'b1, {DepthLog2{1'b0}}} - level;
  assign past_bytes = index_q == bytes;
  assign step       = valid && char_ready_i && (running_i || in_packet_q) && !aborting_o;
  assign pop        = step && past_bytes;

  assign char_write_o = !abort_i && (aborting_o ? char_ready_i : step && (marker || !past_bytes));
  assign char_o       = aborting_o || past_bytes ? {8'h80, aborting_o || eep}
                                                 : {1'b0, word[{~index_q[1:0], 3'b000}+:8]};

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      index_q     <= '0;
      in_packet_q <= 1'b0;
      aborting_o  <= 1'b0;
    end else begin
      if (abort_i || pop) index_q <= '0;
      else if (step) index_q <= index_q + 1'b1;
      if (char_write_o) in_packet_q <= !char_o[8];
      if (abort_i) aborting_o <= in_packet_q;
      else if (char_ready_i) aborting_o <= 1'b0;
    end
  end

  spw_host_fifo #(.Width(37), .DepthLog2(DepthLog2)) u_fifo (
    .clk_i,
    .rst_ni,
    .clear_i(abort_i),
    .push_i,
    .data_i ({marker_i, eep_i, bytes_i, word_i}),
    .pop_i  (pop),
    .data_o ({marker, eep, bytes, word}),
    .valid_o(valid),
    .level_o(level)
  );

endmodule
