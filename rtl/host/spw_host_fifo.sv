// A one-clock FIFO whose first word falls through. The user never overfills or overdraws it.
//
// level_o counts a word from the cycle after its push, and the word is on data_o one cycle later.
module spw_host_fifo #(
  parameter int unsigned Width = 32,
  parameter int unsigned DepthLog2 = 2
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               clear_i,
  input  logic               push_i,
  input  logic [Width-1:0]   data_i,
  input  logic               pop_i,
  output logic [Width-1:0]   data_o,
  output logic               valid_o,
  output logic [DepthLog2:0] level_o
);

  logic [DepthLog2:0] write_q, read_q, read_d;

  assign read_d  = clear_i ? write_q : read_q + (DepthLog2 + 1)'(pop_i);
  assign level_o = write_q - read_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      write_q <= '0;
      read_q  <= '0;
      valid_o <= 1'b0;
    end else begin
      if (push_i && !clear_i) write_q <= write_q + 1'b1;
      read_q  <= read_d;
      valid_o <= read_d != write_q;
    end
  end

  spw_ram #(.Width(Width), .AddrWidth(DepthLog2)) u_ram (
    .wr_clk_i (clk_i),
    .wr_en_i  (push_i),
    .wr_addr_i(write_q[DepthLog2-1:0]),
    .wr_data_i(data_i),
    .rd_clk_i (clk_i),
    .rd_addr_i(read_d[DepthLog2-1:0]),
    .rd_data_o(data_o)
  );

endmodule
