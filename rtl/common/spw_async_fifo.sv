// A FIFO of 2**AddrWidth words between two clocks. rd_data_o is valid while rd_empty_o is low.
// A write while full, or a read while empty, is ignored. It takes a word every write cycle and
// gives one every second read cycle: rd_empty_o is high for a cycle after each read.
//
// Reset:  asynchronous. Assert both resets together, and keep wr_en_i low as wr_rst_ni rises
//         unless that rise is synchronous to wr_clk_i.
// Timing: as spw_sync and spw_ram.
module spw_async_fifo #(
    parameter int Width     = 9,
    parameter int AddrWidth = 5
) (
    input  logic             wr_clk_i,
    input  logic             wr_rst_ni,
    input  logic             wr_en_i,
    input  logic [Width-1:0] wr_data_i,
    output logic             wr_full_o,
    input  logic             rd_clk_i,
    input  logic             rd_rst_ni,
    input  logic             rd_en_i,
    output logic [Width-1:0] rd_data_o,
    output logic             rd_empty_o
);
  if (AddrWidth < 2) begin : gen_bad_depth
    `ifdef __ICARUS__ initial `endif
    $error("spw_async_fifo: AddrWidth must be at least 2");
  end

  // Gray counts that are one lap apart differ in exactly their top two bits.
  localparam logic [AddrWidth:0] Lap = {2'b11, {(AddrWidth - 1) {1'b0}}};

  logic [AddrWidth:0] wr_count, wr_count_seen, rd_count, rd_count_seen;
  logic write, read;

  // The Gray code of the count modulo the depth.
  function automatic logic [AddrWidth-1:0] address(input logic [AddrWidth:0] count);
    address = {count[AddrWidth] ^ count[AddrWidth-1], count[AddrWidth-2:0]};
  endfunction

  assign wr_full_o = (wr_count ^ rd_count_seen) == Lap;
  assign write = wr_en_i && !wr_full_o;
  assign read = rd_en_i && !rd_empty_o;

  always_ff @(posedge rd_clk_i or negedge rd_rst_ni) begin
    if (!rd_rst_ni) rd_empty_o <= 1'b1;
    else rd_empty_o <= read || rd_count == wr_count_seen;
  end

  spw_gray_counter #(.Width(AddrWidth + 1)) u_wr_count (
      .clk_i  (wr_clk_i),
      .rst_ni (wr_rst_ni),
      .clear_i(1'b0),
      .count_i(write),
      .gray_o (wr_count)
  );

  spw_gray_counter #(.Width(AddrWidth + 1)) u_rd_count (
      .clk_i  (rd_clk_i),
      .rst_ni (rd_rst_ni),
      .clear_i(1'b0),
      .count_i(read),
      .gray_o (rd_count)
  );

  spw_sync #(.Width(AddrWidth + 1)) u_wr_count_sync (
      .clk_i (rd_clk_i),
      .rst_ni(rd_rst_ni),
      .d_i   (wr_count),
      .q_o   (wr_count_seen)
  );

  spw_sync #(.Width(AddrWidth + 1)) u_rd_count_sync (
      .clk_i (wr_clk_i),
      .rst_ni(wr_rst_ni),
      .d_i   (rd_count),
      .q_o   (rd_count_seen)
  );

  spw_ram #(
      .Width    (Width),
      .AddrWidth(AddrWidth)
  ) u_ram (
      .wr_clk_i,
      .wr_en_i  (write),
      .wr_addr_i(address(wr_count)),
      .wr_data_i,
      .rd_clk_i,
      .rd_addr_i(address(rd_count)),
      .rd_data_o
  );

`ifdef SPW_ASSERTIONS
  always @(posedge rd_clk_i or negedge rd_rst_ni) begin
    if (rd_rst_ni) begin
      assert (rd_empty_o || rd_count != wr_count_seen) else $error("an empty FIFO offers a word");
    end
  end
`endif
endmodule
