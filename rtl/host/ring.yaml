# The descriptor-ring DMA host. docs/reference/dma.md describes it.
format: 1
name: dma-ring
kind: custom
top: spw_ring_host
sources: [spw_ring*_pkg.sv, ../common/*.sv, ../codec/*.sv, spw_host_*.sv, spw_ring_*.sv]
# The codec has its own suite, which measures it.
unmeasured: [../common/*.sv, ../codec/*.sv]
scripts: [../../cmd-scripts/dma-ring/*.cmd, ../../cmd-scripts/link/*.cmd]
link_setup: ../../cmd-scripts/dma-ring/link_setup.inc
links: 1
limits: {max_receive_rate: 200 Mb/s}
clocks: {SYSCLK: 60 MHz, TXCLK: 200 MHz}
parameters: {ClockHz: 60000000, TxClockHz: 200000000, RxFifoLog2: 8, TxFifoLog2: 8, RingLog2: 10, BurstLog2: 3}
inputs: {clk_i: SYSCLK, tx_clk_i: TXCLK, rst_ni: RST_N, spw_d_i: DIN, spw_s_i: SIN, tick_i: 0}
outputs: {DOUT: spw_d_o, SOUT: spw_s_o}
buses:
  registers: {type: apb, prefix: "", registers: spw_ring.yaml}
  memory: {type: ahb-memory, prefix: ""}
explore:
  script: ../../cmd-scripts/dma-ring/explore.inc
  start: begin
  steps:
    - sends 0..255 1..1500 0..100 EOP|EEP 0..100000
    - receives 0..255 1..1500 0..100 EOP|EEP 0..100000
    - duplex 0..255 1..300 1..300 1..6 0..63
    - cancels 0..255 2..1500 0..40000
    - resets_dma 0..255 2..1500 0..40000
    - loses_link 0..255 2..600 2..600 0..40000
    - near_the_end 0..3 0..3
    - bus 0..6 0..30 0..30 0..30
    - divide_rate 0..19
configurations:
  - {}
  # The smallest, on a bus clock that is no multiple of 10 MHz.
  - clocks: {SYSCLK: 33 MHz, TXCLK: 100 MHz}
    limits: {max_receive_rate: 100 Mb/s}
    parameters: {ClockHz: 33000000, TxClockHz: 100000000, RxFifoLog2: 6, TxFifoLog2: 2, RingLog2: 4, BurstLog2: 1}
  # The largest ring, and bursts longer than the transmit FIFO.
  - parameters: {RxFifoLog2: 6, TxFifoLog2: 3, RingLog2: 14, BurstLog2: 4}

crossings:
  waivers:
    - ../codec/crossings.yaml
    - ../codec/crossings-time-codes.yaml
    - ../codec/crossings-bit-clock.yaml
    - signal: scaler_q
      into: u_rate_sync.u_sync.first_q
      reason: spw_sync_word takes a rate only when two samples in a row agree, so a glitch or a mix of two rates never comes out.
    - signal: core_rst_nq
      kind: reset
      reason: >
        This is the codec's reset, which may be released at any time. The link is then in ErrorReset and both FIFOs are empty,
        so no register on the bit clock or the recovered clock has anything but its reset value to take.
