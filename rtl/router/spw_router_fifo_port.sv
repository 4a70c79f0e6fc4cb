// A port without a codec, for logic on the same chip. Everything is on the router's clock.
module spw_router_fifo_port (
    input logic clk_i,
    input logic rst_i,

    // The user's side.
    input  logic       connected_i,
    input  logic       in_valid_i,
    input  logic [8:0] in_data_i,
    output logic       in_ready_o,
    input  logic       in_code_valid_i,
    input  logic [7:0] in_code_i,
    output logic       in_code_ready_o,

    // The router's side.
    input  logic       disable_i,
    output logic       connected_o,
    output logic       rx_valid_o,
    output logic [8:0] rx_data_o,
    input  logic       rx_ready_i,
    output logic       rx_code_valid_o,
    output logic [7:0] rx_code_o,
    input  logic       rx_code_ready_i
);
  localparam logic [8:0] Eep = 9'h101;

  logic open_q;  // a packet has started to come in, and has not ended
  logic deaf_q;  // what comes in is dropped
  logic connected, cut, push, has_room;

  assign connected = connected_i && !disable_i;
  assign cut = open_q && deaf_q;
  assign push = cut || (in_valid_i && !deaf_q);
  assign in_ready_o = deaf_q ? !connected : has_room;
  assign in_code_ready_o = !rx_code_valid_o;

  spw_router_fifo #(
      .Width    (9),
      .AddrWidth(4)
  ) u_buffer (
      .clk_i,
      .clear_i(rst_i),
      .push_i (push),
      .data_i (cut ? Eep : in_data_i),
      .ready_o(has_room),
      .valid_o(rx_valid_o),
      .data_o (rx_data_o),
      .pop_i  (rx_ready_i)
  );

  always_ff @(posedge clk_i) begin
    connected_o <= connected;

    if (push && has_room) open_q <= !cut && !in_data_i[8];
    // What is still on offer when `connected_i` falls is taken first: it may have been received well.
    if (connected) deaf_q <= cut;
    else if (disable_i || !in_valid_i) deaf_q <= 1'b1;

    if (in_code_ready_o) begin
      rx_code_valid_o <= in_code_valid_i && connected;
      rx_code_o <= in_code_i;
    end else if (rx_code_ready_i) begin
      rx_code_valid_o <= 1'b0;
    end

    if (rst_i) begin
      open_q <= 1'b0;
      deaf_q <= 1'b1;
      rx_code_valid_o <= 1'b0;
    end
  end
endmodule
