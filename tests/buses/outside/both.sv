// The two generated slaves in one model.
module both (
    input  logic        clk,
    input  logic        rst,
    input  logic        s_axil_awvalid, s_axil_wvalid, s_axil_bready, s_axil_arvalid, s_axil_rready,
    output logic        s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid,
    input  logic [ 3:0] s_axil_awaddr, s_axil_araddr, s_axil_wstrb,
    input  logic [ 2:0] s_axil_awprot, s_axil_arprot,
    input  logic [31:0] s_axil_wdata,
    output logic [31:0] s_axil_rdata,
    output logic [ 1:0] s_axil_bresp, s_axil_rresp,
    input  logic        avalon_read, avalon_write,
    output logic        avalon_waitrequest, avalon_readdatavalid, avalon_writeresponsevalid,
    input  logic [ 1:0] avalon_address,
    input  logic [ 3:0] avalon_byteenable,
    input  logic [31:0] avalon_writedata,
    output logic [31:0] avalon_readdata,
    output logic [ 1:0] avalon_response
);
  axi_block u_axi (.*);
  avalon_block u_avalon (.*);
endmodule
