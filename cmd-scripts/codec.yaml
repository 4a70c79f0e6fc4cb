# The configurations of the codec. Each entry overrides the keys of rtl/codec/device.yaml, so it
# lists only the parameters that differ from the defaults there. Add an entry with a new id to
# test your own choice, with a set-up whose clocks give a 10 Mb/s start.
format: 1
# The configurations share each sweep between them: see docs/reference/conformance.md.
values: {sweep_stride: 23}
configurations:
  # Not pipelined, SDR, SLOWCLK at the start clock rate
  - id: 1
    parameters: {CFG_BITCLK: SYS_DEFAULT}
    setup: setup/sysclk_10mhz.cmd
  - id: 2
    parameters: {CFG_BITCLK: SYS_SLOWCLK}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 3
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 4
    parameters: {CFG_BITCLK: SYS_DIV}
    setup: setup/sysclk_200mhz.cmd
  - id: 5
    parameters: {CFG_BITCLK: SYS_EN}
    setup: setup/sysclk_200mhz.cmd
  - id: 6
    parameters: {CFG_BITCLK: TXCLK_DEFAULT}
    setup: setup/sysclk_30mhz_txclk_10mhz_rdclk_50mhz.cmd
  - id: 7
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 8
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 9
    parameters: {CFG_BITCLK: TXCLK_DIV}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 10
    parameters: {CFG_BITCLK: TXCLK_EN}
    values: {sweep_stride: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd

  # Not pipelined, SDR, SLOWCLK always 10 MHz
  - id: 11
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_10mhz.cmd
  - id: 12
    parameters: {CFG_BITCLK: SYS_SLOWCLK, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 13
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 14
    parameters: {CFG_BITCLK: SYS_DIV, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_200mhz.cmd
  - id: 15
    parameters: {CFG_BITCLK: SYS_EN, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_200mhz.cmd
  - id: 16
    parameters: {CFG_BITCLK: TXCLK_DEFAULT, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_10mhz_rdclk_50mhz.cmd
  - id: 17
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 18
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 19
    parameters: {CFG_BITCLK: TXCLK_DIV, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 20
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd

  # Not pipelined, DDR, SLOWCLK at the start clock rate
  - id: 21
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_DDROUT: 1}
    setup: setup/sysclk_5mhz.cmd
  - id: 22
    parameters: {CFG_BITCLK: SYS_SLOWCLK, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 23
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 24
    parameters: {CFG_BITCLK: SYS_DIV, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 25
    parameters: {CFG_BITCLK: SYS_EN, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 26
    parameters: {CFG_BITCLK: TXCLK_DEFAULT, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_5mhz_rdclk_50mhz.cmd
  - id: 27
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 28
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 29
    parameters: {CFG_BITCLK: TXCLK_DIV, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 30
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd

  # Not pipelined, DDR, SLOWCLK always 10 MHz
  - id: 31
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_5mhz.cmd
  - id: 32
    parameters: {CFG_BITCLK: SYS_SLOWCLK, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 33
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 34
    parameters: {CFG_BITCLK: SYS_DIV, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 35
    parameters: {CFG_BITCLK: SYS_EN, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 36
    parameters: {CFG_BITCLK: TXCLK_DEFAULT, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_5mhz_rdclk_50mhz.cmd
  - id: 37
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 38
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 39
    parameters: {CFG_BITCLK: TXCLK_DIV, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 40
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd

  # Pipelined, SDR, SLOWCLK at the start clock rate
  - id: 41
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_PIPELINE: 1}
    setup: setup/sysclk_10mhz.cmd
  - id: 42
    parameters: {CFG_BITCLK: SYS_SLOWCLK, CFG_PIPELINE: 1}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 43
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV, CFG_PIPELINE: 1}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 44
    parameters: {CFG_BITCLK: SYS_DIV, CFG_PIPELINE: 1}
    setup: setup/sysclk_200mhz.cmd
  - id: 45
    parameters: {CFG_BITCLK: SYS_EN, CFG_PIPELINE: 1}
    setup: setup/sysclk_200mhz.cmd
  - id: 46
    parameters: {CFG_BITCLK: TXCLK_DEFAULT, CFG_PIPELINE: 1}
    setup: setup/sysclk_30mhz_txclk_10mhz_rdclk_50mhz.cmd
  - id: 47
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK, CFG_PIPELINE: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 48
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV, CFG_PIPELINE: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 49
    parameters: {CFG_BITCLK: TXCLK_DIV, CFG_PIPELINE: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 50
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_PIPELINE: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd

  # Pipelined, SDR, SLOWCLK always 10 MHz
  - id: 51
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_10mhz.cmd
  - id: 52
    parameters: {CFG_BITCLK: SYS_SLOWCLK, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 53
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 54
    parameters: {CFG_BITCLK: SYS_DIV, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_200mhz.cmd
  - id: 55
    parameters: {CFG_BITCLK: SYS_EN, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_200mhz.cmd
  - id: 56
    parameters: {CFG_BITCLK: TXCLK_DEFAULT, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_10mhz_rdclk_50mhz.cmd
  - id: 57
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 58
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 59
    parameters: {CFG_BITCLK: TXCLK_DIV, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 60
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_PIPELINE: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd

  # Pipelined, DDR, SLOWCLK at the start clock rate
  - id: 61
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_5mhz.cmd
  - id: 62
    parameters: {CFG_BITCLK: SYS_SLOWCLK, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 63
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 64
    parameters: {CFG_BITCLK: SYS_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 65
    parameters: {CFG_BITCLK: SYS_EN, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 66
    parameters: {CFG_BITCLK: TXCLK_DEFAULT, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_5mhz_rdclk_50mhz.cmd
  - id: 67
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 68
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 69
    parameters: {CFG_BITCLK: TXCLK_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 70
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd

  # Pipelined, DDR, SLOWCLK always 10 MHz
  - id: 71
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_5mhz.cmd
  - id: 72
    parameters: {CFG_BITCLK: SYS_SLOWCLK, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 73
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 74
    parameters: {CFG_BITCLK: SYS_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 75
    parameters: {CFG_BITCLK: SYS_EN, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 76
    parameters: {CFG_BITCLK: TXCLK_DEFAULT, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_5mhz_rdclk_50mhz.cmd
  - id: 77
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 78
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 79
    parameters: {CFG_BITCLK: TXCLK_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 80
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd

  # A 1024-entry receive buffer on its own read clock
  - id: 81
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_SYNCRDCLK: 0, CFG_RXBUF_ADDRLEN: 10}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
    host: {receive_clock: RDCLK}
    limits: {receive_buffer: 1024}

  # Empty packets kept
  - id: 82
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_DISCARD_EMPTY_PKT: 0}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd

  # The timers on an external enable
  - id: 83
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_DDROUT: 1, CFG_SLOW_CE_SEL: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowce_rdclk_50mhz.cmd

  # Time-codes kept until Run
  - id: 84
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_DISCARD_EMPTY_PKT: 0, CFG_TICK_IN_KEEP: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
