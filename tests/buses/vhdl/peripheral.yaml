kind: custom
top: peripheral
sources: [peripheral.vhd]
clocks: {SYSCLK: 100 MHz}
inputs: {clk: SYSCLK, rst_n: RST_N}
buses:
  regs: {type: sbi, prefix: sbi_}
  a: {type: uart, prefix: a_, bit_time: 10 Mb/s}
  b: {type: uart, prefix: b_, bit_time: 10 Mb/s}
  source: {type: avalon-st-tx, prefix: in_}
  sink: {type: avalon-st-rx, prefix: out_}
