name: board
kind: rmap-target
top: board
sources: [board.sv, ../../../rtl/common/*.sv, ../../../rtl/codec/*.sv, ../../../rtl/rmap/*.sv]
clocks: {SYSCLK: 40 MHz}
limits: {max_receive_rate: 50 Mb/s}
values:
  RMAP_LOGICAL_ADDRESS: 0x30
  RMAP_KEY: 0x02
  RMAP_BASE: 0x8000
  RMAP_SIZE: 1024
  RMAP_WORD_BYTES: 2
  RMAP_VERIFY_BYTES: 16
  RMAP_UNALIGNED: 1
  RMAP_REPLY_TIME: 12 us
inputs:
  clk: SYSCLK
  rst_n: RST_N
  din: DIN
  sin: SIN
  fault: 0
  rdata: 0
  ack: 0
outputs:
  DOUT: dout
  SOUT: sout
configurations:
  - {}
  # With the second master on the memory model
  - inputs: {rdata: MEM_RDATA, ack: MEM_ACK}
    outputs: {MEM_STB: stb, MEM_WE: 0, MEM_ADR: adr, MEM_WDATA: 0}
