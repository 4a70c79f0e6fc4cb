// Reports a line that has stopped after at least one edge (ECSS-E-ST-50-12C 8.11.2).
//
// One shift register times the high level of the recovered clock and another the low level. The
// opposite level clears each asynchronously, so no bit rate can alias with the system clock and
// no synchroniser delay comes before the count. They fill with ones, so a release close to a clock
// edge costs at most that one tick.
//
// Reset: rx_rst_ni, for as long as a disconnect takes.
module spw_disconnect #(
    // 0: tick_i is a 10 MHz enable. 10 or 5: clk_i itself is the timer base, at that many MHz.
    parameter int BaseClockMhz = 0,
    parameter bit UnevenTicks  = 0   // tick_i comes through a synchroniser, so may be a cycle late
) (
    input  logic clk_i,
    input  logic tick_i,
    input  logic rx_clk_i,
    input  logic rx_rst_ni,
    output logic disconnect_o
);
  localparam int Stages = BaseClockMhz == 0 ? 9 : BaseClockMhz == 10 ? 8 : 4;

  logic rose_q, fell_q, silent;
  logic [Stages-1:0] high_q, low_q, first_tick;

  always_ff @(posedge rx_clk_i or negedge rx_rst_ni) begin
    if (!rx_rst_ni) rose_q <= 1'b0;
    else rose_q <= 1'b1;
  end

  always_ff @(negedge rx_clk_i or negedge rx_rst_ni) begin
    if (!rx_rst_ni) fell_q <= 1'b0;
    else fell_q <= 1'b1;
  end

  always_ff @(posedge clk_i or negedge rx_clk_i) begin
    if (!rx_clk_i) high_q <= '0;
    else if (tick_i) high_q <= high_q << 1 | (first_tick & {Stages{rose_q}});
  end

  always_ff @(posedge clk_i or posedge rx_clk_i) begin
    if (rx_clk_i) low_q <= '0;
    else if (tick_i) low_q <= low_q << 1 | (first_tick & {Stages{fell_q}});
  end

  if (UnevenTicks) begin : gen_margin
    // A late first tick shortens the count by a cycle. The line must stay still for one more.
    logic still_high_q, still_low_q;

    always_ff @(posedge clk_i or negedge rx_clk_i) begin
      if (!rx_clk_i) still_high_q <= 1'b0;
      else still_high_q <= high_q[Stages-1];
    end

    always_ff @(posedge clk_i or posedge rx_clk_i) begin
      if (rx_clk_i) still_low_q <= 1'b0;
      else still_low_q <= low_q[Stages-1];
    end

    assign silent = still_high_q || still_low_q;
  end else begin : gen_even
    assign silent = high_q[Stages-1] || low_q[Stages-1];
  end

  if (BaseClockMhz == 0) begin : gen_ticks
    // The report takes three more cycles, which matters on a slow clock. So the first tick fills
    // two stages if ticks are under five cycles apart, and three if they come every cycle.
    logic [3:0] since_tick_q;

    always_ff @(posedge clk_i) since_tick_q <= tick_i ? '0 : {since_tick_q[2:0], 1'b1};
    assign first_tick = Stages'({!since_tick_q[0], !since_tick_q[3], 1'b1});

    spw_sync u_silent_sync (
        .clk_i,
        .rst_ni(1'b1),
        .d_i   (silent),
        .q_o   (disconnect_o)
    );
  end else begin : gen_slow_clock
    // Two whole cycles of synchroniser would not fit in the window. Half a cycle, 50 ns or more,
    // is ample for one flip-flop to settle.
    assign first_tick = Stages'(1);
    always_ff @(negedge clk_i) disconnect_o <= silent;
  end

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i or negedge rx_rst_ni) begin
    if (rx_rst_ni) begin
      assert (!silent || rose_q || fell_q) else $error("a disconnect before the first edge");
    end
  end
`endif
endmodule
