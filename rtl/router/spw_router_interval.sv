// Divides a period given in microseconds into ten ticks. A period of 0 gives none.
//
// Timers count these ticks, so each needs four bits whatever the period, and is late by at most a
// tenth of it.
module spw_router_interval (
    input  logic        clk_i,
    input  logic        rst_i,
    input  logic        enable_10mhz_i,
    input  logic [23:0] microseconds_i,
    output logic        tick_o
);
  logic [23:0] count_q;

  always_ff @(posedge clk_i) begin
    tick_o <= 1'b0;
    if (rst_i || microseconds_i == '0) begin
      count_q <= 24'd1;
    end else if (enable_10mhz_i) begin
      // Not an equality, so that a shortened period takes effect at once.
      if (count_q >= microseconds_i) begin
        count_q <= 24'd1;
        tick_o  <= 1'b1;
      end else begin
        count_q <= count_q + 1'b1;
      end
    end
  end
endmodule
