# The shipped RMAP target on its codec, with the harness's memory model behind it.
# docs/reference/rmap.md describes its parameters and ports, and docs/reference/rmap-suite.md the values.
format: 1
name: rmap-target
kind: rmap-target
shipped_rtl: true
top: spw_rmap_node
sources: [../common/*.sv, ../codec/*.sv, ./*.sv]
# The codec has its own suite, which measures it.
unmeasured: [../common/*.sv, ../codec/*.sv]
configurations: ../../cmd-scripts/rmap.yaml
default_configuration: 1
setup: ../../cmd-scripts/setup/auto_start.cmd
scripts: [../../cmd-scripts/rmap/*.cmd, ../../cmd-scripts/link/*.cmd]

parameters:
  DoubleDataRate: 1'b1
  DataWidth: 32
  VerifyBufferBytes: 2048
  BigEndian: 1'b1
  CounterWidth: 32
clocks: {SYSCLK: 100 MHz}
clock_parameters: {ClockMHz: SYSCLK}
limits: {max_receive_rate: 200 Mb/s}

values:
  RMAP_LOGICAL_ADDRESS: 0xFE
  RMAP_KEY: 0x00
  RMAP_FIRST_ADDRESS: 0
  RMAP_LAST_ADDRESS: 0xFFFFFFFF
  RMAP_BASE: 0xA0000000
  RMAP_SIZE: 0x20000
  RMAP_WORD_BYTES: 4
  RMAP_VERIFY_BYTES: 2048
  RMAP_UNALIGNED: 1
  RMAP_ZERO_LENGTH: 1
  RMAP_REPLY_TIME: 4 us
  RMAP_SUSTAINED_RATE: 200 Mb/s
  MEMORY_BIG_ENDIAN: 1
  # Lets the suite use this core's own ports, and expect its own choices.

inputs:
  clk_i: SYSCLK
  rst_ni: RST_N
  data_i: DIN
  strobe_i: SIN
  link_start_i: LINK_START
  auto_start_i: AUTO_START
  link_disable_i: LINK_DISABLE
  tx_divider_i: TXRATE
  tick_i: TICK_IN
  time_i: TIME_IN
  logical_address_i: 8'(RMAP_LOGICAL_ADDRESS)
  key_i: 8'(RMAP_KEY)
  window_first_i: 40'(RMAP_FIRST_ADDRESS)
  window_last_i: 40'(RMAP_LAST_ADDRESS)
  auth_ack_i: 1
  auth_status_i: 0
  wb_dat_i: MEM_RDATA
  wb_ack_i: MEM_ACK
  wb_err_i: MEM_ERR
  counters_clear_i: 0
  counter_select_i: 0
outputs:
  DOUT: data_o
  SOUT: strobe_o
  TICK_OUT: tick_o
  TIME_OUT: time_o
  DISC_RUN_ERR: link_error_o[0]
  PARITY_RUN_ERR: link_error_o[1]
  ESCAPE_RUN_ERR: link_error_o[2]
  CREDIT_RUN_ERR: link_error_o[3]
  STAT_STATE: link_status_o[7:5]
  STAT_RUNNING: link_status_o[8]
  MEM_CYC: wb_cyc_o
  MEM_STB: wb_stb_o
  MEM_WE: wb_we_o
  MEM_ADR: wb_adr_o
  MEM_SEL: wb_sel_o
  MEM_WDATA: wb_dat_o

crossings:
  waivers: [../codec/crossings.yaml, ../codec/crossings-time-codes.yaml]
