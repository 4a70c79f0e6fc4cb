// Sends frames of eight data bits, no parity and one stop bit.
module spw_uart_tx #(
    parameter int unsigned BitCycles = 434
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       valid_i,
    output logic       ready_o,
    input  logic [7:0] data_i,
    output logic       tx_o
);
  localparam int unsigned TimerWidth = $clog2(BitCycles);

  logic [TimerWidth-1:0] timer_q;
  logic [8:0] frame_q;
  logic [3:0] left_q;  // bits still to send; 0 while idle

  assign ready_o = left_q == 0;
  assign tx_o = frame_q[0];

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {timer_q, left_q} <= '0;
      frame_q <= '1;
    end else if (ready_o) begin
      timer_q <= TimerWidth'(BitCycles - 1);
      if (valid_i) {frame_q, left_q} <= {data_i, 1'b0, 4'd10};
    end else if (timer_q == 0) begin
      timer_q <= TimerWidth'(BitCycles - 1);
      {frame_q, left_q} <= {1'b1, frame_q[8:1], left_q - 1'b1};
    end else begin
      timer_q <= timer_q - 1'b1;
    end
  end
endmodule
