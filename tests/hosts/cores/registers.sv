// A Wishbone slave. 0: control (bit 0 starts), 4: status (running, full, not empty), 8: send, C: receive.
module registers (
  input  logic        clk, rst_n, din, sin,
  output logic        dout, sout,
  input  logic        wb_cyc_i, wb_stb_i, wb_we_i,
  input  logic [3:0]  wb_adr_i, wb_sel_i,
  input  logic [31:0] wb_dat_i,
  output logic [31:0] wb_dat_o,
  output logic        wb_ack_o,
  input  logic [1:0]  fault  // 1: writes a character twice; 2: never answers
);
  logic start, full, empty, running, is_taken;
  logic [8:0] received;
  assign is_taken = wb_cyc_i && wb_stb_i && !wb_ack_o;
  link u_link (
    .*, .to_send(wb_dat_i[8:0]), .read(is_taken && !wb_we_i && wb_adr_i == 4'hC),
    .write((fault == 1 ? wb_stb_i : is_taken) && wb_we_i && wb_adr_i == 4'h8)
  );

  always_ff @(posedge clk) begin
    wb_ack_o <= rst_n && is_taken && fault != 2;
    wb_dat_o <= wb_adr_i == 4'hC ? 32'(received) : 32'({!empty, full, running});
    if (is_taken && wb_we_i && wb_adr_i == 0) start <= wb_dat_i[0];
    if (!rst_n) start <= 1'b0;
  end
endmodule
