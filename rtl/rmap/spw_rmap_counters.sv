// A bank of event counters that wrap, with one read port.
//
// The reset is asynchronous. clear_i zeroes every counter, and wins over an event in its cycle.
module spw_rmap_counters #(
  parameter bit [31:0] Counters = 13,  // up to 16
  parameter bit [31:0] Width    = 32
) (
  input  logic                clk_i,
  input  logic                rst_ni,
  input  logic                clear_i,
  input  logic [Counters-1:0] event_i,
  input  logic [3:0]          select_i,
  output logic [Width-1:0]    count_o    // zero where select_i names no counter
);

  // Reset reaches the counters as a clear, which FPGA flip-flops take without a LUT for each bit.
  logic clear_q;
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) clear_q <= 1'b1;
    else clear_q <= 1'b0;
  end

  logic [Width-1:0] counts[16];
  assign count_o = counts[select_i];

  for (genvar i = 0; i < 16; i++) begin : gen_counter
    if (i < Counters) begin : gen_present
      logic [Width-1:0] count_q;
      always_ff @(posedge clk_i) begin
        if (clear_q || clear_i) count_q <= '0;
        else if (event_i[i]) count_q <= count_q + Width'(1);
      end
      assign counts[i] = count_q;
    end else begin : gen_absent
      assign counts[i] = '0;
    end
  end

endmodule
