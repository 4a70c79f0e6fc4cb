# The configurations of codec.yaml in which CI measures coverage. Between them they elaborate every
# generate branch, which ci/checks/coverage.sh checks. The RTL's invariants are checked as well.
format: 1
values: {sweep_stride: 23}
defines: [SPW_ASSERTIONS]
configurations:
  - id: 1
    parameters: {CFG_BITCLK: SYS_DEFAULT}
    setup: setup/sysclk_10mhz.cmd
  - id: 2
    parameters: {CFG_BITCLK: SYS_SLOWCLK}
    setup: setup/sysclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 21
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_DDROUT: 1}
    setup: setup/sysclk_5mhz.cmd
  - id: 45
    parameters: {CFG_BITCLK: SYS_EN, CFG_PIPELINE: 1}
    setup: setup/sysclk_200mhz.cmd
  - id: 63
    parameters: {CFG_BITCLK: SYS_SLOWCLK_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz_slowclk_5mhz_rdclk_50mhz.cmd
  - id: 81
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_SYNCRDCLK: 0, CFG_RXBUF_ADDRLEN: 10}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
    host: {receive_clock: RDCLK}
    limits: {receive_buffer: 1024}
  - id: 84
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_DISCARD_EMPTY_PKT: 0, CFG_TICK_IN_KEEP: 1}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
