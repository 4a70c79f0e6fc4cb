kind: custom
top: counter
sources: [counter.sv]
parameters: {Step: 1, RateBits: 5}
signals: {ACTION: 4, WIDE: 100}
inputs:
  clk_i: SYSCLK
  rst_i: !RST_N
  rate_i: TXRATE
  action_i: ACTION
  wide_i: WIDE
  din_i: DIN
outputs:
  DOUT: dout_o
  RX_DATA: count_o
  TIME_OUT: {ascending_o[0], 7'(Step)}
