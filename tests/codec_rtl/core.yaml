# spw_codec_core on one clock, for the ports that spw_codec leaves out.
name: codec-core
kind: codec
top: spw_codec_core
sources: [../../rtl/common/*.sv, ../../rtl/codec/*.sv]
parameters: {CFG_BITCLK: 5}
clocks: {SYSCLK: 50 MHz}
limits: {receive_buffer: 32}
inputs:
  SYSCLK: SYSCLK
  TXCLK: 0
  SLOWCLK: 0
  RDCLK: 0
  RST_N: RST_N
  DIN: DIN
  SIN: SIN
  LINK_START: LINK_START
  AUTO_START: 0
  LINK_DISABLE: 0
  TXRATE: 0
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
  TICK_IN: TICK_IN
  TIME_IN: TIME_IN
  TICK_FAULT: 0
outputs:
  DOUT: DOUT
  SOUT: SOUT
  TX_FULL: TX_FULL
  RX_DATA: RX_DATA
  RX_EMPTY: RX_EMPTY
  ESCAPE_RUN_ERR: ESCAPE_RUN_ERR
  STAT_STATE: STATUS[7:5]
