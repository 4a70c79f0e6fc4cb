// Samples data and strobe, and gives out each character once the next one's parity bit has confirmed it.
module small_receiver #(
    parameter integer SILENCE = 42  // Clocks without an edge that make a disconnect
) (
    input  wire       clk,
    input  wire       enable,
    input  wire       din,
    input  wire       sin,
    output reg        got_null,
    output reg        got_fct,
    output reg        got_time,
    output reg        got_nchar,
    output reg  [8:0] nchar,
    output reg        error
);
  localparam [1:0] FCT = 2'b00, EEP = 2'b01, ESC = 2'b11;
  localparam [8:0] FIRST_NULL = 9'b000101110;

  reg [2:0] d, s;
  reg [7:0] bits;
  reg [3:0] left;  // Bits to come before the next flag
  reg [9:0] silence;
  reg parity, is_control, is_escaped, has_heard;

  wire has_edge = d[2] != d[1] || s[2] != s[1];
  wire has_bit = (d[2] ^ s[2]) != (d[1] ^ s[1]);
  wire [1:0] code = bits[7:6];

  always @(posedge clk) begin
    d <= {d[1:0], din};
    s <= {s[1:0], sin};
    {got_fct, got_time, got_nchar} <= 0;

    if (has_edge) has_heard <= 1;
    silence <= has_edge || !has_heard ? 0 : silence + 1;
    if (silence == SILENCE[9:0]) error <= 1;

    if (has_bit && !got_null) begin
      // The first NULL ends as an FCT after an ESC does.
      bits <= {d[1], bits[7:1]};
      if ({d[1], bits} == FIRST_NULL) begin
        {got_null, is_control, is_escaped} <= 3'b111;
        {bits, left, parity} <= 0;
      end
    end else if (has_bit && left != 0) begin
      if (left != 1) bits <= {d[1], bits[7:1]};
      parity <= parity ^ d[1];
      left   <= left - 1;
    end else if (has_bit) begin
      is_control <= d[1];
      left <= d[1] ? 3 : 9;
      parity <= 0;
      is_escaped <= is_control && code == ESC;
      nchar <= is_control ? {8'h80, code == EEP} : {1'b0, bits};
      if (parity == d[1]) error <= 1;
      else if (is_escaped && is_control) error <= error || code != FCT;
      else if (is_escaped) got_time <= 1;
      else if (is_control && code == FCT) got_fct <= 1;
      else got_nchar <= !is_control || code != ESC;
    end

    if (!enable) begin
      {got_null, got_fct, got_time, got_nchar, error, has_heard} <= 0;
      bits <= 8'hFF;
    end
  end
endmodule
