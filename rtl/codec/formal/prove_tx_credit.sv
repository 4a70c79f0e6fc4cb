// The encoder never takes an N-Char without credit, and a credit error is raised exactly when FCTs
// take the credit past 56. Up to 2^FctBits - 8 FCTs may arrive between two edges of the bit clock.
module prove_tx_credit #(
    parameter int FctBits = 4
) (
    input logic               clk_i,
    input logic               enable_i,
    input logic [FctBits-1:0] new_fcts_i,
    input logic [       24:0] free_i
);
  logic started_q = 1'b0;
  logic enable, take, has_credit, error, overrun_q;
  logic [FctBits-1:0] fcts_q, fcts;
  logic [5:0] reported;
  logic [FctBits+3:0] credit_q, credit;  // the standard's own count

  assign enable = enable_i && started_q;
  assign fcts = fcts_q + new_fcts_i;
  assign credit = credit_q + 8 * new_fcts_i;

  spw_tx_credit #(.FctBits(FctBits)) u_credit (
      .clk_i,
      .clear_i     (!enable),
      .fcts_i      (fcts ^ (fcts >> 1)),
      .spend_i     (take),
      .credit_o    (reported),
      .has_credit_o(has_credit),
      .error_o     (error)
  );

  spw_tx_encoder u_encoder (
      .clk_i,
      .clear_i       (!enable),
      .running_i     (free_i[0]),
      .advance_i     (free_i[1]),
      .time_request_i(free_i[2]),
      .time_code_i   (free_i[11:3]),
      .fcts_granted_i(free_i[14:12]),
      .has_credit_i  (has_credit),
      .nchar_valid_i (free_i[15]),
      .nchar_i       (free_i[24:16]),
      .nchar_take_o  (take)
  );

  always_ff @(posedge clk_i) begin
    started_q <= 1'b1;
    fcts_q    <= enable ? fcts : '0;
    credit_q  <= enable ? credit - take : '0;
    overrun_q <= enable && (overrun_q || credit > 56);
  end

  always_comb begin
    assume (new_fcts_i <= 2 ** FctBits - 8);
    if (started_q) assert (error == overrun_q);
    if (enable && !overrun_q) begin
      assert (credit_q <= 56);
      assert (!take || credit != 0);
      assert (reported == credit[5:0]);
    end
  end
endmodule
