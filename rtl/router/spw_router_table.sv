// The routing table: 256 entries, each a mask of 32 outputs and three flags.
//
// Each look-up has a copy, and so has the configuration port, whose reads therefore stall nothing.
// An entry is written whole, in one cycle. After reset the table takes 256 cycles to fill itself.
module spw_router_table #(
    parameter bit [31:0] Ports   = 13,
    parameter bit [31:0] Lookups = 1,
    // Path entries are fixed, and only entry 0 leads to the configuration port (Rev.1 5.6.8.3).
    parameter bit        Rev1    = 1'b0
) (
    input  logic clk_i,
    input  logic rst_i,
    output logic ready_o,

    // Look-ups, answered in the next cycle.
    input  logic [    Lookups*8-1:0] address_i,
    output logic [Lookups*Ports-1:0] mask_o,
    output logic [    Lookups*3-1:0] flags_o,

    // The configuration port, which no command can reach before `ready_o`. Entries are
    // {flags, mask}, and a read is answered in the next cycle.
    input  logic [ 7:0] index_i,
    input  logic        write_i,
    input  logic [34:0] entry_i,
    output logic [34:0] entry_o
);
  logic [7:0] fill_q, index;
  logic [34:0] entry;
  logic [Ports-1:0] path_q;  // entry n of a port that exists selects port n
  logic [Ports-1:0] outputs;
  logic write;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {ready_o, fill_q} <= '0;
      path_q <= Ports'(1);
    end else if (!ready_o) begin
      {ready_o, fill_q} <= fill_q + 9'd1;
      path_q <= path_q << 1;
    end
  end

  assign write = (write_i && !(Rev1 && index_i < 8'd32)) || !ready_o;
  assign index = ready_o ? index_i : fill_q;
  assign entry = ready_o ? entry_i : 35'(path_q);
  assign outputs = entry[Ports-1:0] & ~(Ports'(Rev1 && ready_o));

  for (genvar lane = 0; lane < Lookups; lane++) begin : g_lookup
    spw_ram #(
        .Width    (Ports + 3),
        .AddrWidth(8)
    ) u_copy (
        .wr_clk_i (clk_i),
        .wr_en_i  (write),
        .wr_addr_i(index),
        .wr_data_i({entry[34:32], outputs}),
        .rd_clk_i (clk_i),
        .rd_addr_i(address_i[lane*8+:8]),
        .rd_data_o({flags_o[lane*3+:3], mask_o[lane*Ports+:Ports]})
    );
  end

  spw_ram #(
      .Width    (35),
      .AddrWidth(8)
  ) u_readable_copy (
      .wr_clk_i (clk_i),
      .wr_en_i  (write),
      .wr_addr_i(index),
      .wr_data_i(entry),
      .rd_clk_i (clk_i),
      .rd_addr_i(index_i),
      .rd_data_o(entry_o)
  );
endmodule
