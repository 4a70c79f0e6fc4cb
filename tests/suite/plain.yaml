# The codec as a stranger's core: the suite is told nothing about it, and sees few of its ports.
name: plain
kind: codec
top: spw_codec
sources: [rtl/common/*.sv, rtl/codec/*.sv]
parameters: {CFG_BITCLK: 5}
clocks: {SYSCLK: 50 MHz}
values: {sweep_stride: 23}
inputs:
  SYSCLK: SYSCLK
  TXCLK: 0
  SLOWCLK: 0
  RDCLK: 0
  RST_N: RST_N
  DIN: DIN
  SIN: SIN
  LINK_START: 0
  AUTO_START: 0
  LINK_DISABLE: 0
  TXRATE: 4
  CFG_SLOWRATE_TXCLK: 4
  CFG_SLOWRATE_SYSCLK: 4
  CFG_SLOW_CE: 0
  CFG_MAXCREDIT: 56
  TX_WRCLK: SYSCLK
  TX_WRITE: TX_WRITE
  TX_DATA: TX_DATA
  FLUSH_TX: 0
  RX_READ: RX_READ
  RX_PROGVAL: 0
  TICK_IN: 0
  TIME_IN: 0
outputs: {DOUT: DOUT, SOUT: SOUT, TX_FULL: TX_FULL, RX_DATA: RX_DATA, RX_EMPTY: RX_EMPTY}
configurations:
  # Wires, FIFOs, link controls, time-codes and `running`.
  - inputs: {LINK_START: LINK_START, AUTO_START: AUTO_START, LINK_DISABLE: LINK_DISABLE,
             TICK_IN: TICK_IN, TIME_IN: TIME_IN}
    outputs: {TICK_OUT: TICK_OUT, TIME_OUT: TIME_OUT, STAT_RUNNING: "STATUS[8]"}

  # Auto-start alone, 20 MHz, 2 Mb/s, the smallest FIFOs, and empty packets kept.
  - parameters: {CFG_RXBUF_ADDRLEN: 3, CFG_DISCARD_EMPTY_PKT: 0}
    clocks: {SYSCLK: 20 MHz}
    inputs: {AUTO_START: AUTO_START, TXRATE: 9, CFG_SLOWRATE_TXCLK: 1, CFG_SLOWRATE_SYSCLK: 1}

  # Link start alone, a 2048-deep buffer, and 40 Mb/s from a 20 MHz clock.
  - parameters: {CFG_RXBUF_ADDRLEN: 11, CFG_DDROUT: 1}
    clocks: {SYSCLK: 20 MHz}
    inputs: {LINK_START: LINK_START, TXRATE: 0, CFG_SLOWRATE_TXCLK: 3, CFG_SLOWRATE_SYSCLK: 1}

  # Link disable alone, and 400 Mb/s on a clock of its own.
  - parameters: {CFG_BITCLK: 10, CFG_DDROUT: 1, CFG_PIPELINE: 1}
    clocks: {TXCLK: 200 MHz}
    inputs: {LINK_START: 1, LINK_DISABLE: LINK_DISABLE, TXCLK: TXCLK, TXRATE: 0, CFG_SLOWRATE_TXCLK: 39}

  # The errors in Run, and the state.
  - inputs: {LINK_START: LINK_START}
    outputs: {DISC_RUN_ERR: DISC_RUN_ERR, PARITY_RUN_ERR: PARITY_RUN_ERR, ESCAPE_RUN_ERR: ESCAPE_RUN_ERR,
              CREDIT_RUN_ERR: CREDIT_RUN_ERR, STAT_STATE: "STATUS[7:5]"}
