// Carries a count from a clock 6.6 times faster through synchronisers of its own: in Gray code (right) or in binary (wrong).
module one_bit (input logic clk, input logic d, output logic q);
  logic [1:0] chain;
  always_ff @(posedge clk) chain <= {chain[0], d};
  assign q = chain[1];
endmodule

module own_sync #(parameter int Gray = 1) (
    input  logic fast, slow, rst_n,
    output logic late,  // a step of 5 or 8 has been seen: one sample was a count behind
    output logic torn   // a step has been seen that no lateness explains
);
  logic [7:0] count, sent, received, seen, seen_q, step;
  logic [4:0] settled;

  always_ff @(posedge fast or negedge rst_n) begin
    if (!rst_n) {count, sent} <= '0;
    else {count, sent} <= {count + 8'd1, Gray != 0 ? count ^ (count >> 1) : count};
  end

  for (genvar i = 0; i < 8; i++) begin
    one_bit sync (slow, sent[i], received[i]);
    assign seen[i] = Gray != 0 ? ^received[7:i] : received[i];
  end
  assign step = seen - seen_q;

  always_ff @(posedge slow or negedge rst_n) begin
    if (!rst_n) {seen_q, settled, late, torn} <= '0;
    else begin
      seen_q  <= seen;
      settled <= {settled[3:0], 1'b1};
      if (settled[4] && (step == 5 || step == 8)) late <= 1'b1;
      if (settled[4] && (step < 5 || step > 8)) torn <= 1'b1;
    end
  end
endmodule
