# Each lettered requirement of clauses 5.4 to 5.7, in a few words of our own. Only the standard's
# text is binding. A case names one as `TB CLAUSE rev1:<id>`; see docs/reference/conformance.md.
format: 1
document: ECSS-E-ST-50-12C Rev.1
prefix: "rev1:"
kinds: [codec, router, link]
requirements:
  # Encoding layer
  - {id: "5.4.2.a", text: Characters go out in order}
  - {id: "5.4.2.b", text: Characters come in in order}
  - {id: "5.4.2.c", text: Nothing with bad parity is passed up}
  - {id: "5.4.2.d", text: Nothing is passed up before the first NULL}
  - {id: "5.4.2.e", text: Enable flags for transmitter and receiver,
     simulation: false, reason: "a boundary inside the design, which no pin shows"}
  - {id: "5.4.2.f", text: Status flags from the receiver,
     simulation: false, reason: "a boundary inside the design, which no pin shows"}
  - {id: "5.4.3.1.a", text: Ten bits for a data character}
  - {id: "5.4.3.1.b", text: Flag 0 marks data}
  - {id: "5.4.3.1.c", text: Low bit first}
  - {id: "5.4.3.2.a", text: Four bits for a control character}
  - {id: "5.4.3.2.b", text: Flag 1 marks control}
  - {id: "5.4.3.2.c", text: Code of FCT}
  - {id: "5.4.3.2.d", text: Code of EOP}
  - {id: "5.4.3.2.e", text: Code of EEP}
  - {id: "5.4.3.2.f", text: Code of ESC}
  - {id: "5.4.3.3.a", text: ESC opens each control code}
  - {id: "5.4.3.3.b", text: NULL is ESC and FCT}
  - {id: "5.4.3.3.c", text: A broadcast code is ESC and a byte}
  - {id: "5.4.3.3.d", text: Two type bits above six value bits}
  - {id: "5.4.3.4.a", text: Every character has a parity bit}
  - {id: "5.4.3.4.b", text: Which bits parity spans}
  - {id: "5.4.3.4.c", text: Parity is odd}
  - {id: "5.4.4.a", text: Data-strobe coding}
  - {id: "5.4.4.b", text: Both wires low after power-up}
  - {id: "5.4.4.c", text: A reset moves one wire at a time}
  - {id: "5.4.4.d", text: So does the stop at ErrorReset}
  - {id: "5.4.4.e", text: From one fastest bit to 500 ns between the two falls}
  - {id: "5.4.4.f", text: No lock-up on edges of both inputs at once}
  - {id: "5.4.5.a", text: The first edge is on S}
  - {id: "5.4.6.a", text: A receiver that is on looks for a NULL}
  - {id: "5.4.6.b", text: Got-NULL lasts until the receiver is off}
  - {id: "5.4.6.c", text: All three parity bits of the first NULL count}
  - {id: "5.4.6.d", text: The first NULL sets got-NULL}
  - {id: "5.4.7.a", text: Parity is checked from got-NULL on}
  - {id: "5.4.7.b", text: Even parity is an error}
  - {id: "5.4.8.a", text: A disconnect is noticed}
  - {id: "5.4.8.b", text: Its timer is armed by the first edge after ErrorReset}
  - {id: "5.4.8.c", text: It takes 727 to 1000 ns}
  - {id: "5.4.9.a", text: "ESC before ESC, EOP or EEP is an error"}
  - {id: "5.4.9.b", text: That is checked from got-NULL on}
  - {id: "5.4.10.1.a", text: Every start is at 9 to 11 Mb/s}
  - {id: "5.4.10.1.b", text: That rate holds until another is set}
  - {id: "5.4.10.2.a", text: The lowest rate is 2 Mb/s}
  - {id: "5.4.10.2.b", text: "A transmitter's own lowest rate may be up to 11 Mb/s",
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.4.10.3.a", text: "Loss, skew and jitter set the top rate",
     simulation: false, reason: it depends on the cable and the board}
  - {id: "5.4.10.3.b", text: The top rate is stated,
     simulation: false, reason: it is met by a data sheet}
  - {id: "5.4.10.3.c", text: Data is right at the top rate}
  - {id: "5.4.10.3.d", text: The top rate is at least the start rate}
  - {id: "5.4.10.4.a", text: The two directions may differ in rate}
  - {id: "5.4.10.4.b", text: The ports of a network may differ in rate, kinds: [router]}
  - {id: "5.4.11.a", text: The run rate can be set, recommendation: true}

  # Data link layer
  - {id: "5.5.2.a", text: The host can hand over N-Chars and codes}
  - {id: "5.5.2.b", text: Characters go down to the encoder,
     simulation: false, reason: "a boundary inside the design, which no pin shows"}
  - {id: "5.5.2.c", text: Characters come up from the decoder,
     simulation: false, reason: "a boundary inside the design, which no pin shows"}
  - {id: "5.5.2.d", text: The host is handed N-Chars and codes}
  - {id: "5.5.2.e", text: The host is told when it may write}
  - {id: "5.5.2.f", text: The host is told of a waiting N-Char}
  - {id: "5.5.2.g", text: The host is told of a code}
  - {id: "5.5.2.h", text: The link drives the two enable flags,
     simulation: false, reason: "a boundary inside the design, which no pin shows"}
  - {id: "5.5.2.i", text: "The link acts on the receiver's flags",
     simulation: false, reason: "a boundary inside the design, which no pin shows"}
  - {id: "5.5.3.a", text: "Reset, disable, start and auto-start inputs"}
  - {id: "5.5.3.b", text: "State, errors and credit can be read", recommendation: true}
  - {id: "5.5.4.a", text: FCTs pace the N-Chars}
  - {id: "5.5.4.b", text: An FCT is worth eight}
  - {id: "5.5.4.c", text: Room for eight brings an FCT}
  - {id: "5.5.4.d", text: No N-Char before the first FCT}
  - {id: "5.5.4.e", text: Transmit credit is counted}
  - {id: "5.5.4.f", text: No N-Char without credit; all else goes on}
  - {id: "5.5.4.g", text: ErrorReset zeroes transmit credit}
  - {id: "5.5.4.h", text: Transmit credit goes up to 56}
  - {id: "5.5.4.i", text: At most seven FCTs outstanding}
  - {id: "5.5.4.j", text: Credit past 56 is an error}
  - {id: "5.5.4.k", text: "At start-up, an FCT for each eight places, up to seven"}
  - {id: "5.5.4.l", text: Receive credit is counted}
  - {id: "5.5.4.m", text: ErrorReset zeroes receive credit}
  - {id: "5.5.4.n", text: Receive credit goes up to 56}
  - {id: "5.5.4.o", text: A small buffer may grant less,
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.5.4.p", text: No FCT without room for it}
  - {id: "5.5.5.a", text: The two credit errors}
  - {id: "5.5.6.a", text: "Priority of code, FCT, N-Char, NULL"}
  - {id: "5.5.6.b", text: A broadcast code goes next}
  - {id: "5.5.6.c", text: Then an FCT}
  - {id: "5.5.6.d", text: Then an N-Char}
  - {id: "5.5.6.e", text: NULLs fill the gaps}
  - {id: "5.5.7.1.a", text: The six states}
  - {id: "5.5.7.1.b", text: The link comes back after an error}
  - {id: "5.5.7.1.c", text: The short timer is 5.82 to 7.22 us}
  - {id: "5.5.7.1.d", text: The long timer is 11.64 to 14.33 us}
  - {id: "5.5.7.1.e", text: Reset empties both FIFOs and gives ErrorReset}
  - {id: "5.5.7.2.a", text: ErrorReset turns all off and forgets credit}
  - {id: "5.5.7.2.b", text: ErrorReset drops a waiting code, recommendation: true}
  - {id: "5.5.7.2.c", text: "It ends after its timer, unless disabled"}
  - {id: "5.5.7.3.a", text: ErrorWait listens and keeps nothing}
  - {id: "5.5.7.3.b", text: Ways out of ErrorWait}
  - {id: "5.5.7.4.a", text: Ready listens and keeps nothing}
  - {id: "5.5.7.4.b", text: Ways out of Ready}
  - {id: "5.5.7.5.a", text: Started sends only NULLs}
  - {id: "5.5.7.5.b", text: Ways out of Started}
  - {id: "5.5.7.6.a", text: "Connecting sends FCTs and NULLs, and misses nothing behind the first FCT"}
  - {id: "5.5.7.6.b", text: Ways out of Connecting}
  - {id: "5.5.7.7.a", text: Run carries everything}
  - {id: "5.5.7.7.b", text: Ways out of Run}
  - {id: "5.5.7.8.a", text: An older design may heed disable in Ready and Run alone}
  - {id: "5.5.8.1.a", text: Recovery follows the clauses below}
  - {id: "5.5.8.2.a", text: Reset ends a recovery}
  - {id: "5.5.8.3.a", text: Nothing is dropped or added without cause}
  - {id: "5.5.8.3.b", text: An error or disable in Run starts recovery}
  - {id: "5.5.8.4.a", text: "Drop the tail, close with EEP, record the cause"}
  - {id: "5.5.8.4.b", text: Recovery ends when that is done}
  - {id: "5.5.9.a", text: A code offered outside Run is dropped, recommendation: true}

  # Packets and broadcast codes
  - {id: "5.6.2.1.a", text: A packet is bytes and an end marker}
  - {id: "5.6.2.1.b", text: Where a packet starts}
  - {id: "5.6.2.1.c", text: EOP or EEP ends it}
  - {id: "5.6.2.1.d", text: It may be empty; a router then drops it, kinds: [router]}
  - {id: "5.6.2.1.e", text: Its first bytes are the address,
     simulation: false, reason: it defines a term}
  - {id: "5.6.2.1.f", text: The rest is cargo,
     simulation: false, reason: it defines a term}
  - {id: "5.6.2.2.a", text: Packets do not interleave, kinds: [router]}
  - {id: "5.6.3.a", text: Type 00 is a time-code, kinds: [codec, router]}
  - {id: "5.6.3.b", text: Type 10 is an interrupt or its acknowledgement, kinds: [codec, router]}
  - {id: "5.6.3.c", text: Those are its two forms, kinds: [codec, router]}
  - {id: "5.6.3.d", text: "Time-code, then acknowledgement, then interrupt", kinds: [router]}
  - {id: "5.6.3.e", text: A router drops types 01 and 11, kinds: [router]}
  - {id: "5.6.3.f", text: So does a node}
  - {id: "5.6.4.1.a", text: Time-codes are optional,
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.4.1.b", text: A device without them ignores them}
  - {id: "5.6.4.2.a", text: The time has six bits}
  - {id: "5.6.4.3.a", text: A node has a time-code register}
  - {id: "5.6.4.3.b", text: It holds the last time sent or received}
  - {id: "5.6.4.3.c", text: A router has one too, kinds: [router]}
  - {id: "5.6.4.3.d", text: Reset zeroes it, kinds: [codec, router]}
  - {id: "5.6.4.4.a", text: One time master in a network,
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.4.4.b", text: The master hands its codes to a port}
  - {id: "5.6.4.4.c", text: A master with several ports sends on all at once,
     simulation: false, reason: it binds the host of a node with several links}
  - {id: "5.6.4.5.a", text: Each time-code is compared with the register, kinds: [codec, router]}
  - {id: "5.6.4.5.b", text: "One more, modulo 64, is valid", kinds: [codec, router]}
  - {id: "5.6.4.5.c", text: Any other is not, kinds: [codec, router]}
  - {id: "5.6.4.6.a", text: A router relays a valid one to all other ports, kinds: [router]}
  - {id: "5.6.4.7.a", text: It only stores an invalid one, kinds: [router]}
  - {id: "5.6.4.8.a", text: A node ticks for a valid one}
  - {id: "5.6.4.9.a", text: It only stores an invalid one}
  - {id: "5.6.5.1.a", text: Interrupts are optional,
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.5.1.b", text: A device without them ignores them, recommendation: true}
  - {id: "5.6.5.1.c", text: Modes with and without acknowledgement}
  - {id: "5.6.5.1.d", text: A device works in one of the modes, kinds: [router]}
  - {id: "5.6.5.1.e", text: One source and one acknowledger each,
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.5.2.a", text: An interrupt travels as a code, kinds: [codec, router]}
  - {id: "5.6.5.2.b", text: "Bits 4:0 are its number", kinds: [codec, router]}
  - {id: "5.6.5.2.c", text: Bit 5 is 0, kinds: [codec, router]}
  - {id: "5.6.5.2.d", text: There are 32, kinds: [codec, router]}
  - {id: "5.6.5.3.a", text: An acknowledgement travels as a code, kinds: [codec, router]}
  - {id: "5.6.5.3.b", text: "Bits 4:0 are its number", kinds: [codec, router]}
  - {id: "5.6.5.3.c", text: Bit 5 is 1, kinds: [codec, router]}
  - {id: "5.6.5.3.d", text: "It has its interrupt's number", kinds: [router]}
  - {id: "5.6.5.4.a", text: "A node sends interrupts, takes them, or both"}
  - {id: "5.6.5.4.b", text: It sends the one that its host asks for}
  - {id: "5.6.5.4.c", text: Repeats wait for the network to be crossed, recommendation: true}
  - {id: "5.6.5.4.d", text: "Or for the acknowledgement's way back"}
  - {id: "5.6.5.4.e", text: Its host is told of each that arrives}
  - {id: "5.6.5.5.a", text: "Each port's taking and sending of interrupts can be turned off", kinds: [router]}
  - {id: "5.6.5.5.b", text: A port that does not take them drops them, kinds: [router]}
  - {id: "5.6.5.5.c", text: A port that does not send them keeps quiet, kinds: [router]}
  - {id: "5.6.5.5.d", text: A relay register of 32 bits, kinds: [router]}
  - {id: "5.6.5.5.e", text: It may be shorter, kinds: [router],
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.5.5.f", text: Reset clears it, kinds: [router]}
  - {id: "5.6.5.5.g", text: A bit for each interrupt, kinds: [router]}
  - {id: "5.6.5.5.h", text: A timer for each bit, kinds: [router]}
  - {id: "5.6.5.5.i", text: The period can be set, kinds: [router]}
  - {id: "5.6.5.5.j", text: It outlasts the way across the network, kinds: [router],
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.5.5.k", text: Or the way there and back, kinds: [router],
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.5.5.l", text: An interrupt is relayed only if its bit is clear, kinds: [router]}
  - {id: "5.6.5.5.m", text: The timer clears the bit, kinds: [router]}
  - {id: "5.6.5.6.a", text: A node that acknowledges also keeps 5.6.5.4}
  - {id: "5.6.5.6.b", text: "It sends acknowledgements, takes them, or both"}
  - {id: "5.6.5.6.c", text: It sends the one that its host asks for}
  - {id: "5.6.5.6.d", text: "If it cannot, it drops the request", recommendation: true}
  - {id: "5.6.5.6.e", text: It does not acknowledge too soon}
  - {id: "5.6.5.6.f", text: Nor too late}
  - {id: "5.6.5.6.g", text: Its host is told of each that arrives}
  - {id: "5.6.5.6.h", text: "If it cannot take them, it drops them", recommendation: true}
  - {id: "5.6.5.7.a", text: A router without acknowledgements drops them, kinds: [router], recommendation: true}
  - {id: "5.6.5.7.b", text: "Each port's taking and sending of acknowledgements can be turned off", kinds: [router]}
  - {id: "5.6.5.7.c", text: A port that does not take them drops them, kinds: [router]}
  - {id: "5.6.5.7.d", text: A port that does not send them keeps quiet, kinds: [router]}
  - {id: "5.6.5.7.e", text: The period can be set in this mode too, kinds: [router]}
  - {id: "5.6.5.7.f", text: It outlasts the round trip and the handler, kinds: [router],
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.5.7.g", text: "An acknowledgement is relayed only if its bit is set, and clears it", kinds: [router]}
  - {id: "5.6.5.7.h", text: The timer clears the bit in this mode too, kinds: [router]}

  # Nodes
  - {id: "5.6.6.a", text: "A node is a source, a destination or both",
     simulation: false, reason: it defines a term}
  - {id: "5.6.6.b", text: The parts of a node,
     simulation: false, reason: it lists the parts of a design; review it}
  - {id: "5.6.6.c", text: The parts of an end-point,
     simulation: false, reason: it lists the parts of a design; review it}
  - {id: "5.6.6.d", text: "It sends its host's packets"}
  - {id: "5.6.6.e", text: It hands packets to its host}
  - {id: "5.6.6.f", text: "As time master it sends its host's codes"}
  - {id: "5.6.6.g", text: It hands time-codes to its host}
  - {id: "5.6.6.h", text: It may have a time-code register,
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.6.i", text: It hands interrupts to its host}
  - {id: "5.6.6.j", text: "It sends its host's interrupts and acknowledgements"}
  - {id: "5.6.6.k", text: A configuration port leads to an application,
     simulation: false, reason: "it binds the host's software"}
  - {id: "5.6.7.a", text: Each port has its controls and status}

  # Routers
  - {id: "5.6.8.1.a", text: "A packet leaves by the port that its address picks, even its own", kinds: [router]}
  - {id: "5.6.8.1.b", text: The parts of a router, kinds: [router],
     simulation: false, reason: it lists the parts of a design; review it}
  - {id: "5.6.8.1.c", text: Valid time-codes are broadcast, kinds: [router]}
  - {id: "5.6.8.1.d", text: Interrupts are broadcast, kinds: [router]}
  - {id: "5.6.8.1.e", text: Configuration is reached through the switch, kinds: [router]}
  - {id: "5.6.8.2.a", text: The configuration port is 0, kinds: [router]}
  - {id: "5.6.8.2.b", text: The others are 1 to 31, kinds: [router]}
  - {id: "5.6.8.2.c", text: The first byte picks the output, kinds: [router]}
  - {id: "5.6.8.3.a", text: 0 to 31 are path addresses, kinds: [router]}
  - {id: "5.6.8.3.b", text: 0 leads to the configuration port, kinds: [router]}
  - {id: "5.6.8.3.c", text: 1 to 31 lead to that port, kinds: [router]}
  - {id: "5.6.8.3.d", text: A path has a byte for each router, kinds: [router]}
  - {id: "5.6.8.3.e", text: A path byte is deleted once used, kinds: [router]}
  - {id: "5.6.8.3.f", text: No logical address leads to the configuration port, kinds: [router]}
  - {id: "5.6.8.4.a", text: 32 to 255 are logical addresses, kinds: [router]}
  - {id: "5.6.8.4.b", text: "The table gives the port, and whether to delete", kinds: [router]}
  - {id: "5.6.8.4.c", text: A packet follows its entry, kinds: [router]}
  - {id: "5.6.8.4.d", text: Address 255 is not used, kinds: [router],
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.8.4.e", text: One logical byte serves every router, kinds: [router]}
  - {id: "5.6.8.4.f", text: "It is kept, unless its entry says otherwise", kinds: [router]}
  - {id: "5.6.8.5.a", text: A packet for a missing port is dropped, kinds: [router]}
  - {id: "5.6.8.5.b", text: That is recorded, kinds: [router], recommendation: true}
  - {id: "5.6.8.5.c", text: A packet for an empty entry is dropped, kinds: [router]}
  - {id: "5.6.8.5.d", text: That is recorded, kinds: [router], recommendation: true}
  - {id: "5.6.8.6.a", text: Deletion can be turned on, kinds: [router]}
  - {id: "5.6.8.6.b", text: It takes one byte, kinds: [router]}
  - {id: "5.6.8.6.c", text: "Look up, delete, forward", kinds: [router]}
  - {id: "5.6.8.7.a", text: A new packet is given its output, kinds: [router]}
  - {id: "5.6.8.7.b", text: A free output is joined to the input, kinds: [router]}
  - {id: "5.6.8.7.c", text: Characters pass as they come, kinds: [router]}
  - {id: "5.6.8.7.d", text: An output carries one packet to its end, kinds: [router]}
  - {id: "5.6.8.7.e", text: It waits for a slow input, kinds: [router]}
  - {id: "5.6.8.7.f", text: An input waits for a slow output, kinds: [router]}
  - {id: "5.6.8.7.g", text: A packet waits for a busy output, kinds: [router]}
  - {id: "5.6.8.7.h", text: The end of a packet frees the output, kinds: [router]}
  - {id: "5.6.8.8.a", text: Waiting inputs compete, kinds: [router]}
  - {id: "5.6.8.8.b", text: One of them is chosen, kinds: [router]}
  - {id: "5.6.8.8.c", text: None is shut out for good, kinds: [router]}
  - {id: "5.6.8.8.d", text: The winner sends one packet, kinds: [router]}
  - {id: "5.6.8.9.a", text: Group routing is optional, kinds: [router],
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.8.9.b", text: One address may use several ports, kinds: [router]}
  - {id: "5.6.8.9.c", text: "A packet takes a free member, or the first to come free", kinds: [router]}
  - {id: "5.6.8.9.d", text: An older router may group path addresses, kinds: [router],
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.8.10.a", text: Multicast from a node is optional,
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.8.10.b", text: Multicast in a router is optional, kinds: [router],
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.8.10.c", text: A multicast starts and moves when all its outputs can, kinds: [router]}
  - {id: "5.6.8.10.d", text: It goes on without disabled ports, kinds: [router], recommendation: true}
  - {id: "5.6.8.11.a", text: "Reset empties the table, and ends groups and multicast", kinds: [router]}
  - {id: "5.6.8.12.a", text: There is a time-out that can be set, kinds: [router], recommendation: true}
  - {id: "5.6.8.12.b", text: Each port may have its own, kinds: [router],
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.8.12.c", text: When a packet counts as stuck, kinds: [router]}
  - {id: "5.6.8.12.d", text: "It is dropped, ended with EEP and recorded", kinds: [router]}
  - {id: "5.6.8.12.e", text: The time-out can be turned off, kinds: [router]}
  - {id: "5.6.9.a", text: Management goes through the configuration port, kinds: [router]}
  - {id: "5.6.9.b", text: "Each port's controls, status and rate are there", kinds: [router]}
  - {id: "5.6.9.c", text: So is the table, kinds: [router]}
  - {id: "5.6.9.d", text: So are the time-outs, kinds: [router]}
  - {id: "5.6.9.e", text: So are the interrupt settings, kinds: [router]}

  # Networks and management
  - {id: "5.6.10.a", text: The parts of a network,
     simulation: false, reason: it defines a term}
  - {id: "5.6.10.b", text: A network carries packets between nodes,
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.10.c", text: From a node they go to a router or a node,
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.10.d", text: From a router likewise,
     simulation: false, reason: "it binds the designer of a network, not one device"}
  - {id: "5.6.10.e", text: Broadcast codes are optional in it,
     simulation: false, reason: "a permission, which nothing can break"}
  - {id: "5.6.10.f", text: A port can be looped back for test, recommendation: true,
     simulation: false, reason: "it is met by a cable, or by a test mode outside the link"}
  - {id: "5.7.2.a", text: A host can control its node}
  - {id: "5.7.2.b", text: "A host can read its node's status"}
  - {id: "5.7.2.c", text: A router can be controlled through port 0, kinds: [router]}
  - {id: "5.7.2.d", text: Its status can be read there, kinds: [router]}
  - {id: "5.7.3.a", text: "The physical layer's controls are included",
     simulation: false, reason: the line drivers are outside the RTL}
  - {id: "5.7.4.a", text: So is the rate}
  - {id: "5.7.5.a", text: "So are the link's controls and status"}
  - {id: "5.7.6.a", text: "So are a node's parameters"}
  - {id: "5.7.6.b", text: "So are a router's", kinds: [router]}
