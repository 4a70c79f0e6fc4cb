# In each configuration the files come in the worst order: users before what they use.
format: 1
kind: custom
clocks: {SYSCLK: 100 MHz}
signals: {VALUE: 8, SUMS: 16, SHOWN: 48}
configurations:
  # VHDL at the top, with a generic of every type. Library `helpers` is found without being named.
  - top: SETTINGS
    sources: [settings.vhd, types.vhd]
    parameters: {width: 16, offset: -2, ratio: 1.25e0, enabled: true, level: 1, label_of: 'say "A',
                 speed: Medium, pattern: 0x5A3, loose: "0011", delay: 20 ns}
    inputs: {clk: SYSCLK, request_valid: "1'b1", request_value: VALUE}
    outputs: {SUMS: sum, SHOWN: shown}

  # SystemVerilog at the top.
  - top: pair
    sources: [pair.sv, settings.vhd, pair_pkg.sv]
    vhdl: {standard: 2008, libraries: {helpers: [types.vhd]}}
    include_dirs: [include]
    defines: [SECOND_OFFSET=256]
    parameters: {Narrow: 4}
    inputs: {clk: SYSCLK, value: VALUE}
    outputs: {SUMS: sums, SHOWN: shown}
