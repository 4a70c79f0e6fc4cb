// Receives frames of eight data bits, no parity and one stop bit.
//
// valid_o pulses in the middle of the stop bit, with broken_o if that bit is low.
module spw_uart_rx #(
    parameter int unsigned BitCycles = 434  // at least 8
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       rx_i,
    output logic       valid_o,
    output logic       broken_o,
    output logic [7:0] data_o
);
  localparam int unsigned TimerWidth = $clog2(BitCycles);

  logic [TimerWidth-1:0] timer_q;
  logic [3:0] left_q;  // samples still to take; 0 while idle
  logic low, was_low_q, sample;

  // The synchroniser resets to 0, so it carries the inverse of the line.
  spw_sync u_sync (
      .clk_i,
      .rst_ni,
      .d_i(!rx_i),
      .q_o(low)
  );

  assign sample   = left_q != 0 && timer_q == 0;
  assign valid_o  = sample && left_q == 1;
  assign broken_o = low;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {timer_q, left_q, was_low_q, data_o} <= '0;
    end else begin
      was_low_q <= low;
      timer_q   <= timer_q - 1'b1;
      if (left_q == 0 && low && !was_low_q) begin
        timer_q <= TimerWidth'(BitCycles / 2 - 1);
        left_q  <= 4'd10;
      end else if (sample) begin
        timer_q <= TimerWidth'(BitCycles - 1);
        // A start bit that has gone by its middle was a glitch.
        left_q  <= left_q == 10 && !low ? 4'd0 : left_q - 1'b1;
        data_o  <= {!low, data_o[7:1]};
      end
    end
  end
endmodule
