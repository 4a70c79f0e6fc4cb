// A small single-clock FIFO whose oldest entry is always on `data_o`.
//
// The memory has an asynchronous read, which maps to distributed RAM or registers. A push while
// full is ignored. `clear_i` is synchronous.
module spw_router_fifo #(
    parameter bit [31:0] Width     = 9,
    parameter bit [31:0] AddrWidth = 4
) (
    input  logic             clk_i,
    input  logic             clear_i,
    input  logic             push_i,
    input  logic [Width-1:0] data_i,
    output logic             ready_o,
    output logic             valid_o,
    output logic [Width-1:0] data_o,
    input  logic             pop_i
);
  logic [Width-1:0] memory_q[2**AddrWidth];
  // One bit longer than an address, to tell full from empty.
  logic [AddrWidth:0] write_q, read_q;

  assign ready_o = write_q != {~read_q[AddrWidth], read_q[AddrWidth-1:0]};
  assign valid_o = write_q != read_q;
  assign data_o  = memory_q[read_q[AddrWidth-1:0]];

  always_ff @(posedge clk_i) begin
    if (push_i && ready_o) begin
      memory_q[write_q[AddrWidth-1:0]] <= data_i;
      write_q <= write_q + 1'b1;
    end
    if (pop_i && valid_o) read_q <= read_q + 1'b1;
    if (clear_i) begin
      write_q <= '0;
      read_q  <= '0;
    end
  end
endmodule
