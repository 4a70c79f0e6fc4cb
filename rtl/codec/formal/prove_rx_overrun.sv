// An N-Char is stored only against credit that the transmitter has sent, and one that comes without
// credit raises the credit error.
module prove_rx_overrun (
    input logic       clk_i,
    input logic       rst_ni,
    input logic       fct_sent_i,
    input logic       nchar_i,
    input logic [2:0] free_i
);
  logic started_q = 1'b0;
  logic rst_n, write, got_fct, error, overrun_q;
  logic [2:0] sent_q;
  logic [1:0] in_flight_q;  // FCTs on their way through the synchroniser
  logic [5:0] nchars_gray, nchars;
  logic [6:0] credit_q;  // the standard's own count

  assign rst_n = rst_ni && started_q;
  assign nchars = {3'(sent_q - in_flight_q[0] - in_flight_q[1]), 3'b000} - credit_q[5:0];

  spw_rx_filter #(.DiscardEmpty(0)) u_filter (
      .clk_i,
      .rst_ni         (rst_n),
      .fct_i          (free_i[0]),
      .nchar_i,
      .time_code_i    (free_i[1]),
      .control_i      (free_i[2]),
      .sys_listening_i(1'b1),
      .tx_fcts_sent_i (sent_q ^ (sent_q >> 1)),
      .write_o        (write),
      .nchars_o       (nchars_gray),
      .got_fct_o      (got_fct),
      .credit_error_o (error)
  );

  always_ff @(posedge clk_i) started_q <= 1'b1;

  always_ff @(posedge clk_i or negedge rst_n) begin
    if (!rst_n) begin
      sent_q      <= '0;
      in_flight_q <= '0;
      credit_q    <= '0;
      overrun_q   <= 1'b0;
    end else begin
      sent_q      <= sent_q + fct_sent_i;
      in_flight_q <= {in_flight_q[0], fct_sent_i};
      credit_q    <= credit_q + 8 * in_flight_q[1] - write;
      if (nchar_i) overrun_q <= got_fct && credit_q == 0;
    end
  end

  always_comb begin
    // What prove_rx_credit shows.
    assume (credit_q + 8 * (in_flight_q[0] + in_flight_q[1] + fct_sent_i) <= 56);

    assert (nchars_gray == (nchars ^ (nchars >> 1)));
    assert (!write || credit_q != 0);
    assert (error == overrun_q);
  end
endmodule
