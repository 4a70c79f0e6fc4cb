// Everything that runs on the transmit bit clock, and the synchronisers that lead into it. Ports
// are on that clock unless their names say otherwise.
//
// Reset: rst_ni empties the FIFO. The rest is cleared when sys_sending_i falls.
module spw_transmitter #(
    parameter bit Ddr       = 0,
    parameter int AddrWidth = 5,
    parameter int FctBits   = 4
) (
    input  logic       rst_ni,
    input  logic       clk_i,
    input  logic       step_i,
    input  logic       rise_late_i,
    input  logic       fall_late_i,
    output logic       fast_o,              // asks for the run rate
    input  logic       sys_sending_i,
    input  logic       sys_running_i,
    input  logic       sys_time_request_i,
    input  logic [8:0] sys_time_code_i,
    output logic       time_done_o,
    input  logic [FctBits-1:0] rx_fcts_i,   // Gray count of FCTs received
    input  logic [2:0] rd_fcts_granted_i,   // Gray count of FCTs to send
    output logic [2:0] fcts_sent_o,         // Gray
    input  logic       wr_clk_i,
    input  logic       wr_write_i,
    input  logic [8:0] wr_data_i,
    input  logic       wr_flush_i,
    output logic       wr_full_o,
    output logic       null_sent_o,
    output logic       fct_sent_o,
    output logic [5:0] credit_o,
    output logic       has_credit_o,
    output logic       credit_error_o,
    output logic       data_o,
    output logic       strobe_o
);
  logic sending, running, time_request, nchar_valid, nchar_take, advance, active;
  logic [FctBits-1:0] fcts;
  logic [2:0] fcts_granted;
  logic [8:0] nchar;
  logic [1:0] pair;
  logic stopping_q = 1'b0;

  // These are synchronised even when the bit clock is the system clock, because a reset changes
  // them at any moment.
  spw_sync #(.Width(3)) u_control_sync (
      .clk_i,
      .rst_ni(1'b1),
      .d_i   ({sys_sending_i, sys_running_i, sys_time_request_i}),
      .q_o   ({sending, running, time_request})
  );

  spw_sync #(.Width(FctBits)) u_fcts_sync (
      .clk_i,
      .rst_ni(1'b1),
      .d_i   (rx_fcts_i),
      .q_o   (fcts)
  );

  spw_sync #(.Width(3)) u_granted_sync (
      .clk_i,
      .rst_ni(1'b1),
      .d_i   (rd_fcts_granted_i),
      .q_o   (fcts_granted)
  );

  // The run rate stays until the line has stopped, so a clock change-over cannot delay that.
  always_ff @(posedge clk_i) stopping_q <= fast_o && active;
  assign fast_o = running || stopping_q;

  spw_tx_queue #(.AddrWidth(AddrWidth)) u_queue (
      .rst_ni,
      .wr_clk_i,
      .wr_write_i,
      .wr_data_i,
      .wr_flush_i,
      .wr_full_o,
      .tx_clk_i    (clk_i),
      .tx_running_i(running),
      .tx_valid_o  (nchar_valid),
      .tx_data_o   (nchar),
      .tx_take_i   (nchar_take)
  );

  spw_tx_credit #(.FctBits(FctBits)) u_credit (
      .clk_i,
      .clear_i (!sending),
      .fcts_i  (fcts),
      .spend_i (nchar_take),
      .credit_o,
      .has_credit_o,
      .error_o (credit_error_o)
  );

  spw_tx_encoder u_encoder (
      .clk_i,
      .clear_i       (!sending),
      .running_i     (running),
      .advance_i     (advance),
      .pair_o        (pair),
      .null_sent_o,
      .fct_sent_o,
      .time_request_i(time_request),
      .time_code_i   (sys_time_code_i),
      .time_done_o,
      .fcts_granted_i(fcts_granted),
      .fcts_sent_o,
      .has_credit_i  (has_credit_o),
      .nchar_valid_i (nchar_valid),
      .nchar_i       (nchar),
      .nchar_take_o  (nchar_take)
  );

  spw_tx_line #(.Ddr(Ddr)) u_line (
      .clk_i,
      .step_i,
      .rise_late_i,
      .fall_late_i,
      .clear_i  (!sending),
      .pair_i   (pair),
      .advance_o(advance),
      .active_o (active),
      .data_o,
      .strobe_o
  );

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i) begin
    assert (fast_o || !nchar_take) else $error("an N-Char is sent at the start rate");
  end
`endif
endmodule
