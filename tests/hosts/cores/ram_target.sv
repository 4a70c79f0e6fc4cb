// An RMAP target whose memory port has no acknowledge: it takes read data two cycles after a read.
// With `fault`, it takes it after one.
module ram_target (
  input  logic        clk, rst_n, din, sin, fault,
  output logic        dout, sout, ram_en, ram_we,
  output logic [31:0] ram_addr, ram_wdata,
  input  logic [31:0] ram_rdata
);
  logic [8:0] received, to_send;
  logic [39:0] address;
  logic [1:0] waited;
  logic write, read, full, empty, strobe, is_done;
  link u_link (.*, .start(1'b1), .running());
  spw_rmap_target #(.VerifyBufferBytes(16)) u_target (
    .clk_i(clk), .rst_ni(rst_n), .rx_valid_i(!empty), .rx_ready_o(read), .rx_data_i(received),
    .tx_valid_o(write), .tx_ready_i(!full), .tx_data_o(to_send), .auth_ack_i(1'b1), .auth_status_i(8'd0),
    .wb_stb_o(strobe), .wb_we_o(ram_we), .wb_adr_o(address), .wb_dat_o(ram_wdata), .wb_dat_i(ram_rdata),
    .wb_ack_i(is_done), .wb_err_i(1'b0)
  );

  assign {ram_en, ram_addr, is_done} = {strobe && waited == 0, address[31:0], waited == 2 - 2'(fault)};
  always_ff @(posedge clk) waited <= rst_n && strobe && !is_done ? waited + 1 : 0;
endmodule
