name: bus-puppet
kind: custom
top: puppet
sources: [puppet.sv]
scripts: [rules.cmd]
clocks: {SYSCLK: 100 MHz}
inputs: {
  clk_i: SYSCLK, axi_awaddr: 0, axi_awvalid: 0, axi_awready: 0, axi_wdata: 0, axi_wstrb: 0, axi_wvalid: 0,
  axi_wready: 0, axi_bresp: 0, axi_bvalid: 0, axi_bready: 0, axi_araddr: 0, axi_arvalid: 0, axi_arready: 0,
  axi_rdata: 0, axi_rresp: 0, axi_rvalid: 0, axi_rready: 0, mm_address: 0, mm_read: 0, mm_write: 0,
  mm_writedata: 0, mm_readdata: 0, mm_waitrequest: 0, mm_readdatavalid: 0, mm_writeresponsevalid: 0,
  st_data: 0, st_valid: 0, st_ready: 0, st_sop: 0, st_eop: 0, st_empty: 0, st_channel: 0, st_error: 0,
  sbi_addr: 0, sbi_rd: 0, sbi_wr: 0, sbi_wdata: 0, sbi_rdata: 0, sbi_ready: 0, apb_psel: 0, apb_penable: 0,
  apb_pwrite: 0, apb_paddr: 0, apb_pwdata: 0, apb_prdata: 0, apb_pstrb: 0, apb_pprot: 0, apb_pready: 0,
  ahb_htrans: 0, ahb_hwrite: 0, ahb_hwdata: 0, ahb_hreadyout: 1, ahb_hresp: 0, i2c_scl: 1, i2c_sda: 1,
  reset_i: 0, sda_high_i: 0, sda_low_i: 0, scl_high_i: 0, ahb_stalls_i: 0
  }
buses:
  axi: {type: axi4-lite, prefix: axi_, passive: true, reset: reset_i}
  mm: {type: avalon-mm, prefix: mm_, passive: true}
  st: {type: avalon-st-rx, prefix: st_, passive: true, max_channel: 2}
  sbi: {type: sbi, prefix: sbi_, passive: true}
  apb: {type: apb, prefix: apb_, passive: true}
  ahb: {type: ahb, prefix: ahb_, passive: true}
  own: {type: ahb, prefix: own_, reset: reset_i}
  tap: {type: i2c, prefix: i2c_, passive: true, i2c_bit_time: 10 us}
  slave: {type: i2c, prefix: slave_, i2c_bit_time: 10 us, reset: reset_i}
