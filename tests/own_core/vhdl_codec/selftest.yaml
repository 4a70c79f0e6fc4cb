# The self-test with both fast front ends. Its outputs come straight back, unless a script pokes them.
format: 1
kind: custom
top: spwos_selftest
sources: [../../../rtl/codec-vhdl/*.vhd]
parameters: {clk_hz: 40 MHz, receiver: fast_front_end, rxclk_hz: 100 MHz, rxchunk: 3,
             transmitter: fast_front_end, txclk_hz: 100 MHz}
clocks: {SYSCLK: 40 MHz, TXCLK: 100 MHz}
inputs: {clk: SYSCLK, rxclk: TXCLK, txclk: TXCLK, rst: ~RST_N, txdivcnt: 0, spw_di: spw_do, spw_si: spw_so}
