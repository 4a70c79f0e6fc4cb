# The registers of the descriptor-ring host. After a change, run
#   spwsim regmap rtl/host/spw_ring.yaml --no-tb
name: spw_ring
configuration:
  hdl: {rtlPath: <model_file>.}
  documentation: {path: <model_file>../../docs/reference, moduleTemplate: register_description.md}
interfaces:
  - name: registers
    type: APB
    addressWidth: 8
    dataWidth: 32
    registers:
      - name: CONTROL
        address: auto
        location: pif
        summary: Resets, link control, DMA control and interrupt enables.
        fields:
          - {name: RESET, position: 0, access: WO, location: core, signal: std_logic, reset: 0, description: "Resets the link, the DMA channels and every register."}
          - {name: RESET_DMA, position: 1, access: WO, location: core, signal: std_logic, reset: 0, description: "Stops both channels, drops the packets under way and clears AHB_ERROR."}
          - {name: START, position: 2, access: RW, signal: std_logic, reset: 0, description: Starts the link.}
          - {name: AUTOSTART, position: 3, access: RW, signal: std_logic, reset: 0, description: Starts the link when a NULL arrives.}
          - {name: DISABLE, position: 4, access: RW, signal: std_logic, reset: 0, description: Stops the link. It overrides START and AUTOSTART.}
          - {name: ALLOW_TICK, position: 5, access: RW, signal: std_logic, reset: 0, description: Lets the tick input send time-codes.}
          - {name: START_RX, position: 6, access: WO, location: core, signal: std_logic, reset: 0, description: Starts the receive channel. It is harmless while the channel is active.}
          - {name: START_TX, position: 7, access: WO, location: core, signal: std_logic, reset: 0, description: Starts the transmit channel. It is harmless while the channel is active.}
          - {name: CANCEL_TX, position: 8, access: WO, location: core, signal: std_logic, reset: 0, description: Stops the transmit channel and empties its FIFO. A part-sent packet ends with EEP.}
          - {name: IRQ_LINK, position: 9, access: RW, signal: std_logic, reset: 0, description: Interrupts when the link enters or leaves Run.}
          - {name: IRQ_TIME, position: 10, access: RW, signal: std_logic, reset: 0, description: Interrupts when a time-code arrives.}
          - {name: IRQ_RX, position: 11, access: RW, signal: std_logic, reset: 0, description: Interrupts when a receive descriptor with IE is done.}
          - {name: IRQ_TX, position: 12, access: RW, signal: std_logic, reset: 0, description: Interrupts when a transmit descriptor with IE is done.}
          - {name: IRQ_PACKET, position: 13, access: RW, signal: std_logic, reset: 0, description: Interrupts when the end of a packet is in memory.}
          - {name: RING_LOG2, position: "27:24", access: RO, location: core, signal: unsigned, reset: 10, description: "The RingLog2 parameter: a ring has 2 to this power entries."}
      - name: STATUS
        address: auto
        location: pif
        summary: Link state, errors and events.
        fields:
          - {name: LINK, position: "1:0", access: RO, location: core, signal: unsigned, reset: 0, description: "0 off, 1 Started, 2 Connecting, 3 Run."}
          - {name: DISCONNECT, position: 2, access: W1C, signal: std_logic, reset: 0, description: Disconnect in Run.}
          - {name: PARITY, position: 3, access: W1C, signal: std_logic, reset: 0, description: Parity error in Run.}
          - {name: ESCAPE, position: 4, access: W1C, signal: std_logic, reset: 0, description: Escape error in Run.}
          - {name: CREDIT, position: 5, access: W1C, signal: std_logic, reset: 0, description: Credit error in Run.}
          - {name: RX_ACTIVE, position: 6, access: RO, location: core, signal: std_logic, reset: 0, description: The receive channel is active.}
          - {name: TX_ACTIVE, position: 7, access: RO, location: core, signal: std_logic, reset: 0, description: The transmit channel is active.}
          - {name: AHB_ERROR, position: 8, access: RO, location: core, signal: std_logic, reset: 0, description: A bus error has halted both channels until RESET or RESET_DMA.}
          - {name: GOT_TIME, position: 10, access: W1C, signal: std_logic, reset: 0, description: A time-code has arrived.}
          - {name: RX_DONE, position: 11, access: W1C, signal: std_logic, reset: 0, description: A receive descriptor with IE is done.}
          - {name: TX_DONE, position: 12, access: W1C, signal: std_logic, reset: 0, description: A transmit descriptor with IE is done.}
          - {name: GOT_PACKET, position: 13, access: W1C, signal: std_logic, reset: 0, description: The end of a packet is in memory.}
          - {name: RX_EMPTY, position: 14, access: RO, location: core, signal: std_logic, reset: 1, description: "The receive buffer is empty, and the last packet is in memory."}
      - name: SCALER
        address: auto
        location: core
        summary: The transmit rate in Run is the transmit clock divided by this plus 1.
        description: It resets to the value for 10 Mb/s, which is 19 with a 200 MHz transmit clock.
        width: 8
        access: RW
        signal: unsigned
        reset: 19
        coreSignalProperties: {useWriteEnable: true}
      - name: TIME
        address: auto
        location: core
        summary: Time-codes.
        fields:
          - {name: COUNT, position: "5:0", access: RO, signal: unsigned, reset: 0, description: The count in the last time-code received.}
          - {name: FLAGS, position: "7:6", access: RO, signal: std_logic_vector, reset: 0, description: The flags in the last time-code received.}
          - {name: NEXT, position: "13:8", access: RW, signal: unsigned, reset: 0, coreSignalProperties: {useWriteEnable: true}, description: The count to send next. It goes up by one at each tick.}
          - {name: SEND, position: 16, access: WO, signal: std_logic, reset: 0, description: Sends NEXT as this write leaves it.}
      - name: RX_POINTER
        address: auto
        location: core
        summary: The address of the current receive descriptor. Write it only while the channel is not active.
        fields:
          - {name: ENTRY, position: "31:3", access: RW, signal: unsigned, reset: 0, coreSignalProperties: {useWriteEnable: true}, description: "The ring's base, then the index in the low RingLog2 bits."}
      - name: TX_POINTER
        address: auto
        location: core
        summary: The address of the current transmit descriptor. Write it only while the channel is not active.
        fields:
          - {name: ENTRY, position: "31:3", access: RW, signal: unsigned, reset: 0, coreSignalProperties: {useWriteEnable: true}, description: "The ring's base, then the index in the low RingLog2 bits."}
