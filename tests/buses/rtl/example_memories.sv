// Sixteen words behind each of three memory buses. `fault_i` makes a slave break one rule.

// `delay_i` is the number of wait states. Fault 1: never ready. 11: data while it is not selected.
module example_sbi (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic [ 7:0] fault_i,
    input  logic [ 3:0] delay_i,
    input  logic        cs,
    input  logic [ 7:0] addr,
    input  logic        rd,
    input  logic        wr,
    input  logic [31:0] wdata,
    output logic [31:0] rdata,
    output logic        ready
);
  logic [31:0] memory_q[16];
  logic [31:0] reads_q;
  logic [ 3:0] waited_q;

  assign ready = waited_q == delay_i && fault_i != 1;
  // Address 10 counts its own reads.
  assign rdata = !(cs && rd && ready) ? 32'(fault_i == 11) : addr[4] ? reads_q : memory_q[addr[3:0]];

  always_ff @(posedge clk_i) begin
    waited_q <= cs && !ready ? waited_q + 1 : 0;
    if (cs && wr && ready) memory_q[addr[3:0]] <= wdata;
    if (cs && rd && ready && addr[4]) reads_q <= reads_q + 1;
    if (!rst_ni) reads_q <= 0;
  end
endmodule

// Faults 1 to 5: no awready, wready, bvalid, arready, rvalid. 6: SLVERR. 15: bvalid and rvalid stuck high.
// 13: valid waits for ready. 9: read data counts up while it waits. 10: rvalid is high for one cycle.
module example_axi_lite (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic [ 7:0] fault_i,
    input  logic [ 7:0] awaddr,
    input  logic [ 2:0] awprot,
    input  logic        awvalid,
    output logic        awready,
    input  logic [63:0] wdata,
    input  logic [ 7:0] wstrb,
    input  logic        wvalid,
    output logic        wready,
    output logic [ 1:0] bresp,
    output logic        bvalid,
    input  logic        bready,
    input  logic [ 7:0] araddr,
    input  logic        arvalid,
    output logic        arready,
    output logic [63:0] rdata,
    output logic [ 1:0] rresp,
    output logic        rvalid,
    input  logic        rready
);
  logic [63:0] memory_q[16];
  logic [63:0] data_q;
  logic [ 7:0] lanes_q;
  logic [ 3:0] address_q;
  logic [ 2:0] protection_q;
  logic has_address_q, has_data_q, has_read_q;

  assign awready = !has_address_q && fault_i != 1;
  assign wready = !has_data_q && fault_i != 2;
  assign bvalid = (has_address_q && has_data_q && fault_i != 3 && (fault_i != 13 || bready)) || fault_i == 15;
  assign arready = !has_read_q && fault_i != 4;
  assign rvalid = (has_read_q && fault_i != 5 && (fault_i != 13 || rready)) || fault_i == 15;
  assign bresp = fault_i == 6 ? 2'b10 : 2'b00;
  assign rresp = bresp;

  always_ff @(posedge clk_i) begin
    if (awvalid && awready) {has_address_q, address_q, protection_q} <= {1'b1, awaddr[6:3], awprot};
    if (wvalid && wready) {has_data_q, data_q, lanes_q} <= {1'b1, wdata, wstrb};
    if (bvalid && bready) begin
      {has_address_q, has_data_q} <= 0;
      for (int i = 0; i < 8; i++) if (lanes_q[i]) memory_q[address_q][8*i+:8] <= data_q[8*i+:8];
    end
    // Address 80 shows the protection of the last write.
    if (arvalid && arready) {has_read_q, rdata} <= {1'b1, araddr[7] ? 64'(protection_q) : memory_q[araddr[6:3]]};
    if (rvalid && fault_i == 9) rdata <= rdata + 1;
    if (rvalid && (rready || fault_i == 10)) has_read_q <= 0;
    if (!rst_ni) {has_address_q, has_data_q, has_read_q} <= 0;
  end
endmodule

// Read data comes eight cycles after its request, or at once when `pipelined_i` is low.
// Fault 1: waitrequest stuck high. 2: no readdatavalid. 3: SLAVEERROR. 4: readdatavalid for a
// write too. 5: readdatavalid in the cycle of the request.
module example_avalon_mm (
    input  logic        clk_i,
    input  logic [ 7:0] fault_i,
    input  logic [ 3:0] delay_i,
    input  logic        pipelined_i,
    output logic [ 3:0] most_in_flight_o,
    output logic [ 7:0] begins_o,
    input  logic        reset,
    input  logic [ 3:0] address,
    input  logic        begintransfer,
    input  logic [ 3:0] byteenable,
    input  logic        chipselect,
    input  logic        write,
    input  logic [31:0] writedata,
    input  logic        read,
    output logic [31:0] readdata,
    output logic [ 1:0] response,
    output logic        waitrequest,
    output logic        readdatavalid
);
  logic [31:0] memory_q[16];
  logic [7:0][31:0] data_q;
  logic [7:0] valid_q;
  logic [3:0] waited_q;

  assign waitrequest = waited_q != delay_i || fault_i == 1;
  assign readdatavalid = fault_i == 5 ? read : valid_q[7] && fault_i != 2;
  assign readdata = pipelined_i ? data_q[7] : waitrequest ? 0 : memory_q[address];
  assign response = fault_i == 3 ? 2'b10 : 2'b00;

  always_ff @(posedge clk_i) begin
    waited_q <= chipselect && waitrequest ? waited_q + 1 : 0;
    valid_q <= {valid_q[6:0], chipselect && (read || fault_i == 4) && !waitrequest && pipelined_i};
    data_q <= {data_q[6:0], memory_q[address]};
    if (4'($countones(valid_q)) > most_in_flight_o) most_in_flight_o <= 4'($countones(valid_q));
    begins_o <= begins_o + 8'(begintransfer);
    for (int i = 0; i < 4; i++) begin
      if (chipselect && write && !waitrequest && byteenable[i]) memory_q[address][8*i+:8] <= writedata[8*i+:8];
    end
    if (reset) {valid_q, most_in_flight_o, begins_o} <= 0;
  end
endmodule
