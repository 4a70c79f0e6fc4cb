top: compound
sources: [compound.sv, link.sv, ../../../rtl/common/*.sv, ../../../rtl/codec/*.sv]
clocks: {SYSCLK: 20 MHz}
parameters: {Links: 1, tx_Width: 9}
inputs:
  tx_clk: SYSCLK
  rst_n: RST_N
  control_link_start: LINK_START
  control_fault: 0
  wires_in: {SIN, DIN}
  taps_clk: 0
  taps_ready: 0
  tx_valid: TX_WRITE
  tx_data: TX_DATA
  rx_read: RX_READ
outputs:
  DOUT: dout
  SOUT: sout
  STAT_RUNNING: status_running
  TX_FULL: ~tx_ready
  RX_EMPTY: rx_empty
  RX_DATA: {rx_character_flag, rx_character_data}
