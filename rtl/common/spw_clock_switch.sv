// A glitch-free switch between two unrelated clocks. The two sides pass a token, so they are never
// on together however soon select_i changes back. The clock being left completes its low phase;
// the other starts within four of its own periods.
//
// Reset:  none, so that clk_o keeps running during a reset. With both clocks running it settles
//         from any state.
// Timing: select_i comes from flip-flops on the rising edge of clk_o, and has half a period.
module spw_clock_switch (
    input  logic clk0_i,
    input  logic clk1_i,
    input  logic select_i,
    output logic clk_o
);
  // Side 0 holds the token while the two bits are equal, side 1 while they differ.
  logic token0_q = 1'b0;
  logic token1_q = 1'b0;
  logic on0_q = 1'b0;
  logic on1_q = 1'b0;
  logic token0_seen, token1_seen;

  spw_sync u_token1_sync (
      .clk_i (clk0_i),
      .rst_ni(1'b1),
      .d_i   (token1_q),
      .q_o   (token1_seen)
  );

  spw_sync u_token0_sync (
      .clk_i (clk1_i),
      .rst_ni(1'b1),
      .d_i   (token0_q),
      .q_o   (token0_seen)
  );

  always_ff @(posedge clk0_i) begin
    if (select_i) token0_q <= !token1_seen;
  end

  always_ff @(posedge clk1_i) begin
    if (!select_i) token1_q <= token0_seen;
  end

  always_ff @(negedge clk0_i) on0_q <= !select_i && token0_q == token1_seen;
  always_ff @(negedge clk1_i) on1_q <= select_i && token1_q != token0_seen;

  assign clk_o = (clk0_i && on0_q) || (clk1_i && on1_q);

`ifdef SPW_ASSERTIONS
  always @(posedge clk_o) begin
    assert (!(on0_q && on1_q)) else $error("both clocks are on");
  end
`endif
endmodule
