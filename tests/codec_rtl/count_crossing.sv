// Carries a count from a clock 6.6 times faster, in Gray code (right) or in binary (wrong).
module count_crossing #(
    parameter int Gray = 1
) (
    input  logic fast_clk_i,
    input  logic slow_clk_i,
    input  logic rst_ni,
    output logic late_o,  // a step of 5 or 8 has been seen: one sample was a count behind
    output logic torn_o   // a step has been seen that no lateness explains
);
  logic [7:0] count_q, sent_q, received, decoded, seen, seen_q, step;
  logic [4:0] settled_q;

  always_ff @(posedge fast_clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      count_q <= '0;
      sent_q  <= '0;
    end else begin
      count_q <= count_q + 1'b1;
      sent_q  <= Gray != 0 ? count_q ^ (count_q >> 1) : count_q;
    end
  end

  spw_sync #(.Width(8)) u_sync (
      .clk_i(slow_clk_i),
      .rst_ni,
      .d_i  (sent_q),
      .q_o  (received)
  );

  spw_gray_decoder #(.Width(8)) u_decoder (
      .gray_i  (received),
      .binary_o(decoded)
  );

  assign seen = Gray != 0 ? decoded : received;
  assign step = seen - seen_q;

  always_ff @(posedge slow_clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      seen_q    <= '0;
      settled_q <= '0;
      late_o    <= 1'b0;
      torn_o    <= 1'b0;
    end else begin
      seen_q    <= seen;
      settled_q <= {settled_q[3:0], 1'b1};
      if (settled_q[4] && (step == 5 || step == 8)) late_o <= 1'b1;
      if (settled_q[4] && (step < 5 || step > 8)) torn_o <= 1'b1;
    end
  end
endmodule
