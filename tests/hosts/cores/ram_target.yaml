kind: rmap-target
top: ram_target
sources: [ram_target.sv, link.sv, ../../../rtl/common/*.sv, ../../../rtl/codec/*.sv, ../../../rtl/rmap/*.sv]
clocks: {SYSCLK: 20 MHz}
host: {memory_latency: 2}
values: {RMAP_CHECKS_KEY: 0, RMAP_CHECKS_LOGICAL_ADDRESS: 0, RMAP_VERIFY_BYTES: 16, RMAP_REPLY_TIME: 30 us}
inputs: {clk: SYSCLK, rst_n: RST_N, din: DIN, sin: SIN, fault: 0, ram_rdata: MEM_RDATA}
outputs: {DOUT: dout, SOUT: sout, MEM_STB: ram_en, MEM_WE: ram_we, MEM_ADR: ram_addr, MEM_WDATA: ram_wdata}
