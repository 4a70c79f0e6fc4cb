# The narrowest and widest buses, a base address, and a synchronous reset.
name: extremes
configuration:
  hdl: {reset: synchronous, indentation: 3}
interfaces:
  - name: narrow
    type: SBI
    registers:
      - {name: id, address: auto, location: pif, width: 8, access: RO, signal: unsigned, reset: 0xA5}
  - name: bytes
    type: Avalon-MM
    registers:
      - {name: data, address: "auto:stride:3", location: pif, width: 7, access: RW, signal: unsigned, reset: 1}
  - name: wide
    type: AXI4-Lite
    registers:
      - {name: data, address: auto, location: pif, width: 64, access: RW, signal: unsigned, reset: 0xFEDCBA9876543210}
      - {name: count, address: 0x1_0000_0000, location: core, width: 40, access: RW, signal: signed, reset: 0}
  - name: based
    type: SBI
    configuration: {interface: {sbi: {slaveAddressing: baseaddress, addressWidth: 12, dataWidth: 16}}}
    registers:
      - {name: data, address: "auto:stride:2", location: pif, width: 12, access: RW, signal: unsigned, reset: 0x123}
