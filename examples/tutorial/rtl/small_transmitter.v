// Sends a NULL first, and then FCTs, N-Chars and NULLs, in that order of priority.
module small_transmitter #(
    parameter integer BIT = 5  // Clocks in a bit
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       enable,
    input  wire       send_fct,
    input  wire       send_nchar,
    input  wire [8:0] nchar,
    output wire       sent_fct,
    output wire       sent_nchar,
    output reg        dout,
    output reg        sout
);
  reg [7:0] divider;
  reg [9:0] bits;  // The next to go is the lowest
  reg [3:0] left;
  reg parity;  // Of the last character's data bits

  wire tick = divider == 0;
  wire is_due = enable && tick && left == 1;
  assign sent_fct   = is_due && send_fct;
  assign sent_nchar = is_due && send_nchar && !send_fct;

  always @(posedge clk) begin
    divider <= tick || !rst_n ? BIT[7:0] - 1 : divider - 1;

    if (enable && tick) begin
      dout <= bits[0];
      sout <= sout ^ (dout == bits[0]);
      bits <= bits >> 1;
      left <= left - 1;
    end
    if (sent_fct) {bits, left, parity} <= {9'b001, parity, 4'd4, 1'b0};
    else if (sent_nchar && nchar[8]) {bits, left, parity} <= {6'b0, !nchar[0], nchar[0], 1'b1, parity, 4'd4, 1'b1};
    else if (sent_nchar) {bits, left, parity} <= {nchar[7:0], 1'b0, !parity, 4'd10, ^nchar[7:0]};
    else if (is_due || !enable) {bits, left, parity} <= {9'b0010111, parity && enable, 4'd8, 1'b0};

    // The two wires must never fall together.
    if (!enable && tick || !rst_n) begin
      sout <= 0;
      dout <= dout && sout;
    end
  end
endmodule
