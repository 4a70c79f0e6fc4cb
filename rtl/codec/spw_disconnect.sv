// Reports a line that has stopped after at least one edge (ECSS-E-ST-50-12C 8.11.2, Rev.1 5.4.8).
//
// One shift register times the high level of the recovered clock and another the low level. The
// opposite level clears each asynchronously, so no bit rate can alias with the system clock and
// no synchroniser delay comes before the count. They fill with ones, so a release close to a clock
// edge costs at most that one tick.
//
// A pause of 727 ns must be ridden out, and the link must fall by 1000 ns. The ninth tick comes
// 800 to 900 ns after the last edge, give or take a cycle where ticks are uneven. That leaves two
// more cycles on a clock of over 40 MHz, one down to 10 MHz, and none at 5 MHz.
//
// Reset: rx_rst_ni, for as long as a disconnect takes.
module spw_disconnect #(
    // 0: tick_i is a 10 MHz enable. 10 or 5: clk_i itself is the timer base, at that many MHz.
    parameter int BaseClockMhz = 0
) (
    input  logic clk_i,
    input  logic tick_i,
    input  logic rx_clk_i,
    input  logic rx_rst_ni,
    output logic disconnect_o
);
  localparam int Stages = BaseClockMhz == 0 ? 9 : BaseClockMhz == 10 ? 8 : 4;

  logic rose_q, fell_q, silent;
  logic [Stages-1:0] high_q, low_q;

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
    else if (tick_i) high_q <= {high_q[Stages-2:0], rose_q};
  end

  always_ff @(posedge clk_i or posedge rx_clk_i) begin
    if (rx_clk_i) low_q <= '0;
    else if (tick_i) low_q <= {low_q[Stages-2:0], fell_q};
  end

  assign silent = high_q[Stages-1] || low_q[Stages-1];

  if (BaseClockMhz == 0) begin : gen_ticks
    logic [3:0] since_tick_q;
    logic last_tick, slow_clock, sooner_q, later;

    assign last_tick = tick_i && (high_q[Stages-2] || low_q[Stages-2]);

    spw_sync u_silent_sync (
        .clk_i,
        .rst_ni(1'b1),
        .d_i   (last_tick || silent),
        .q_o   (later)
    );

    // Where ticks are under five cycles apart, one flip-flop has over 20 ns to settle, and reports
    // a cycle before the synchroniser.
    always_ff @(posedge clk_i) since_tick_q <= tick_i ? '0 : {since_tick_q[2:0], 1'b1};
    assign slow_clock = !since_tick_q[3];

    always_ff @(posedge clk_i) sooner_q <= last_tick && slow_clock;
    assign disconnect_o = sooner_q || later;
  end else if (BaseClockMhz == 10) begin : gen_10mhz
    // At 750 to 850 ns. Half a cycle is ample for one flip-flop to settle.
    always_ff @(negedge clk_i) disconnect_o <= silent;
  end else begin : gen_5mhz
    // At 800 to 1000 ns, so spw_codec_core shows it without waiting for the state machine.
    always_ff @(posedge clk_i) disconnect_o <= silent;
  end

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i or negedge rx_rst_ni) begin
    if (rx_rst_ni) begin
      assert (!silent || rose_q || fell_q) else $error("a disconnect before the first edge");
    end
  end
`endif
endmodule
