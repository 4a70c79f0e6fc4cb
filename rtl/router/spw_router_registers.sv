// The register map behind the configuration port, as docs/reference/router.md lists it.
//
// An access is one aligned 32-bit word with the lowest address in bits 7:0. A write merges its
// bytes into the word as it reads, so the four bytes of a routing entry change together.
module spw_router_registers #(
    parameter bit [31:0]   Ports       = 13,
    parameter logic [31:0] TimeMasters = 32'hFFFF_FFFF,
    parameter logic [ 7:0] Prescaler   = '0,
    parameter bit          Rev1        = 1'b0
) (
    input logic clk_i,
    input logic rst_i,

    // The module that a command addresses, and what the access check needs to know of it.
    input  logic [ 7:0] module_i,
    output logic [10:0] size_o,
    output logic        writable_o,

    input  logic        strobe_i,
    input  logic        write_i,
    // Which word of a 32-byte module. The table and the counters take their index themselves.
    input  logic [ 2:0] word_i,
    input  logic [ 3:0] select_i,
    input  logic [31:0] data_i,
    output logic [31:0] data_o,
    output logic        acknowledge_o,

    output logic        entry_write_o,
    output logic [34:0] entry_o,
    input  logic [34:0] entry_i,

    output logic        counter_write_o,
    output logic [31:0] counter_o,
    input  logic        counter_found_i,
    input  logic [31:0] counter_i,

    // Port 1 is the lowest in each of these. The faults are pulses: ESC-ESC, ESC-EOP, ESC-EEP, parity.
    output logic [      Ports-2:0] disable_o,
    output logic [      Ports-2:0] inject_o,
    output logic [(Ports-1)*4-1:0] inject_kind_o,
    output logic [(Ports-1)*8-1:0] prescaler_o,
    input  logic [      Ports-2:0] connected_i,
    input  logic [(Ports-1)*4-1:0] faults_i,
    output logic [      Ports-2:0] time_masters_o,
    output logic [      Ports-2:0] link_start_o,
    output logic [      Ports-2:0] auto_start_o,
    output logic [      Ports-2:0] port_reset_o,
    input  logic [(Ports-1)*8-1:0] link_status_i,
    output logic [      Ports-2:0] take_interrupts_o,
    output logic [      Ports-2:0] send_interrupts_o,
    output logic [      Ports-2:0] take_acknowledges_o,
    output logic [      Ports-2:0] send_acknowledges_o,
    output logic [           31:0] acknowledged_o,

    input  logic [      5:0] time_i,
    output logic [     23:0] timeout_o,
    output logic             timeout_set_o,
    output logic [Ports-1:0] timeout_ports_o,
    output logic [     23:0] interrupt_timer_o,
    output logic             interrupt_timer_set_o,
    input  logic [     31:0] pending_i
);
  localparam logic [7:0] RoutingTable = 8'h00;
  localparam logic [7:0] PortControl = 8'h01;
  localparam logic [7:0] PortStatus = 8'h02;
  localparam logic [7:0] TimeCode = 8'h03;
  localparam logic [7:0] TimeMaster = 8'h04;
  localparam logic [7:0] Prescalers = 8'h05;
  localparam logic [7:0] RoutingFlags = 8'h10;
  localparam logic [7:0] Timeouts = 8'h11;
  localparam logic [7:0] Interrupts = 8'h12;
  localparam logic [7:0] Counters = 8'h13;
  localparam logic [7:0] LinkControl = 8'h14;  // these three with Rev1
  localparam logic [7:0] LinkStatus = 8'h15;
  localparam logic [7:0] InterruptMasks = 8'h16;

  logic in_rev1_module;
  logic [31:0] rev1_word;
  logic [Ports-2:0] interrupt_ports_q;

  assign in_rev1_module = Rev1 && module_i >= LinkControl && module_i <= InterruptMasks;

  always_comb begin
    case (module_i)
      RoutingTable, RoutingFlags, Counters: size_o = 11'd1024;
      PortControl, PortStatus, TimeCode, TimeMaster, Prescalers, Timeouts, Interrupts: size_o = 11'd32;
      default: size_o = in_rev1_module ? 11'd32 : '0;
    endcase
  end
  assign writable_o = module_i != PortStatus && module_i != TimeCode && !(Rev1 && module_i == LinkStatus);

  // A byte for each port. Port 0 and ports that do not exist have no registers.
  logic [255:0] controls, statuses, prescalers;
  logic [31:0] byte_mask, selected, merged;
  logic asked_q;  // the table has had its cycle to answer
  logic found, written, sets_timeout, sets_interrupt_timer;

  assign found = asked_q && !acknowledge_o && (module_i != Counters || counter_found_i);
  assign written = acknowledge_o && write_i;
  assign byte_mask = {{8{select_i[3]}}, {8{select_i[2]}}, {8{select_i[1]}}, {8{select_i[0]}}};
  assign selected = data_i & byte_mask;
  assign merged = selected | (data_o & ~byte_mask);

  assign sets_timeout = written && module_i == Timeouts && word_i == 0;
  assign sets_interrupt_timer = written && module_i == Interrupts && word_i == 0;

  assign entry_write_o = written && (module_i == RoutingTable || module_i == RoutingFlags);
  assign entry_o = module_i == RoutingTable ? {entry_i[34:32], merged} : {merged[2:0], entry_i[31:0]};
  assign counter_o = selected;
  assign counter_write_o = found && write_i && module_i == Counters;

  always_ff @(posedge clk_i) begin
    asked_q <= strobe_i && !acknowledge_o;
    acknowledge_o <= found;

    if (found) begin
      data_o <= '0;
      case (module_i)
        RoutingTable: data_o <= entry_i[31:0];
        RoutingFlags: data_o <= 32'(entry_i[34:32]);
        PortControl: data_o <= controls[{word_i, 5'd0}+:32];
        PortStatus: data_o <= statuses[{word_i, 5'd0}+:32];
        Prescalers: data_o <= prescalers[{word_i, 5'd0}+:32];
        TimeCode: if (word_i == 0) data_o <= 32'(time_i);
        TimeMaster: if (word_i == 0) data_o <= 32'({time_masters_o, 1'b0});
        Timeouts: begin
          if (word_i == 0) data_o <= 32'(timeout_o);
          if (word_i == 1) data_o <= 32'(timeout_ports_o);
        end
        Interrupts: begin
          if (word_i == 0) data_o <= 32'(interrupt_timer_o);
          if (word_i == 1) data_o <= 32'({interrupt_ports_q, 1'b0});
          if (word_i == 2) data_o <= pending_i;
        end
        default: data_o <= in_rev1_module ? rev1_word : counter_i;
      endcase
    end

    if (sets_timeout) timeout_o <= merged[23:0];
    if (sets_interrupt_timer) interrupt_timer_o <= merged[23:0];
    timeout_set_o <= sets_timeout || rst_i;
    interrupt_timer_set_o <= sets_interrupt_timer || rst_i;

    if (written) begin
      if (module_i == TimeMaster && word_i == 0) time_masters_o <= merged[Ports-1:1];
      if (module_i == Timeouts && word_i == 1) timeout_ports_o <= merged[Ports-1:0];
      if (module_i == Interrupts && word_i == 1) interrupt_ports_q <= merged[Ports-1:1];
    end

    if (rst_i) begin
      time_masters_o <= TimeMasters[Ports-1:1];
      timeout_o <= '0;
      timeout_ports_o <= '1;
      interrupt_timer_o <= 24'd1000;
      interrupt_ports_q <= '1;
    end
  end

  for (genvar port = 0; port < 32; port++) begin : g_port
    if (port == 0 || port >= Ports) begin : g_inert
      assign controls[port*8+:8]   = '0;
      assign statuses[port*8+:8]   = 8'(port == 0);
      assign prescalers[port*8+:8] = '0;
    end else begin : g_present
      localparam bit [31:0] Link = port - 1;
      localparam bit [31:0] Byte = port % 4;

      logic [5:0] control_q;
      logic [7:0] prescaler_q;
      logic [3:0] faults_q;
      logic injected_q, addressed;

      assign addressed = word_i == 3'(port / 4) && select_i[Byte];

      always_ff @(posedge clk_i) begin
        injected_q <= control_q[1];
        faults_q   <= faults_q | faults_i[Link*4+:4];
        if (found && addressed && module_i == PortStatus) faults_q <= faults_i[Link*4+:4];
        if (written && addressed) begin
          if (module_i == PortControl) control_q <= data_i[Byte*8+:6];
          if (module_i == Prescalers) prescaler_q <= data_i[Byte*8+:8];
        end
        if (rst_i) begin
          control_q <= '0;
          prescaler_q <= Prescaler;
          faults_q <= '0;
        end
      end

      assign disable_o[Link] = control_q[0];
      assign inject_o[Link] = control_q[1] && !injected_q;
      assign inject_kind_o[Link*4+:4] = control_q[5:2];
      assign prescaler_o[Link*8+:8] = prescaler_q;
      assign controls[port*8+:8] = {2'b00, control_q};
      assign statuses[port*8+:8] = {3'b000, faults_q, connected_i[Link]};
      assign prescalers[port*8+:8] = prescaler_q;
    end
  end

  if (Rev1) begin : g_rev1
    localparam bit [31:0] Links = Ports - 1;

    logic [255:0] link_controls, link_statuses, masks, words;
    logic [4*Links-1:0] allowed_q;  // the four masks of ports
    logic sets_mask;

    assign sets_mask = written && module_i == InterruptMasks;
    assign words = module_i == LinkControl ? link_controls : module_i == LinkStatus ? link_statuses : masks;
    assign rev1_word = words[{word_i, 5'd0}+:32];
    assign {send_acknowledges_o, take_acknowledges_o, send_interrupts_o, take_interrupts_o} =
        allowed_q & {4{interrupt_ports_q}};

    for (genvar mask = 0; mask < 4; mask++) begin : g_mask
      always_ff @(posedge clk_i) begin
        if (rst_i) allowed_q[mask*Links+:Links] <= '1;
        else if (sets_mask && word_i == 3'(mask)) allowed_q[mask*Links+:Links] <= merged[Links:1];
      end

      assign masks[mask*32+:32] = 32'({allowed_q[mask*Links+:Links], 1'b0});
    end

    always_ff @(posedge clk_i) begin
      if (rst_i) acknowledged_o <= '1;
      else if (sets_mask && word_i == 3'd4) acknowledged_o <= merged;
    end

    assign masks[255:128] = 128'(acknowledged_o);

    for (genvar port = 0; port < 32; port++) begin : g_port
      if (port == 0 || port >= Ports) begin : g_inert
        assign link_controls[port*8+:8] = '0;
        assign link_statuses[port*8+:8] = '0;
      end else begin : g_present
        localparam bit [31:0] Link = port - 1;
        localparam bit [31:0] Byte = port % 4;

        logic [1:0] starts_q;
        logic [4:0] causes_q;
        logic addressed, sets_control;

        assign addressed = word_i == 3'(port / 4) && select_i[Byte];
        assign sets_control = written && addressed && module_i == LinkControl;

        always_ff @(posedge clk_i) begin
          causes_q <= causes_q | link_status_i[Link*8+3+:5];
          if (found && addressed && module_i == LinkStatus) causes_q <= link_status_i[Link*8+3+:5];
          if (sets_control) starts_q <= data_i[Byte*8+:2];
          if (rst_i) begin
            starts_q <= 2'b10;
            causes_q <= '0;
          end
        end

        assign {auto_start_o[Link], link_start_o[Link]} = starts_q;
        assign port_reset_o[Link] = sets_control && data_i[Byte*8+2];
        assign link_controls[port*8+:8] = 8'(starts_q);
        assign link_statuses[port*8+:8] = {causes_q, link_status_i[Link*8+:3]};
      end
    end
  end else begin : g_2008
    logic unused_status;

    assign unused_status = ^link_status_i;
    assign {rev1_word, link_start_o, port_reset_o} = '0;
    assign {auto_start_o, acknowledged_o} = '1;
    assign {send_acknowledges_o, take_acknowledges_o, send_interrupts_o, take_interrupts_o} =
        {4{interrupt_ports_q}};
  end
endmodule
