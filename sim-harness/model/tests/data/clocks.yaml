kind: custom
top: clocks
sources: [clocks.sv]
signals: {ACTION: 4}
inputs:
  {rising: SYSCLK, twin: TX_WRCLK, both: TXCLK, gated: RDCLK, unused: SLOWCLK, rst_n: RST_N,
   din: DIN, sin: SIN, action: ACTION}
outputs: {}
