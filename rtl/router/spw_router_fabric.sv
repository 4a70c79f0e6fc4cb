// The wormhole switch: an input and an output for every port, the arbiter, and the crossbar.
//
// Each output has its own multiplexer, so packets to different outputs never slow one another.
module spw_router_fabric #(
    parameter bit [31:0] Ports      = 13,
    parameter bit [31:0] Width      = 2,
    parameter bit        RoundRobin = 1'b0,
    parameter bit [31:0] Lookups    = 1,
    parameter bit        Rev1       = 1'b0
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

    // The routing table, which answers each look-up in the next cycle. Flags are, from bit 0:
    // group, delete, priority.
    input  logic                     table_ready_i,
    output logic [    Lookups*8-1:0] address_o,
    input  logic [Lookups*Ports-1:0] entry_mask_i,
    input  logic [    Lookups*3-1:0] entry_flags_i,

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
  localparam bit [31:0] IndexWidth = $clog2(Ports);

  logic [Ports-1:0] lookup, lookup_taken, route_valid, served;
  logic [Ports*8-1:0] headers;
  logic [Ports-1:0] request, group, high_priority, grant, grant_mask, busy_q, output_ready;
  logic [Ports-1:0] send, released, freed, awaited, taken;
  logic [IndexWidth-1:0] visited;
  wire [Ports-1:0] masks[Ports];
  wire [Width*10-1:0] words[Ports];

  // Each look-up's answer.
  logic [Lookups-1:0] route_delete, route_granted;
  wire [Ports-1:0] route_masks[Lookups];
  wire [IndexWidth-1:0] route_inputs[Lookups];

  always_comb begin
    awaited = '0;
    for (int port = 0; port < Ports; port++) awaited |= masks[port] & {Ports{request[port]}};
  end

  for (genvar lane = 0; lane < Lookups; lane++) begin : g_lookup
    localparam bit [31:0] First = lane * Ports / Lookups;
    localparam bit [31:0] Inputs = (lane + 1) * Ports / Lookups - First;

    // Of packets looked up in one cycle, that of the lower port counts as the earlier.
    logic [Ports-1:0] claimed;

    always_comb begin
      claimed = busy_q | awaited;
      for (int earlier = 0; earlier < lane; earlier++) claimed |= route_masks[earlier];
    end

    spw_router_lookup #(
        .Ports (Ports),
        .First (First),
        .Inputs(Inputs)
    ) u_lookup (
        .clk_i,
        .rst_i,
        .request_i     (table_ready_i ? lookup[First+:Inputs] : '0),
        .header_i      (headers[First*8+:Inputs*8]),
        .taken_o       (lookup_taken[First+:Inputs]),
        .address_o     (address_o[lane*8+:8]),
        .entry_mask_i  (entry_mask_i[lane*Ports+:Ports]),
        .entry_group_i (entry_flags_i[lane*3]),
        .entry_delete_i(entry_flags_i[lane*3+1]),
        .claimed_i     (claimed),
        .answered_o    (route_valid[First+:Inputs]),
        .input_o       (route_inputs[lane]),
        .mask_o        (route_masks[lane]),
        .delete_o      (route_delete[lane]),
        .granted_o     (route_granted[lane])
    );

    assign served[First+:Inputs] = route_granted[lane] ? route_valid[First+:Inputs] : '0;
  end

  spw_router_arbiter #(
      .Ports     (Ports),
      .RoundRobin(RoundRobin),
      .Fair      (Rev1)
  ) u_arbiter (
      .clk_i,
      .rst_i,
      .arrival_i     (route_valid),
      .served_i      (served),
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

  always_comb begin
    taken = grant_mask;
    for (int lane = 0; lane < Lookups; lane++) begin
      if (route_granted[lane]) taken |= route_masks[lane];
    end
  end

  always_ff @(posedge clk_i) busy_q <= rst_i ? '0 : (busy_q & ~freed) | taken;

  for (genvar port = 0; port < Ports; port++) begin : g_port
    localparam bit [31:0] Lane = ((port + 1) * Lookups - 1) / Ports;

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
        .rx_valid_i      (rx_valid_i[port]),
        .rx_data_i       (rx_data_i[port*9+:9]),
        .rx_ready_o      (rx_ready_o[port]),
        .lookup_o        (lookup[port]),
        .lookup_taken_i  (lookup_taken[port]),
        .route_valid_i   (route_valid[port]),
        .route_mask_i    (route_masks[Lane]),
        .route_group_i   (entry_flags_i[Lane*3]),
        .route_delete_i  (route_delete[Lane]),
        .route_priority_i(entry_flags_i[Lane*3+2]),
        .route_granted_i (route_granted[Lane]),
        .request_o       (request[port]),
        .mask_o          (masks[port]),
        .group_o         (group[port]),
        .priority_o      (high_priority[port]),
        .grant_i         (grant[port]),
        .grant_mask_i    (grant_mask),
        .connected_i,
        .output_ready_i  (output_ready),
        .send_o          (send[port]),
        .filled_o        (filled),
        .word_o          (word),
        .release_o       (released[port]),
        .timeout_tick_i  (timeout_tick_i[port]),
        .progress_o      (routes_o[port*64+32+:32]),
        .got_byte_o      (got_byte_o[port]),
        .got_packet_o    (got_packet_o[port]),
        .bad_address_o   (bad_address_o[port]),
        .timed_out_o     (timed_out_o[port])
    );

    always_ff @(posedge clk_i) begin
      if (grant_mask[port]) owner_q <= visited;
      for (int lane = 0; lane < Lookups; lane++) begin
        if (route_granted[lane] && route_masks[lane][port]) owner_q <= route_inputs[lane];
      end
    end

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
