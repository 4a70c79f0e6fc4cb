// Every example in one model, so that the tests build only one.
module examples (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [  7:0] fault_i,
    input  logic [  3:0] delay_i,
    input  logic         pipelined_i,
    output logic [  3:0] most_in_flight_o,
    output logic [  7:0] begins_o,
    input  logic         play_i,
    input  logic [  6:0] length_i,
    input  logic [ 63:0] bits_i,
    input  logic [ 63:0] marks_i,
    output logic [ 63:0] heard_o,
    input  logic         spare_i,
    input  logic [  7:0] value_i,
    output logic [  7:0] ticks_o,
    input  logic [127:0] huge_i,
    output logic [127:0] huge_o,
    input  logic         sbi_cs,
    input  logic [  7:0] sbi_addr,
    input  logic         sbi_rd,
    input  logic         sbi_wr,
    input  logic [ 31:0] sbi_wdata,
    output logic [ 31:0] sbi_rdata,
    output logic         sbi_ready,
    input  logic [  7:0] axi_awaddr,
    input  logic [  2:0] axi_awprot,
    input  logic         axi_awvalid,
    output logic         axi_awready,
    input  logic [ 63:0] axi_wdata,
    input  logic [  7:0] axi_wstrb,
    input  logic         axi_wvalid,
    output logic         axi_wready,
    output logic [  1:0] axi_bresp,
    output logic         axi_bvalid,
    input  logic         axi_bready,
    input  logic [  7:0] axi_araddr,
    input  logic         axi_arvalid,
    output logic         axi_arready,
    output logic [ 63:0] axi_rdata,
    output logic [  1:0] axi_rresp,
    output logic         axi_rvalid,
    input  logic         axi_rready,
    input  logic         mm_reset,
    input  logic [  3:0] mm_address,
    input  logic         mm_begintransfer,
    input  logic [  3:0] mm_byteenable,
    input  logic         mm_lock,
    input  logic         mm_chipselect,
    input  logic         mm_write,
    input  logic [ 31:0] mm_writedata,
    input  logic         mm_read,
    output logic [ 31:0] mm_readdata,
    output logic [  1:0] mm_response,
    output logic         mm_waitrequest,
    output logic         mm_readdatavalid,
    input  logic [ 31:0] st_in_data,
    input  logic [  2:0] st_in_channel,
    input  logic [  1:0] st_in_empty,
    input  logic         st_in_valid,
    input  logic         st_in_startofpacket,
    input  logic         st_in_endofpacket,
    input  logic         st_in_error,
    output logic         st_in_ready,
    output logic [ 31:0] st_out_data,
    output logic [  2:0] st_out_channel,
    output logic [  1:0] st_out_empty,
    output logic         st_out_valid,
    output logic         st_out_startofpacket,
    output logic         st_out_endofpacket,
    output logic         st_out_error,
    input  logic         st_out_ready,
    input  logic [127:0] wide_in_data,
    input  logic [  2:0] wide_in_channel,
    input  logic [  3:0] wide_in_empty,
    input  logic         wide_in_valid,
    input  logic         wide_in_startofpacket,
    input  logic         wide_in_endofpacket,
    output logic         wide_in_ready,
    output logic [127:0] wide_out_data,
    output logic [127:0] wide_out_channel,
    output logic [  3:0] wide_out_empty,
    output logic         wide_out_valid,
    output logic         wide_out_startofpacket,
    output logic         wide_out_endofpacket,
    input  logic         wide_out_ready,
    input  logic         uart_rx,
    output logic         uart_tx,
    inout  wire          i2c_scl,
    inout  wire          i2c_sda,
    output logic         player_scl_o,
    output logic         player_sda_oe,
    input  logic         player_sda_i,
    input  logic [  7:0] gmii_rxd,
    input  logic         gmii_rx_dv,
    input  logic         gmii_rx_er,
    output logic         gmii_tx_er,
    output logic [  7:0] gmii_txd,
    output logic         gmii_tx_en,
    input  logic [  3:0] rgmii_rxd,
    input  logic         rgmii_rx_ctl,
    output logic         rgmii_txc,
    output logic [  3:0] rgmii_txd,
    output logic         rgmii_tx_ctl
);
  always_ff @(posedge spare_i or negedge rst_ni) ticks_o <= rst_ni ? ticks_o + 1 : 0;
  assign huge_o = ~huge_i;

  example_sbi u_sbi (
      .cs(sbi_cs), .addr(sbi_addr), .rd(sbi_rd), .wr(sbi_wr), .wdata(sbi_wdata), .rdata(sbi_rdata),
      .ready(sbi_ready), .*
  );
  example_axi_lite u_axi (
      .awaddr(axi_awaddr), .awprot(axi_awprot), .awvalid(axi_awvalid), .awready(axi_awready),
      .wdata(axi_wdata), .wstrb(axi_wstrb), .wvalid(axi_wvalid), .wready(axi_wready),
      .bresp(axi_bresp), .bvalid(axi_bvalid), .bready(axi_bready), .araddr(axi_araddr),
      .arvalid(axi_arvalid), .arready(axi_arready), .rdata(axi_rdata), .rresp(axi_rresp),
      .rvalid(axi_rvalid), .rready(axi_rready), .*
  );
  example_avalon_mm u_mm (
      .reset(mm_reset), .address(mm_address), .begintransfer(mm_begintransfer),
      .byteenable(mm_byteenable), .chipselect(mm_chipselect), .write(mm_write),
      .writedata(mm_writedata), .read(mm_read), .readdata(mm_readdata), .response(mm_response),
      .waitrequest(mm_waitrequest), .readdatavalid(mm_readdatavalid), .*
  );
  example_avalon_st u_st (
      .in_data(st_in_data), .in_channel(st_in_channel), .in_empty(st_in_empty),
      .in_valid(st_in_valid), .in_startofpacket(st_in_startofpacket),
      .in_endofpacket(st_in_endofpacket), .in_ready(st_in_ready), .out_data(st_out_data),
      .out_channel(st_out_channel), .out_empty(st_out_empty), .out_valid(st_out_valid),
      .out_startofpacket(st_out_startofpacket), .out_endofpacket(st_out_endofpacket),
      .out_ready(st_out_ready), .in_error(st_in_error), .out_error(st_out_error), .*
  );
  example_avalon_st #(.Width(128), .EmptyWidth(4), .ChannelWidth(128)) u_wide (
      .in_data(wide_in_data), .in_channel(wide_in_channel), .in_empty(wide_in_empty),
      .in_valid(wide_in_valid), .in_startofpacket(wide_in_startofpacket),
      .in_endofpacket(wide_in_endofpacket), .in_ready(wide_in_ready), .out_data(wide_out_data),
      .out_channel(wide_out_channel), .out_empty(wide_out_empty), .out_valid(wide_out_valid),
      .out_startofpacket(wide_out_startofpacket), .out_endofpacket(wide_out_endofpacket),
      .out_ready(wide_out_ready), .in_error(1'b0), .out_error(), .*
  );
  example_uart u_uart (
      .rx(uart_rx), .tx(uart_tx), .*
  );
  example_i2c_slave u_i2c (
      .scl(i2c_scl), .sda(i2c_sda), .*
  );
  example_i2c_player u_player (
      .scl_o(player_scl_o), .sda_oe(player_sda_oe), .sda_i(player_sda_i), .*
  );
  example_gmii u_gmii (
      .rxd(gmii_rxd), .rx_dv(gmii_rx_dv), .txd(gmii_txd), .tx_en(gmii_tx_en),
      .rx_er(gmii_rx_er), .tx_er(gmii_tx_er), .*
  );
  example_rgmii u_rgmii (
      .rxd(rgmii_rxd), .rx_ctl(rgmii_rx_ctl), .txc(rgmii_txc), .txd(rgmii_txd),
      .tx_ctl(rgmii_tx_ctl), .*
  );
endmodule
