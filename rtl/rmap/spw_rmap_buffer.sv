// Holds the data of a verified write, or the data and mask of a read-modify-write, until the
// packet has proved good, and then the old contents that a read-modify-write returns.
//
// One index serves every pass over the bytes: rewind_i sets it to zero and step_i moves it on.
// It has no reset: raise rewind_i before each pass.
module spw_rmap_buffer #(
  parameter bit [31:0] VerifyBufferBytes = 2048
) (
  input  logic        clk_i,
  input  logic        rewind_i,
  input  logic        step_i,
  input  logic        store_i,       // with step_i: byte_i replaces the byte at the index
  input  logic [7:0]  byte_i,
  input  logic [23:0] length_i,      // of this pass; the caller has checked that it fits
  output logic        at_end_o,

  output logic [7:0]  write_byte_o,  // the verified write's byte at the index
  output logic [7:0]  rmw_byte_o,    // the read-modify-write's byte at the index
  output logic [7:0]  rmw_mask_o     // the byte length_i places further on
);

  localparam bit [31:0] AddrWidth  = $clog2(VerifyBufferBytes);
  localparam bit [31:0] IndexWidth = (AddrWidth < 3 ? 3 : AddrWidth) + 1;

  logic [IndexWidth-1:0] index_d, index_q;
  assign index_d  = rewind_i ? '0 : index_q + IndexWidth'(step_i);
  assign at_end_o = 24'(index_q) == length_i;

  always_ff @(posedge clk_i) index_q <= index_d;

  logic store;
  assign store = step_i && store_i;

  // Reading at the next index hides the RAM's cycle of latency.
  spw_ram #(
    .Width    (8),
    .AddrWidth(AddrWidth)
  ) u_ram (
    .wr_clk_i (clk_i),
    .wr_en_i  (store),
    .wr_addr_i(index_q[AddrWidth-1:0]),
    .wr_data_i(byte_i),
    .rd_clk_i (clk_i),
    .rd_addr_i(index_d[AddrWidth-1:0]),
    .rd_data_o(write_byte_o)
  );

  // A merge needs two bytes at once, so the eight of a read-modify-write have their own store.
  logic [7:0] rmw_q[8];
  always_ff @(posedge clk_i) begin
    if (store) rmw_q[index_q[2:0]] <= byte_i;
  end

  logic [2:0] mask_index;
  assign mask_index = index_q[2:0] + length_i[2:0];
  assign rmw_byte_o = rmw_q[index_q[2:0]];
  assign rmw_mask_o = rmw_q[mask_index];

endmodule
