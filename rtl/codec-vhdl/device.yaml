# The oversampling VHDL codec. It is also the worked example of a device file: see docs/reference/own-core.md.
format: 1
name: codec-vhdl
kind: codec
top: spwos_stream
sources: ["*.vhd"]
configurations: ../../cmd-scripts/codec-vhdl.yaml
values: {empty_packets: kept, starts_from_any_level: true}
unmapped: [FLUSH_TX, CFG_MAXCREDIT]

# Each configuration adds its clocks, generics and limits.
inputs:
  clk: SYSCLK
  rxclk: 0
  txclk: 0
  rst: ~RST_N
  linkstart: LINK_START
  autostart: AUTO_START
  linkdis: LINK_DISABLE
  txdivcnt: TXRATE
  txwrite: TX_WRITE
  txflag: TX_DATA[8]
  txdata: TX_DATA[7:0]
  rxread: RX_READ
  tick_in: TICK_IN
  ctrl_in: TIME_IN[7:6]
  time_in: TIME_IN[5:0]
  spw_di: DIN
  spw_si: SIN

outputs:
  DOUT: spw_do
  SOUT: spw_so
  TX_FULL: ~txrdy
  RX_EMPTY: ~rxvalid
  RX_DATA: "{rxflag, rxdata}"
  TICK_OUT: tick_out
  TIME_OUT: "{ctrl_out, time_out}"
  STAT_RUNNING: running
  DISC_RUN_ERR: errdisc
  PARITY_RUN_ERR: errpar
  ESCAPE_RUN_ERR: erresc
  CREDIT_RUN_ERR: errcred

crossings:
  waivers:
    - signal: "*slot.word_q"
      reason: >
        The word is at rest from a toggle of filled_q until taken_q has followed it. Only a reset of one side alone could break
        that, and the link holds both sides in reset for the whole of ErrorReset.
    - signal: wanted_crossing.src_gray_q
      kind: bus
      reason: >
        The count rises by one at a time. It jumps only when the link has left Connecting or Run, two cycles after the transmitter
        was told to stop. A credit error is one cause of that, so the clear cannot be told from a count that wraps.
