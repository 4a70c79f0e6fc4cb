# The clauses of the 2008 issue that the suite cites, in a few words of our own. This is not the
# whole of that issue. A case names one by its bare number; see docs/reference/conformance.md.
format: 1
document: ECSS-E-ST-50-12C (31 July 2008)
prefix: ""
kinds: [codec, router, link]
requirements:
  # Signal level
  - {id: "6.3.1.a", text: Data-strobe coding is used}
  - {id: "6.3.1.b", text: "D is the bit, and S moves when D does not"}
  - {id: "6.3.2.a", text: No lock-up on edges of both inputs at once}
  - {id: "6.3.2.b", text: The outputs never move together}
  - {id: "6.6.1", text: The lowest rate is 2 Mb/s}
  - {id: "6.6.2", text: The top rate}
  - {id: "6.6.3", text: "Any rate between, and the directions may differ"}
  - {id: "6.6.4", text: Skew and jitter}
  - {id: "6.6.5", text: Every start is at 9 to 11 Mb/s}
  - {id: "6.6.6", text: The rate changes only in Run}

  # Character level
  - {id: "7.2", text: Data characters}
  - {id: "7.3.a", text: Control characters}
  - {id: "7.3.b", text: NULL}
  - {id: "7.3.c", text: Time-code}
  - {id: "7.3.d", text: Its six bits of time and two flags}
  - {id: "7.3.e", text: "ESC before ESC, EOP or EEP is an error"}
  - {id: "7.4", text: Parity}
  - {id: "7.5", text: The first NULL}
  - {id: "7.6", text: "The host's nine-bit coding"}
  - {id: "7.7.a", text: The time-code ports}
  - {id: "7.7.b", text: A tick in sends a code}
  - {id: "7.7.c", text: A code gives a tick out}
  - {id: "7.7.f", text: The flags go in}
  - {id: "7.7.g", text: The flags come out}

  # Exchange level
  - {id: "8.2.1", text: Only N-Chars reach the host}
  - {id: "8.2.2.a", text: The host sends only N-Chars}
  - {id: "8.2.2.b", text: Nothing acts before its parity is checked}
  - {id: "8.3", text: Flow control}
  - {id: "8.3.b", text: FCTs grant credit}
  - {id: "8.3.c", text: An FCT reserves eight places}
  - {id: "8.3.d", text: No N-Char without credit}
  - {id: "8.3.e", text: Reset zeroes transmit credit}
  - {id: "8.3.f", text: Credit past 56 is an error}
  - {id: "8.3.g", text: Credit goes up to 56}
  - {id: "8.3.h", text: Transmit credit is counted}
  - {id: "8.3.i", text: Receive credit is counted}
  - {id: "8.3.j", text: Reset zeroes receive credit}
  - {id: "8.3.k", text: At most seven FCTs outstanding}
  - {id: "8.3.l", text: FCTs go out as room allows}
  - {id: "8.3.m", text: An FCT goes ahead of data}
  - {id: "8.3.n", text: The order of priority}
  - {id: "8.5.2.2.a", text: Ways into ErrorReset}
  - {id: "8.5.2.2.b", text: ErrorReset turns all off}
  - {id: "8.5.2.2.c", text: It ends after 6.4 us}
  - {id: "8.5.2.2.d", text: Reset holds it}
  - {id: "8.5.2.3.a", text: The way into ErrorWait}
  - {id: "8.5.2.3.b", text: ErrorWait only listens}
  - {id: "8.5.2.3.c", text: A NULL in ErrorWait is remembered}
  - {id: "8.5.2.3.d", text: It ends after 12.8 us}
  - {id: "8.5.2.3.e", text: Errors in ErrorWait}
  - {id: "8.5.2.4.a", text: The way into Ready}
  - {id: "8.5.2.4.b", text: Ready only listens}
  - {id: "8.5.2.4.c", text: A NULL in Ready is remembered}
  - {id: "8.5.2.4.d", text: It ends when the link is enabled}
  - {id: "8.5.2.4.e", text: Errors in Ready}
  - {id: "8.5.2.5.a", text: The way into Started}
  - {id: "8.5.2.5.b", text: Its timer starts}
  - {id: "8.5.2.5.c", text: Started sends NULLs}
  - {id: "8.5.2.5.d", text: A NULL in Started is remembered}
  - {id: "8.5.2.5.e", text: Got-NULL ends it}
  - {id: "8.5.2.5.f", text: A NULL goes before the first FCT}
  - {id: "8.5.2.5.g", text: Errors in Started}
  - {id: "8.5.2.5.h", text: Its time-out}
  - {id: "8.5.2.6.a", text: The way into Connecting}
  - {id: "8.5.2.6.b", text: Its timer starts}
  - {id: "8.5.2.6.c", text: Connecting sends FCTs and NULLs}
  - {id: "8.5.2.6.d", text: An FCT ends it}
  - {id: "8.5.2.6.e", text: Errors in Connecting}
  - {id: "8.5.2.6.f", text: Its time-out}
  - {id: "8.5.2.7", text: Run}
  - {id: "8.5.2.7.a", text: Run carries everything}
  - {id: "8.5.2.7.b", text: Errors and disable in Run}
  - {id: "8.6", text: "Start, auto-start and disable"}
  - {id: "8.9.1", text: Nothing is delivered after an error}
  - {id: "8.9.2.1", text: Disconnect error}
  - {id: "8.9.2.1.f", text: It is reported in Run}
  - {id: "8.9.2.2", text: Parity error}
  - {id: "8.9.2.2.c", text: It is reported in Run}
  - {id: "8.9.2.3", text: Escape error}
  - {id: "8.9.2.3.c", text: It is reported in Run}
  - {id: "8.9.2.4", text: Credit error}
  - {id: "8.9.2.4.c", text: It is reported in Run}
  - {id: "8.9.3", text: Empty packets}
  - {id: "8.11.1", text: The wires fall one after the other}
  - {id: "8.11.2", text: A disconnect takes 727 to 1000 ns}
  - {id: "8.11.3", text: The state timers}
  - {id: "8.11.3.a", text: The short one is 5.82 to 7.22 us}
  - {id: "8.11.3.b", text: The long one is 11.64 to 14.33 us}
  - {id: "8.12", text: Time distribution, kinds: [codec, router]}

  # Network level
  - {id: "10.6.2", text: "After a link error, drop the tail and close with EEP", kinds: [codec, router]}
  - {id: "10.6.4.4", text: An empty packet may be dropped, kinds: [codec, router]}
