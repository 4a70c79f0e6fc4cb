// A complete RMAP target on a SpaceWire link: codec, target, authoriser and counters.
//
// Everything but the two serial inputs is on clk_i. The transmitter runs on clk_i too, so the bit
// rate is clk_i x (1 + DoubleDataRate) / (divider + 1). The reset is asynchronous and is
// synchronised inside.
module spw_rmap_node #(
  parameter bit [31:0] ClockMHz          = 100,  // a multiple of 10, from 20
  parameter bit        DoubleDataRate    = 1'b1,
  parameter bit [31:0] DataWidth         = 32,
  parameter bit [31:0] VerifyBufferBytes = 2048,
  parameter bit        BigEndian         = 1'b1,
  parameter bit [31:0] CounterWidth      = 32
) (
  input  logic                    clk_i,
  input  logic                    rst_ni,

  input  logic                    data_i,
  input  logic                    strobe_i,
  output logic                    data_o,
  output logic                    strobe_o,

  input  logic                    link_start_i,
  input  logic                    auto_start_i,
  input  logic                    link_disable_i,
  input  logic [5:0]              tx_divider_i,
  output logic [15:0]             link_status_o,  // the codec's STATUS
  output logic [3:0]              link_error_o,   // pulses: credit, escape, parity, disconnect

  input  logic                    tick_i,
  input  logic [7:0]              time_i,
  output logic                    tick_o,
  output logic [7:0]              time_o,

  // What the built-in authoriser accepts. Change them only between commands.
  input  logic [7:0]              logical_address_i,
  input  logic [7:0]              key_i,
  input  logic [39:0]             window_first_i,
  input  logic [39:0]             window_last_i,

  // A command that it accepts is then offered here. Tie auth_ack_i to 1 and auth_status_i to 0
  // if there is nothing more to check.
  output logic                    auth_req_o,
  input  logic                    auth_ack_i,
  input  logic [7:0]              auth_status_i,
  output logic [3:0]              cmd_code_o,
  output logic [7:0]              cmd_initiator_o,
  output logic [39:0]             cmd_address_o,
  output logic [23:0]             cmd_length_o,

  output logic                    wb_cyc_o,
  output logic                    wb_stb_o,
  output logic                    wb_we_o,
  output logic [39:0]             wb_adr_o,
  output logic [DataWidth/8-1:0]  wb_sel_o,
  output logic [DataWidth-1:0]    wb_dat_o,
  input  logic [DataWidth-1:0]    wb_dat_i,
  input  logic                    wb_ack_i,
  input  logic                    wb_err_i,

  output logic                    done_o,
  output logic [7:0]              status_o,
  output logic                    discarded_o,

  input  logic                    counters_clear_i,
  input  logic [3:0]              counter_select_i,
  output logic [CounterWidth-1:0] counter_o
);

  localparam bit [31:0] TenMegahertzCycles = ClockMHz / 10;
  localparam bit [31:0] StartBitCycles     = TenMegahertzCycles * (DoubleDataRate ? 2 : 1);

  if (ClockMHz % 10 != 0 || ClockMHz < 20 || StartBitCycles > 64) begin : gen_bad_clock
    `ifdef __ICARUS__ initial `endif
    $error("ClockMHz must be a multiple of 10, from 20 to 320 (640 without DoubleDataRate)");
  end

  // While one verified write moves to the bus, the next one waits in the receive buffer. A buffer
  // as large as the verify buffer lets the link run on without a pause.
  localparam bit [31:0] RxAddrWidth = VerifyBufferBytes < 64 ? 6 :
                                        VerifyBufferBytes > 4096 ? 12 : $clog2(VerifyBufferBytes);

  logic rst_n;
  spw_reset_sync u_reset_sync (
    .clk_i,
    .rst_ni,
    .rst_no(rst_n)
  );

  logic [8:0] rx_data, tx_data;
  logic       rx_empty, rx_ready, tx_full, tx_valid, rx_taken, tx_taken;
  logic       unused_rx_clk, unused_rx_level;
  assign rx_taken = rx_ready && !rx_empty;
  assign tx_taken = tx_valid && !tx_full;

  spw_codec #(
    .CFG_DDROUT           (DoubleDataRate ? 1 : 0),
    .CFG_BITCLK           (5),
    .CFG_DISCARD_EMPTY_PKT(0),
    .CFG_RXBUF_ADDRLEN    (RxAddrWidth)
  ) u_codec (
    .SYSCLK             (clk_i),
    .TXCLK              (1'b0),
    .SLOWCLK            (1'b0),
    .RDCLK              (1'b0),
    .RST_N              (rst_ni),
    .DIN                (data_i),
    .SIN                (strobe_i),
    .DOUT               (data_o),
    .SOUT               (strobe_o),
    .LINK_START         (link_start_i),
    .AUTO_START         (auto_start_i),
    .LINK_DISABLE       (link_disable_i),
    .TXRATE             (tx_divider_i),
    .CFG_SLOWRATE_TXCLK (6'(StartBitCycles - 1)),
    .CFG_SLOWRATE_SYSCLK(6'(TenMegahertzCycles - 1)),
    .CFG_SLOW_CE        (1'b0),
    .CFG_MAXCREDIT      (8'd56),
    .TX_WRCLK           (clk_i),
    .TX_WRITE           (tx_taken),
    .TX_DATA            (tx_data),
    .TX_FULL            (tx_full),
    .FLUSH_TX           (1'b0),
    .RXBUF_CLK          (unused_rx_clk),
    .RX_READ            (rx_taken),
    .RX_DATA            (rx_data),
    .RX_EMPTY           (rx_empty),
    .RX_PROGVAL         ({(RxAddrWidth + 1){1'b0}}),
    .RX_PROGFLAG        (unused_rx_level),
    .TICK_IN            (tick_i),
    .TIME_IN            (time_i),
    .TICK_OUT           (tick_o),
    .TIME_OUT           (time_o),
    .DISC_RUN_ERR       (link_error_o[0]),
    .PARITY_RUN_ERR     (link_error_o[1]),
    .ESCAPE_RUN_ERR     (link_error_o[2]),
    .CREDIT_RUN_ERR     (link_error_o[3]),
    .STATUS             (link_status_o)
  );

  logic [7:0] cmd_logical_address, cmd_key, verdict;
  logic       asking, refused;
  assign refused    = verdict != 8'd0;
  assign auth_req_o = asking && !refused;

  spw_rmap_target #(
    .DataWidth        (DataWidth),
    .VerifyBufferBytes(VerifyBufferBytes),
    .BigEndian        (BigEndian)
  ) u_target (
    .clk_i,
    .rst_ni               (rst_n),
    .rx_valid_i           (!rx_empty),
    .rx_ready_o           (rx_ready),
    .rx_data_i            (rx_data),
    .tx_valid_o           (tx_valid),
    .tx_ready_i           (!tx_full),
    .tx_data_o            (tx_data),
    .cmd_logical_address_o(cmd_logical_address),
    .cmd_code_o,
    .cmd_key_o            (cmd_key),
    .cmd_initiator_o,
    .cmd_address_o,
    .cmd_length_o,
    .auth_req_o           (asking),
    .auth_ack_i           (refused || auth_ack_i),
    .auth_status_i        (refused ? verdict : auth_status_i),
    .wb_cyc_o,
    .wb_stb_o,
    .wb_we_o,
    .wb_adr_o,
    .wb_sel_o,
    .wb_dat_o,
    .wb_dat_i,
    .wb_ack_i,
    .wb_err_i,
    .done_o,
    .status_o,
    .discarded_o
  );

  spw_rmap_authoriser #(
    .DataWidth(DataWidth)
  ) u_authoriser (
    .logical_address_i,
    .key_i,
    .window_first_i,
    .window_last_i,
    .cmd_logical_address_i(cmd_logical_address),
    .cmd_key_i            (cmd_key),
    .cmd_increment_i      (cmd_code_o[0]),
    .cmd_address_i        (cmd_address_o),
    .cmd_length_i         (cmd_length_o),
    .status_o             (verdict)
  );

  logic running, running_q, succeeded;
  assign running   = link_status_o[8];
  assign succeeded = done_o && status_o == 8'd0;

  // The counters are held clear in reset, and the link is down then, so this needs no reset.
  always_ff @(posedge clk_i) running_q <= running;

  logic [12:0] events;
  assign events[0]  = tx_taken && tx_data == 9'h100;
  assign events[1]  = rx_taken && rx_data == 9'h100;
  assign events[2]  = tx_taken && tx_data == 9'h101;
  assign events[3]  = rx_taken && rx_data == 9'h101;
  assign events[4]  = tx_taken;
  assign events[5]  = rx_taken;
  assign events[6]  = running && !running_q;
  assign events[7]  = running_q && !running;
  assign events[8]  = succeeded && cmd_code_o[3];
  assign events[9]  = succeeded && cmd_code_o[3:2] == 2'b00;
  assign events[10] = succeeded && cmd_code_o[3:2] == 2'b01;
  assign events[11] = done_o && !succeeded;
  assign events[12] = discarded_o;

  spw_rmap_counters #(
    .Counters(13),
    .Width   (CounterWidth)
  ) u_counters (
    .clk_i,
    .rst_ni  (rst_n),
    .clear_i (counters_clear_i),
    .event_i (events),
    .select_i(counter_select_i),
    .count_o (counter_o)
  );

endmodule
