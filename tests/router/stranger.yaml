# The shipped router as somebody else's: the suite knows nothing of its registers, and has only procedures.
name: stranger
kind: router
top: spw_router
sources: [../../rtl/router/coverage.vlt, ../../rtl/common/*.sv, ../../rtl/codec/*.sv, ../../rtl/rmap/*.sv, ../../rtl/router/*.sv]
procedures: stranger.cmd
parameters: {Ports: 5, Width: 2, RoundRobin: 1'b0, FifoPorts: 0, LogicalAddress: 8'hFE, Key: 8'h01}
clocks: {SYSCLK: 50 MHz, TXCLK: 100 MHz}
clock_parameters: {ClockMHz: SYSCLK, LinkClockMHz: TXCLK}
links: 1-4
limits: {max_receive_rate: 200 Mb/s}
values: {DROPS_WHILE_DOWN: true, ARBITRATION: arrival}
signals: {ROUTES: 320}
inputs:
  clk_i: SYSCLK
  link_clk_i: TXCLK
  rst_i: ~RST_N
  link_start_i: "{(Ports - 1){LINK_START}}"
  din_i: DIN
  sin_i: SIN
  fifo_connected_i: 0
  fifo_in_valid_i: 0
  fifo_in_data_i: 0
  fifo_out_ready_i: 0
  fifo_in_code_valid_i: 0
  fifo_in_code_i: 0
  fifo_out_code_ready_i: 0
outputs: {DOUT: dout_o, SOUT: sout_o, ROUTES: routes_o}
