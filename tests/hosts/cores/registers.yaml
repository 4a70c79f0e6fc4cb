top: registers
sources: [registers.sv, link.sv, ../../../rtl/common/*.sv, ../../../rtl/codec/*.sv]
clocks: {SYSCLK: 20 MHz}
values: {sweep_stride: 47}
host:
  bus: wishbone
  registers: {control: 0x0, status: 0x4, transmit: 0x8, receive: 0xC}
inputs:
  clk: SYSCLK
  rst_n: RST_N
  din: DIN
  sin: SIN
  fault: 0
  wb_cyc_i: HOST_CYC
  wb_stb_i: HOST_STB
  wb_we_i: HOST_WE
  wb_adr_i: HOST_ADR[3:0]
  wb_sel_i: 4'hF
  wb_dat_i: HOST_WDATA
outputs:
  DOUT: dout
  SOUT: sout
  HOST_ACK: wb_ack_o
  HOST_RDATA: wb_dat_o
  HOST_CONTROL: {31'b0, LINK_START}
  HOST_TRANSMIT: {23'b0, TX_DATA}
  STAT_RUNNING: HOST_STATUS[0]
  TX_FULL: HOST_STATUS[1]
  RX_EMPTY: ~HOST_STATUS[2]
  RX_DATA: HOST_RECEIVED[8:0]
