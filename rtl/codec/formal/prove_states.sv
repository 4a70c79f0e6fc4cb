// For any inputs and any resets, the link enters state Entered only from the state before it.
// Entered = 1 is T.EXC.ERW.1 and Entered = 2 is T.EXC.RDY.1. With Rev1, a disable leads to
// ErrorReset from every state, and Run is entered only with an FCT both sent and received.
module prove_states #(
    parameter int Entered    = 1,
    parameter int ResetTicks = 64,
    parameter bit Rev1       = 0
) (
    input logic       clk_i,
    input logic       rst_ni,
    input logic [9:0] free_i
);
  logic [2:0] state, state_before_q;
  logic listening, sending, granting, running, was_disabled_q, had_fcts_q;
  logic started_q = 1'b0;

  spw_link_fsm #(
      .ResetTicks(ResetTicks),
      .Rev1      (Rev1)
  ) u_fsm (
      .clk_i,
      .rst_ni        (rst_ni && started_q),
      .tick_i        (free_i[0]),
      .link_start_i  (free_i[1]),
      .auto_start_i  (free_i[2]),
      .link_disable_i(free_i[3]),
      .got_null_i    (free_i[4]),
      .got_fct_i     (free_i[5]),
      .null_sent_i   (free_i[6]),
      .disconnect_i  (free_i[7]),
      .error_i       (free_i[8]),
      .fct_sent_i    (free_i[9]),
      .state_o       (state),
      .listening_o   (listening),
      .sending_o     (sending),
      .granting_o    (granting),
      .running_o     (running)
  );

  always_ff @(posedge clk_i) begin
    started_q      <= 1'b1;
    state_before_q <= state;
    was_disabled_q <= free_i[3];
    had_fcts_q     <= free_i[5] && free_i[9];
  end

  always_comb begin
    // The state that STATUS shows is the one that enables the receiver and the transmitter.
    assert (state <= 5);
    assert ({listening, sending, granting, running} == {state >= 1, state >= 3, state >= 4, state == 5});
    if (state == Entered) assert (state_before_q == Entered || state_before_q == Entered - 1);
    if (Rev1 && was_disabled_q) assert (state == 0);
    if (Rev1 && state == 5) assert (state_before_q == 5 || had_fcts_q);
  end
endmodule
