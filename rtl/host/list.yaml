# The linked-list DMA host. docs/reference/dma.md describes it.
format: 1
name: dma-list
kind: custom
top: spw_list_host
sources: [spw_list*_pkg.sv, ../common/*.sv, ../codec/*.sv, spw_host_*.sv, spw_list_*.sv]
# The codec has its own suite, which measures it.
unmeasured: [../common/*.sv, ../codec/*.sv]
scripts: [../../cmd-scripts/dma-list/*.cmd, ../../cmd-scripts/link/*.cmd]
link_setup: ../../cmd-scripts/dma-list/link_setup.inc
links: 1
limits: {max_receive_rate: 200 Mb/s}
clocks: {SYSCLK: 60 MHz, TXCLK: 200 MHz}
parameters: {GatedClock: 0}
# HSEL goes through an expression, so that a script can override it in the middle of a transfer.
signals: {HSEL: 1}
inputs: {clk_i: SYSCLK, tx_clk_i: TXCLK, rst_ni: RST_N, spw_d_i: DIN, spw_s_i: SIN, tick_i: 0, test_i: 0, hsel_i: "|HSEL"}
outputs: {DOUT: spw_d_o, SOUT: spw_s_o}
buses:
  registers: {type: apb, prefix: "", registers: spw_list.yaml}
  tx: {type: ahb-memory, prefix: tx_}
  rx: {type: ahb-memory, prefix: rx_}
  slave: {type: ahb, prefix: "", ports: {hsel: HSEL}}
explore:
  script: ../../cmd-scripts/dma-list/explore.inc
  start: link_up
  steps:
    - sends 0..255 1..600 1..5 0..100000
    - writes_slave 0..255 1..300 0..30 0..30
    - receives 0..255 1..300 1..80 EOP|EEP 0..100000
    - duplex 0..255 1..300 1..300 1..6 0..63
    - aborts 0..255 2..600 0..40000
    - loses_link 0..255 2..600 2..600 0..40000
    - bus rx|tx 0..6 0..30 0..30 0..30
    - divide_rate 0..19
waivers:
  - file: spw_host_packer.sv
    code: "if (drop_i) dropping_q <= in_packet_q"
    reason: This host never drops a packet, and ties drop_i low. The dma-ring suite reaches the line.
configurations:
  - {}
  - clocks: {SYSCLK: 25 MHz, TXCLK: 100 MHz}
    limits: {max_receive_rate: 100 Mb/s}
    parameters: {GatedClock: 1}

crossings:
  waivers:
    - ../codec/crossings.yaml
    - ../codec/crossings-time-codes.yaml
    - ../codec/crossings-bit-clock.yaml
    - signal: rw_management_*_divider_q
      into: u_rate_sync.u_sync.first_q
      reason: spw_sync_word takes a rate only when two samples in a row agree, so a glitch or a mix of two rates never comes out.
    - signal: u_transmitter.*
      into: u_credit_sync.u_sync.first_q
      reason: spw_sync_word takes the credit only when two samples in a row agree, and it is only shown in a status register.
