// Chooses the next character and gives its bits two at a time (ECSS-E-ST-50-12C 7 and 8.3): first
// a header of parity and flag, then one pair for a control character or four for a data character.
//
// Reset: none but clear_i, which must last until an advance.
module spw_tx_encoder (
    input  logic       clk_i,
    input  logic       clear_i,
    input  logic       running_i,
    input  logic       advance_i,       // pair_o is taken
    output logic [1:0] pair_o,          // bit 0 goes first
    output logic       null_sent_o,
    output logic       fct_sent_o,      // the first FCT has gone, to its last bit
    input  logic       time_request_i,  // differs from time_done_o while a code waits
    input  logic [8:0] time_code_i,     // bit 8 asks for a fault instead: see spw_codec_core
    output logic       time_done_o,
    input  logic [2:0] fcts_granted_i,  // Gray
    output logic [2:0] fcts_sent_o,     // Gray
    input  logic       has_credit_i,
    input  logic       nchar_valid_i,
    input  logic [8:0] nchar_i,
    output logic       nchar_take_o
);
  // The two bits of a control character. Bit 0 is the first on the wire.
  typedef enum logic [1:0] {
    Fct = 2'b00,
    Eep = 2'b01,
    Eop = 2'b10,
    Esc = 2'b11
  } control_e;

  logic header_q, control_q, escaped_q, time_q, parity_q, fct_begun_q;
  logic [1:0] index_q, code_d, code_q, end_code, link_code, fault_code, payload;
  logic [2:0] headers_q;
  logic [7:0] byte_q;
  logic peer_running, want_time, want_fct, want_nchar, pick_fct, pick_nchar, pick_escape, flag, choose;
  logic is_eep, fault, wrong_parity, last;

  // The peer stays in Connecting, where only FCTs and NULLs are legal, until it has had an FCT.
  assign peer_running = running_i && fct_begun_q;
  assign want_time = peer_running && time_request_i != time_done_o;
  assign want_fct = fcts_granted_i != fcts_sent_o;
  assign want_nchar = peer_running && has_credit_i && nchar_valid_i;

  // An escape starts both a time-code and a NULL, and nothing may follow it but their second half.
  assign pick_fct = !escaped_q && !want_time && want_fct;
  assign pick_nchar = !escaped_q && !want_time && !want_fct && want_nchar;
  assign pick_escape = !escaped_q && !pick_fct && !pick_nchar;
  assign fault = escaped_q && time_q && time_code_i[8];
  assign fault_code = time_code_i[1:0];
  assign is_eep = nchar_i[0];
  assign wrong_parity = fault && fault_code == Fct;
  assign flag = escaped_q ? !time_q || fault : !pick_nchar || nchar_i[8];

  assign end_code = is_eep ? Eep : Eop;
  assign link_code = pick_escape ? Esc : Fct;
  assign code_d = pick_nchar ? end_code : fault ? fault_code : link_code;

  assign choose = advance_i && !clear_i && header_q;
  assign nchar_take_o = choose && pick_nchar;

  assign payload = control_q ? code_q : time_q ? time_code_i[2*index_q+:2] : byte_q[2*index_q+:2];
  assign last = control_q || index_q == 2'd3;
  assign pair_o = header_q ? {flag, (parity_q == flag) ^ wrong_parity} : payload;

  // The third header follows the two halves of the first NULL.
  assign null_sent_o = headers_q[2];

  always_ff @(posedge clk_i) begin
    if (advance_i) begin
      if (clear_i) begin
        header_q    <= 1'b1;
        index_q     <= '0;
        escaped_q   <= 1'b0;
        parity_q    <= 1'b0;
        headers_q   <= '0;
        fct_begun_q <= 1'b0;
        fct_sent_o  <= 1'b0;
        time_done_o <= 1'b0;
      end else if (header_q) begin
        header_q    <= 1'b0;
        escaped_q   <= pick_escape;
        parity_q    <= 1'b0;
        headers_q   <= {headers_q[1:0], 1'b1};
        fct_begun_q <= fct_begun_q || pick_fct;
        fct_sent_o  <= fct_begun_q;
      end else begin
        header_q <= last;
        index_q  <= index_q ^ ({index_q[0], 1'b1} & {2{!control_q}});  // counts a data character's pairs
        parity_q <= parity_q ^ (^payload);
        if (time_q && !escaped_q && last) time_done_o <= !time_done_o;
      end
    end
  end

  always_ff @(posedge clk_i) begin
    if (choose) begin
      control_q <= flag;
      code_q    <= code_d;
      byte_q    <= nchar_i[7:0];
      if (!escaped_q) time_q <= want_time;
    end
  end

  spw_gray_counter #(.Width(3)) u_fcts_sent (
      .clk_i,
      .rst_ni (1'b1),
      .clear_i,
      .count_i(choose && pick_fct),
      .gray_o (fcts_sent_o)
  );

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i) begin
    if (choose) begin
      assert (fct_begun_q || !(escaped_q && time_q)) else $error("a time-code before the first FCT");
      assert (index_q == '0) else $error("a data character was cut short");
      assert (null_sent_o || !pick_nchar) else $error("an N-Char before the first NULL");
    end
  end
`endif
endmodule
