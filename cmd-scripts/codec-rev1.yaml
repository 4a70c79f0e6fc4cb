# The codec built to Rev.1: each way to make the bit clock, and the slowest and fastest clocks. An
# entry has the number and the other settings of its counterpart in codec.yaml.
#
#     spwsim regress --matrix cmd-scripts/codec-rev1.yaml
format: 1
values: {sweep_stride: 13}
edition: rev1
parameters: {CFG_REV1: 1}
default_configuration: 10
configurations:
  - id: 1
    parameters: {CFG_BITCLK: SYS_DEFAULT}
    setup: setup/sysclk_10mhz.cmd
  - id: 5
    parameters: {CFG_BITCLK: SYS_EN}
    setup: setup/sysclk_200mhz.cmd
  - id: 7
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 10
    parameters: {CFG_BITCLK: TXCLK_EN}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 21
    parameters: {CFG_BITCLK: SYS_DEFAULT, CFG_DDROUT: 1}
    setup: setup/sysclk_5mhz.cmd
  - id: 64
    parameters: {CFG_BITCLK: SYS_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1}
    setup: setup/sysclk_100mhz.cmd
  - id: 78
    parameters: {CFG_BITCLK: TXCLK_SLOWCLK_DIV, CFG_PIPELINE: 1, CFG_DDROUT: 1, CFG_SLOWCLK_10MHZ: 1}
    setup: setup/sysclk_30mhz_txclk_100mhz_slowclk_10mhz_rdclk_50mhz.cmd
  - id: 81
    parameters: {CFG_BITCLK: TXCLK_EN, CFG_SYNCRDCLK: 0, CFG_RXBUF_ADDRLEN: 10}
    setup: setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
    host: {receive_clock: RDCLK}
    limits: {receive_buffer: 1024}
