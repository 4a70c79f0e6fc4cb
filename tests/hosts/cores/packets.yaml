top: packets
sources: [packets.sv, link.sv, ../../../rtl/common/*.sv, ../../../rtl/codec/*.sv]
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
  s_axis_tlast: TX_LAST
  s_axis_tuser: TX_EEP
  s_axis_tdata: TX_DATA[7:0]
  m_axis_tready: RX_READ
outputs:
  DOUT: dout
  SOUT: sout
  TX_FULL: ~s_axis_tready
  RX_EMPTY: ~m_axis_tvalid
  RX_DATA: {1'b0, m_axis_tdata}
  RX_LAST: m_axis_tlast
  RX_EEP: m_axis_tuser
