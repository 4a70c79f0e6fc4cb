// The input side of a port: has each header looked up, waits for its outputs, and then packs the
// packet into words for the crossbar.
//
// A word leaves as soon as every output is ready, full or not. A transfer of n characters takes
// n + 2 cycles, and in exchange no ready signal passes through the crossbar within a cycle.
module spw_router_input #(
    parameter bit [31:0] Ports = 13,
    parameter bit [31:0] Width = 2
) (
    input logic clk_i,
    input logic rst_i,

    // Characters from the port. The header stays on `rx_data_i` while it is looked up.
    input  logic       rx_valid_i,
    input  logic [8:0] rx_data_i,
    output logic       rx_ready_o,

    // The routing table. With `route_granted_i` the outputs are this input's already.
    output logic             lookup_o,
    input  logic             lookup_taken_i,
    input  logic             route_valid_i,
    input  logic [Ports-1:0] route_mask_i,
    input  logic             route_group_i,
    input  logic             route_delete_i,
    input  logic             route_priority_i,
    input  logic             route_granted_i,

    // The arbiter. `mask_o` holds the outputs asked for, and then those granted.
    output logic             request_o,
    output logic [Ports-1:0] mask_o,
    output logic             group_o,
    output logic             priority_o,
    input  logic             grant_i,
    input  logic [Ports-1:0] grant_mask_i,

    // The crossbar. `filled_o` marks the characters of `word_o` in use, from the lowest up.
    input  logic [  Ports-1:0] connected_i,
    input  logic [  Ports-1:0] output_ready_i,
    output logic               send_o,
    output logic [  Width-1:0] filled_o,
    output logic [Width*9-1:0] word_o,
    output logic               release_o,

    // Ten pulses in each time-out period, and none while the time-out is off.
    input logic timeout_tick_i,

    // The second word of this port's part of the router's `routes_o`.
    output logic [31:0] progress_o,

    // Events for the counters.
    output logic got_byte_o,
    output logic got_packet_o,
    output logic bad_address_o,
    output logic timed_out_o
);
  typedef enum logic [2:0] {
    Idle,
    Lookup,
    Wait,
    Forward,
    Discard
  } state_e;

  // The first tick may come at once, so it takes eleven to be sure of a whole period.
  localparam logic [3:0] TimeoutTicks = 4'd11;

  state_e state_q;
  logic ended_q;  // the word holds the packet's end marker
  logic [3:0] age_q;
  logic [7:0] packets_q;
  logic is_end, taken, stalled, has_room;

  // Waiting for a busy output is no stall: the packet in the way has a time-out of its own.
  assign stalled = state_q == Forward ? !send_o : request_o && group_o && !(|(mask_o & connected_i));
  assign timed_out_o = stalled && age_q == TimeoutTicks;
  assign release_o = timed_out_o || (send_o && ended_q);
  assign request_o = state_q == Wait;
  assign bad_address_o = route_valid_i && route_mask_i == '0;

  assign is_end = rx_data_i[8];
  assign has_room = !filled_o[Width-1] && !ended_q && !send_o && !timed_out_o;
  assign lookup_o = state_q == Idle && rx_valid_i && !is_end;
  assign rx_ready_o = (state_q == Idle && is_end) || (route_valid_i && route_delete_i) ||
      (state_q == Forward && has_room) || state_q == Discard;
  assign taken = rx_valid_i && rx_ready_o;
  assign got_byte_o = taken && !is_end;
  assign got_packet_o = taken && is_end && state_q != Idle;
  assign progress_o = {16'd0, packets_q, 6'd0, state_q == Forward, request_o};

  always_ff @(posedge clk_i) begin
    if (lookup_taken_i) begin
      state_q   <= Lookup;
      packets_q <= packets_q + 1'b1;
    end

    if (route_valid_i) begin
      mask_o <= route_mask_i;
      group_o <= route_group_i;
      priority_o <= route_priority_i;
      state_q <= bad_address_o ? Discard : route_granted_i ? Forward : Wait;
    end

    if (grant_i) begin
      mask_o  <= grant_mask_i;
      state_q <= Forward;
    end

    if (state_q == Forward && taken) begin
      for (int lane = 0; lane < Width; lane++) begin
        if (!filled_o[lane]) word_o[lane*9+:9] <= rx_data_i;
      end
      filled_o <= Width'({filled_o, 1'b1});
      ended_q  <= is_end;
    end

    send_o <= filled_o[0] && !send_o && !timed_out_o && &(output_ready_i | ~mask_o);
    if (send_o || timed_out_o) filled_o <= '0;

    if (release_o) begin
      ended_q <= 1'b0;
      state_q <= ended_q ? Idle : Discard;
    end

    if (state_q == Discard && got_packet_o) state_q <= Idle;

    if (!stalled) age_q <= '0;
    else if (timeout_tick_i) age_q <= age_q + 1'b1;

    if (rst_i) begin
      state_q  <= Idle;
      filled_o <= '0;
      ended_q  <= 1'b0;
      packets_q <= '0;
    end
  end
endmodule
