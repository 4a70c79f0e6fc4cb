-- How the link starts, and how long it takes to come back.
TB EACH_LINK
INCLUDE ../codec/lib/suite.cmd
INDEPENDENT_CASES

-- Returns with a silent partner, and the device in the state in which it waits for a NULL.
PROC reach_waiting
  IF SELF_STARTS
    CALL reach_started
    TB WAIT 2 us
  ELSE
    CALL wait_until (origin + READY_MAX + LAG)
  END
END

TB REF L.START.MODE The link starts, by itself or on hearing a NULL, with its first edge on S
TB CLAUSE 8.5.2.4.d 7.5 (8.6) rev1:5.5.7.4.b rev1:5.4.5.a
IF SELF_STARTS
  TB ECHO The link starts by itself.
ELSE
  TB ECHO The link starts on hearing a NULL.
END
TB MEASURE "starts by itself" $SELF_STARTS
TB MEASURE "reset to a working link" $booted
CALL reach_waiting
IF AUTO_STARTS
  TB_WIRE_CHECK SILENT (4 * TIMEOUT_MAX)
  UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 00
END
CALL connects_on_nulls
CALL reset_both
CALL reach_first_edge
UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 01
TB_WIRE_CHECK EXPECT 1.2 us NULL

TB REF L.START.LATE A NULL may come as late as Started allows
TB CLAUSE 8.5.2.5.e rev1:5.5.7.5.b
REQUIRE SELF_STARTS ELSE it starts only on hearing a NULL
CALL reach_started
-- The NULL is over a bit before the shortest time-out.
TB WAIT (TIMEOUT_MIN - START_DELAY - 12 * START_BIT - LAG)
CALL connects_on_nulls
TB_WIRE_STATUS STARTS VAL_NOW_EQUALS (starts_before + 1)

TB REF L.START.FAULT In Ready or Started, an error or an N-Char or a code right behind the first NULL gives ErrorReset
TB CLAUSE (8.5.2.4.e 8.5.2.5.g 8.5.2.6.e) (rev1:5.5.7.5.b)
-- A NULL counts as the first only if a control character follows it.
FOR characters IN "ESC BAD FCT" "ESC EOP" "ESC ESC FCT" EOP "ESC 01"
  CALL reach_waiting
  TB_SPWR_CTRL INJECT NULL $characters
  TB_SPWR_CTRL MANUAL NULLS
  TB_SPWR_CTRL SYNC
  TB WAIT (4 * START_BIT + 2 * PROMPTLY)
  TB_WIRE_CHECK SILENT (READY_MIN - 16 * START_BIT - 2 * PROMPTLY) MSG $characters
  CALL reset_both
END

TB REF L.START.RECOVERY After an error in Run, the link is back as soon as its timers allow
TB CLAUSE (8.11.3) (rev1:5.5.7.1.b)
CALL connect
-- The partner is ready before any device can be.
TB_SPWR_CTRL LINKTIMING RESET2WAIT $RESET_MIN
TB_SPWR_CTRL LINKTIMING WAIT2READY $TIMEOUT_MIN
TB_SPWR_CTRL INJECT NULL ESC ESC
TB_SPWR_CTRL SYNC
LET caused = NOW
TB_SPWR_STATUS STATE VAL_BECOMES (5 us + settle) 0 ErrorReset
CALL start_both
TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 Run
TB MEASURE "error to Run" (NOW - caused) $READY_MIN (READY_MAX + START_DELAY + 3 * PROMPTLY + settle)

TB REF L.IDLE The link stays up through a long run of NULLs
TB CLAUSE (8.5.2.7.a) (rev1:5.5.7.7.a)
CALL connect
CALL stays_up 300 us
TB_WIRE_CHECK BIT_RATE $PATIENCE 1.99 Mb/s 1000 Mb/s AS "run rate"
CALL never_dropped
