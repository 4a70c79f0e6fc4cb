name: known
top: known
sources: [../../rtl/common/*.sv, ../../rtl/codec/*.sv, known.sv]
clocks: {SYSCLK: 50 MHz}
limits: {max_receive_rate: 50 Mb/s}
inputs:
  {clk: SYSCLK, rst_n: RST_N, start: LINK_START, din: DIN, sin: SIN, tx_write: TX_WRITE, tx_data: TX_DATA,
   rx_read: RX_READ, tick_in: TICK_IN, time_in: TIME_IN}
outputs:
  {DOUT: dout, SOUT: sout, TX_FULL: tx_full, RX_DATA: rx_data, RX_EMPTY: rx_empty, TICK_OUT: tick_out,
   TIME_OUT: time_out, PARITY_RUN_ERR: error}
