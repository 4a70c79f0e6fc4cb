// The link state machine and its 6.4 us and 12.8 us timer (ECSS-E-ST-50-12C 8.5, Rev.1 5.5.7).
//
// The states only ever follow each other in order or fall back to ErrorReset, so the register is a
// thermometer code. Each bit is then a glitch-free enable that another clock domain can sample.
//
// Reset: rst_ni, released at any time.

/* verilator lint_off DECLFILENAME */  // here, it lets tools read the codec's files in any order
package spw_link_pkg;
  // The link's states, with their numbers in STATUS.
  typedef enum logic [2:0] {
    ErrorReset = 3'd0,
    ErrorWait  = 3'd1,
    Ready      = 3'd2,
    Started    = 3'd3,
    Connecting = 3'd4,
    Run        = 3'd5
  } link_state_e;
endpackage
/* verilator lint_on DECLFILENAME */

module spw_link_fsm #(
    parameter int ResetTicks = 64,  // ticks in 6.4 us; a power of two
    parameter bit EveryCycle = 0,   // tick_i is always high
    parameter bit Rev1       = 0
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       tick_i,
    input  logic       link_start_i,
    input  logic       auto_start_i,
    input  logic       link_disable_i,
    input  logic       got_null_i,
    input  logic       got_fct_i,
    input  logic       null_sent_i,
    input  logic       fct_sent_i,
    input  logic       disconnect_i,
    input  logic       error_i,       // any error but a disconnect or an early FCT
    output logic [2:0] state_o,       // a spw_link_pkg::link_state_e
    output logic       resetting_o,   // the next state is ErrorReset
    output logic       listening_o,   // ErrorWait or later
    output logic       sending_o,     // Started or later
    output logic       granting_o,    // Connecting or later
    output logic       running_o,
    output logic       rx_rst_no      // the receiver's reset
);
  localparam int ResetBit = $clog2(ResetTicks);

  // The transmitter has no reset, so it must not sample an unknown state before the first edge.
  logic [4:0] reached_q = '0;
  logic [ResetBit+1:0] timer_q;
  // Starts high so that the first reset gives it a falling edge: the receiver has no clock then.
  logic rx_rst_nq = 1'b1;
  logic awake, ready, enabled, after_3us2, after_6us4, after_12us8, timed_out, early_fct, fail, proceed;
  logic disabled, held;
  logic [5:1] reached;  // bit n is high from state n on

  // Holds the timer at its start until the reset has been released in step with the clock.
  spw_reset_sync u_reset_sync (
      .clk_i,
      .rst_ni,
      .rst_no(awake)
  );

  assign reached = reached_q;
  assign listening_o = reached[spw_link_pkg::ErrorWait];
  assign ready = reached[spw_link_pkg::Ready];
  assign sending_o = reached[spw_link_pkg::Started];
  assign granting_o = reached[spw_link_pkg::Connecting];
  assign running_o = reached[spw_link_pkg::Run];
  assign state_o = {granting_o, ready && !granting_o, ^reached_q};

  assign after_3us2 = timer_q[ResetBit-1];
  assign after_6us4 = timer_q[ResetBit];
  assign after_12us8 = timer_q[ResetBit+1];

  assign enabled = !link_disable_i && (link_start_i || (auto_start_i && got_null_i));
  // Run never times out: what led to it stays true, which holds the timer at its start.
  assign timed_out = after_12us8 && sending_o;
  // A peer may answer our first NULL before this clock has seen the peer's own NULL, so an FCT is
  // out of sequence only until ours has gone.
  assign early_fct = got_fct_i && !null_sent_i;
  // In Rev.1 a disable ends every state, and keeps the link in ErrorReset.
  assign disabled = link_disable_i && (Rev1 || running_o);
  assign held = Rev1 && link_disable_i && !listening_o && after_6us4;
  assign fail = !awake || (listening_o && (disconnect_i || error_i || early_fct || timed_out || disabled));
  assign resetting_o = fail || !listening_o;

  always_comb begin
    if (!listening_o) proceed = after_6us4 && !held;
    else if (!ready) proceed = after_12us8;
    else if (!sending_o) proceed = enabled;
    else if (!granting_o) proceed = got_null_i && null_sent_i;
    else proceed = got_fct_i && (fct_sent_i || !Rev1);
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) reached_q <= '0;
    else if (fail) reached_q <= '0;
    else if (proceed) reached_q <= {reached_q[3:0], 1'b1};
  end

  // Acting on the count takes a cycle, which is a whole tick when every cycle is one.
  always_ff @(posedge clk_i) begin
    if (fail || proceed) timer_q <= (ResetBit + 2)'(EveryCycle);
    else if (tick_i && !held) timer_q <= timer_q + 1'b1;
  end

  // The receiver writes to its buffer on the recovered clock, and an asynchronous reset could tear
  // a write. So it is first told to stop, and reset when the line is silent or half of ErrorReset
  // has passed, which is three recovered clocks at 2 Mb/s.
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) rx_rst_nq <= 1'b0;
    else if (proceed && awake) rx_rst_nq <= 1'b1;
    else if (!listening_o && (disconnect_i || after_3us2)) rx_rst_nq <= 1'b0;
  end

  assign rx_rst_no = rx_rst_nq;

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (((reached_q + 1'b1) & reached_q) == '0) else $error("the state is none of the six");
      assert (rx_rst_nq || !listening_o) else $error("the receiver is in reset outside ErrorReset");
      assert (!awake || timer_q <= (ResetBit + 2)'(2 * ResetTicks) || state_o == spw_link_pkg::Ready)
      else $error("the timer has run past 12.8 us");
      assert (!running_o || got_fct_i) else $error("in Run without an FCT");
    end
  end
`endif
endmodule
