kind: custom
top: pair
sources: [pair.vhd]
clocks: {SYSCLK: 30 MHz, TXCLK: 199 MHz}
inputs: {fast: TXCLK, slow: SYSCLK, rst_n: RST_N}
configurations:
  - parameters: {gray: true}
  - parameters: {gray: false}
