// A reset that falls with rst_ni and rises on the second edge of clk_i after it.
//
// Timing: rst_ni is a false path.
module spw_reset_sync (
    input  logic clk_i,
    input  logic rst_ni,
    output logic rst_no
);
  // Starting high gives rst_no a real falling edge. Without one, a simulator never resets the
  // flip-flops whose clock is stopped.
  spw_sync #(.PowerUp(1)) u_sync (
      .clk_i,
      .rst_ni,
      .d_i(1'b1),
      .q_o(rst_no)
  );
endmodule
