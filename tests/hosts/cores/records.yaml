top: records
sources: [records.vhd, ../../../rtl/codec-vhdl/*.vhd]
clocks: {SYSCLK: 20 MHz}
inputs:
  clk: SYSCLK
  rst: ~RST_N
  wires_i: {DIN, SIN}
  host_i_link_start: LINK_START
  host_i_tx_write: TX_WRITE
  host_i_tx_data: TX_DATA
  host_i_rx_read: RX_READ
  host_i_fault: 0
outputs:
  DOUT: wires_o[1]
  SOUT: wires_o[0]
  TX_FULL: ~host_o_tx_ready
  RX_EMPTY: ~host_o_rx_valid
  RX_DATA: host_o_rx_data
