top: words
sources: [words.sv, link.sv, ../../../rtl/common/*.sv, ../../../rtl/codec/*.sv]
clocks: {SYSCLK: 20 MHz}
values: {sweep_stride: 47}
host: {bus: axi4-stream}
inputs:
  aclk: SYSCLK
  aresetn: RST_N
  link_start: LINK_START
  din: DIN
  sin: SIN
  fault: 0
  s_axis_tvalid: TX_WRITE
  s_axis_tuser: TX_DATA[8]
  s_axis_tdata: TX_DATA[7:0]
  m_axis_tready: RX_READ
outputs:
  DOUT: dout
  SOUT: sout
  TX_FULL: ~s_axis_tready
  RX_EMPTY: ~m_axis_tvalid
  RX_DATA: {m_axis_tuser, m_axis_tdata}
