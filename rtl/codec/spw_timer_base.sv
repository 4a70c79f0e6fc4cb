// The 10 MHz enable on the system clock that the link timers count.
//
// Reset: none. It must tick during a reset, to empty spw_disconnect.
module spw_timer_base #(
    parameter bit FromBeat  = 0,  // count both edges of beat_i
    parameter bit FromInput = 0,  // else pass enable_i on; else divide by divisor_i + 1
    parameter int RateWidth = 6
) (
    /* verilator lint_off UNUSEDSIGNAL */  // each source uses some of these
    input  logic                 clk_i,
    input  logic                 beat_i,     // a 5 MHz square wave from another clock
    input  logic                 enable_i,
    input  logic [RateWidth-1:0] divisor_i,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic                 tick_o
);
  if (FromBeat) begin : gen_beat
    logic beat, beat_q;

    spw_sync u_beat_sync (
        .clk_i,
        .rst_ni(1'b1),
        .d_i   (beat_i),
        .q_o   (beat)
    );

    always_ff @(posedge clk_i) beat_q <= beat;
    assign tick_o = beat != beat_q;
  end else if (FromInput) begin : gen_input
    assign tick_o = enable_i;
  end else begin : gen_divided
    logic unused_rise_late, unused_fall_late;

    spw_divider #(.Width(RateWidth)) u_divider (
        .clk_i,
        .divisor_i,
        .bypass_i   (1'b0),
        .last_o     (tick_o),
        .rise_late_o(unused_rise_late),
        .fall_late_o(unused_fall_late)
    );
  end
endmodule
