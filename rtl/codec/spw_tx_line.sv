// Data-strobe coding and the output registers (ECSS-E-ST-50-12C 6.3).
//
// Starting from 0,0 the strobe is the inverse of the first bit of each pair and equal to the
// second. When cleared the line finishes its pair and then, if both wires are high, drops the
// strobe one bit before the data.
//
// Reset: none. An asynchronous one would move both wires at once, or one of them just as the other
// changes. A system reset raises clear_i instead, and the line stops in order from any state.
module spw_tx_line #(
    parameter bit Ddr = 0
) (
    input  logic       clk_i,
    input  logic       step_i,       // a bit (SDR) or a pair (DDR) ends with this cycle
    /* verilator lint_off UNUSEDSIGNAL */  // DDR only
    input  logic       rise_late_i,  // this cycle's high phase carries the second bit
    input  logic       fall_late_i,  // this cycle's low phase carries the second bit
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic       clear_i,      // stop the line
    input  logic [1:0] pair_i,
    output logic       advance_o,    // pair_i is taken
    output logic       active_o,     // there are edges still to come
    output logic       data_o,
    output logic       strobe_o
);
  logic [1:0] first_q = '0;  // data and strobe during the first bit
  logic second_q = 1'b0;  // both wires during the second

  always_ff @(posedge clk_i) begin
    if (advance_o) begin
      first_q  <= clear_i ? {second_q, 1'b0} : {pair_i[0], !pair_i[0]};
      second_q <= !clear_i && pair_i[1];
    end
  end

  assign active_o = first_q != '0;

  if (Ddr) begin : gen_ddr
    assign advance_o = step_i;

    spw_ddr_out u_data (
        .clk_i,
        .rise_i(rise_late_i ? second_q : first_q[1]),
        .fall_i(fall_late_i ? second_q : first_q[1]),
        .q_o   (data_o)
    );

    spw_ddr_out u_strobe (
        .clk_i,
        .rise_i(rise_late_i ? second_q : first_q[0]),
        .fall_i(fall_late_i ? second_q : first_q[0]),
        .q_o   (strobe_o)
    );
  end else begin : gen_sdr
    logic late_q = 1'b0;
    logic [1:0] wires_q = '0;

    always_ff @(posedge clk_i) begin
      if (step_i) begin
        late_q  <= !late_q;
        wires_q <= late_q ? {2{second_q}} : first_q;
      end
    end

    assign advance_o = step_i && late_q;
    assign {data_o, strobe_o} = wires_q;
  end

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i) begin
    assert (active_o || !second_q) else $error("both wires will rise together");
  end
`endif
endmodule
