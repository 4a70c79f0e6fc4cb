// The credit that the peer has granted (ECSS-E-ST-50-12C 8.3): eight N-Chars for each FCT
// received, less those sent.
//
// Reset: none but clear_i.
module spw_tx_credit #(
    parameter int FctBits = 4  // up to 2^FctBits - 8 FCTs may arrive in one cycle
) (
    input  logic               clk_i,
    input  logic               clear_i,
    input  logic [FctBits-1:0] fcts_i,        // Gray count of FCTs received, synchronised
    input  logic               spend_i,       // never in two cycles running: has_credit_o lags by one
    output logic [        5:0] credit_o,
    output logic               has_credit_o,
    output logic               error_o        // credit has passed 56; holds until clear_i
);
  logic [FctBits-1:0] fcts, unspent_fcts;
  logic [FctBits+2:0] spent_q;

  spw_gray_decoder #(.Width(FctBits)) u_decoder (
      .gray_i  (fcts_i),
      .binary_o(fcts)
  );

  // An FCT that is partly spent counts whole, so eight of them are at least 57 N-Chars.
  assign unspent_fcts = ~(~fcts + spent_q[FctBits+2:3]);
  assign credit_o = clear_i ? '0 : {unspent_fcts[2:0], 3'b000} - {3'b000, spent_q[2:0]};

  always_ff @(posedge clk_i) begin
    if (clear_i) begin
      spent_q      <= '0;
      has_credit_o <= 1'b0;
      error_o      <= 1'b0;
    end else begin
      spent_q      <= spent_q + (FctBits + 3)'(spend_i);
      has_credit_o <= unspent_fcts != '0;
      error_o      <= error_o || unspent_fcts[FctBits-1:3] != '0;
    end
  end

`ifdef SPW_ASSERTIONS
  logic just_spent_q;

  always_ff @(posedge clk_i) just_spent_q <= spend_i;

  always @(posedge clk_i) begin
    if (!clear_i) begin
      assert (!spend_i || has_credit_o) else $error("an N-Char is sent without credit");
      assert (!(spend_i && just_spent_q)) else $error("credit is spent in two cycles running");
    end
  end
`endif
endmodule
