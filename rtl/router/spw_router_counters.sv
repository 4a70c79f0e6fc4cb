// Eight wrapping 32-bit event counters for each port, kept in one RAM.
//
// Each event steps a short free-running counter. A sweep visits one counter a cycle and adds to its
// total what the short counter has gained since the last visit. An access waits for the sweep, so
// it sees the count of that moment, and counts on from what it writes.
module spw_router_counters #(
    parameter bit [31:0] Ports = 13
) (
    input logic clk_i,
    input logic rst_i,

    // Bit kind * Ports + port.
    input logic [8*Ports-1:0] events_i,

    // Counter 8 * port + kind is on `count_o` while `found_o` is high, and becomes `count_i` then
    // if `write_i` is. A port that does not exist is found at once, and counts 0.
    input  logic [ 7:0] index_i,
    input  logic        write_i,
    input  logic [31:0] count_i,
    output logic        found_o,
    output logic [31:0] count_o
);
  localparam bit [31:0] Counters = 8 * Ports;
  // Enough for an event in every cycle of a sweep.
  localparam bit [31:0] ShortWidth = $clog2(Counters + 1);

  wire [8*ShortWidth-1:0] shorts[Ports];

  for (genvar port = 0; port < Ports; port++) begin : g_port
    logic [8*ShortWidth-1:0] short_q;

    always_ff @(posedge clk_i) begin
      for (int kind = 0; kind < 8; kind++) begin
        if (events_i[kind*Ports+port]) begin
          short_q[kind*ShortWidth+:ShortWidth] <= short_q[kind*ShortWidth+:ShortWidth] + 1'b1;
        end
      end
      if (rst_i) short_q <= '0;
    end

    assign shorts[port] = short_q;
  end

  logic [7:0] read_q, write_q;
  logic [8*ShortWidth-1:0] port_shorts;
  logic [ShortWidth-1:0] short_now_q, short_before, gained;
  logic [31:0] total_before, total;
  // The first sweep after reset clears the RAM. It ends before the routing table lets a packet in.
  logic swept_q, stored_q;
  logic [31+ShortWidth:0] stored;
  logic here;

  assign port_shorts = shorts[read_q[3+:$clog2(Ports)]];

  always_ff @(posedge clk_i) begin
    for (int kind = 0; kind < 8; kind++) begin
      if (read_q[2:0] == 3'(kind)) short_now_q <= port_shorts[kind*ShortWidth+:ShortWidth];
    end
    write_q  <= read_q;
    stored_q <= swept_q;
    read_q   <= read_q + 1'b1;
    if (read_q == 8'(Counters - 1)) begin
      read_q  <= '0;
      swept_q <= 1'b1;
    end
    if (rst_i) begin
      read_q  <= '0;
      swept_q <= 1'b0;
    end
  end

  assign {short_before, total_before} = stored;
  assign gained = short_now_q - short_before;
  assign total = total_before + 32'(gained);
  assign here = index_i == write_q;
  assign found_o = here || 9'(index_i) >= 9'(Counters);
  assign count_o = here ? total : '0;

  spw_ram #(
      .Width    (32 + ShortWidth),
      .AddrWidth(8)
  ) u_totals (
      .wr_clk_i (clk_i),
      .wr_en_i  (1'b1),
      .wr_addr_i(write_q),
      .wr_data_i(stored_q ? {short_now_q, here && write_i ? count_i : total} : '0),
      .rd_clk_i (clk_i),
      .rd_addr_i(read_q),
      .rd_data_o(stored)
  );
endmodule
