// Port 0: an RMAP target that turns commands into accesses to the register map.
module spw_router_config_port #(
    parameter logic [7:0] LogicalAddress = 8'hFE,
    parameter logic [7:0] Key            = 8'h01
) (
    input logic clk_i,
    input logic rst_ni,

    input  logic       command_valid_i,
    input  logic [8:0] command_data_i,
    output logic       command_ready_o,
    output logic       reply_valid_o,
    output logic [8:0] reply_data_o,
    input  logic       reply_ready_i,

    // The module addressed; its size in bytes, 0 if there is none; and whether it takes writes.
    output logic [ 7:0] module_o,
    input  logic [10:0] size_i,
    input  logic        writable_i,

    output logic        strobe_o,
    output logic        write_o,
    output logic [ 7:0] word_o,
    output logic [ 3:0] select_o,
    output logic [31:0] data_o,
    input  logic [31:0] data_i,
    input  logic        acknowledge_i
);
  localparam logic [7:0] Success = 8'd0;
  localparam logic [7:0] WrongKey = 8'd3;
  localparam logic [7:0] NotAuthorised = 8'd10;
  localparam logic [7:0] WrongLogicalAddress = 8'd12;

  logic [7:0] logical_address, key, extended_address, status;
  logic [15:0] offset;
  logic [23:0] length;
  logic is_write, is_verified, increments, in_range, allowed;

  assign in_range = extended_address == '0 && offset < 16'(size_i) &&
      length <= 24'(11'(size_i - offset[10:0]));
  // Verify without write is a read-modify-write.
  assign allowed = in_range && increments && (is_write ? writable_i : !is_verified);
  assign status = logical_address != LogicalAddress ? WrongLogicalAddress :
      key != Key ? WrongKey : allowed ? Success : NotAuthorised;

  logic unused_reply, unused_request, unused_cycle, unused_done, unused_discarded;
  logic [7:0] unused_initiator, unused_address, unused_status;
  logic [29:0] unused_high;
  logic [1:0] unused_low;

  spw_rmap_target #(
      .DataWidth        (32),
      // The whole routing table fits in one verified write.
      .VerifyBufferBytes(1024),
      .BigEndian        (1'b0)
  ) u_target (
      .clk_i,
      .rst_ni,
      .rx_valid_i           (command_valid_i),
      .rx_ready_o           (command_ready_o),
      .rx_data_i            (command_data_i),
      .tx_valid_o           (reply_valid_o),
      .tx_ready_i           (reply_ready_i),
      .tx_data_o            (reply_data_o),
      .cmd_logical_address_o(logical_address),
      .cmd_code_o           ({is_write, is_verified, unused_reply, increments}),
      .cmd_key_o            (key),
      .cmd_initiator_o      (unused_initiator),
      .cmd_address_o        ({extended_address, unused_address, module_o, offset}),
      .cmd_length_o         (length),
      .auth_req_o           (unused_request),
      .auth_ack_i           (1'b1),
      .auth_status_i        (status),
      .wb_cyc_o             (unused_cycle),
      .wb_stb_o             (strobe_o),
      .wb_we_o              (write_o),
      .wb_adr_o             ({unused_high, word_o, unused_low}),
      .wb_sel_o             (select_o),
      .wb_dat_o             (data_o),
      .wb_dat_i             (data_i),
      .wb_ack_i             (acknowledge_i),
      .wb_err_i             (1'b0),
      .done_o               (unused_done),
      .status_o             (unused_status),
      .discarded_o          (unused_discarded)
  );
endmodule
