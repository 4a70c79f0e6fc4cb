-- Beyond the matrix: every kind of error, and glitches, in every state.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

-- From a reset. Returns FALSE if this core cannot be kept in that state.
PROC reach state
  CALL start_afresh
  IF state == "ErrorReset"
    TB WAIT 3 us
  ELSE IF state == "ErrorWait"
    CALL reach_error_wait
  ELSE IF state == "Ready"
    LOCAL possible = CALL can_wait_in_ready
    IF NOT possible
      RETURN FALSE
    END
    CALL reach_ready
  ELSE IF state == "Started"
    IF NOT SELF_STARTS
      RETURN FALSE
    END
    CALL reach_started
  ELSE IF state == "Connecting"
    CALL reach_connecting
  ELSE
    CALL reach_run
  END
  RETURN TRUE
END

PROC error_in state error characters
  LET trial = trial + 1
  LOCAL taken = CALL takes_trial $trial
  IF taken
    LET taken = CALL reach $state
  END
  IF NOT taken
    RETURN
  ELSE IF state == "Connecting"
    LOCAL latest = CALL cause_error $error $characters $FALSE
    CALL expect_stop 0 ns $latest
  ELSE
    CALL error_while_silent $error $characters
  END
  -- Nothing has been stored.
  TB_SPWR_CTRL MANUAL OFF
  CALL recovers
END

-- Whatever a glitch in Run may have made of the NULLs, the link then carries packets again.
PROC works_again
  TB WAIT 2 us
  TB_SPWR_CTRL MANUAL OFF
  IF WIRES_ONLY
    CALL connect
    CALL flush_loop
  ELSE
    UUT_DATA_CHECK READ_THROUGH (2 * PATIENCE) 5A
    CALL connect
    TB_SPWR_DATA_CTRL SEND $PATIENCE 5A EOP
  END
  CALL exchange 2
END

-- The device has just sent its last edge. The wait for its next start shows both timers.
PROC restarts_in_time name
  LOCAL edge gap
  TB_WIRE_CHECK READ_STOP $PATIENCE edge gap
  TB_SPWR_CTRL MANUAL SILENT
  CALL wait_until (edge + RESET_MAX + LAG)
  TB_SPWR_CTRL MANUAL NULLS
  TB_WIRE_CHECK STARTS_BETWEEN (edge + READY_MIN - LAG - PROMPT_BITS * MAX(bit, START_BIT) - NOW) \
    (edge + READY_MAX + START_DELAY + 8 * MAX(bit, START_BIT) - NOW) AS $name
END

TB REF X.STATE.ERRORS Before Run, each kind of N-Char, code and escape error gives ErrorReset, and is not stored
TB CLAUSE 8.5.2.3.e 8.5.2.4.e 8.5.2.6.e rev1:5.5.7.3.a rev1:5.5.7.3.b rev1:5.5.7.4.a rev1:5.5.7.4.b rev1:5.5.7.6.a
TB CLAUSE rev1:5.5.7.6.b rev1:5.4.9.b rev1:5.4.7.a
CALL recovers
LET trial = 0
FOR state IN ErrorWait Ready Connecting
  FOR characters IN "00" EOP EEP
    CALL error_in $state NCHAR_SEQ $characters
  END
  FOR characters IN "ESC 00" "ESC 81" "ESC FF"
    CALL error_in $state TCODE_SEQ $characters
  END
  FOR characters IN "ESC EOP" "ESC EEP" "ESC ESC FCT"
    CALL error_in $state ESCAPE $characters
  END
  FOR characters IN "BAD NULL" "ESC BAD FCT"
    CALL error_in $state PARITY $characters
  END
END

TB REF X.STATE.LATE An error counts at any time in ErrorWait and in Connecting
TB CLAUSE 8.5.2.3.e 8.5.2.6.e rev1:5.5.7.3.b rev1:5.5.7.6.b
LET trial = 0
FOR delay IN 0 us 1.7 us 3.4 us 5.1 us
  FOR characters IN "BAD NULL" "ESC ESC FCT" "55"
    LET trial = trial + 1
    LET taken = CALL takes_trial $trial
    IF taken
      CALL start_afresh
      CALL enable ON
      CALL nulls_from_error_wait
      CALL wait_until (origin + 9 us + delay)
      TB_SPWR_CTRL INJECT NULL $characters
      TB_WIRE_CHECK STARTS_BETWEEN $READY_MIN (READY_MAX + START_DELAY + 4 us) AS "error to first edge"
      -- The earliest time-out is 11.64 us from here, and the stop must come clearly before it.
      TB WAIT (2 us + PROMPTLY / 2 + delay)
      TB_SPWR_CTRL INJECT $characters
      CALL expect_stop 0 ns (2.4 us + LAG)
    END
  END
END

TB REF X.STATE.FORGET ErrorReset forgets the NULL and the FCT of the last connection
TB CLAUSE 8.5.2.2.b rev1:5.5.7.2.a rev1:5.4.6.b
CALL connect
CALL disconnect
TB_SPWR_CTRL MANUAL NULLS
TB_WIRE_CHECK STARTS_BETWEEN 0 $PATIENCE AS "wait for Started"
TB_WIRE_CHECK STOPS_BETWEEN (TIMEOUT_MIN - START_DELAY) (TIMEOUT_MAX + 2 * PROMPTLY) AS "first edge to last edge"
TB_SPWR_CTRL MANUAL SILENT
IF HAS(AUTO_START)
  CALL enable OFF
  UUT_CTRL AUTO_START ON
  TB_WIRE_CHECK SILENT (READY_MAX + 5 us)
END
IF SELF_STARTS
  CALL reach_started
  TB_WIRE_STATUS FCTS VAL_ALWAYS_EQUALS 8 us 0 0
END

TB REF X.STATE.DISABLED A disabled link does not start as a NULL comes, or as Ready does
TB CLAUSE 8.6 rev1:5.5.3.a rev1:5.5.7.4.b
REQUIRE HAS(LINK_DISABLE) ELSE the device file does not map LINK_DISABLE
UUT_CTRL LINK_DISABLE ON
IF HAS(AUTO_START)
  UUT_CTRL AUTO_START ON
END
FOR start IN OFF ON
  IF HAS(LINK_START)
    UUT_CTRL LINK_START $start
  END
  FOR first_null IN 10 us 25 us
    TB_SPWR_CTRL MANUAL SILENT
    CALL reset_both
    TB_SPWR_CTRL INSERT_DELAY $first_null
    TB_SPWR_CTRL MANUAL NULLS
    TB_WIRE_CHECK SILENT 30 us
  END
END

TB REF X.STATE.RESTART Each way into ErrorReset is followed by the whole of both waits
TB CLAUSE 8.5.2.2.a 8.11.3 rev1:5.5.7.1.b rev1:5.5.7.2.a
FOR characters IN "BAD NULL" "ESC ESC" "FCT FCT"
  CALL connect
  TB_SPWR_CTRL INJECT $characters
  CALL restarts_in_time "error to first edge"
  -- No FCT comes, so Connecting times out.
  CALL restarts_in_time "time-out to first edge"
  TB_SPWR_CTRL MANUAL OFF
END
IF HAS(LINK_DISABLE)
  CALL connect
  UUT_CTRL LINK_DISABLE ON
  TB WAIT (2 * LAG)
  UUT_CTRL LINK_DISABLE OFF
  CALL restarts_in_time "disable to first edge"
END

TB REF X.PARITY.KINDS Bad parity condemns each kind of character, before data and before a control character
TB CLAUSE 7.4 8.2.2.b rev1:5.4.2.c rev1:5.4.3.4.b rev1:5.4.7.b
CALL connect
LET trial = 0
FOR condemned IN "00" "80" "FF" EOP EEP FCT "ESC 01" "ESC BE" "ESC FF"
  FOR next IN "00" NULL
    LET trial = trial + 1
    LET taken = CALL takes_trial $trial
    IF taken
      TB_SPWR_CTRL INJECT 11 NULL NULL $condemned BAD $next
      IF RECEIVES_TIME
        UUT_TICK_CHECK EXPECT_NOTHING 15 us
      END
      UUT_DATA_CHECK EXPECT $PATIENCE 11 EEP
      TB_SPWR_STATUS STATE VAL_BECOMES (10 us + settle) 0 ErrorReset
      CALL recovers
    END
  END
END
CALL recovers

TB REF X.ESCAPE.KINDS Each escape error counts in mid-packet, after an end marker and after a time-code
TB CLAUSE 7.3.e 8.9.2.3 rev1:5.4.9.a
CALL recovers
LET trial = 0
FOR before IN "11" "11 EOP" "11 ESC 00"
  FOR second IN EOP EEP "ESC FCT"
    LET trial = trial + 1
    LET taken = CALL takes_trial $trial
    IF taken
      UUT_DATA_CHECK READ_THROUGH 12 us 5A
      TB_SPWR_CTRL INJECT $before ESC $second
      TB_SPWR_STATUS STATE VAL_BECOMES (6 us + settle) 0 ErrorReset
      CALL recovers
    END
  END
END

TB REF X.GLITCH Glitches, and edges on both wires at once, lock up no state
TB CLAUSE 6.3.2.a rev1:5.4.4.f
CALL recovers
LET trial = 0
FOR state IN ErrorReset ErrorWait Ready Started Connecting Run
  -- Both wires from each pair of levels, and each wire for less than a clock and for more.
  REPEAT 12 AS kind
    LET trial = trial + 1
    LET taken = CALL takes_trial $trial
    IF taken
      LET taken = CALL reach $state
    END
    IF taken
      -- The monitor cannot know what the device made of it.
      TB_SPWR_CTRL MONITOR STATE OFF
      TB_SPWR_CTRL MONITOR START_RATE OFF
      IF state != "ErrorReset" AND state != "Started"
        TB_SPWR_CTRL INJECT NULL
      END
      TB_SPWR_CTRL INSERT_DELAY (kind % 4 * START_BIT + 30 ns)
      IF kind < 4
        TB_SPWR_CTRL GLITCH BOTH (2 * CLOCK + 10 ns)
      ELSE IF kind < 8
        TB_SPWR_CTRL GLITCH BOTH (8 * START_BIT)
      ELSE IF kind % 2
        TB_SPWR_CTRL GLITCH WireOutD (1 ns + (kind >= 10) * CLOCK)
      ELSE
        TB_SPWR_CTRL GLITCH WireOutS (1 ns + (kind >= 10) * CLOCK)
      END
      TB_SPWR_CTRL SYNC
      CALL works_again
      TB_SPWR_CTRL MONITOR ALL ON
    END
  END
END

TB REF X.RESET.RECOVERY A reset ends a recovery, and empties both FIFOs while the link is down
TB CLAUSE rev1:5.5.8.2.a rev1:5.5.7.1.e
CALL set_peer_rate $TOP_RECEIVE_RATE
FOR queued IN "" "03 EOP 04"
  CALL connect
  CALL bytes_out "01 02"
  CALL use_all_credit data
  TB SYNC
  CALL disconnect
  IF queued != ""
    UUT_DATA_CTRL SEND $PATIENCE $queued
  END
  TB WAIT 3 us
  UUT_DATA_CTRL TERMINATE_ALL_COMMANDS
  CALL reset_both
  CALL connect
  CALL exchange 3
END
