# The registers of the linked-list host. After a change, run
#   spwsim regmap rtl/host/spw_list.yaml --no-tb
name: spw_list
configuration:
  hdl: {rtlPath: <model_file>.}
  documentation: {path: <model_file>../../docs/reference, moduleTemplate: register_description.md}
interfaces:
  - name: registers
    type: APB
    addressWidth: 8
    dataWidth: 32
    registers:
      - name: MANAGEMENT
        address: auto
        location: pif
        summary: Receive areas, transmit mode and link control.
        fields:
          - {name: VALID, position: "1:0", access: RW, location: core, signal: std_logic_vector, reset: 0, coreSignalProperties: {useWriteEnable: true}, description: "Write 1 to hand over area 1 (bit 0) or 2 (bit 1); the host clears the bit when it leaves the area. A written 0 clears it only in test mode."}
          - {name: IN_USE, position: "3:2", access: RO, location: core, signal: std_logic_vector, reset: 0, description: Area 1 (bit 2) or 2 (bit 3) is being filled.}
          - {name: ABORT, position: 4, access: RW, location: core, signal: std_logic, reset: 0, coreSignalProperties: {useWriteEnable: true}, description: Write 1 to drop the data waiting to be sent. A part-sent packet ends with EEP. The bit clears when that is done.}
          - {name: TEST, position: 5, access: RW, signal: std_logic, reset: 0, description: "Test mode, if the test input is high too."}
          - {name: DMA_MODE, position: 6, access: RW, signal: std_logic, reset: 0, description: "1 sends from the list, 0 from the AHB slave."}
          - {name: DMA_ACTIVE, position: 7, access: RO, location: core, signal: std_logic, reset: 0, description: A list is being sent.}
          - {name: FULL_RATE, position: 8, access: RW, signal: std_logic, reset: 0, description: "With the GatedClock parameter, sends at the undivided transmit clock in Run."}
          - {name: AUTOSTART, position: 9, access: RW, signal: std_logic, reset: 0, description: Starts the link when a NULL arrives.}
          - {name: START, position: 10, access: RW, signal: std_logic, reset: 0, description: Starts the link.}
          - {name: DISABLE, position: 11, access: RW, signal: std_logic, reset: 0, description: Stops the link. It overrides START and AUTOSTART.}
          - {name: SEND_TICK, position: 12, access: WO, location: core, signal: std_logic, reset: 0, description: Sends TIME.SEND.}
          - {name: STATE, position: "15:13", access: RO, location: core, signal: unsigned, reset: 0, description: "0 ErrorReset, 1 ErrorWait, 2 Ready, 3 Started, 4 Connecting, 5 Run."}
          - {name: RUN_DIVIDER, position: "23:16", access: RW, signal: unsigned, reset: 0, description: "The rate in Run is the transmit clock divided by this plus 1, or half of that with GatedClock."}
          - {name: START_DIVIDER, position: "31:24", access: RW, signal: unsigned, reset: 0, description: The same before Run. Set it for 10 Mb/s.}
      - name: INTERRUPTS
        address: auto
        location: core
        summary: Sticky events. Bits 10:0 drive the error line and bits 16:11 the nominal line.
        fields:
          - {name: ESCAPE, position: 0, access: RO, signal: std_logic, reset: 0, description: Escape error.}
          - {name: PARITY, position: 1, access: RO, signal: std_logic, reset: 0, description: Parity error.}
          - {name: DISCONNECT, position: 2, access: RO, signal: std_logic, reset: 0, description: Disconnect.}
          - {name: SEQUENCE, position: 3, access: RO, signal: std_logic, reset: 0, description: An N-Char or a time-code arrived before Run.}
          - {name: RX_CREDIT, position: 4, access: RO, signal: std_logic, reset: 0, description: Data arrived without credit.}
          - {name: TX_CREDIT, position: 5, access: RO, signal: std_logic, reset: 0, description: An FCT took the credit over 56.}
          - {name: GOT_EEP, position: 6, access: RO, signal: std_logic, reset: 0, description: A packet ended with EEP.}
          - {name: LINK_DOWN, position: 7, access: RO, signal: std_logic, reset: 0, description: The AHB slave was written outside Run.}
          - {name: AHB_ERROR, position: 8, access: RO, signal: std_logic, reset: 0, description: One of the AHB masters got an error response.}
          - {name: SLAVE_READ, position: 9, access: RO, signal: std_logic, reset: 0, description: The AHB slave was read.}
          - {name: WRONG_MODE, position: 10, access: RO, signal: std_logic, reset: 0, description: "The AHB slave was written in DMA mode, or TX_LIST in slave mode."}
          - {name: NO_AREA, position: 11, access: RO, signal: std_logic, reset: 0, description: Data is waiting and no area is valid. It is set again for as long as that holds.}
          - {name: LIST_DONE, position: 12, access: RO, signal: std_logic, reset: 0, description: The last element of the list has been read.}
          - {name: GOT_TIME, position: 13, access: RO, signal: std_logic, reset: 0, description: A time-code arrived whose count is the previous one plus 1.}
          - {name: OVERRUN, position: 14, access: RO, signal: std_logic, reset: 0, description: A packet reached the end of an area.}
          - {name: GOT_NULL, position: 15, access: RO, signal: std_logic, reset: 0, description: A NULL arrived while the link was not enabled.}
          - {name: GOT_PACKET, position: 16, access: RO, signal: std_logic, reset: 0, description: A packet's header is in memory.}
      - name: RX_END
        address: auto
        location: core
        summary: The address after the last packet whose header is in memory.
        fields:
          - {name: WORD, position: "31:2", access: RO, signal: unsigned, reset: 0, description: The word address.}
      - name: AREA_START
        address: auto:stride:2
        location: pif
        summary: The first address of an area.
        fields:
          - {name: WORD, position: "31:2", access: RW, signal: unsigned, reset: 0, description: The word address.}
      - name: AREA_THRESHOLD
        address: auto:stride:2
        location: pif
        summary: A packet that covers this address is the last one in the area.
        fields:
          - {name: WORD, position: "31:2", access: RW, signal: unsigned, reset: 0, description: The word address.}
      - name: AREA_END
        address: auto:stride:2
        location: pif
        summary: The first address after an area. Nothing is written there.
        fields:
          - {name: WORD, position: "31:2", access: RW, signal: unsigned, reset: 0, description: The word address.}
      - name: TX_LIST
        address: auto
        location: core
        summary: A write starts sending the list at this address, unless one is being sent. A read gives the current element, or 0 after the last.
        fields:
          - {name: WORD, position: "31:2", access: RW, signal: unsigned, reset: 0, coreSignalProperties: {useWriteEnable: true}, description: The word address.}
      - name: CLOCK_COUNTS
        address: auto
        location: pif
        summary: The link's timers, in bus clock cycles.
        fields:
          - {name: RESET_TIME, position: "15:0", access: RW, signal: unsigned, reset: 0xFF, description: "Cycles in 6.4 us, at least 128. The 12.8 us timers take twice as many. Bits 15:8 extend the published 8-bit field, for clocks over 40 MHz."}
          - {name: DISCONNECT_TIME, position: "23:16", access: RW, signal: unsigned, reset: 0xFF, description: "Cycles in 850 ns, at least 17: the disconnect time in Ready and Run. In the other states, or if this is 0, that time is in proportion to RESET_TIME."}
      - {name: IRQ_ENABLE, address: auto, location: pif, width: 17, access: RW, signal: std_logic_vector, reset: 0x1FFFF, summary: A 1 lets that bit of INTERRUPTS drive its line.}
      - {name: IRQ_CLEAR, address: auto, location: core, width: 17, access: WO, signal: std_logic_vector, reset: 0, coreSignalProperties: {useWriteEnable: true}, summary: A written 0 clears that bit of INTERRUPTS.}
      - {name: IRQ_SET, address: auto, location: core, width: 17, access: WO, signal: std_logic_vector, reset: 0, summary: A written 1 sets that bit of INTERRUPTS.}
      - name: TIME
        address: auto
        summary: Time-codes.
        fields:
          - {name: RECEIVED, position: "7:0", access: RO, location: core, signal: std_logic_vector, reset: 0, description: The last time-code received.}
          - {name: SEND, position: "15:8", access: RW, location: pif, signal: std_logic_vector, reset: 0, description: The time-code that SEND_TICK and the tick input send.}
      - name: STATUS
        address: auto
        location: core
        summary: Credit and build options.
        fields:
          - {name: TX_CREDIT, position: "5:0", access: RO, signal: unsigned, reset: 0, description: The N-Chars that the other end has room for.}
          - {name: RX_CREDIT, position: "13:8", access: RO, signal: unsigned, reset: 0, description: The N-Chars that the other end may still send.}
          - {name: GATED_CLOCK, position: 16, access: RO, signal: std_logic, reset: 0, description: The GatedClock parameter.}
          - {name: FIFO_FULL, position: 17, access: RO, signal: std_logic, reset: 0, description: The transmit word FIFO is full.}
