# The shipped SpaceWire router. docs/reference/router.md describes its parameters, ports and registers.
format: 1
name: router
kind: router
shipped_rtl: true
top: spw_router
sources: [coverage.vlt, ../common/*.sv, ../codec/*.sv, ../rmap/*.sv, ./*.sv]
unmeasured: [../common/*.sv, ../codec/*.sv, ../rmap/*.sv]
configurations: ../../cmd-scripts/router.yaml
default_configuration: 1
scripts: [../../cmd-scripts/router/*.cmd, ../../cmd-scripts/link/*.cmd]

parameters:
  Ports: 5
  Width: 2
  RoundRobin: 1'b0
  FifoPorts: 0
  LogicalAddress: 8'hFE
  Key: 8'h01
clocks: {SYSCLK: 50 MHz, TXCLK: 100 MHz}
clock_parameters: {ClockMHz: SYSCLK, LinkClockMHz: TXCLK}
links: 1-4
limits: {max_receive_rate: 200 Mb/s, receive_buffer: 32}

# What the suite may ask of this router, beyond routing by path.
values:
  HAS_REGISTERS: true

explore:
  script: ../../cmd-scripts/router/lib/explore.inc
  start: address_port_0
  steps:
    - logical 0x20..0xFD 0..30 0..30 0..30 0..1 0..1 1..4 4..100
    - share 0..30 1..30 0..30 0..2 1..4 4..100
    - discards 0..30 0..30 1..200
    - times_out 0..30 0..30 1..50
    - divide_rate 0..30 0..9

signals: {ROUTES: 320}
inputs:
  clk_i: SYSCLK
  link_clk_i: TXCLK
  rst_i: ~RST_N
  link_start_i: "{(Ports - 1){LINK_START}}"
  din_i: DIN
  sin_i: SIN
  fifo_connected_i: 0
  fifo_in_valid_i: 0
  fifo_in_data_i: 0
  fifo_out_ready_i: 0
  fifo_in_code_valid_i: 0
  fifo_in_code_i: 0
  fifo_out_code_ready_i: 0
outputs:
  DOUT: dout_o
  SOUT: sout_o
  ROUTES: routes_o

crossings:
  waivers:
    - ../codec/crossings.yaml
    - ../codec/crossings-time-codes.yaml
    - ../codec/crossings-bit-clock.yaml
    - signal: "*prescaler*"
      into: u_rate_sync.u_sync.first_q
      reason: spw_sync_word takes a rate only when two samples in a row agree, so a glitch or a mix of two rates never comes out.
    - signal: [rst_nq, awake_q]
      kind: reset
      reason: >
        This is the codec's reset, which may be released at any time. The link is then in ErrorReset and both FIFOs are empty,
        so no register on the bit clock or the recovered clock has anything but its reset value to take.
    - signal: u_decoder.escape_kind_o
      reason: It is written with the escape error and is at rest from then on, and it is read only once that error has been synchronised.
