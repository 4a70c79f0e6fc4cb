// A counter in Gray code, straight from flip-flops, for spw_sync to carry to another clock.
//
// Reset: to 0, asynchronously by rst_ni or synchronously by clear_i. Either may change several
// bits at once, so the reader must ignore the count at that time.
module spw_gray_counter #(
    parameter int Width = 3
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic             clear_i,
    input  logic             count_i,
    output logic [Width-1:0] gray_o
);
  if (Width < 2) begin : gen_bad_width
    `ifdef __ICARUS__ initial `endif
    $error("spw_gray_counter: Width must be at least 2");
  end

  // An even code flips bit 0. An odd code flips the bit above its lowest one, or the top bit.
  // Spelt out in gates, because synthesis cannot simplify across an adder's carry chain.
  function automatic logic [Width-1:0] flip(input logic [Width-1:0] gray, input logic odd);
    logic searching;
    searching = odd;
    flip[0]   = !odd;
    for (int i = 1; i < Width - 1; i++) begin
      flip[i]   = searching & gray[i-1];
      searching = searching & !gray[i-1];
    end
    flip[Width-1] = searching;
  endfunction

  // A simulator misses a reset that is low from the start, if the clock is stopped until it rises.
  logic [Width-1:0] gray_q = '0;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) gray_q <= '0;
    else if (clear_i) gray_q <= '0;
    else if (count_i) gray_q <= gray_q ^ flip(gray_q, ^gray_q);
  end

  assign gray_o = gray_q;

`ifdef SPW_ASSERTIONS
  logic [Width-1:0] step;

  assign step = flip(gray_q, ^gray_q);

  always @(posedge clk_i) begin
    if (count_i && !clear_i) begin
      assert ($onehot(step)) else $error("a step does not change exactly one bit");
    end
  end
`endif
endmodule
