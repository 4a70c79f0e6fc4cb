kind: custom
top: both
sources: [generated/*.sv, both.sv]
clocks: {SYSCLK: 100 MHz}
inputs: {clk: SYSCLK, rst: ~RST_N}
buses:
  axi: {type: axi4-lite, prefix: s_axil_}
  avalon: {type: avalon-mm, prefix: avalon_, use_readdatavalid: true}
