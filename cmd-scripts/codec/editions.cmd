-- Where Rev.1 and the issue of 2008 differ. See docs/reference/conformance.md.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

PROC pulse_disable
  UUT_CTRL LINK_DISABLE ON
  TB WAIT (2 * LAG + 200 ns)
  UUT_CTRL LINK_DISABLE OFF
END

-- The device is silent, and due to start within 10 us. A reset puts that off.
PROC disable_while_silent state clause old_clause
  LOCAL raised = NOW
  CALL pulse_disable
  CALL enable ON
  TB_WIRE_CHECK STARTS_BETWEEN 0 (READY_MAX + START_DELAY) AS "disable to first edge"
  LOCAL reset = NOW - raised > 11 us
  TB CHECK (NOT reset OR NOW - raised >= READY_MIN) a reset lasts a whole ErrorReset and ErrorWait
  CALL judge_disable $state $reset $clause $old_clause
END

PROC disable_while_sending state clause old_clause
  CALL pulse_disable
  LOCAL sending = CALL still_sending (PROMPTLY + 1.2 us)
  CALL judge_disable $state (NOT sending) $clause $old_clause
END

TB REF X.EDITION.DISABLE Before Run, LINK_DISABLE gives ErrorReset under Rev.1, and not under 2008
TB CLAUSE 8.6 rev1:5.5.7.3.b rev1:5.5.7.4.b rev1:5.5.7.5.b rev1:5.5.7.6.b rev1:5.5.7.8.a
REQUIRE HAS(LINK_DISABLE) ELSE the device file does not map LINK_DISABLE
CALL reach_error_wait
CALL disable_while_silent ErrorWait rev1:5.5.7.3.b "8.5.2.3.e"
IF HAS(LINK_START) OR HAS(AUTO_START)
  CALL start_afresh
  CALL reach_ready
  CALL disable_while_silent Ready rev1:5.5.7.4.b "8.5.2.4.e"
END
IF HAS(LINK_START)
  CALL start_afresh
  CALL reach_started
  TB WAIT 1 us
  CALL disable_while_sending Started rev1:5.5.7.5.b "8.5.2.5.g"
END
CALL start_afresh
CALL reach_connecting
CALL disable_while_sending Connecting rev1:5.5.7.6.b "8.5.2.6.e"

TB REF X.EDITION.FULL With a full buffer and so no FCT to send, Rev.1 does not reach Run, and 2008 does
TB CLAUSE 8.5.2.6.d rev1:5.5.7.6.b rev1:5.5.4.p
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET stored = CALL use_all_credit packets
TB WAIT $settle
CALL disconnect
TB_SPWR_CTRL MANUAL NULLS
-- Some cores wait in Ready until they have room, which does no harm under either edition.
LET start = CALL next_start_by (NOW + READY_MAX + START_DELAY)
LET runs = FALSE
IF start != 0
  TB WAIT (2 us + PROMPTLY)
  TB_SPWR_CTRL INJECT FCT
  LET runs = CALL still_sending (TIMEOUT_MAX + 2 us)
  TB_WIRE_STATUS FCTS VAL_NOW_EQUALS 0
END
TB CHECK_RULE rev1:5.5.7.6.b (NOT runs) Connecting times out unless the device has sent an FCT
TB CHECK_RULE 8.5.2.6.d (runs OR start == 0) an FCT that is received in Connecting is enough for Run
TB_SPWR_CTRL MANUAL OFF
CALL read_packets 0 (stored / 8)
TB WAIT (5 us + stored * 2 * CLOCK)
CALL recovers

TB REF X.EDITION.EAGER Characters at the top rate, right behind the peer's first FCT, are not lost
TB CLAUSE rev1:5.5.7.6.a
LET intact = TRUE
REPEAT 8 AS round
  LET taken = CALL takes_trial $round
  IF intact AND (taken OR round == 0)
    CALL start_afresh
    CALL reach_connecting
    TB_SPWR_CTRL INJECT NULL
    TB_SPWR_CTRL PAUSE (START_BIT + round * CLOCK / 8)
    TB_SPWR_CTRL INJECT FCT
    TB_SPWR_CTRL LINKCLOCK INIT $TOP_RECEIVE_RATE
    IF round % 2
      TB_SPWR_CTRL INJECT ESC 01
      IF RECEIVES_TIME AND EDITION == "rev1"
        UUT_TICK_CHECK RECEIVE_TIMECODE $PATIENCE 01
      END
    END
    TB_SPWR_CTRL INJECT 11 EEP 5A EOP
    UUT_DATA_CHECK READ_THROUGH (10 us + settle) 5A
    UUT_DATA_CHECK JUDGE_RECOVERY found 4 4 0 11 EEP 5A EOP
    TB_SPWR_CTRL LINKCLOCK INIT $START_BIT
    TB SYNC
    LET intact = found == "OK"
  END
END
TB CHECK_RULE rev1:5.5.7.6.a $intact nothing right behind the first FCT is lost: $found
IF NOT intact
  TB WARN a peer that sends at $TOP_RECEIVE_RATE as soon as it is in Run loses data
END

TB REF X.EDITION.STOP At a stop, the second wire falls within 500 ns of the first
TB CLAUSE 8.11.1 rev1:5.4.4.d rev1:5.4.4.e
LET longest = 0 ns
LET shortest = 1 us
-- At each bit of a NULL, at the top and the lowest rate.
REPEAT (8 + 8 * RATE_DIVIDED) AS round
  LET taken = CALL takes_trial $round
  IF taken
    CALL set_run_rate (400 Mb/s - (round >= 8) * 398 Mb/s)
    CALL connect
    CALL next_null
    TB_SPWR_CTRL IDLE_FOR (4 us + round % 8 * bit)
    TB_SPWR_CTRL INJECT ESC ESC
    TB_WIRE_CHECK READ_STOP $PATIENCE edge gap
    UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 00
    IF gap != 0
      LET longest = MAX(longest, gap)
      LET shortest = MIN(shortest, gap)
    END
  END
END
IF longest > 0 ns
  -- A bit at the lowest rate, 2 Mb/s less 10%, is the most that either edition allows.
  TB MEASURE "fall of one wire to fall of the other" $longest 0 ns 556 ns
END
TB CHECK_RULE rev1:5.4.4.e (longest <= 501 ns) the wires fall within 500 ns of each "other," not $longest
IF RATE_KNOWN
  TB CHECK_RULE rev1:5.4.4.e (shortest >= 0.9 / MAX(TOP_RUN_RATE, 10 Mb/s)) the wires fall a bit "apart," not $shortest
END

TB REF X.EDITION.CODES A code that is offered outside Run, or still waits when the link fails, is dropped
TB CLAUSE rev1:5.5.9.a rev1:5.5.7.2.b
REQUIRE SENDS_TIME ELSE the device file does not map TICK_IN and TIME_IN
CALL enable ON
TB_SPWR_CTRL MANUAL SILENT
FOR moment IN 2 us 12 us
  CALL wait_until $moment
  UUT_TICK_CTRL TIMECODEIN 01
END
CALL reach_connecting
UUT_TICK_CTRL TIMECODEIN 01
TB WAIT (1 us + LAG)
CALL set_run_rate 2 Mb/s
TB_SPWR_CTRL INJECT FCT
CALL await_run
TB WAIT $settle
TB_WIRE_STATUS TIMECODES READ sent
TB CHECK_RECOMMENDATION rev1:5.5.9.a (sent == 0) a code that is offered outside Run is dropped
TB_SPWR_CTRL MANUAL OFF
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL reset_both
CALL connect
LET kept = 0
REPEAT 4 AS round
  -- Around the moment at which the device acts on the error.
  CALL next_null
  TB_SPWR_CTRL IDLE_FOR (31 * peer_bit + 8 * bit)
  TB_SPWR_CTRL INJECT ESC ESC
  TB WAIT (35 * peer_bit + 8 * bit + round * (2 * peer_bit + LAG / 2))
  UUT_TICK_CTRL TIMECODEIN (round + 2)
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 ErrorReset
  CALL connect
  TB WAIT $settle
  TB_WIRE_STATUS TIMECODES READ sent
  LET kept = kept + sent
END
TB CHECK_RECOMMENDATION rev1:5.5.7.2.b (kept == 0) a code that waits when the link fails is dropped
