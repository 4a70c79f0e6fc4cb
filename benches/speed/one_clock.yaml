# The tutorial's core, as a user's device file would give it.
top: small_link
sources: [../../examples/tutorial/rtl/*.v]
clocks: {SYSCLK: 50 MHz}
inputs:
  clk: SYSCLK
  rst_n: RST_N
  link_start: LINK_START
  auto_start: AUTO_START
  link_disable: LINK_DISABLE
  tx_write: TX_WRITE
  tx_data: TX_DATA
  rx_read: RX_READ
  din: DIN
  sin: SIN
outputs: {DOUT: dout, SOUT: sout, TX_FULL: tx_full, RX_EMPTY: rx_empty, RX_DATA: rx_data, STAT_RUNNING: running}
