# Every access type, location, signal type, strobe and array form. Some names are keywords.
name: kinds
interfaces:
  - name: main
    type: SBI
    addressWidth: 10
    description: Every kind of field.
    registers:
      - name: stored
        address: auto
        location: pif
        summary: Fields in the register block.
        description: [One of each., They straddle byte lanes.]
        fields:
          - {name: in, position: 0, access: RW, signal: boolean, reset: true, description: A boolean}
          - {name: signed, position: "10:3", access: RW, signal: signed, reset: -3, description: With strobes,
             coreSignalProperties: {useReadEnable: true, useWriteEnable: true}}
          - {name: reg, position: "14:12", access: RO, signal: unsigned, reset: 0b101, description: A constant}
          - {name: wire, position: "20:15", access: WO, signal: std_logic_vector, reset: 0d33, description: Write only}
          - {name: field, position: "26:23", access: W1C, signal: unsigned, reset: 0x9, description: Sticky}
          - {name: end, position: 31, access: W1C, signal: std_logic, reset: 0, description: One sticky bit}
      - name: signal
        address: auto
        location: core
        fields:
          - {name: held, position: "9:0", access: RW, signal: unsigned, reset: 0x155, description: No strobe}
          - {name: strobed, position: "17:10", access: RW, signal: signed, reset: 7, description: Both strobes,
             coreSignalProperties: {useReadEnable: true, useWriteEnable: true}}
          - {name: level, position: "20:18", access: RO, signal: std_logic_vector, reset: 2, description: Status}
          - {name: flag, position: 21, access: RO, signal: boolean, reset: 0, description: A boolean}
          - {name: go, position: "25:22", access: WO, signal: std_logic_vector, reset: 0, description: Triggers}
          - {name: events, position: "29:26", access: W1C, signal: std_logic_vector, reset: 3, description: Sticky}
          - {name: own, position: 30, location: pif, access: RW, signal: std_logic, reset: 1, description: Not inherited}
      - {name: push, address: 0x10, location: core, width: 9, access: WO, signal: std_logic_vector, reset: 0,
         coreSignalProperties: {useWriteEnable: true}}
      - {name: pop, address: auto, location: core, width: 9, access: RO, signal: std_logic_vector, reset: 0,
         coreSignalProperties: {useReadEnable: true}}
      - {name: even, address: "32:stride:2:8", location: pif, width: 32, access: RW, signal: unsigned, reset: 0xDEADBEEF}
      - {name: odd, address: "0x24:stride:2:0x8", location: pif, width: 1, access: RW, signal: unsigned, reset: 0}
      - {name: tick, address: "auto:stride:2", location: core, width: 1, access: WO, signal: boolean, reset: 0}
      - {name: version, address: 0x100, location: pif, width: 16, access: RO, signal: unsigned, reset: 0x0102}
