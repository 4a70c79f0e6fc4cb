// An AMBA 2 AHB master that moves a run of 32-bit words.
//
// It repeats a transfer after RETRY or SPLIT, starts a new burst after a lost grant and at each
// 1 kB boundary, and gives up the rest of the run after ERROR. The user drives HWDATA with the
// word that the next beat_o takes, and reads HRDATA at beat_o.
module spw_host_ahb_master #(
  parameter int unsigned CountWidth = 1  // with 1, every transfer is SINGLE
) (
  input  logic                  clk_i,
  input  logic                  rst_ni,

  input  logic                  request_i,  // taken, with the next three, while busy_o is low
  input  logic                  write_i,
  input  logic [31:2]           address_i,
  input  logic [CountWidth-1:0] count_i,
  output logic                  busy_o,
  output logic                  beat_o,     // a word has moved
  output logic                  done_o,     // with the last beat
  output logic                  error_o,

  output logic                  hbusreq_o,
  input  logic                  hgrant_i,
  output logic [1:0]            htrans_o,
  output logic [31:0]           haddr_o,
  output logic                  hwrite_o,
  output logic [2:0]            hsize_o,
  output logic [2:0]            hburst_o,
  input  logic                  hready_i,
  input  logic [1:0]            hresp_i
);

  localparam logic [1:0] Okay = 2'b00, Error = 2'b01;

  logic [31:2]           address_q;
  logic [CountWidth-1:0] left_q;     // transfers whose address phase has not ended
  logic                  owner_q;    // of the address bus
  logic                  data_q;     // a data phase of ours is under way
  logic                  refused_q;  // the second cycle of a response other than OKAY
  logic                  addressing;

  assign hbusreq_o  = left_q != '0;
  assign addressing = owner_q && hbusreq_o && !refused_q;
  assign htrans_o   = {addressing, addressing && data_q && address_q[9:2] != '0};
  assign haddr_o    = {address_q, 2'b00};
  assign hsize_o    = 3'b010;
  assign hburst_o   = {2'b00, CountWidth > 1};

  assign busy_o  = hbusreq_o || data_q;
  assign beat_o  = data_q && hready_i && !refused_q;
  assign done_o  = beat_o && !hbusreq_o;
  assign error_o = refused_q && hresp_i == Error;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      address_q <= '0;
      left_q    <= '0;
      hwrite_o  <= 1'b0;
      owner_q   <= 1'b0;
      data_q    <= 1'b0;
      refused_q <= 1'b0;
    end else begin
      refused_q <= data_q && !hready_i && hresp_i != Okay;
      if (hready_i) begin
        owner_q <= hgrant_i;
        data_q  <= addressing;
      end
      if (request_i && !busy_o) begin
        address_q <= address_i;
        left_q    <= count_i;
        hwrite_o  <= write_i;
      end else if (error_o) begin
        left_q <= '0;
      end else if (refused_q) begin
        address_q <= address_q - 1'b1;
        left_q    <= left_q + 1'b1;
      end else if (addressing && hready_i) begin
        address_q <= address_q + 1'b1;
        left_q    <= left_q - 1'b1;
      end
    end
  end

endmodule
