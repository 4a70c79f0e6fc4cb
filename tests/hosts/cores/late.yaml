top: late
sources: [late.sv, link.sv, ../../../rtl/common/*.sv, ../../../rtl/codec/*.sv]
clocks: {SYSCLK: 20 MHz}
values: {sweep_stride: 47}
host: {read_latency: 3, idle_cycles: 1}
inputs: {clk: SYSCLK, rst_n: RST_N, link_start: LINK_START, din: DIN, sin: SIN, fault: 0,
         tx_write: TX_WRITE, tx_data: TX_DATA, rx_read: RX_READ}
outputs: {DOUT: dout, SOUT: sout, TX_FULL: tx_full, RX_EMPTY: rx_empty, RX_DATA: rx_data}
