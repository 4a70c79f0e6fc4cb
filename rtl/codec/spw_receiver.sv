// The receive path: decoder and filter on the recovered clock, then the buffer and the granting of
// credit on the read clock. Ports are on the recovered clock unless their names say otherwise.
//
// Reset: rst_ni empties the buffer, and rx_rst_ni resets the rest of the recovered clock's domain.
module spw_receiver #(
    parameter bit Pipeline     = 0,
    parameter bit DiscardEmpty = 1,
    parameter bit SyncGranting = 0,  // the read clock is not the system clock
    parameter int AddrWidth    = 5,
    parameter int FctBits      = 4,
    parameter bit Rev1         = 0
) (
    input  logic               rst_ni,
    input  logic               clk_i,
    input  logic               rx_rst_ni,         // low between connections
    input  logic               data_i,
    input  logic               sys_listening_i,
    input  logic               sys_granting_i,
    input  logic [        2:0] tx_fcts_sent_i,    // Gray
    output logic [FctBits-1:0] fcts_o,            // Gray count of FCTs received
    output logic               time_valid_o,
    output logic [        7:0] time_code_o,
    output logic [        3:0] got_o,             // time-code, N-Char, FCT, NULL
    output logic [        4:0] errors_o,          // time-code, N-Char, credit, escape, parity
    output logic [        1:0] escape_kind_o,
    input  logic               rd_clk_i,
    input  logic               rd_read_i,
    input  logic [        4:0] rd_max_fcts_i,
    input  logic [AddrWidth:0] rd_level_i,
    output logic [        8:0] rd_data_o,
    output logic               rd_empty_o,
    output logic               rd_at_level_o,
    output logic [        5:0] rd_outstanding_o,
    output logic [        2:0] rd_fcts_granted_o  // Gray
);
  logic fct, nchar, time_code, control, write, granting;
  logic [7:0] bits;
  logic [5:0] nchars, nchars_seen;
  logic [AddrWidth:0] fill_n;
  logic [AddrWidth+1:0] level_sum;

  spw_rx_decoder #(.Pipeline(Pipeline)) u_decoder (
      .clk_i,
      .rst_ni        (rx_rst_ni),
      .data_i,
      .halt_i        (errors_o[4:2] != '0),
      .got_null_o    (got_o[0]),
      .parity_error_o(errors_o[0]),
      .escape_error_o(errors_o[1]),
      .escape_kind_o,
      .fct_o         (fct),
      .nchar_o       (nchar),
      .time_code_o   (time_code),
      .control_o     (control),
      .bits_o        (bits)
  );

  assign time_code_o = bits;

  spw_rx_filter #(
      .DiscardEmpty(DiscardEmpty),
      .FctBits     (FctBits),
      .Rev1        (Rev1)
  ) u_filter (
      .clk_i,
      .rst_ni           (rx_rst_ni),
      .fct_i            (fct),
      .nchar_i          (nchar),
      .time_code_i      (time_code),
      .control_i        (control),
      .sys_listening_i,
      .tx_fcts_sent_i,
      .write_o          (write),
      .time_code_o      (time_valid_o),
      .fcts_o,
      .nchars_o         (nchars),
      .got_fct_o        (got_o[1]),
      .got_nchar_o      (got_o[2]),
      .got_time_code_o  (got_o[3]),
      .credit_error_o   (errors_o[2]),
      .nchar_error_o    (errors_o[3]),
      .time_code_error_o(errors_o[4])
  );

  spw_rx_buffer #(.AddrWidth(AddrWidth)) u_buffer (
      .rst_ni,
      .rx_clk_i    (clk_i),
      .rx_rst_ni,
      .rx_write_i  (write),
      .rx_control_i(control),
      .rx_bits_i   (bits),
      .rd_clk_i,
      .rd_read_i,
      .rd_data_o,
      .rd_empty_o,
      .rd_fill_no  (fill_n)
  );

  // Adding the inverted fill carries exactly when the level is the greater.
  assign level_sum = {1'b0, rd_level_i} + {1'b0, fill_n};
  assign rd_at_level_o = !level_sum[AddrWidth+1];

  spw_sync #(.Width(6)) u_nchars_sync (
      .clk_i(rd_clk_i),
      .rst_ni,
      .d_i  (nchars),
      .q_o  (nchars_seen)
  );

  if (SyncGranting) begin : gen_sync_granting
    spw_sync u_granting_sync (
        .clk_i(rd_clk_i),
        .rst_ni,
        .d_i  (sys_granting_i),
        .q_o  (granting)
    );
  end else begin : gen_same_clock
    assign granting = sys_granting_i;
  end

  spw_rx_credit #(
      .Pipeline (Pipeline),
      .AddrWidth(AddrWidth)
  ) u_credit (
      .clk_i        (rd_clk_i),
      .clear_i      (!granting),
      .max_fcts_i   (rd_max_fcts_i),
      .fill_ni      (fill_n),
      .nchars_i     (nchars_seen),
      .outstanding_o(rd_outstanding_o),
      .granted_o    (rd_fcts_granted_o)
  );

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i or negedge rx_rst_ni) begin
    if (rx_rst_ni) begin
      assert (!(write && errors_o != '0)) else $error("an N-Char is stored after an error");
    end
  end
`endif
endmodule
