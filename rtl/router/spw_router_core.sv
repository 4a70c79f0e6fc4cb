// The router without its external ports: the switch, the routing table, the configuration port,
// broadcast codes and counters. Bit 0 of each vector is port 1.
module spw_router_core #(
    parameter bit [31:0]   Ports          = 13,
    parameter bit [31:0]   Width          = 2,
    parameter bit          RoundRobin     = 1'b0,
    parameter logic [ 7:0] LogicalAddress = 8'hFE,
    parameter logic [ 7:0] Key            = 8'h01,
    parameter logic [31:0] TimeMasters    = 32'hFFFF_FFFF,
    parameter logic [ 7:0] Prescaler      = '0,
    parameter bit [31:0]   Lookups        = 1,
    parameter bit          Rev1           = 1'b0
) (
    input logic clk_i,
    // The same reset twice: synchronous, and from a register for the RMAP target.
    input logic rst_i,
    input logic rst_ni,
    input logic enable_10mhz_i,

    input  logic [      Ports-2:0] connected_i,
    input  logic [      Ports-2:0] rx_valid_i,
    input  logic [(Ports-1)*9-1:0] rx_data_i,
    output logic [      Ports-2:0] rx_ready_o,
    output logic [      Ports-2:0] tx_valid_o,
    output logic [(Ports-1)*9-1:0] tx_data_o,
    input  logic [      Ports-2:0] tx_ready_i,

    input  logic [      Ports-2:0] rx_code_valid_i,
    input  logic [(Ports-1)*8-1:0] rx_code_i,
    output logic [      Ports-2:0] rx_code_ready_o,
    output logic [      Ports-2:0] tx_code_valid_o,
    output logic [(Ports-1)*8-1:0] tx_code_o,
    input  logic [      Ports-2:0] tx_code_ready_i,

    output logic [      Ports-2:0] disable_o,
    output logic [      Ports-2:0] inject_o,
    output logic [(Ports-1)*4-1:0] inject_kind_o,
    output logic [(Ports-1)*8-1:0] prescaler_o,
    input  logic [(Ports-1)*4-1:0] faults_i,
    input  logic [      Ports-2:0] link_error_i,
    output logic [      Ports-2:0] link_start_o,
    output logic [      Ports-2:0] auto_start_o,
    output logic [      Ports-2:0] port_reset_o,
    input  logic [(Ports-1)*8-1:0] link_status_i,

    output logic [Ports*64-1:0] routes_o
);
  logic command_valid, command_ready, reply_valid, reply_ready;
  logic [8:0] command_data, reply_data;
  logic table_ready;
  logic [Lookups*8-1:0] route_address;
  logic [Lookups*Ports-1:0] route_mask;
  logic [Lookups*3-1:0] route_flags;
  logic [23:0] timeout, interrupt_timer;
  logic [Ports-1:0] timeout_ports;
  logic timeout_set, timeout_tick, interrupt_timer_set, interrupt_tick;
  logic [Ports-1:0] got_byte, got_packet, sent_byte, sent_packet;
  logic [Ports-1:0] bad_address, timed_out, dropped_packet;

  spw_router_fabric #(
      .Ports     (Ports),
      .Width     (Width),
      .RoundRobin(RoundRobin),
      .Lookups   (Lookups),
      .Rev1      (Rev1)
  ) u_fabric (
      .clk_i,
      .rst_i,
      .connected_i     ({connected_i, 1'b1}),
      .rx_valid_i      ({rx_valid_i, reply_valid}),
      .rx_data_i       ({rx_data_i, reply_data}),
      .rx_ready_o      ({rx_ready_o, reply_ready}),
      .tx_valid_o      ({tx_valid_o, command_valid}),
      .tx_data_o       ({tx_data_o, command_data}),
      .tx_ready_i      ({tx_ready_i, command_ready}),
      .table_ready_i   (table_ready),
      .address_o       (route_address),
      .entry_mask_i    (route_mask),
      .entry_flags_i   (route_flags),
      .timeout_tick_i  (timeout_tick ? timeout_ports : '0),
      .routes_o,
      .got_byte_o      (got_byte),
      .got_packet_o    (got_packet),
      .sent_byte_o     (sent_byte),
      .sent_packet_o   (sent_packet),
      .bad_address_o   (bad_address),
      .timed_out_o     (timed_out),
      .dropped_packet_o(dropped_packet)
  );

  logic [7:0] module_number, word;
  logic [10:0] module_size;
  logic module_writable, strobe, write, acknowledge;
  logic [3:0] select;
  logic [31:0] write_data, read_data;

  spw_router_config_port #(
      .LogicalAddress(LogicalAddress),
      .Key           (Key)
  ) u_config_port (
      .clk_i,
      .rst_ni,
      .command_valid_i(command_valid),
      .command_data_i (command_data),
      .command_ready_o(command_ready),
      .reply_valid_o  (reply_valid),
      .reply_data_o   (reply_data),
      .reply_ready_i  (reply_ready),
      .module_o       (module_number),
      .size_i         (module_size),
      .writable_i     (module_writable),
      .strobe_o       (strobe),
      .write_o        (write),
      .word_o         (word),
      .select_o       (select),
      .data_o         (write_data),
      .data_i         (read_data),
      .acknowledge_i  (acknowledge)
  );

  logic entry_write, counter_write, counter_found;
  logic [34:0] new_entry, entry;
  logic [31:0] new_counter, counter, pending, acknowledged;
  logic [Ports-2:0] time_masters, take_interrupts, send_interrupts, take_acknowledges, send_acknowledges;
  logic [5:0] last_time;

  spw_router_registers #(
      .Ports      (Ports),
      .TimeMasters(TimeMasters),
      .Prescaler  (Prescaler),
      .Rev1       (Rev1)
  ) u_registers (
      .clk_i,
      .rst_i,
      .module_i         (module_number),
      .size_o           (module_size),
      .writable_o       (module_writable),
      .strobe_i         (strobe),
      .write_i          (write),
      .word_i           (word[2:0]),
      .select_i         (select),
      .data_i           (write_data),
      .data_o           (read_data),
      .acknowledge_o    (acknowledge),
      .entry_write_o    (entry_write),
      .entry_o          (new_entry),
      .entry_i          (entry),
      .counter_write_o  (counter_write),
      .counter_o        (new_counter),
      .counter_found_i  (counter_found),
      .counter_i        (counter),
      .disable_o,
      .inject_o,
      .inject_kind_o,
      .prescaler_o,
      .connected_i,
      .faults_i,
      .time_masters_o   (time_masters),
      .link_start_o,
      .auto_start_o,
      .port_reset_o,
      .link_status_i,
      .take_interrupts_o  (take_interrupts),
      .send_interrupts_o  (send_interrupts),
      .take_acknowledges_o(take_acknowledges),
      .send_acknowledges_o(send_acknowledges),
      .acknowledged_o   (acknowledged),
      .time_i           (last_time),
      .timeout_o        (timeout),
      .timeout_set_o    (timeout_set),
      .timeout_ports_o  (timeout_ports),
      .interrupt_timer_o(interrupt_timer),
      .interrupt_timer_set_o(interrupt_timer_set),
      .pending_i        (pending)
  );

  spw_router_table #(
      .Ports  (Ports),
      .Lookups(Lookups),
      .Rev1   (Rev1)
  ) u_table (
      .clk_i,
      .rst_i,
      .ready_o  (table_ready),
      .address_i(route_address),
      .mask_o   (route_mask),
      .flags_o  (route_flags),
      .index_i  (word),
      .write_i  (entry_write),
      .entry_i  (new_entry),
      .entry_o  (entry)
  );

  spw_router_counters #(
      .Ports(Ports)
  ) u_counters (
      .clk_i,
      .rst_i,
      .events_i({
        dropped_packet,
        timed_out,
        bad_address,
        {link_error_i, 1'b0},
        sent_packet,
        got_packet,
        sent_byte,
        got_byte
      }),
      .index_i(word),
      .write_i(counter_write),
      .count_i(new_counter),
      .found_o(counter_found),
      .count_o(counter)
  );

  spw_router_interval u_timeout_interval (
      .clk_i,
      .enable_10mhz_i,
      .microseconds_i(timeout),
      .restart_i     (timeout_set),
      .tick_o        (timeout_tick)
  );

  spw_router_interval u_interrupt_interval (
      .clk_i,
      .enable_10mhz_i,
      .microseconds_i(interrupt_timer),
      .restart_i     (interrupt_timer_set),
      .tick_o        (interrupt_tick)
  );

  spw_router_broadcast #(
      .Links(Ports - 1),
      .Rev1 (Rev1)
  ) u_broadcast (
      .clk_i,
      .rst_i,
      .connected_i,
      .rx_valid_i       (rx_code_valid_i),
      .rx_code_i,
      .rx_ready_o       (rx_code_ready_o),
      .tx_valid_o       (tx_code_valid_o),
      .tx_code_o,
      .tx_ready_i       (tx_code_ready_i),
      .time_masters_i   (time_masters),
      .time_o           (last_time),
      .clear_time_i     (port_reset_o != '0),
      .take_interrupts_i  (take_interrupts),
      .send_interrupts_i  (send_interrupts),
      .take_acknowledges_i(take_acknowledges),
      .send_acknowledges_i(send_acknowledges),
      .acknowledged_i   (acknowledged),
      .interrupt_tick_i (interrupt_tick),
      .pending_o        (pending)
  );
endmodule
