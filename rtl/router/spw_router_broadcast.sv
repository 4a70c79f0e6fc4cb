// Checks and relays broadcast codes: time-codes, interrupts and acknowledgements.
//
// One code is handled each cycle. Bit 0 of each vector is port 1.
module spw_router_broadcast #(
    parameter bit [31:0] Links = 12,
    parameter bit        Rev1  = 1'b0
) (
    input logic clk_i,
    input logic rst_i,

    input  logic [  Links-1:0] connected_i,
    input  logic [  Links-1:0] rx_valid_i,
    input  logic [Links*8-1:0] rx_code_i,
    output logic [  Links-1:0] rx_ready_o,
    output logic [  Links-1:0] tx_valid_o,
    output logic [Links*8-1:0] tx_code_o,
    input  logic [  Links-1:0] tx_ready_i,

    input  logic [Links-1:0] time_masters_i,
    input  logic             clear_time_i,
    output logic [      5:0] time_o,

    input  logic [Links-1:0] take_interrupts_i,
    input  logic [Links-1:0] send_interrupts_i,
    input  logic [Links-1:0] take_acknowledges_i,
    input  logic [Links-1:0] send_acknowledges_i,
    // The interrupts that use acknowledgements. The others end only with their timers.
    input  logic [     31:0] acknowledged_i,
    // Ten pulses in the time after which an interrupt stops waiting for its acknowledgement.
    input  logic             interrupt_tick_i,
    output logic [     31:0] pending_o
);
  // The first tick may come at once, so it takes eleven to be sure of a whole period.
  localparam logic [4:0] ExpiryTicks = 5'd11;

  logic [Links-1:0] from;
  logic [7:0] code;

  spw_router_collector #(
      .Ports(Links)
  ) u_codes (
      .clk_i,
      .rst_i,
      .valid_i(rx_valid_i),
      .byte_i (rx_code_i),
      .taken_o(rx_ready_o),
      .from_o (from),
      .byte_o (code)
  );

  logic is_time, relay_time, relay_interrupt;
  logic [5:0] relayed_time_q;  // unlike `time_o`, never a code that failed the check
  logic [Links-1:0] takers, senders;

  assign takers = !code[5] ? take_interrupts_i : acknowledged_i[code[4:0]] ? take_acknowledges_i : '0;
  assign senders = !code[5] ? send_interrupts_i : send_acknowledges_i;

  assign is_time = code[7:6] == 2'b00 && |(from & time_masters_i);
  assign relay_time = is_time && code[5:0] == time_o + 1'b1;
  // Bit 5 marks an acknowledgement, which needs its interrupt pending; an interrupt needs it not
  // to be. That stops codes from circling in a network with loops.
  assign relay_interrupt = code[7:6] == 2'b10 && |(from & takers) && code[5] == pending_o[code[4:0]];

  // In place of 32 timers, each interrupt has the time it came, and one is examined every cycle.
  logic [4:0] raised_at_q[32];
  logic [4:0] now_q, examined_q;

  always_ff @(posedge clk_i) begin
    if (is_time) time_o <= code[5:0];
    if (relay_time) relayed_time_q <= code[5:0];

    if (interrupt_tick_i) now_q <= now_q + 1'b1;
    examined_q <= examined_q + 1'b1;
    if (now_q - raised_at_q[examined_q] >= ExpiryTicks) pending_o[examined_q] <= 1'b0;
    if (relay_interrupt) begin
      pending_o[code[4:0]]   <= !code[5];
      raised_at_q[code[4:0]] <= now_q;
    end

    if (rst_i || clear_time_i) time_o <= '0;
    if (rst_i) begin
      pending_o <= '0;
      now_q <= '0;
      examined_q <= '0;
    end
  end

  for (genvar link = 0; link < Links; link++) begin : g_link
    spw_router_code_queue #(
        .Rev1(Rev1)
    ) u_queue (
        .clk_i,
        .clear_i        (rst_i || !connected_i[link]),
        .time_push_i    (relay_time && !from[link]),
        .time_i         (relayed_time_q),
        .interrupt_push_i(relay_interrupt && !from[link] && senders[link]),
        .interrupt_i    (code[5:0]),
        .valid_o        (tx_valid_o[link]),
        .code_o         (tx_code_o[link*8+:8]),
        .ready_i        (tx_ready_i[link])
    );
  end
endmodule
