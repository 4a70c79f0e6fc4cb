// Carries received time-codes to the system clock. Two registers take them in turn, so each stays
// at rest while the next arrives: codes may come as close as two system clock periods.
//
// Reset: rx_rst_ni, which must fall only outside Run, and sys_rst_ni.
module spw_rx_time (
    input  logic       rx_clk_i,
    input  logic       rx_rst_ni,
    input  logic       rx_valid_i,
    input  logic [7:0] rx_code_i,
    input  logic       sys_clk_i,
    input  logic       sys_rst_ni,
    input  logic       sys_running_i,
    output logic       sys_tick_o,
    output logic [7:0] sys_code_o
);
  logic [7:0] even_q, odd_q;
  logic turn_q, turn, turn_taken_q, arrived;

  always_ff @(posedge rx_clk_i or negedge rx_rst_ni) begin
    if (!rx_rst_ni) turn_q <= 1'b0;
    else if (rx_valid_i) turn_q <= !turn_q;
  end

  always_ff @(posedge rx_clk_i) begin
    if (rx_valid_i && !turn_q) even_q <= rx_code_i;
    if (rx_valid_i && turn_q) odd_q <= rx_code_i;
  end

  spw_sync u_turn_sync (
      .clk_i (sys_clk_i),
      .rst_ni(sys_rst_ni),
      .d_i   (turn_q),
      .q_o   (turn)
  );

  // A code that comes hard on the heels of the first FCT waits here for Run.
  assign arrived = sys_running_i && turn != turn_taken_q;

  always_ff @(posedge sys_clk_i or negedge sys_rst_ni) begin
    if (!sys_rst_ni) begin
      turn_taken_q <= 1'b0;
      sys_tick_o   <= 1'b0;
      sys_code_o   <= '0;
    end else begin
      turn_taken_q <= sys_running_i && turn;
      sys_tick_o   <= arrived;
      if (arrived) sys_code_o <= turn_taken_q ? odd_q : even_q;
    end
  end

`ifdef SPW_ASSERTIONS
  logic was_running_q;

  always_ff @(posedge sys_clk_i) was_running_q <= sys_running_i;

  always @(posedge sys_clk_i or negedge sys_rst_ni) begin
    if (sys_rst_ni) begin
      assert (!sys_tick_o || was_running_q) else $error("a time-code ticks outside Run");
    end
  end
`endif
endmodule
