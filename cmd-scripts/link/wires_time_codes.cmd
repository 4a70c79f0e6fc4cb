-- Time-codes. What the device does with them is found out.
TB EACH_LINK
INCLUDE ../codec/lib/suite.cmd
INDEPENDENT_CASES

-- Sends a time-code, and returns how many the device then sends.
PROC answers_to code
  LOCAL before after
  TB_WIRE_STATUS TIMECODES READ before
  TB_SPWR_TICK_CTRL TIMECODEIN $code
  TB WAIT (2 * settle + 2 us)
  TB_WIRE_STATUS TIMECODES READ after
  RETURN after - before
END

TB REF L.CODE.DATA Time-codes are never taken for data, and use no credit
TB CLAUSE 7.3.c rev1:5.4.3.3.c
CALL connect
TB WAIT (settle + 28 * bit)
TB_WIRE_STATUS FCTS READ fcts
-- More than any credit covers.
REPEAT 66 AS count
  TB_SPWR_CTRL INJECT ESC ((count + 1) % 64)
END
TB SYNC
TB_WIRE_STATUS FCTS VAL_ALWAYS_EQUALS $settle 0 $fcts
IF TAKES_PACKETS
  TB_SPWR_DATA_CTRL SEND $PATIENCE $HEADER 11
  TB_WIRE_STATUS NCHARS_IN VAL_BECOMES $PATIENCE 0 (LENGTH(HEADER) + 1)
  TB_SPWR_CTRL INJECT ESC 03
  TB_SPWR_CTRL SYNC
  TB_SPWR_DATA_CTRL SEND $PATIENCE 22 EOP
END
IF LOOPS
  TB_SPWR_DATA_CHECK EXPECT (3 * PATIENCE) $REPLY 11 22 EOP
END
CALL never_dropped

TB REF L.CODE.VALID A device that answers time-codes answers the next in order, and no other
TB CLAUSE 8.12
CALL connect
LET answered = 0
REPEAT 5 AS count
  LET answers = CALL answers_to $count
  LET answered = answered + (count > 0 AND answers == 1)
END
TB_WIRE_STATUS TIMECODES READ before
TB WAIT (8 * settle + 8 us)
TB_WIRE_STATUS TIMECODES READ after
REQUIRE answered >= 3 AND after == before ELSE it does not answer time-codes, so the wires cannot show which it takes
-- After each code that is out of order, the one that follows it is in order again.
FOR code IN 4 9 2 40
  LET answers = CALL answers_to $code
  TB CHECK (answers == 0) the time-code $code is out of order, and is not answered
  LET answers = CALL answers_to (code + 1)
  TB CHECK (answers == 1) the time-code (code + 1) is in order, and is answered
END

TB REF L.CODE.MASTER A device that makes time-codes counts up by one
TB CLAUSE 8.12
CALL connect
TB_WIRE_STATUS TIMECODES VAL_BECOMES $WATCH 0 1 ALERT_LEVEL NO_ALERT
TB_WIRE_STATUS TIMECODES READ sent
REQUIRE sent > 0 ELSE it has made no time-code within watch_time
TB_SPWR_TICK_CHECK RECEIVE (2 * WATCH) INTO last
LET began = NOW
REPEAT 3
  TB_SPWR_TICK_CHECK RECEIVE (2 * WATCH) INTO code
  TB CHECK (code % 64 == (last + 1) % 64) the time-code $code follows $last
  LET last = code
END
TB MEASURE "time-code period" ((NOW - began) / 3)
TB MEASURE "time-codes in a second" (FLOOR(3 s / (NOW - began) + 0.5))
