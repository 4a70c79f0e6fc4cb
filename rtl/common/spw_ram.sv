// A RAM with one write port and one read port, each on its own clock. The read is registered and
// happens every cycle. On one clock, reading the word being written gives its old value.
//
// Reset:  none.
// Timing: no path runs from wr_clk_i to rd_clk_i; users read only words that are at rest.
module spw_ram #(
    parameter int Width     = 8,
    parameter int AddrWidth = 5
) (
    input  logic                 wr_clk_i,
    input  logic                 wr_en_i,
    input  logic [AddrWidth-1:0] wr_addr_i,
    input  logic [    Width-1:0] wr_data_i,
    input  logic                 rd_clk_i,
    input  logic [AddrWidth-1:0] rd_addr_i,
    output logic [    Width-1:0] rd_data_o
);
  logic [Width-1:0] memory[2**AddrWidth];

  always_ff @(posedge wr_clk_i) begin
    if (wr_en_i) memory[wr_addr_i] <= wr_data_i;
  end

  always_ff @(posedge rd_clk_i) rd_data_o <= memory[rd_addr_i];
endmodule
