// spw_ram under a Hamming code, which corrects one wrong bit in a word or in the read register.
// Nothing scrubs it: a word is mended when it is next written.
//
// Reset and timing: as spw_ram. The correction comes after the read register.
module spw_ram_hardened #(
    parameter int Width     = 8,  // up to 11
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
  if (Width > 11) begin : gen_bad_width
    `ifdef __ICARUS__ initial `endif
    $error("spw_ram_hardened: Width must be at most 11");
  end

  // A digit for each data bit: the check bits that cover it. No digit has fewer than two.
  localparam logic [43:0] Covers = 44'hFEDB7_CA9653;

  function automatic logic [3:0] check_bits(input logic [Width-1:0] data);
    check_bits = '0;
    for (int i = 0; i < Width; i++) check_bits = check_bits ^ (Covers[4*i+:4] & {4{data[i]}});
  endfunction

  logic [Width-1:0] stored;
  logic [3:0] stored_check, syndrome;

  spw_ram #(
      .Width    (Width + 4),
      .AddrWidth(AddrWidth)
  ) u_ram (
      .wr_clk_i,
      .wr_en_i,
      .wr_addr_i,
      .wr_data_i({check_bits(wr_data_i), wr_data_i}),
      .rd_clk_i,
      .rd_addr_i,
      .rd_data_o({stored_check, stored})
  );

  assign syndrome = stored_check ^ check_bits(stored);

  for (genvar i = 0; i < Width; i++) begin : gen_correct
    assign rd_data_o[i] = stored[i] ^ (syndrome == Covers[4*i+:4]);
  end
endmodule
