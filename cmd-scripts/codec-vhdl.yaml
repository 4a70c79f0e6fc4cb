# The VHDL codec's matrix: every pairing of front ends, every rxchunk, and the limits of the clocks
# and FIFOs. The fast receiver's rxclk is the harness's RDCLK. `txrate_base` is the bit rate
# that TXRATE divides.
format: 1
default_configuration: 1
configurations:
  # Generic front ends at their top speed, with the default FIFOs.
  - parameters: {clk_hz: 100 MHz}
    clocks: {SYSCLK: 100 MHz}
    limits: {max_receive_rate: 50 Mb/s, receive_buffer: 2048}
    values: {txrate_base: 100 Mb/s}

  # The slowest clock and the smallest FIFOs.
  - parameters: {clk_hz: 20 MHz, rx_fifo_bits: 3, tx_fifo_bits: 2}
    clocks: {SYSCLK: 20 MHz}
    limits: {max_receive_rate: 10 Mb/s, receive_buffer: 8}
    values: {txrate_base: 20 Mb/s, sweep_stride: 23}

  # Both fast, with txclk at five times clk.
  - parameters: {clk_hz: 40 MHz, receiver: fast_front_end, rxclk_hz: 170 MHz, rxchunk: 4,
                 transmitter: fast_front_end, txclk_hz: 200 MHz, rx_fifo_bits: 6, tx_fifo_bits: 6}
    clocks: {SYSCLK: 40 MHz, RDCLK: 170 MHz, TXCLK: 200 MHz}
    inputs: {rxclk: RDCLK, txclk: TXCLK}
    limits: {max_receive_rate: 160 Mb/s, receive_buffer: 64}
    values: {txrate_base: 200 Mb/s, sweep_stride: 23}

  # A fast receiver alone, on a clock that does not divide to 10 Mb/s exactly.
  - parameters: {clk_hz: 47 MHz, receiver: fast_front_end, rxclk_hz: 100 MHz, rxchunk: 2,
                 rx_fifo_bits: 7, tx_fifo_bits: 4}
    clocks: {SYSCLK: 47 MHz, RDCLK: 100 MHz}
    inputs: {rxclk: RDCLK}
    limits: {max_receive_rate: 94 Mb/s, receive_buffer: 128}
    values: {txrate_base: 47 Mb/s, sweep_stride: 23}

  # A fast transmitter alone, and only the next time-code in sequence ticks.
  - parameters: {clk_hz: 50 MHz, transmitter: fast_front_end, txclk_hz: 120 MHz, time_filter: true,
                 rx_fifo_bits: 6, tx_fifo_bits: 2}
    clocks: {SYSCLK: 50 MHz, TXCLK: 120 MHz}
    inputs: {txclk: TXCLK}
    limits: {max_receive_rate: 25 Mb/s, receive_buffer: 64}
    values: {txrate_base: 120 Mb/s, sweep_stride: 23}

  # Both fast, with one clock for everything.
  - parameters: {clk_hz: 60 MHz, receiver: fast_front_end, rxclk_hz: 60 MHz, rxchunk: 1,
                 transmitter: fast_front_end, txclk_hz: 60 MHz, rx_fifo_bits: 6, tx_fifo_bits: 6}
    clocks: {SYSCLK: 60 MHz}
    inputs: {rxclk: SYSCLK, txclk: SYSCLK}
    limits: {max_receive_rate: 60 Mb/s, receive_buffer: 64}
    values: {txrate_base: 60 Mb/s, sweep_stride: 23}

  # A fast receiver beside a slow system clock.
  - parameters: {clk_hz: 30 MHz, receiver: fast_front_end, rxclk_hz: 100 MHz, rxchunk: 3,
                 rx_fifo_bits: 6, tx_fifo_bits: 6}
    clocks: {SYSCLK: 30 MHz, RDCLK: 100 MHz}
    inputs: {rxclk: RDCLK}
    limits: {max_receive_rate: 90 Mb/s, receive_buffer: 64}
    values: {txrate_base: 30 Mb/s, sweep_stride: 23}

  # Rev.1, as a node with a time-code register.
  - edition: rev1
    parameters: {clk_hz: 50 MHz, rev1: true, time_filter: true, rx_fifo_bits: 5, tx_fifo_bits: 4}
    clocks: {SYSCLK: 50 MHz}
    limits: {max_receive_rate: 25 Mb/s, receive_buffer: 32}
    values: {txrate_base: 50 Mb/s, broadcast_codes: node, sweep_stride: 23}

  # Rev.1, as a bare codec with both fast front ends.
  - edition: rev1
    parameters: {clk_hz: 40 MHz, rev1: true, receiver: fast_front_end, rxclk_hz: 170 MHz, rxchunk: 4,
                 transmitter: fast_front_end, txclk_hz: 200 MHz, rx_fifo_bits: 6, tx_fifo_bits: 6}
    clocks: {SYSCLK: 40 MHz, RDCLK: 170 MHz, TXCLK: 200 MHz}
    inputs: {rxclk: RDCLK, txclk: TXCLK}
    limits: {max_receive_rate: 160 Mb/s, receive_buffer: 64}
    values: {txrate_base: 200 Mb/s, broadcast_codes: raw, sweep_stride: 23}
