-- The time-code register and the interrupts of the shipped node.
INDEPENDENT_CASES

LET SOON = 5 us

PROC connect
  UUT_CTRL LINK_DISABLE OFF
  UUT_CTRL LINK_START ON
  TB_SPWR_CTRL LINKAUTO ON
  UUT_STATUS STAT_RUNNING VAL_BECOMES 60 us 0 1
  TB_SPWR_STATUS STATE VAL_BECOMES $SOON 0 Run
  TB WAIT 2 us
END

PROC take_down
  UUT_CTRL LINK_DISABLE ON
  TB WAIT 8 us
END

PROC interrupt bits
  UUT_PORT INTERRUPT_IN GEN_PULSE_CYCLES SYSCLK 1 $bits
END

PROC acknowledge bits
  UUT_PORT ACKNOWLEDGE_IN GEN_PULSE_CYCLES SYSCLK 1 $bits
END

-- The node's next code is this one.
PROC sends code
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE $SOON $code
  TB_SPWR_TICK_CHECK SYNC
END

PROC sends_nothing
  TB_SPWR_TICK_CHECK EXPECT_NOTHING $SOON
  TB_SPWR_TICK_CHECK SYNC
END

-- The partner sends a code, and the host is told nothing.
PROC ignores code
  TB_SPWR_TICK_CTRL TIMECODEIN $code
  UUT_PORT INTERRUPT_OUT VAL_ALWAYS_EQUALS $SOON 0 0 &
  UUT_PORT ACKNOWLEDGE_OUT VAL_ALWAYS_EQUALS $SOON 0 0 &
  UUT_STATUS TICK_OUT VAL_ALWAYS_EQUALS $SOON 0 0
  TB SYNC
END

PROC ticks_for code
  TB_SPWR_TICK_CTRL TIMECODEIN $code
  UUT_TICK_CHECK RECEIVE_TIMECODE $SOON $code
  TB SYNC
  UUT_STATUS TICK_OUT VAL_BECOMES (1.5 * SYSCLK_PERIOD) 0 0
END

TB REF N.TIME.1 Only the register plus one ticks, and every time-code loads the register
TB CLAUSE rev1:5.6.4.3.a rev1:5.6.4.5.a rev1:5.6.4.5.b rev1:5.6.4.5.c rev1:5.6.4.8.a rev1:5.6.4.9.a
CALL connect
REPEAT 65 AS step
  CALL ticks_for ((step + 1) % 64)
END
LET count = 1
REPEAT 6 AS place
  LET count = ((count + 1) % 64) ^ (1 << place)
  CALL ignores $count
  UUT_STATUS TIME_OUT VAL_NOW_EQUALS $count
END
CALL ignores $count
CALL ticks_for ((count + 1) % 64)

TB REF N.TIME.2 A time-code that is sent loads the register
TB CLAUSE rev1:5.6.4.3.b rev1:5.6.6.f
CALL connect
FOR code IN 0x2A 0x15
  UUT_TICK_CTRL TIMECODEIN $code
  CALL sends $code
  UUT_STATUS TIME_OUT VAL_NOW_EQUALS $code
  -- Its echo from a network with a loop is stale.
  CALL ignores $code
  CALL ticks_for (code + 1)
END

TB REF N.TIME.3 The register outlasts the link, and a port reset clears it
TB CLAUSE rev1:5.6.4.3.d
CALL connect
CALL ignores 0x2A
CALL take_down
UUT_TICK_CTRL TIMECODEIN 11
CALL connect
CALL sends_nothing
CALL ticks_for 0x2B
UUT_CTRL RST 1 us
TB WAIT 2 us
UUT_STATUS TIME_OUT VAL_NOW_EQUALS 0
CALL connect
CALL ticks_for 1

TB REF N.TYPE.1 Codes of the reserved types are dropped
TB CLAUSE rev1:5.6.3.f
CALL connect
FOR code IN 0x41 0x61 0x7F 0xC1 0xE1 0xFF
  CALL ignores $code
END
CALL ticks_for 1

TB REF N.INT.1 Each interrupt and acknowledgement is sent with its own code, once
TB CLAUSE rev1:5.6.3.b rev1:5.6.5.2.b rev1:5.6.5.2.c rev1:5.6.5.3.b rev1:5.6.5.3.c rev1:5.6.5.4.b rev1:5.6.5.6.c rev1:5.6.6.j
CALL connect
REPEAT 32 AS number
  CALL interrupt (1 << number)
  CALL sends (0x80 + number)
  CALL acknowledge (1 << number)
  CALL sends (0xA0 + number)
END
CALL sends_nothing
UUT_STATUS TIME_OUT VAL_NOW_EQUALS 0

TB REF N.INT.2 Each interrupt and acknowledgement that comes is reported on its own bit, for one cycle
TB CLAUSE rev1:5.6.5.4.a rev1:5.6.5.4.e rev1:5.6.5.6.a rev1:5.6.5.6.b rev1:5.6.5.6.g rev1:5.6.6.i
CALL connect
REPEAT 32 AS number
  TB_SPWR_TICK_CTRL INTERRUPT $number
  UUT_PORT INTERRUPT_OUT VAL_BECOMES $SOON 0 (1 << number)
  UUT_PORT ACKNOWLEDGE_OUT VAL_NOW_EQUALS 0
  UUT_PORT INTERRUPT_OUT VAL_BECOMES (1.5 * SYSCLK_PERIOD) 0 0
  TB_SPWR_TICK_CTRL ACKNOWLEDGE $number
  UUT_PORT ACKNOWLEDGE_OUT VAL_BECOMES $SOON 0 (1 << number)
  UUT_PORT INTERRUPT_OUT VAL_NOW_EQUALS 0
  UUT_PORT ACKNOWLEDGE_OUT VAL_BECOMES (1.5 * SYSCLK_PERIOD) 0 0
END
UUT_STATUS TIME_OUT VAL_NOW_EQUALS 0
UUT_TICK_CHECK EXPECT_NOTHING $SOON

TB REF N.INT.3 A time-code goes before acknowledgements, and those before interrupts
TB CLAUSE rev1:5.6.3.d
UUT_CTRL TXRATE 9
CALL connect
-- The codec takes the first two at once.
CALL interrupt 0xFFFFFFFF
TB WAIT (6 * SYSCLK_PERIOD)
CALL acknowledge 0x80000010
UUT_TICK_CTRL TIMECODEIN 3C
FOR code IN 0x80 0x81 0x3C 0xA4 0xBF
  CALL sends $code
END
REPEAT 30 AS number
  CALL sends (0x82 + number)
END
CALL sends_nothing

TB REF N.INT.4 One interrupt is not sent again within the interval, and others do not wait for it
TB CLAUSE rev1:5.6.5.4.c rev1:5.6.5.4.d
LET interval = 20 us
UUT_PORT CFG_INTERRUPT_INTERVAL POKE (interval / SYSCLK_PERIOD)
CALL connect
REPEAT 16 AS number
  -- Each round meets the timers' divider at another phase.
  TB WAIT (number * 700 ns)
  CALL interrupt (1 << number)
  CALL sends (0x80 + number)
  LET sent = NOW
  CALL interrupt (0x10001 << number)
  CALL sends (0x90 + number)
  CALL interrupt (1 << number)
  TB_SPWR_TICK_CHECK RECEIVE_INTERRUPT (2 * interval) $number
  TB SYNC
  TB MEASURE "interval" (NOW - sent) (interval - 100 ns) (1.5 * interval + 200 ns)
END
TB_SPWR_TICK_CHECK EXPECT_NOTHING (2 * interval)

TB REF N.INT.5 An acknowledgement waits for the delay after its own interrupt
TB CLAUSE rev1:5.6.5.6.e rev1:5.6.5.6.f
LET delay = 10 us
UUT_PORT CFG_ACKNOWLEDGE_DELAY POKE (delay / SYSCLK_PERIOD)
CALL connect
REPEAT 16 AS number
  TB WAIT (number * 350 ns)
  TB_SPWR_TICK_CTRL INTERRUPT $number
  UUT_PORT INTERRUPT_OUT VAL_BECOMES $SOON 0 (1 << number)
  LET came = NOW
  CALL acknowledge (0x10001 << number)
  CALL sends (0xB0 + number)
  TB_SPWR_TICK_CHECK RECEIVE_ACKNOWLEDGE (2 * delay) $number
  TB SYNC
  TB MEASURE "delay" (NOW - came) $delay (1.5 * delay + 500 ns)
END

TB REF N.INT.6 An interrupt in the mode without acknowledgements has none, in either direction
TB CLAUSE rev1:5.6.5.1.c rev1:5.6.5.1.d rev1:5.6.5.6.d rev1:5.6.5.6.h
UUT_PORT CFG_ACKNOWLEDGED POKE FFFFFF7F
CALL connect
CALL acknowledge 0x180
CALL sends 0xA8
CALL sends_nothing
CALL ignores 0xA7
CALL interrupt 0x80
CALL sends 0x87
TB_SPWR_TICK_CTRL INTERRUPT 7
UUT_PORT INTERRUPT_OUT VAL_BECOMES $SOON 0 80

TB REF N.INT.7 Requests are dropped outside Run, and so are those that wait when the link is lost
TB CLAUSE rev1:5.5.7.2.b rev1:5.5.9.a
UUT_CTRL TXRATE 9
CALL interrupt 0xFFFFFFFF
CALL acknowledge 0xFFFFFFFF
CALL connect
CALL sends_nothing
CALL interrupt 0xFFFFFFFF
CALL acknowledge 0xFFFFFFFF
CALL take_down
CALL connect
TB WAIT $SOON
TB_WIRE_STATUS TIMECODES VAL_NOW_EQUALS 0
