-- The shipped codec against every order of characters, and every event in the states that the matrix
-- leaves out.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES
REQUIRE CODEC ELSE only for the shipped codec

-- Queues the checks for one character that is about to be injected.
PROC expect_effect character
  IF character == "ESC 2A"
    UUT_TICK_CHECK RECEIVE_TIMECODE $PATIENCE 2A
  ELSE IF character == "FCT"
    LET credit = credit + 8
  ELSE IF character != "NULL"
    LET is_marker = character == "EOP" OR character == "EEP"
    IF NOT (is_marker AND after_marker AND CFG_DISCARD_EMPTY_PKT)
      UUT_DATA_CHECK EXPECT $PATIENCE $character
    END
    LET after_marker = is_marker
  END
END

TB REF C.PAIRS.IN Each kind of character may follow each other kind
CALL set_peer_rate (MIN(50 Mb/s, 3 / CLOCK))
CALL connect_with_fcts 1
LET credit = 8
FOR first IN NULL FCT "C3" EOP EEP "ESC 2A"
  FOR second IN NULL FCT "C3" EOP EEP "ESC 2A"
    FOR character IN "11" $first $second
      CALL expect_effect $character
      TB_SPWR_CTRL INJECT $character
    END
    TB SYNC
    IF credit > 32
      CALL packet_out 0x01 23
      LET credit = credit - 24
      TB SYNC
    END
  END
END
UUT_DATA_CHECK EXPECT_NOTHING $settle
UUT_TICK_CHECK EXPECT_NOTHING $settle
CALL never_dropped

TB REF C.PAIRS.OUT Data, end markers, FCTs, time-codes and NULLs go out in a random mixture
CALL set_run_rate 50 Mb/s
CALL set_peer_rate (MIN(TOP_RECEIVE_RATE, 4 / bit, run_rate * 2))
CALL connect
CALL packet_in 0x01 250
REPEAT 60 AS round
  REPEAT (RANDOM(1, 3))
    LET character = RANDOM(0, 511)
    IF character >= 384
      LET character = "EOP"
    ELSE IF character >= 256
      LET character = "EEP"
    END
    UUT_DATA_CTRL      SEND   $PATIENCE $character
    TB_SPWR_DATA_CHECK EXPECT $PATIENCE $character
  END
  IF round % 3 == 0
    UUT_TICK_CTRL      TIMECODEIN (round * 4)
    TB_SPWR_TICK_CHECK RECEIVE_TIMECODE $PATIENCE (round * 4)
  END
  TB WAIT (RANDOM(4, 44) * bit)
END
CALL never_dropped

TB REF C.STATE.RESET In ErrorReset every character, error and control input is ignored
TB_SPWR_CTRL MANUAL SILENT
TB_SPWR_CTRL LINKCLOCK INIT 40 Mb/s
UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $RESET_MIN $RESET_MAX ErrorWait AS "ErrorReset" &
UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $READY_MIN $READY_MAX Ready AS "ErrorReset and ErrorWait" &
UUT_STATUS STAT_GOT_NULL VAL_ALWAYS_EQUALS $READY_MAX 0 0 &
UUT_TICK_CHECK EXPECT_NOTHING $READY_MAX
UUT_DATA_CHECK EXPECT_NOTHING $READY_MAX
TB_SPWR_CTRL INJECT NULL FCT 55 EOP ESC 01 NULL ESC ESC NULL NULL BAD NULL NULL NULL
TB WAIT 1 us
UUT_CTRL LINK_DISABLE ON
TB WAIT 4 us
UUT_CTRL LINK_DISABLE OFF
TB SYNC
CALL enable ON
CALL connects_on_nulls

TB REF C.STATE.STARTED In Started, once a NULL has come, each error and each other character gives ErrorReset
TB_SPWR_CTRL LINKCLOCK INIT 100 Mb/s
FOR characters IN "BAD NULL" "ESC EOP" FCT "55" "ESC 01"
  CALL reach_ready
  CALL enable ON
  UUT_STATUS STAT_STATE VAL_BECOMES $LAG 0 Started
  TB_SPWR_CTRL INJECT $characters
  UUT_STATUS STAT_STATE VAL_ALWAYS_NOT_EQUALS 3 us 0 Connecting &
  UUT_STATUS STAT_STATE VAL_BECOMES (300 ns + 2 * LAG) 0 ErrorReset
  LET origin = NOW
END

TB REF C.STATE.DISABLE LINK_DISABLE resets the link only in Run
REQUIRE NOT (DEFINED(CFG_REV1) AND CFG_REV1) ELSE under Rev.1 it gives ErrorReset, which X.EDITION.DISABLE checks
UUT_STATUS STAT_STATE VAL_BECOMES $RESET_MAX 0 ErrorWait
TB WAIT 1 us
UUT_CTRL LINK_DISABLE ON
UUT_STATUS STAT_STATE VAL_ALWAYS_EQUALS 2 us 0 ErrorWait
UUT_CTRL LINK_DISABLE OFF
CALL reach_started
UUT_CTRL LINK_DISABLE ON
UUT_STATUS STAT_STATE VAL_ALWAYS_EQUALS 2 us 0 Started
UUT_CTRL LINK_DISABLE OFF
CALL connects_on_nulls
UUT_CTRL LINK_DISABLE ON
UUT_STATUS STAT_STATE VAL_ALWAYS_EQUALS 2 us 0 Connecting
TB_SPWR_CTRL INJECT FCT
UUT_STATUS STAT_STATE VAL_BECOMES $settle 0 Run
UUT_STATUS STAT_STATE VAL_BECOMES $LAG 0 ErrorReset

TB REF C.STATE.SYSTEM A system reset takes each state to ErrorReset, and clears its timer
FOR state IN ErrorReset ErrorWait Ready Started Connecting
  UUT_CTRL LINK_START (state == "Started" OR state == "Connecting")
  TB_SPWR_CTRL MANUAL SILENT
  IF state == "Connecting"
    CALL nulls_from_error_wait
  END
  UUT_STATUS STAT_STATE VAL_BECOMES $PATIENCE 0 $state
  TB WAIT 3 us
  CALL reset_both
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $RESET_MIN $RESET_MAX ErrorWait AS "ErrorReset"
END
