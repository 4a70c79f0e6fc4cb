# The UART-to-SpaceWire bridge, at a baud rate that keeps simulations short.
name: uart-bridge
kind: custom
top: spw_uart_bridge
sources: [../common/*.sv, ../codec/*.sv, spw_uart_*.sv]
scripts: [../../cmd-scripts/uart-bridge/*.cmd, ../../cmd-scripts/link/*.cmd]
parameters: {ClockHz: 50000000, BaudRate: 5000000}
clocks: {SYSCLK: 50 MHz}
inputs:
  clk_i: SYSCLK
  rst_ni: RST_N
  din_i: DIN
  sin_i: SIN
outputs:
  DOUT: dout_o
  SOUT: sout_o
  STAT_RUNNING: running_o
buses:
  host: {type: uart, prefix: uart_, bit_time: 5 Mb/s, parity: none, timeout: 50 us}
explore:
  script: ../../cmd-scripts/uart-bridge/explore.inc
  steps:
    - to_link 0..255 1..24 EOP|EEP|ESCAPE|BROKEN
    - to_host 0..255 1..300 EOP|EEP
    - duplex 0..255 1..24 1..300 EOP|EEP|ESCAPE|BROKEN EOP|EEP
    - overruns 0..255 1..200
    - loses_link 0..255 2..24 0..40000
    - drifts 980..1020

crossings:
  waivers: [../codec/crossings.yaml]
