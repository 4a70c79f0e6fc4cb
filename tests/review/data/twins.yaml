kind: custom
top: twins
sources: [twins.v]
clocks: {SYSCLK: 50 MHz, TXCLK: 31 MHz}
inputs: {a: SYSCLK, b: TXCLK, rst_n: RST_N, din: DIN, sin: SIN, in_a: 0, in_b: 0}
outputs: {DOUT: "out[0]", SOUT: "out[1]"}
configurations:
  - parameters: {Mended: 0}
  - parameters: {Mended: 1}
