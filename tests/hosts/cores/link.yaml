top: link
sources: [link.sv, ../../../rtl/common/*.sv, ../../../rtl/codec/*.sv]
clocks: {SYSCLK: 20 MHz}
values: {sweep_stride: 47}
inputs: {clk: SYSCLK, rst_n: RST_N, start: LINK_START, din: DIN, sin: SIN, write: 0, to_send: 0, read: 0}
outputs: {DOUT: dout, SOUT: sout}
configurations:
  # Only the transmitter
  - inputs: {write: TX_WRITE, to_send: TX_DATA}
    outputs: {TX_FULL: full}
  # Only the receiver
  - inputs: {read: RX_READ}
    outputs: {RX_EMPTY: empty, RX_DATA: received}
  # Only the transmitter, and what comes in is thrown away
  - inputs: {write: TX_WRITE, to_send: TX_DATA, read: 1}
    outputs: {TX_FULL: full}
