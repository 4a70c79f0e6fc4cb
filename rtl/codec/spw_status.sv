// The status registers, on the system clock. They are made to be polled: the errors that ended a
// connection stay up for the whole of ErrorReset, and what has been received stays up until then.
//
// Reset: rst_ni.
module spw_status (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       listening_i,
    input  logic       running_i,
    input  logic       resetting_i,
    input  logic [6:0] errors_i,      // the low five in the order of STATUS
    input  logic [4:0] progress_i,
    output logic [6:0] errors_o,
    output logic [4:0] progress_o,
    output logic [3:0] run_errors_o   // one-cycle pulses: credit, escape, parity, disconnect
);
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) errors_o <= '0;
    else if (listening_i) errors_o <= errors_i;
  end

  // A reset holds the link in ErrorReset, which clears these on the next edge.
  always_ff @(posedge clk_i) begin
    progress_o   <= resetting_i ? '0 : progress_i;
    run_errors_o <= running_i ? {errors_i[4] || errors_i[3], errors_i[2:0]} : '0;
  end

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (!running_i || run_errors_o == '0) else $error("the link is still in Run after an error");
    end
  end
`endif
endmodule
