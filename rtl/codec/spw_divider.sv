// Marks out periods of divisor_i + 1 cycles, and their halves to the nearest clock edge. A new
// divisor takes effect when a period ends, so no period is ever cut short.
//
// Reset: none, because the transmitter needs its clock during reset. From any state the first
// period ends within 2**Width cycles.
module spw_divider #(
    parameter int Width = 6
) (
    input  logic             clk_i,
    input  logic [Width-1:0] divisor_i,
    input  logic             bypass_i,     // divide by one, from this cycle on
    output logic             last_o,       // the last cycle of a period
    output logic             rise_late_o,  // this cycle's high phase is in the second half
    output logic             fall_late_o   // this cycle's low phase is in the second half
);
  logic [Width-1:0] count_q = '0;
  logic [Width-1:0] divisor_q = '0;
  logic past_middle_q = 1'b0;
  logic middle;

  assign last_o = bypass_i || count_q == divisor_q;
  assign middle = count_q == divisor_q >> 1;
  assign rise_late_o = past_middle_q;
  assign fall_late_o = bypass_i || past_middle_q || (middle && !divisor_q[0]);

  always_ff @(posedge clk_i) begin
    if (last_o) begin
      count_q       <= '0;
      divisor_q     <= divisor_i;
      past_middle_q <= 1'b0;
    end else begin
      count_q       <= count_q + 1'b1;
      past_middle_q <= past_middle_q || middle;
    end
  end

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i) begin
    assert (count_q <= divisor_q) else $error("the count has passed the divisor");
    assert (past_middle_q == (count_q > divisor_q >> 1))
    else $error("the halves are out of step with the count");
  end
`endif
endmodule
