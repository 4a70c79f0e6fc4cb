// Makes the transmitter's clock and its step enable, in one of five ways.
//
// Reset: none. The transmitter needs its clock during reset to stop the line in order.
module spw_tx_clock #(
    parameter bit Switched  = 0,  // start on slow_clk_i
    parameter bit Divided   = 0,  // make a slower clock
    parameter bit Stepped   = 0,  // keep the clock and make an enable
    parameter bit SyncRate  = 0,  // the rate inputs come from another clock than source_clk_i
    parameter bit Pipeline  = 0,
    parameter int RateWidth = 6
) (
    input  logic                 source_clk_i,
    /* verilator lint_off UNUSEDSIGNAL */  // each way uses some of these
    input  logic                 slow_clk_i,
    input  logic [RateWidth-1:0] start_rate_i,
    input  logic [RateWidth-1:0] run_rate_i,
    input  logic                 fast_i,        // on clk_o: use the run rate
    /* verilator lint_on UNUSEDSIGNAL */
    output logic                 clk_o,
    output logic                 step_o,        // these three as for spw_tx_line
    output logic                 rise_late_o,
    output logic                 fall_late_o
);
  logic base_clk;

  // The switch comes before the divider. After it, a change-over would take several divided
  // periods, long enough at a low rate for the peer to see a disconnect.
  if (Switched) begin : gen_switch
    spw_clock_switch u_switch (
        .clk0_i  (slow_clk_i),
        .clk1_i  (source_clk_i),
        .select_i(fast_i),
        .clk_o   (base_clk)
    );
  end else begin : gen_source
    assign base_clk = source_clk_i;
  end

  if (Divided || Stepped) begin : gen_divider
    logic [RateWidth-1:0] wanted, divisor;
    /* verilator lint_off UNUSEDSIGNAL */  // a divided clock needs only the halves
    logic last;
    /* verilator lint_on UNUSEDSIGNAL */
    logic rise_late, fall_late;

    assign wanted = Switched || fast_i ? run_rate_i : start_rate_i;

    if (SyncRate) begin : gen_sync
      spw_sync_word #(.Width(RateWidth)) u_rate_sync (
          .clk_i(base_clk),
          .d_i  (wanted),
          .q_o  (divisor)
      );
    end else begin : gen_same_clock
      assign divisor = wanted;
    end

    spw_divider #(.Width(RateWidth)) u_divider (
        .clk_i      (base_clk),
        .divisor_i  (divisor),
        .bypass_i   (Switched && !fast_i),
        .last_o     (last),
        .rise_late_o(rise_late),
        .fall_late_o(fall_late)
    );

    if (Divided) begin : gen_divided
      // Using both edges gives an even duty cycle for odd divisors too, which DDR needs.
      spw_ddr_out u_clock (
          .clk_i (base_clk),
          .rise_i(!rise_late),
          .fall_i(!fall_late),
          .q_o   (clk_o)
      );
      assign {step_o, rise_late_o, fall_late_o} = 3'b101;
    end else if (Pipeline) begin : gen_registered_step
      logic [2:0] marks_q = '0;

      always_ff @(posedge base_clk) marks_q <= {last, rise_late, fall_late};
      assign clk_o = base_clk;
      assign {step_o, rise_late_o, fall_late_o} = marks_q;
    end else begin : gen_step
      assign clk_o = base_clk;
      assign {step_o, rise_late_o, fall_late_o} = {last, rise_late, fall_late};
    end
  end else begin : gen_undivided
    assign clk_o = base_clk;
    assign {step_o, rise_late_o, fall_late_o} = 3'b101;
  end

`ifdef SPW_ASSERTIONS
  always @(posedge clk_o) begin
    assert (fall_late_o || !rise_late_o) else $error("a pair's second bit comes before its first");
  end
`endif
endmodule
