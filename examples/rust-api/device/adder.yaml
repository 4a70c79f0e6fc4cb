kind: custom
top: adder
sources: [adder.sv]
clocks: {SYSCLK: 50 MHz}
inputs: {clk: SYSCLK, rst_n: RST_N}
buses:
  registers: {type: sbi, prefix: bus_}
  converter: {type: adc, prefix: adc_, gap_cycles: 2}
