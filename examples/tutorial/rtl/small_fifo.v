// A FIFO of 64 N-Chars. The oldest shows on `out` while `count` is not 0.
module small_fifo (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       write,
    input  wire [8:0] in,
    input  wire       read,
    output wire [8:0] out,
    output wire [6:0] count
);
  reg [8:0] memory[0:63];
  reg [6:0] head, tail;

  assign count = head - tail;
  assign out   = memory[tail[5:0]];

  always @(posedge clk) begin
    if (write && count != 64) begin
      memory[head[5:0]] <= in;
      head <= head + 1;
    end
    if (read && count != 0) tail <= tail + 1;
    if (!rst_n) begin
      head <= 0;
      tail <= 0;
    end
  end
endmodule
