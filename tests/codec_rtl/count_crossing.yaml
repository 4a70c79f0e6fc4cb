name: count-crossing
kind: custom
top: count_crossing
sources: [count_crossing.sv, ../../rtl/common/spw_sync.sv, ../../rtl/common/spw_gray_decoder.sv]
clocks: {SYSCLK: 30 MHz, TXCLK: 199 MHz}  # no small ratio, so that every count is sampled some time
inputs: {fast_clk_i: TXCLK, slow_clk_i: SYSCLK, rst_ni: RST_N}
configurations:
  - parameters: {Gray: 1}
  - parameters: {Gray: 0}
