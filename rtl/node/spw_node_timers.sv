// One timer for each of the 32 interrupts. They count the ticks of one divider, so each needs two
// bits whatever the period. A timer runs for more than cycles_i, and at most 1.5 * cycles_i + 3.
//
// Reset: rst_ni.
module spw_node_timers (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic [23:0] cycles_i,
    input  logic [31:0] start_i,
    output logic [31:0] running_o  // from the cycle after start_i
);
  logic [23:0] count_q;
  logic [31:0] high_q, low_q;  // the ticks that each timer still needs
  logic tick;

  assign tick = count_q >= cycles_i >> 1;
  assign running_o = high_q | low_q;

  // The first tick may come at once, so it takes three to be sure of two half periods.
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      count_q <= '0;
      high_q  <= '0;
      low_q   <= '0;
    end else begin
      count_q <= tick ? '0 : count_q + 1'b1;
      high_q  <= start_i | (tick ? high_q & low_q : high_q);
      low_q   <= start_i | (tick ? high_q & ~low_q : low_q);
    end
  end

`ifdef SPW_ASSERTIONS
  logic [31:0] started_q;

  always_ff @(posedge clk_i or negedge rst_ni) started_q <= rst_ni ? start_i : '0;

  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert ((started_q & ~running_o) == '0) else $error("a timer ended as it was started");
    end
  end
`endif
endmodule
