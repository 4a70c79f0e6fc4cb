-- ErrorReset, ErrorWait and Ready (ECSS-E-ST-50-12C 8.5.2.2 to 8.5.2.4). The device is silent in all
-- three, so the wires tell them apart by when it starts.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

-- Puts the device in each state from ErrorWait on, and makes it leave by a disconnect. Returns as the
-- partner's NULLs stop.
PROC cut_in state
  CALL enable OFF
  TB_SPWR_CTRL MANUAL SILENT
  CALL reset_both
  IF state == "ErrorWait"
    CALL reach_error_wait
  ELSE IF state == "Ready"
    CALL reach_ready
  ELSE IF state == "Connecting"
    CALL reach_connecting
  ELSE
    CALL reach_run
  END
  TB_SPWR_CTRL INJECT NULL
  TB_SPWR_CTRL MANUAL SILENT
  TB_SPWR_CTRL SYNC
  CALL expect_start_after (DISCONNECT_MAX + LAG) "disconnect to first edge"
END

-- Sends one NULL, and then bits that are an error only to a receiver that has had one. The error
-- puts the start off.
PROC remembers_null
  IF HAS(STAT_GOT_NULL)
    CALL expect_rise STAT_GOT_NULL (1.5 us + 2 * LAG)
  END
  TB_SPWR_CTRL INJECT NULL ESC
  REPEAT 10
    TB_SPWR_CTRL INJECT_BITS 0000
  END
  TB_SPWR_CTRL MANUAL NULLS
  CALL expect_start_after (2.2 us + 2 * LAG) "NULL and error to first edge"
  TB WAIT (2.2 us + 2 * LAG)
  CALL enable ON
END

TB REF T.EXC.ERS.1 A system reset gives ErrorReset, for as long as it lasts
TB CLAUSE 8.5.2.2.a (8.5.2.2.d)
TB CLAUSE rev1:5.5.7.1.e rev1:5.5.3.a
CALL reach_run
IF NOT CODEC
  TB_SPWR_CTRL MONITOR EDGES OFF
END
TB_WIRE_CHECK STOPS_BETWEEN 0 (2 * LAG + PROMPT_BITS * MAX(bit, START_BIT)) AS "reset to last edge" &
IF HAS(STAT_STATE)
  UUT_STATUS STAT_STATE VAL_BECOMES $LAG 0 ErrorReset &
  UUT_STATUS STAT_STATE VAL_ALWAYS_NOT_EQUALS 25 us 0 ErrorWait &
END
UUT_CTRL RST 25 us
CALL state_is ErrorReset
TB_WIRE_STATUS STARTS VAL_NOW_EQUALS 1
TB_WIRE_CHECK STARTS_BETWEEN (READY_MIN - LAG) (READY_MAX + START_DELAY) AS "reset to first edge"

TB REF T.EXC.ERS.2 In ErrorReset neither end sees a NULL
TB CLAUSE 8.5.2.2.b
TB CLAUSE rev1:5.5.7.2.a
TB_SPWR_CTRL MANUAL SILENT
CALL enable ON
TB_WIRE_CHECK SILENT $RESET_MAX &
IF HAS(STAT_GOT_NULL)
  TB WAIT $LAG
  UUT_STATUS STAT_GOT_NULL VAL_ALWAYS_EQUALS 15 us 0 0 &
END
IF HAS(LINK_START)
  TB_WIRE_CHECK STARTS_BETWEEN 0 (READY_MAX + START_DELAY - NOW) AS "wait for Started" &
END
-- A receiver that heard these would take their end for a disconnect, and start late.
CALL wait_until 1.3 us
TB_SPWR_CTRL INJECT NULL NULL NULL NULL NULL
CALL wait_until (READY_MAX + LAG)
CALL connects_on_nulls

TB REF T.EXC.ERS.3 ErrorWait follows after 6.4 us
TB CLAUSE 8.5.2.2.c (8.11.3.a)
TB CLAUSE rev1:5.5.7.1.c
IF HAS(STAT_STATE)
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $RESET_MIN (RESET_MAX + LAG) ErrorWait AS "ErrorReset" &
END
LET first_edge = CALL time_to_first_edge
LET receiver_on = CALL time_to_first_null_heard $first_edge
-- A receiver may lock on a NULL whose first bit it has missed.
TB MEASURE "reset to receiver on" $receiver_on (RESET_MIN - LAG - 150 ns) (RESET_MAX + LAG + 50 ns)

TB REF T.EXC.ERW.1 Only ErrorReset leads to ErrorWait
TB CLAUSE 8.5.2.3.a
TB CLAUSE rev1:5.5.7.2.c
FOR state IN Ready Connecting Run
  CALL cut_in $state
  IF HAS(STAT_STATE)
    UUT_STATUS STAT_STATE VAL_ALWAYS_NOT_EQUALS $RESET_MIN 0 ErrorWait &
  END
  -- In ErrorWait these would be an error, and put the start off.
  TB WAIT 3.5 us
  CALL enable ON
  TB_SPWR_CTRL INJECT NULL FCT
  TB_SPWR_CTRL MANUAL NULLS
  TB SYNC
END

TB REF T.EXC.ERW.2 In ErrorWait NULLs are received, and none is sent
TB CLAUSE 8.5.2.3.b
TB CLAUSE rev1:5.5.7.3.a
TB_WIRE_CHECK SILENT $READY_MIN &
CALL expect_start_after 0 ns "reset to first edge"
CALL reach_error_wait
TB SYNC
-- The receiver was on: with an error among the same NULLs, the start comes later.
TB_SPWR_CTRL MANUAL SILENT
CALL reset_both
CALL error_in_error_wait PARITY "BAD NULL"

TB REF T.EXC.ERW.3 In ErrorWait a NULL sets got-NULL
TB CLAUSE 8.5.2.3.c
TB CLAUSE rev1:5.4.6.a rev1:5.4.6.b
CALL need_ready
TB_SPWR_CTRL MANUAL SILENT
TB WAIT 11 us
CALL state_is ErrorWait
CALL remembers_null

TB REF T.EXC.ERW.4 Ready follows after a further 12.8 us
TB CLAUSE 8.5.2.3.d (8.11.3.b)
TB CLAUSE rev1:5.5.7.1.d rev1:5.5.7.3.b
IF HAS(STAT_STATE)
  UUT_STATUS STAT_STATE VAL_BECOMES $PATIENCE 0 ErrorWait
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $TIMEOUT_MIN $TIMEOUT_MAX Ready AS "ErrorWait"
  CALL reset_both
  LET first_edge = CALL time_to_first_edge
ELSE
  LET first_edge = CALL time_to_first_edge
  LET receiver_on = CALL time_to_first_null_heard $first_edge
  TB MEASURE "receiver on to first edge" (first_edge - receiver_on) (TIMEOUT_MIN - LAG) (TIMEOUT_MAX + START_DELAY)
END
TB MEASURE "reset to first edge" $first_edge $READY_MIN (READY_MAX + START_DELAY)

TB REF T.EXC.ERW.5.a In ErrorWait a disconnect gives ErrorReset
TB CLAUSE 8.5.2.3.e
TB CLAUSE rev1:5.5.7.3.b
CALL error_in_error_wait DISC none

TB REF T.EXC.ERW.5.b In ErrorWait a parity error gives ErrorReset
TB CLAUSE 8.5.2.3.e
TB CLAUSE rev1:5.5.7.3.b
CALL error_in_error_wait PARITY "BAD NULL"

TB REF T.EXC.ERW.5.c In ErrorWait an escape error gives ErrorReset
TB CLAUSE 8.5.2.3.e
TB CLAUSE rev1:5.5.7.3.b
CALL error_in_error_wait ESCAPE "ESC ESC FCT"

TB REF T.EXC.ERW.5.d In ErrorWait an FCT gives ErrorReset
TB CLAUSE 8.5.2.3.e
TB CLAUSE rev1:5.5.7.3.b
CALL error_in_error_wait NONE FCT

TB REF T.EXC.ERW.5.e In ErrorWait an N-Char gives ErrorReset
TB CLAUSE 8.5.2.3.e
TB CLAUSE rev1:5.5.7.3.b
CALL error_in_error_wait NCHAR_SEQ "55"

TB REF T.EXC.ERW.5.f In ErrorWait a time-code gives ErrorReset
TB CLAUSE 8.5.2.3.e
TB CLAUSE rev1:5.5.7.3.b
CALL error_in_error_wait TCODE_SEQ "ESC 01"

TB REF T.EXC.RDY.1 Only ErrorWait leads to Ready
TB CLAUSE 8.5.2.4.a
TB CLAUSE rev1:5.5.7.3.b
-- From Ready an enabled link would start at once, so each wait shows both timers.
FOR state IN ErrorWait Connecting Run
  CALL cut_in $state
  IF HAS(STAT_STATE)
    UUT_STATUS STAT_STATE VAL_ALWAYS_NOT_EQUALS $READY_MIN 0 Ready &
  END
  TB WAIT 3.5 us
  TB_SPWR_CTRL MANUAL NULLS
  TB SYNC
END

TB REF T.EXC.RDY.2 In Ready the receiver is on and the transmitter is off
TB CLAUSE 8.5.2.4.b
TB CLAUSE rev1:5.5.7.4.a
CALL reach_ready
TB_WIRE_CHECK SILENT (4 * TIMEOUT_MAX)
CALL state_is Ready
CALL error_while_silent PARITY "BAD NULL"

TB REF T.EXC.RDY.3 In Ready a NULL sets got-NULL
TB CLAUSE 8.5.2.4.c
TB CLAUSE rev1:5.4.6.a rev1:5.4.6.b
CALL need_ready
TB_SPWR_CTRL MANUAL SILENT
CALL wait_until (origin + READY_MAX + LAG)
CALL state_is Ready
CALL remembers_null

TB REF T.EXC.RDY.4.a In Ready LINK_START gives Started
TB CLAUSE 8.5.2.4.d (8.5.2.5.a)
TB CLAUSE rev1:5.5.7.4.b rev1:5.5.3.a rev1:5.7.2.a rev1:5.7.5.a rev1:5.7.6.a rev1:5.6.7.a
REQUIRE HAS(LINK_START) ELSE the device file does not map LINK_START
TB_WIRE_CHECK SILENT (READY_MAX + 3 us)
CALL state_is Ready
UUT_CTRL LINK_START ON
TB_WIRE_CHECK STARTS_BETWEEN 0 $PROMPTLY AS "LINK_START to first edge"
CALL state_is Started

TB REF T.EXC.RDY.4.b In Ready AUTO_START and a NULL give Started
TB CLAUSE 8.5.2.4.d (8.6)
TB CLAUSE rev1:5.5.7.4.b rev1:5.5.3.a rev1:5.7.2.a rev1:5.7.5.a rev1:5.7.6.a rev1:5.6.7.a
REQUIRE HAS(AUTO_START) ELSE the device file does not map AUTO_START
UUT_CTRL AUTO_START ON
TB_WIRE_CHECK SILENT (READY_MAX + 3 us)
CALL state_is Ready
TB_SPWR_CTRL MANUAL NULLS
TB_WIRE_CHECK STARTS_BETWEEN (7 * START_BIT) (14 * START_BIT + PROMPTLY) AS "NULL to first edge"
TB_WIRE_CHECK EXPECT 10 us NULL FCT IGNORE NULLS

TB REF T.EXC.RDY.4.c In Ready LINK_DISABLE blocks both ways of starting
TB CLAUSE 8.5.2.4.d (8.6)
TB CLAUSE rev1:5.5.7.4.b rev1:5.5.3.a rev1:5.7.2.a rev1:5.7.5.a rev1:5.7.6.a rev1:5.6.7.a rev1:5.5.7.2.c
REQUIRE HAS(LINK_DISABLE) ELSE the device file does not map LINK_DISABLE
UUT_CTRL LINK_DISABLE ON
CALL nulls_from_error_wait
CALL wait_until (READY_MAX + LAG)
IF HAS(AUTO_START)
  UUT_CTRL AUTO_START ON
  TB_WIRE_CHECK SILENT 3 us
END
IF HAS(LINK_START)
  UUT_CTRL LINK_START ON
END
TB_WIRE_CHECK SILENT 3 us
TB_WIRE_STATUS STARTS VAL_NOW_EQUALS 0
IF HAS(STAT_STATE)
  UUT_STATUS STAT_STATE READ shown
END
UUT_CTRL LINK_DISABLE OFF
-- Under Rev.1 it has been held in ErrorReset, and ErrorWait is still to come.
LET released = NOW
TB_WIRE_CHECK STARTS_BETWEEN 0 (READY_MAX + START_DELAY) AS "enable to first edge"
LET held = NOW - released > PROMPTLY
TB CHECK (NOT held OR NOW - released >= TIMEOUT_MIN) it starts at once, or after a whole ErrorWait
IF HAS(STAT_STATE)
  TB CHECK (shown == 2 * (NOT held)) STAT_STATE showed where it waited
END
CALL judge_disable Ready $held rev1:5.5.7.2.c "8.5.2.4.d"

TB REF T.EXC.RDY.5.a In Ready a disconnect gives ErrorReset
TB CLAUSE 8.5.2.4.e
TB CLAUSE rev1:5.5.7.4.b
CALL error_in_ready DISC none

TB REF T.EXC.RDY.5.b In Ready a parity error gives ErrorReset
TB CLAUSE 8.5.2.4.e
TB CLAUSE rev1:5.5.7.4.b
CALL error_in_ready PARITY "ESC BAD FCT"

TB REF T.EXC.RDY.5.c In Ready an escape error gives ErrorReset
TB CLAUSE 8.5.2.4.e
TB CLAUSE rev1:5.5.7.4.b
CALL error_in_ready ESCAPE "ESC EEP"

TB REF T.EXC.RDY.5.d In Ready an FCT gives ErrorReset
TB CLAUSE 8.5.2.4.e
TB CLAUSE rev1:5.5.7.4.b
CALL error_in_ready NONE FCT

TB REF T.EXC.RDY.5.e In Ready an N-Char gives ErrorReset
TB CLAUSE 8.5.2.4.e
TB CLAUSE rev1:5.5.7.4.b
CALL error_in_ready NCHAR_SEQ EOP

TB REF T.EXC.RDY.5.f In Ready a time-code gives ErrorReset
TB CLAUSE 8.5.2.4.e
TB CLAUSE rev1:5.5.7.4.b
CALL error_in_ready TCODE_SEQ "ESC 01"
