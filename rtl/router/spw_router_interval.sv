// Divides a period given in microseconds into ten ticks. A period of 0 gives none.
//
// Timers count these ticks, so each needs only a few bits whatever the period, and is late by at
// most a tenth of it.
module spw_router_interval (
    input  logic        clk_i,
    input  logic        enable_10mhz_i,
    input  logic [23:0] microseconds_i,
    // High in the cycle after the period has been set, and during reset.
    input  logic        restart_i,
    output logic        tick_o
);
  // The steps left, inverted: a carry chain counts up with no logic in front of it, but not down.
  logic [23:0] count_q;
  logic off;

  assign off = &count_q;
  assign tick_o = enable_10mhz_i && count_q == ~24'd1;

  always_ff @(posedge clk_i) begin
    if (restart_i || tick_o) count_q <= ~microseconds_i;
    else if (enable_10mhz_i && !off) count_q <= count_q + 1'b1;
  end
endmodule
