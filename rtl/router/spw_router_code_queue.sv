// The broadcast codes waiting to leave by one port.
//
// A time-code goes ahead of the rest, and a newer one replaces it. Interrupts and acknowledgements
// keep their order; there is room for one of each for every identifier. Under Rev.1 each kind keeps
// its own order, and acknowledgements go first.
module spw_router_code_queue #(
    parameter bit Rev1 = 1'b0
) (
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
  logic time_waits_q, interrupt_waits, pop;
  logic [5:0] next_interrupt;

  assign pop = !valid_o && !time_waits_q;

  if (Rev1) begin : g_two_queues
    // Index 1 is the acknowledgements, as in bit 5 of a code.
    logic [1:0] waits, unused_ready;
    logic [9:0] numbers;

    for (genvar kind = 0; kind < 2; kind++) begin : g_kind
      spw_router_fifo #(
          .Width    (5),
          .AddrWidth(5)
      ) u_numbers (
          .clk_i,
          .clear_i,
          .push_i (interrupt_push_i && interrupt_i[5] == 1'(kind)),
          .data_i (interrupt_i[4:0]),
          .ready_o(unused_ready[kind]),
          .valid_o(waits[kind]),
          .data_o (numbers[kind*5+:5]),
          .pop_i  (pop && waits[1] == 1'(kind))
      );
    end

    assign interrupt_waits = waits != '0;
    assign next_interrupt  = {waits[1], waits[1] ? numbers[9:5] : numbers[4:0]};
  end else begin : g_one_queue
    logic unused_ready;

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
        .pop_i  (pop)
    );
  end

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
