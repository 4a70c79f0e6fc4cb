// A user's design: the target without the shipped node around it, serving 1 KiB of its own RAM at
// 8000. The `fault` input plants one bug at a time.
module board (
  input  logic        clk,
  input  logic        rst_n,
  input  logic        din,
  input  logic        sin,
  output logic        dout,
  output logic        sout,
  input  logic [2:0]  fault,

  // A second master, which only ever misbehaves.
  output logic        stb,
  output logic [31:0] adr,
  input  logic [31:0] rdata,
  input  logic        ack
);

  localparam logic [2:0] EepIsEop = 1, AnyKey = 2, LanesIgnored = 3, RestlessAddress = 4;

  logic [8:0]  rx_data, tx_data;
  logic        rx_empty, rx_ready, tx_full, tx_valid, wb_stb, wb_we, wb_ack;
  logic [7:0]  logical_address, key, status;
  logic [3:0]  code;
  logic [39:0] address, wb_adr;
  logic [23:0] length;
  logic [1:0]  wb_sel;
  logic [15:0] wb_write, wb_read;

  spw_codec #(.CFG_BITCLK(5)) u_codec (
    .SYSCLK(clk), .TXCLK(1'b0), .SLOWCLK(1'b0), .RDCLK(1'b0), .RST_N(rst_n),
    .DIN(din), .SIN(sin), .DOUT(dout), .SOUT(sout),
    .LINK_START(1'b0), .AUTO_START(1'b1), .LINK_DISABLE(1'b0),
    .TXRATE(6'd0), .CFG_SLOWRATE_TXCLK(6'd3), .CFG_SLOWRATE_SYSCLK(6'd3), .CFG_SLOW_CE(1'b0),
    .CFG_MAXCREDIT(8'd32), .FLUSH_TX(1'b0), .RX_PROGVAL('0), .TICK_IN(1'b0), .TIME_IN(8'd0),
    .TX_WRCLK(clk), .TX_WRITE(tx_valid), .TX_DATA(tx_data), .TX_FULL(tx_full),
    .RX_READ(rx_ready), .RX_DATA(rx_data), .RX_EMPTY(rx_empty)
  );

  spw_rmap_target #(.DataWidth(16), .VerifyBufferBytes(16)) u_target (
    .clk_i(clk), .rst_ni(rst_n),
    .rx_valid_i(!rx_empty), .rx_ready_o(rx_ready),
    .rx_data_i(fault == EepIsEop && rx_data[8] ? 9'h100 : rx_data),
    .tx_valid_o(tx_valid), .tx_ready_i(!tx_full), .tx_data_o(tx_data),
    .cmd_logical_address_o(logical_address), .cmd_code_o(code), .cmd_key_o(key),
    .cmd_address_o(address), .cmd_length_o(length), .auth_ack_i(1'b1), .auth_status_i(status),
    .wb_stb_o(wb_stb), .wb_we_o(wb_we), .wb_adr_o(wb_adr), .wb_sel_o(wb_sel),
    .wb_dat_o(wb_write), .wb_dat_i(wb_read), .wb_ack_i(wb_ack), .wb_err_i(1'b0)
  );

  spw_rmap_authoriser #(.DataWidth(16)) u_authoriser (
    .logical_address_i(8'h30), .key_i(fault == AnyKey ? key : 8'h02),
    .window_first_i(40'h8000), .window_last_i(40'h83FF),
    .cmd_logical_address_i(logical_address), .cmd_key_i(key), .cmd_increment_i(code[0]),
    .cmd_address_i(address), .cmd_length_i(length), .status_o(status)
  );

  logic [15:0] ram[512];
  always_ff @(posedge clk) begin
    wb_ack  <= wb_stb && !wb_ack;
    wb_read <= ram[wb_adr[9:1]];
    for (int lane = 0; lane < 2; lane++) begin
      if (wb_stb && wb_we && (wb_sel[lane] || fault == LanesIgnored)) begin
        ram[wb_adr[9:1]][8*lane+:8] <= wb_write[8*lane+:8];
      end
    end
  end

  assign stb = fault == RestlessAddress;
  always_ff @(posedge clk) adr <= adr + 32'd4;

endmodule
