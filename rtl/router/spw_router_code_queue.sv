// The broadcast codes waiting to leave by one port.
//
// A time-code goes ahead of the rest, and a newer one replaces it. Interrupts and acknowledgements
// keep their order; there is room for one of each for every identifier.
module spw_router_code_queue (
    input logic clk_i,
    input logic clear_i,

    // `time_i` is valid from the cycle after the push until the next push.
    input logic       time_push_i,
    input logic [5:0] time_i,
    input logic       interrupt_push_i,
    input logic [5:0] interrupt_i,

    output logic       valid_o,
    output logic [7:0] code_o,
    input  logic       ready_i
);
  logic time_waits_q, interrupt_waits, unused_ready;
  logic [5:0] next_interrupt;

  spw_router_fifo #(
      .Width    (6),
      .AddrWidth(6)
  ) u_interrupts (
      .clk_i,
      .clear_i,
      .push_i (interrupt_push_i),
      .data_i (interrupt_i),
      .ready_o(unused_ready),
      .valid_o(interrupt_waits),
      .data_o (next_interrupt),
      .pop_i  (!valid_o && !time_waits_q)
  );

  always_ff @(posedge clk_i) begin
    if (valid_o) begin
      valid_o <= !ready_i;
    end else if (time_waits_q) begin
      valid_o <= 1'b1;
      code_o <= {2'b00, time_i};
      time_waits_q <= 1'b0;
    end else if (interrupt_waits) begin
      valid_o <= 1'b1;
      code_o  <= {2'b10, next_interrupt};
    end
    if (time_push_i) time_waits_q <= 1'b1;

    if (clear_i) begin
      valid_o <= 1'b0;
      time_waits_q <= 1'b0;
    end
  end
endmodule
