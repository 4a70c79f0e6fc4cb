// Wires from the bench's masters, or from a script, to the bench's memories; and a Wishbone slave.
module loops (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic [ 3:0] fault_i,
    input  logic        reset_i,
    input  logic [31:0] in_tdata,
    output logic [31:0] out_tdata,
    input  logic        in_tvalid,
    output logic        out_tvalid,
    input  logic        in_tlast,
    output logic        out_tlast,
    input  logic [ 3:0] in_tkeep,
    output logic [ 3:0] out_tkeep,
    input  logic [ 3:0] in_tstrb,
    output logic [ 3:0] out_tstrb,
    input  logic [ 1:0] in_tid,
    output logic [ 1:0] out_tid,
    input  logic        in_tuser,
    output logic        out_tuser,
    output logic        in_tready,
    input  logic        out_tready,
    input  logic [39:0] lite_awaddr,
    output logic [39:0] axi_awaddr,
    input  logic        lite_awvalid,
    output logic        axi_awvalid,
    input  logic [63:0] lite_wdata,
    output logic [63:0] axi_wdata,
    input  logic [ 7:0] lite_wstrb,
    output logic [ 7:0] axi_wstrb,
    input  logic        lite_wvalid,
    output logic        axi_wvalid,
    input  logic        lite_bready,
    output logic        axi_bready,
    input  logic [39:0] lite_araddr,
    output logic [39:0] axi_araddr,
    input  logic        lite_arvalid,
    output logic        axi_arvalid,
    input  logic        lite_rready,
    output logic        axi_rready,
    output logic        lite_awready,
    input  logic        axi_awready,
    output logic        lite_wready,
    input  logic        axi_wready,
    output logic [ 1:0] lite_bresp,
    input  logic [ 1:0] axi_bresp,
    output logic        lite_bvalid,
    input  logic        axi_bvalid,
    output logic        lite_arready,
    input  logic        axi_arready,
    output logic [63:0] lite_rdata,
    input  logic [63:0] axi_rdata,
    output logic [ 1:0] lite_rresp,
    input  logic [ 1:0] axi_rresp,
    output logic        lite_rvalid,
    input  logic        axi_rvalid,
    input  logic [15:0] mm_address,
    output logic [15:0] avalon_address,
    input  logic        mm_read,
    output logic        avalon_read,
    input  logic        mm_write,
    output logic        avalon_write,
    input  logic [31:0] mm_writedata,
    output logic [31:0] avalon_writedata,
    input  logic [ 3:0] mm_byteenable,
    output logic [ 3:0] avalon_byteenable,
    output logic [31:0] mm_readdata,
    input  logic [31:0] avalon_readdata,
    output logic        mm_waitrequest,
    input  logic        avalon_waitrequest,
    output logic        mm_readdatavalid,
    input  logic        avalon_readdatavalid,
    output logic [ 1:0] mm_response,
    input  logic [ 1:0] avalon_response,
    input  logic [ 7:0] plain_address,
    output logic [ 7:0] slow_address,
    input  logic        plain_read,
    output logic        slow_read,
    input  logic        plain_write,
    output logic        slow_write,
    input  logic [15:0] plain_writedata,
    output logic [15:0] slow_writedata,
    output logic [15:0] plain_readdata,
    input  logic [15:0] slow_readdata,
    output logic        plain_waitrequest,
    input  logic        slow_waitrequest,
    input  logic [15:0] set_awaddr,
    output logic [15:0] burst_awaddr,
    input  logic [ 7:0] set_awlen,
    output logic [ 7:0] burst_awlen,
    input  logic [ 2:0] set_awsize,
    output logic [ 2:0] burst_awsize,
    input  logic [ 1:0] set_awburst,
    output logic [ 1:0] burst_awburst,
    input  logic [ 1:0] set_awid,
    output logic [ 1:0] burst_awid,
    input  logic        set_awvalid,
    output logic        burst_awvalid,
    input  logic [31:0] set_wdata,
    output logic [31:0] burst_wdata,
    input  logic [ 3:0] set_wstrb,
    output logic [ 3:0] burst_wstrb,
    input  logic        set_wlast,
    output logic        burst_wlast,
    input  logic        set_wvalid,
    output logic        burst_wvalid,
    input  logic [15:0] set_araddr,
    output logic [15:0] burst_araddr,
    input  logic [ 7:0] set_arlen,
    output logic [ 7:0] burst_arlen,
    input  logic [ 1:0] set_arburst,
    output logic [ 1:0] burst_arburst,
    input  logic [ 1:0] set_arid,
    output logic [ 1:0] burst_arid,
    input  logic        set_arvalid,
    output logic        burst_arvalid,
    input  logic        set_rready,
    output logic        burst_rready,
    output logic        set_awready,
    input  logic        burst_awready,
    output logic        set_wready,
    input  logic        burst_wready,
    output logic        set_bvalid,
    input  logic        burst_bvalid,
    output logic [ 1:0] set_bid,
    input  logic [ 1:0] burst_bid,
    output logic        set_arready,
    input  logic        burst_arready,
    output logic        set_rvalid,
    input  logic        burst_rvalid,
    output logic [31:0] set_rdata,
    input  logic [31:0] burst_rdata,
    output logic        set_rlast,
    input  logic        burst_rlast,
    output logic [ 1:0] set_rid,
    input  logic [ 1:0] burst_rid,
    input  logic [15:0] pull_address,
    output logic [15:0] many_address,
    input  logic [ 2:0] pull_burstcount,
    output logic [ 2:0] many_burstcount,
    input  logic        pull_read,
    output logic        many_read,
    input  logic        pull_write,
    output logic        many_write,
    input  logic [31:0] pull_writedata,
    output logic [31:0] many_writedata,
    output logic [31:0] pull_readdata,
    input  logic [31:0] many_readdata,
    output logic        pull_waitrequest,
    input  logic        many_waitrequest,
    output logic        pull_readdatavalid,
    input  logic        many_readdatavalid,
    input  logic [ 7:0] use_addr,
    output logic [ 7:0] ram_addr,
    input  logic        use_we,
    output logic        ram_we,
    input  logic        use_re,
    output logic        ram_re,
    input  logic [ 1:0] use_be,
    output logic [ 1:0] ram_be,
    input  logic [15:0] use_wdata,
    output logic [15:0] ram_wdata,
    output logic [15:0] use_rdata,
    input  logic [15:0] ram_rdata,
    input  logic        wb_cyc,
    input  logic        wb_stb,
    input  logic        wb_we,
    input  logic [ 3:0] wb_adr,
    input  logic [ 1:0] wb_sel,
    input  logic [15:0] wb_dat_i,
    output logic [15:0] wb_dat_o,
    output logic        wb_ack,
    output logic        wb_err,
    output logic        wb_rty,
    input  logic        tap_cyc,
    input  logic        tap_stb,
    input  logic        tap_we,
    input  logic [ 3:0] tap_adr,
    input  logic [ 7:0] tap_dat_w,
    input  logic [ 7:0] tap_dat_r,
    input  logic        tap_ack,
    input  logic        tap_stall
);
  assign out_tdata = in_tdata;
  assign out_tvalid = in_tvalid && (fault_i != 6 || out_tready);
  assign out_tlast = in_tlast && fault_i != 7;
  assign out_tkeep = in_tkeep;
  assign out_tstrb = in_tstrb;
  assign out_tid = in_tid;
  assign out_tuser = in_tuser;
  assign in_tready = out_tready;
  assign axi_awaddr = lite_awaddr;
  assign axi_awvalid = lite_awvalid;
  assign axi_wdata = lite_wdata;
  assign axi_wstrb = lite_wstrb;
  assign axi_wvalid = lite_wvalid;
  assign axi_bready = lite_bready;
  assign axi_araddr = lite_araddr;
  assign axi_arvalid = lite_arvalid;
  assign axi_rready = lite_rready;
  assign lite_awready = axi_awready;
  assign lite_wready = axi_wready;
  assign lite_bresp = axi_bresp;
  assign lite_bvalid = axi_bvalid;
  assign lite_arready = axi_arready;
  assign lite_rdata = axi_rdata;
  assign lite_rresp = axi_rresp;
  assign lite_rvalid = axi_rvalid;
  assign avalon_address = mm_address;
  assign avalon_read = mm_read;
  assign avalon_write = mm_write;
  assign avalon_writedata = mm_writedata;
  assign avalon_byteenable = mm_byteenable;
  assign mm_readdata = avalon_readdata;
  assign mm_waitrequest = avalon_waitrequest;
  assign mm_readdatavalid = avalon_readdatavalid;
  assign mm_response = avalon_response;
  assign slow_address = plain_address;
  assign slow_read = plain_read;
  assign slow_write = plain_write;
  assign slow_writedata = plain_writedata;
  assign plain_readdata = slow_readdata;
  assign plain_waitrequest = slow_waitrequest;
  assign burst_awaddr = set_awaddr;
  assign burst_awlen = set_awlen;
  assign burst_awsize = set_awsize;
  assign burst_awburst = set_awburst;
  assign burst_awid = set_awid;
  assign burst_awvalid = set_awvalid;
  assign burst_wdata = set_wdata;
  assign burst_wstrb = set_wstrb;
  assign burst_wlast = set_wlast;
  assign burst_wvalid = set_wvalid;
  assign burst_araddr = set_araddr;
  assign burst_arlen = set_arlen;
  assign burst_arburst = set_arburst;
  assign burst_arid = set_arid;
  assign burst_arvalid = set_arvalid;
  assign burst_rready = set_rready;
  assign set_awready = burst_awready;
  assign set_wready = burst_wready;
  assign set_bvalid = burst_bvalid;
  assign set_bid = burst_bid;
  assign set_arready = burst_arready;
  assign set_rvalid = burst_rvalid;
  assign set_rdata = burst_rdata;
  assign set_rlast = burst_rlast;
  assign set_rid = burst_rid;
  assign many_address = pull_address;
  assign many_burstcount = pull_burstcount;
  assign many_read = pull_read;
  assign many_write = pull_write;
  assign many_writedata = pull_writedata;
  assign pull_readdata = many_readdata;
  assign pull_waitrequest = many_waitrequest;
  assign pull_readdatavalid = many_readdatavalid;
  assign ram_addr = use_addr;
  assign ram_we = use_we;
  assign ram_re = use_re;
  assign ram_be = use_be;
  assign ram_wdata = use_wdata;
  assign use_rdata = ram_rdata;

  // Fault 1: no answer. 2: err. 3: rty for every other access. 4: ack lingers. 5: ack and err.
  // For the stream, 6: tvalid waits for tready. 7: no tlast.
  logic [15:0] memory_q[16];
  logic answer_q, retry_q;

  assign wb_rty = answer_q && fault_i == 3 && retry_q;
  assign wb_err = answer_q && (fault_i == 2 || fault_i == 5);
  assign wb_ack = answer_q && fault_i != 1 && fault_i != 2 && !wb_rty;
  assign wb_dat_o = wb_ack ? memory_q[wb_adr] : 0;

  always_ff @(posedge clk_i) begin
    answer_q <= rst_ni && wb_cyc && wb_stb && (!answer_q || fault_i == 4);
    retry_q  <= !rst_ni || retry_q ^ answer_q;
    if (wb_ack && wb_we && wb_sel[0]) memory_q[wb_adr][7:0] <= wb_dat_i[7:0];
    if (wb_ack && wb_we && wb_sel[1]) memory_q[wb_adr][15:8] <= wb_dat_i[15:8];
  end
endmodule
