// Hands time-codes from the system clock to the transmitter. One more code can wait behind the one
// being sent; a newer one replaces it.
//
// Reset: rst_ni.
module spw_tx_time #(
    parameter bit Keep = 0  // hold a code offered outside Run
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       running_i,
    input  logic       tick_i,
    input  logic [8:0] code_i,
    output logic       ready_o,    // no code is waiting
    output logic       request_o,  // changes for each code; 0 outside Run
    output logic [8:0] code_o,     // at rest until tx_done_i matches request_o
    input  logic       tx_done_i
);
  logic [8:0] waiting_code_q;
  logic waiting_q, done, launch;

  spw_sync u_done_sync (
      .clk_i,
      .rst_ni,
      .d_i(tx_done_i),
      .q_o(done)
  );

  assign ready_o = !waiting_q;
  assign launch = waiting_q && running_i && request_o == done;

  always_ff @(posedge clk_i) begin
    if (tick_i) waiting_code_q <= code_i;
    if (launch) code_o <= waiting_code_q;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      waiting_q <= 1'b0;
      request_o <= 1'b0;
    end else begin
      waiting_q <= (Keep || running_i) && (tick_i || (waiting_q && !launch));
      request_o <= running_i && (request_o ^ launch);
    end
  end

`ifdef SPW_ASSERTIONS
  logic was_running_q;

  always_ff @(posedge clk_i) was_running_q <= running_i;

  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (was_running_q || !request_o) else $error("a time-code is requested outside Run");
      assert (Keep || was_running_q || !waiting_q) else $error("a time-code is kept outside Run");
    end
  end
`endif
endmodule
