// A double-data-rate register. Both inputs are taken on the rising edge; q_o shows rise_i from that
// edge and fall_i from the falling edge after it. One flip-flop changes at a time and the clock
// never enters the logic, so q_o has no glitches and can itself be a clock.
//
// Reset:  none. q_o is right after one rising edge, from any state.
// Timing: the two flip-flops feed each other in half a period.
module spw_ddr_out (
    input  logic clk_i,
    input  logic rise_i,
    input  logic fall_i,
    output logic q_o
);
  logic rise_q = 1'b0;
  logic fall_q = 1'b0;
  logic waiting_q = 1'b0;

  always_ff @(posedge clk_i) begin
    rise_q    <= rise_i ^ fall_q;
    waiting_q <= fall_i;
  end

  always_ff @(negedge clk_i) fall_q <= waiting_q ^ rise_q;

  assign q_o = rise_q ^ fall_q;
endmodule
