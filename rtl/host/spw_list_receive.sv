// Stores received packets in two memory areas, each packet behind a header that is written last.
module spw_list_receive (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic [1:0]  validate_i,
  input  logic [1:0]  invalidate_i,
  output logic [1:0]  valid_o,
  output logic [1:0]  in_use_o,
  output logic        second_o,     // the next three are to be those of area 2
  input  logic [31:2] start_i,
  input  logic [31:2] threshold_i,
  input  logic [31:2] end_i,
  output logic [31:2] stored_o,     // the address after the last packet with a header
  output logic        starved_o,    // data is waiting and no area is valid
  output logic        packet_o,     // pulse: a header is written
  output logic        overrun_o,    // with packet_o

  input  logic        word_valid_i, // the packer
  input  logic [31:0] word_i,
  input  logic        ended_i,
  input  logic        eep_i,
  input  logic [1:0]  pad_i,
  input  logic        idle_i,
  output logic        pop_o,
  output logic        next_o,

  output logic        request_o,
  output logic [31:2] address_o,
  output logic [31:0] write_data_o,
  input  logic        busy_i,
  input  logic        done_i,
  input  logic        error_i
);

  typedef enum logic [2:0] {Choose, Between, Data, Header, Leave} state_e;

  state_e      state_q;
  logic        second_q, cut_q;
  logic [31:2] header_q, cursor;
  logic [13:0] words_q;
  logic [1:0]  area;
  logic        at_end, at_limit, drained, whole, spent, fits, left;

  assign second_o = state_q == Choose ? !valid_o[0] : second_q;
  assign area     = {second_q, !second_q};
  assign in_use_o = state_q == Choose ? 2'b00 : area;

  assign cursor   = header_q + 30'(words_q) + 1'b1;
  assign at_end   = cursor >= end_i;
  // The header counts bytes in 16 bits, so a longer packet is cut as the end of an area cuts it.
  assign at_limit = at_end || words_q == '1;
  assign drained  = ended_i && !word_valid_i;
  // A packet whose last word is padded has not reached the limit.
  assign whole    = drained && (!at_limit || pad_i != 2'd0);
  assign spent    = at_end || header_q > threshold_i;
  assign fits     = header_q < end_i;
  assign left     = state_q == Leave && (!fits || done_i);

  assign starved_o = state_q == Choose && valid_o == 2'b00 && !idle_i && !drained;
  assign packet_o  = state_q == Header && done_i;
  assign overrun_o = packet_o && cut_q && at_end;
  assign pop_o     = state_q == Data && done_i;
  // A marker without data is an empty packet, or the end of one that was cut at an exact fit.
  assign next_o    = state_q == Header ? done_i && !cut_q : state_q != Data && drained;

  assign request_o = state_q == Data ? word_valid_i && !at_limit
                                     : state_q == Header || (state_q == Leave && fits);
  assign address_o = state_q == Data ? cursor : header_q;
  assign write_data_o = state_q == Data ? word_i
                      : state_q == Leave ? '0
                      : cut_q ? {16'd2, words_q, 2'b00}
                      : {15'd0, eep_i, {words_q, 2'b00} - 16'(pad_i)};

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q  <= Choose;
      valid_o  <= '0;
      stored_o <= '0;
    end else begin
      valid_o <= error_i ? 2'b00 : (valid_o & ~invalidate_i & ~(left ? area : 2'b00)) | validate_i;
      if (packet_o) stored_o <= cursor;

      if (error_i) state_q <= Choose;
      else case (state_q)
        Choose: if (valid_o != 2'b00) state_q <= Between;
        Between:
          if ((valid_o & area) == 2'b00) state_q <= Choose;
          else if (spent) state_q <= Leave;
          else if (word_valid_i) state_q <= Data;
        Data: if ((at_limit || drained) && !busy_i) state_q <= Header;
        Header: if (done_i) state_q <= Between;
        default: if (left) state_q <= Choose;
      endcase
    end
  end

  always_ff @(posedge clk_i) begin
    if (state_q == Choose) begin
      second_q <= second_o;
      header_q <= start_i;
      words_q  <= '0;
    end
    if (pop_o) words_q <= words_q + 1'b1;
    if (state_q == Data) cut_q <= !whole;
    if (packet_o) begin
      header_q <= cursor;
      words_q  <= '0;
    end
  end

endmodule
