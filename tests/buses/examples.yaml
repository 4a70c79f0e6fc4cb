# One small device on each kind of bus. Scripts poke `fault_i` to make them break the rules.
name: bus-examples
kind: custom
top: examples
sources: [rtl/example*.sv]
scripts: [scripts/*.cmd]
clocks: {SYSCLK: 100 MHz}
inputs:
  clk_i: SYSCLK
  rst_ni: RST_N
  fault_i: 0
  delay_i: 0
  pipelined_i: 1
  play_i: 0
  length_i: 0
  bits_i: 0
  marks_i: 0
  spare_i: 0
  value_i: 0
  huge_i: 0
buses:
  simple: {type: sbi, prefix: sbi_}
  tap: {type: sbi, prefix: sbi_, passive: true, clock: clk_i}
  axi: {type: axi4-lite, prefix: axi_}
  mm: {type: avalon-mm, prefix: mm_, use_readdatavalid: true, max_wait_cycles: 20}
  source: {type: avalon-st-tx, prefix: st_in_, max_channel: 3}
  sink: {type: avalon-st-rx, prefix: st_out_, max_channel: 3}
  wide_source: {type: avalon-st-tx, prefix: wide_in_}
  wide_sink: {type: avalon-st-rx, prefix: wide_out_}
  serial:
    type: uart
    ports: {tx: uart_rx, rx: uart_tx}
    bit_time: 1 Mb/s
  master: {type: i2c, prefix: i2c_, i2c_bit_time: 1 us, max_wait_scl_change: 20 us, max_wait_sda_change: 20 us}
  slave:
    type: i2c
    prefix: player_
    master_mode: false
    slave_mode_address: 0x50
    i2c_bit_time: 1 us
    max_wait_scl_change: 20 us
    max_wait_sda_change: 20 us
  mac: {type: gmii, prefix: gmii_, max_wait_cycles: 50}
  phy: {type: rgmii, prefix: rgmii_, rxc: rgmii_txc, clock_period: 10 ns, rx_clock_skew: 2 ns, max_wait_cycles: 50}
