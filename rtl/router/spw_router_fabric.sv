// The wormhole switch: an input and an output for every port, the arbiter, and the crossbar.
//
// Each output has its own multiplexer, so packets to different outputs never slow one another.
module spw_router_fabric #(
    parameter int unsigned Ports      = 13,
    parameter int unsigned Width      = 2,
    parameter bit          RoundRobin = 1'b0
) (
    input logic clk_i,
    input logic rst_i,

    // Characters, nine bits for each port.
    input  logic [  Ports-1:0] connected_i,
    input  logic [  Ports-1:0] rx_valid_i,
    input  logic [Ports*9-1:0] rx_data_i,
    output logic [  Ports-1:0] rx_ready_o,
    output logic [  Ports-1:0] tx_valid_o,
    output logic [Ports*9-1:0] tx_data_o,
    input  logic [  Ports-1:0] tx_ready_i,

    // The routing table, which answers in the next cycle.
    input  logic             table_ready_i,
    output logic [      7:0] address_o,
    input  logic [Ports-1:0] route_mask_i,
    input  logic             route_group_i,
    input  logic             route_delete_i,
    input  logic             route_priority_i,

    input  logic [   Ports-1:0] timeout_tick_i,
    output logic [Ports*64-1:0] routes_o,

    // Events for the counters.
    output logic [Ports-1:0] got_byte_o,
    output logic [Ports-1:0] got_packet_o,
    output logic [Ports-1:0] sent_byte_o,
    output logic [Ports-1:0] sent_packet_o,
    output logic [Ports-1:0] bad_address_o,
    output logic [Ports-1:0] timed_out_o,
    output logic [Ports-1:0] dropped_packet_o
);
  localparam int unsigned IndexWidth = $clog2(Ports);

  logic [Ports-1:0] lookup, lookup_taken, looking, route_valid_q, route_mask;
  logic [Ports*8-1:0] headers;
  logic is_path_q;

  spw_router_collector #(
      .Ports(Ports)
  ) u_lookups (
      .clk_i,
      .rst_i,
      .valid_i(table_ready_i ? lookup : '0),
      .byte_i (headers),
      .taken_o(lookup_taken),
      .from_o (looking),
      .byte_o (address_o)
  );

  always_ff @(posedge clk_i) begin
    route_valid_q <= looking;
    is_path_q <= address_o[7:5] == '0;
  end

  // The configuration port does not read while it replies, so a reply to itself would block it.
  assign route_mask = route_mask_i & ~(Ports'(route_valid_q[0]));

  logic [Ports-1:0] request, group, high_priority, grant, grant_mask, busy_q, output_ready;
  logic [Ports-1:0] send, released, freed;
  logic [IndexWidth-1:0] visited;
  wire [Ports-1:0] masks[Ports];
  wire [Width*10-1:0] words[Ports];

  spw_router_arbiter #(
      .Ports     (Ports),
      .RoundRobin(RoundRobin)
  ) u_arbiter (
      .clk_i,
      .rst_i,
      .arrival_i     (route_valid_q),
      .request_i     (request),
      .group_i       (group),
      .priority_i    (high_priority),
      .busy_i        (busy_q),
      .connected_i,
      .visited_o     (visited),
      .visited_mask_i(masks[visited]),
      .grant_o       (grant),
      .grant_mask_o  (grant_mask)
  );

  always_ff @(posedge clk_i) busy_q <= rst_i ? '0 : (busy_q & ~freed) | grant_mask;

  for (genvar port = 0; port < Ports; port++) begin : g_port
    logic [Width-1:0] filled;
    logic [Width*9-1:0] word;
    logic [Width*10-1:0] owner_word;
    logic [IndexWidth-1:0] owner_q;

    assign headers[port*8+:8] = rx_data_i[port*9+:8];
    assign words[port] = {filled, word};
    assign routes_o[port*64+:32] = 32'(masks[port]);

    spw_router_input #(
        .Ports(Ports),
        .Width(Width)
    ) u_input (
        .clk_i,
        .rst_i,
        .rx_valid_i    (rx_valid_i[port]),
        .rx_data_i     (rx_data_i[port*9+:9]),
        .rx_ready_o    (rx_ready_o[port]),
        .lookup_o      (lookup[port]),
        .lookup_taken_i(lookup_taken[port]),
        .route_valid_i (route_valid_q[port]),
        .route_mask_i  (route_mask),
        .route_group_i,
        .route_delete_i(route_delete_i || is_path_q),
        .route_priority_i,
        .request_o     (request[port]),
        .mask_o        (masks[port]),
        .group_o       (group[port]),
        .priority_o    (high_priority[port]),
        .grant_i       (grant[port]),
        .grant_mask_i  (grant_mask),
        .connected_i,
        .output_ready_i(output_ready),
        .send_o        (send[port]),
        .filled_o      (filled),
        .word_o        (word),
        .release_o     (released[port]),
        .timeout_tick_i(timeout_tick_i[port]),
        .progress_o    (routes_o[port*64+32+:32]),
        .got_byte_o    (got_byte_o[port]),
        .got_packet_o  (got_packet_o[port]),
        .bad_address_o (bad_address_o[port]),
        .timed_out_o   (timed_out_o[port])
    );

    always_ff @(posedge clk_i) if (grant_mask[port]) owner_q <= visited;

    assign owner_word  = words[owner_q];
    assign freed[port] = busy_q[port] && released[owner_q];

    spw_router_output #(
        .Width(Width)
    ) u_output (
        .clk_i,
        .rst_i,
        .ready_o         (output_ready[port]),
        .send_i          (busy_q[port] && send[owner_q]),
        .filled_i        (owner_word[Width*9+:Width]),
        .word_i          (owner_word[Width*9-1:0]),
        .release_i       (freed[port]),
        .connected_i     (connected_i[port]),
        .tx_valid_o      (tx_valid_o[port]),
        .tx_data_o       (tx_data_o[port*9+:9]),
        .tx_ready_i      (tx_ready_i[port]),
        .sent_byte_o     (sent_byte_o[port]),
        .sent_packet_o   (sent_packet_o[port]),
        .dropped_packet_o(dropped_packet_o[port])
    );
  end
endmodule
