// For any inputs and any resets, the link enters state Entered only from the state before it.
// Entered = 1 is T.EXC.ERW.1 and Entered = 2 is T.EXC.RDY.1.
module prove_states #(
    parameter int Entered    = 1,
    parameter int ResetTicks = 64
) (
    input logic       clk_i,
    input logic       rst_ni,
    input logic [8:0] free_i
);
  logic [2:0] state, state_before_q;
  logic listening, sending, granting, running;
  logic started_q = 1'b0;

  spw_link_fsm #(.ResetTicks(ResetTicks)) u_fsm (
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
      .state_o       (state),
      .listening_o   (listening),
      .sending_o     (sending),
      .granting_o    (granting),
      .running_o     (running)
  );

  always_ff @(posedge clk_i) begin
    started_q      <= 1'b1;
    state_before_q <= state;
  end

  always_comb begin
    // The state that STATUS shows is the one that enables the receiver and the transmitter.
    assert (state <= 5);
    assert ({listening, sending, granting, running} == {state >= 1, state >= 3, state >= 4, state == 5});
    if (state == Entered) assert (state_before_q == Entered || state_before_q == Entered - 1);
  end
endmodule
