// Adds up samples. Address 0 is the sum, which a write replaces.
module adder (
    input  logic        clk,
    input  logic        rst_n,
    input  logic        adc_strobe,
    input  logic [11:0] adc_sample,
    input  logic [ 7:0] bus_addr,
    input  logic        bus_rd,
    input  logic        bus_wr,
    input  logic [31:0] bus_wdata,
    output logic [31:0] bus_rdata
);
  logic [31:0] sum_q;

  assign bus_rdata = bus_rd && bus_addr == 0 ? sum_q : 0;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) sum_q <= 0;
    else if (bus_wr && bus_addr == 0) sum_q <= bus_wdata;
    else if (adc_strobe) sum_q <= sum_q + 32'(adc_sample);
  end
endmodule
