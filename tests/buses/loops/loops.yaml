name: bus-loops
kind: custom
top: loops
sources: [loops.sv]
scripts: [loops.cmd]
clocks: {SYSCLK: 100 MHz}
inputs: {
  clk_i: SYSCLK, rst_ni: RST_N, fault_i: 0, reset_i: 0, set_awaddr: 0, set_awlen: 0, set_awsize: 0,
  set_awburst: 0, set_awid: 0, set_awvalid: 0, set_wdata: 0, set_wstrb: 0, set_wlast: 0, set_wvalid: 0,
  set_araddr: 0, set_arlen: 0, set_arburst: 0, set_arid: 0, set_arvalid: 0, set_rready: 0, pull_address: 0,
  pull_burstcount: 0, pull_read: 0, pull_write: 0, pull_writedata: 0, use_addr: 0, use_we: 0, use_re: 0,
  use_be: 0, use_wdata: 0, tap_cyc: 0, tap_stb: 0, tap_we: 0, tap_adr: 0, tap_dat_w: 0, tap_dat_r: 0,
  tap_ack: 0, tap_stall: 0
  }
buses:
  source: {type: axi4-stream-tx, prefix: in_, max_wait_cycles: 200}
  sink: {type: axi4-stream-rx, prefix: out_, reset: reset_i}
  lite: {type: axi4-lite, prefix: lite_, max_wait_cycles: 100}
  axi: {type: axi4-memory, prefix: axi_}
  burst: {type: axi4-memory, prefix: burst_, reset: reset_i}
  mm: {type: avalon-mm, prefix: mm_}
  plain: {type: avalon-mm, prefix: plain_}
  avalon: {type: avalon-mm-memory, prefix: avalon_}
  slow: {type: avalon-mm-memory, prefix: slow_, word_addresses: true}
  many: {type: avalon-mm-memory, prefix: many_}
  ram: {type: sram, prefix: ram_}
  wb: {type: wishbone, prefix: wb_}
  tap: {type: wishbone, prefix: tap_, passive: true}
