// Decides, on the recovered clock, what each decoded character may do. Judging sequence and credit
// here keeps them in wire order, however slow the other clocks are.
//
// Reset: rst_ni, with the decoder. Every output but the two strobes holds until then.
module spw_rx_filter #(
    parameter bit DiscardEmpty = 1,
    parameter int FctBits      = 4,
    parameter bit Rev1         = 0   // Run also needs an FCT sent
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       fct_i,
    input  logic       nchar_i,
    input  logic       time_code_i,
    input  logic       control_i,
    input  logic       sys_listening_i,
    input  logic [2:0] tx_fcts_sent_i,    // Gray
    output logic       write_o,           // store this N-Char
    output logic       time_code_o,       // pass this time-code on
    output logic [FctBits-1:0] fcts_o,    // Gray count of FCTs received
    output logic [5:0] nchars_o,          // Gray count of N-Chars that used credit
    output logic       got_fct_o,
    output logic       got_nchar_o,
    output logic       got_time_code_o,
    output logic       credit_error_o,
    output logic       nchar_error_o,     // an N-Char before Run
    output logic       time_code_error_o  // a time-code before Run
);
  logic [2:0] fcts_sent;
  logic listening, has_credit, accept, in_packet_q, fct_sent_q, fct_sent, in_run;

  spw_sync #(.Width(3)) u_fcts_sent_sync (
      .clk_i,
      .rst_ni,
      .d_i(tx_fcts_sent_i),
      .q_o(fcts_sent)
  );

  spw_sync u_listening_sync (
      .clk_i,
      .rst_ni,
      .d_i(sys_listening_i),
      .q_o(listening)
  );

  // The link is in Run, in wire order. The state machine learns of it later.
  assign fct_sent = fct_sent_q || fcts_sent != '0;
  assign in_run = got_fct_o && (fct_sent || !Rev1);

  // The top bits of a Gray count are the Gray count of its eights.
  assign has_credit = nchars_o[5:3] != fcts_sent;
  assign accept = nchar_i && in_run && has_credit && listening;
  assign write_o = accept && !(DiscardEmpty && control_i && !in_packet_q);
  assign time_code_o = time_code_i && in_run;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      in_packet_q     <= 1'b0;
      fct_sent_q      <= 1'b0;
      got_fct_o       <= 1'b0;
      got_nchar_o     <= 1'b0;
      got_time_code_o <= 1'b0;
      credit_error_o  <= 1'b0;
      nchar_error_o   <= 1'b0;
      time_code_error_o <= 1'b0;
    end else begin
      fct_sent_q <= fct_sent;
      if (fct_i) got_fct_o <= 1'b1;
      if (nchar_i) begin
        got_nchar_o    <= 1'b1;
        in_packet_q    <= !control_i;
        nchar_error_o  <= !in_run;
        credit_error_o <= in_run && !has_credit;
      end
      if (time_code_i) begin
        got_time_code_o   <= 1'b1;
        time_code_error_o <= !in_run;
      end
    end
  end

  spw_gray_counter #(.Width(FctBits)) u_fcts (
      .clk_i,
      .rst_ni,
      .clear_i(1'b0),
      .count_i(fct_i),
      .gray_o (fcts_o)
  );

  spw_gray_counter #(.Width(6)) u_nchars (
      .clk_i,
      .rst_ni,
      .clear_i(1'b0),
      .count_i(accept),
      .gray_o (nchars_o)
  );

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (!write_o || (got_fct_o && has_credit)) else $error("an N-Char is stored without credit");
      assert (!(nchar_error_o && credit_error_o)) else $error("one N-Char has raised two errors");
      assert (got_nchar_o || nchars_o == '0) else $error("credit was used without an N-Char");
    end
  end
`endif
endmodule
