kind: custom
top: own_sync
sources: [own_sync.sv]
clocks: {SYSCLK: 30 MHz, TXCLK: 199 MHz}
inputs: {fast: TXCLK, slow: SYSCLK, rst_n: RST_N}
configurations:
  - parameters: {Gray: 1}
  - parameters: {Gray: 0}
