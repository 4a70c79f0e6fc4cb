-- The timers, held to the standard's own windows from the wires alone. docs/reference/conformance.md gives the method.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

-- The timer is somewhere from `low` to `high`.
PROC judge_timer name low high least most
  TB MEASURE $name ((low + high) / 2) (least - (high - low) / 2) (most + (high - low) / 2)
  IF low < least OR high > most
    TB WARN the wires cannot decide whether $name keeps to $least to $most ":" it lasts $low to $high
  END
END

-- A reset that ends at the same phase of the clock each time.
PROC start_in_step
  CALL enable OFF
  TB_SPWR_CTRL MANUAL SILENT
  CALL reset_both
  IF NOT WIRES_ONLY
    UUT_CTRL RST (CLOCK * (CEIL(NOW / CLOCK) + 4) - NOW)
  END
  LET origin = NOW
END

-- With a partner played by hand, returns whether the device starts by `due` after one edge at `moment`.
-- A receiver that hears the edge sees a disconnect, which puts the start off.
PROC misses_edge moment due
  CALL wait_until $moment
  TB_SPWR_CTRL SET WireOutS HIGH
  TB WAIT 3 us
  TB_SPWR_CTRL SET WireOutS Z
  TB WAIT $START_BIT
  TB_SPWR_CTRL MANUAL NULLS
  LOCAL start = CALL next_start_by $due
  RETURN start != 0
END

-- One trial of a bisection: returns whether `time` is short of the threshold that `probe` names.
PROC is_short probe time
  LOCAL before after
  CALL start_in_step
  IF probe == "reset to receiver on"
    CALL enable ON
    RETURN CALL misses_edge (origin + time) (origin + first_edge + 2 us)
  ELSE IF probe == "last edge to receiver on"
    CALL enable ON
    CALL nulls_from_error_wait
    TB_SPWR_CTRL INJECT NULL NULL
    TB_SPWR_CTRL MANUAL SILENT
    TB_SPWR_CTRL SYNC
    RETURN CALL misses_edge (NOW + time) (NOW + first_edge + 3 us)
  ELSE IF probe == "reset to Ready"
    TB_WIRE_STATUS STARTS READ before
    CALL enable ON
    CALL nulls_from_error_wait
    CALL wait_until (origin + time)
    CALL enable OFF
    TB WAIT $PROMPTLY
    TB_WIRE_STATUS STARTS READ after
    RETURN after == before
  END
  -- From the end of the first NULL, or from the device's first edge, to the end of an FCT.
  IF SELF_STARTS
    CALL reach_started
    TB WAIT 2 us
    TB_SPWR_CTRL LINKCLOCK INIT $fast_bit
    TB_SPWR_CTRL INJECT NULL
    TB_SPWR_CTRL MANUAL NULLS
    TB_SPWR_CTRL SYNC
  ELSE
    CALL reach_first_edge
    TB_SPWR_CTRL LINKCLOCK INIT $fast_bit
  END
  TB_SPWR_CTRL IDLE_FOR (time - 3 * fast_bit)
  TB_SPWR_CTRL INJECT FCT
  TB_SPWR_CTRL INJECT NULL
  TB_SPWR_CTRL LINKCLOCK INIT $START_BIT
  RETURN CALL still_sending (time + PROMPTLY + 3 us)
END

-- Returns the threshold, to 10 ns, if it is within 2.56 us of `middle`.
PROC bisect probe middle
  FOR step IN 1280 ns 640 ns 320 ns 160 ns 80 ns 40 ns 20 ns 10 ns
    LOCAL short = CALL is_short $probe $middle
    LET middle = middle + step * (2 * short - 1)
  END
  RETURN middle
END

-- Whether one edge is enough to tell if the receiver is on.
PROC hears_one_edge
  LOCAL early = CALL is_short "reset to receiver on" 3 us
  LOCAL late = CALL is_short "reset to receiver on" 9.5 us
  RETURN early AND NOT late
END

-- In Run, returns whether the link rides out that long from one edge to the next. `phase` moves the
-- pause against the device's clocks, and within a NULL or a data character.
PROC rides_out pause phase
  TB_SPWR_CTRL INJECT NULL
  TB_SPWR_CTRL PAUSE (START_BIT + (phase * 37 % 200) * 1 ns)
  IF phase % 3 == 2 AND NOT WIRES_ONLY
    UUT_DATA_CHECK READ_THROUGH 8 us 5A
    TB_SPWR_DATA_CTRL SEND $PATIENCE 5A EOP
  END
  TB_SPWR_CTRL INSERT_DELAY (650 ns + phase % 4 * START_BIT)
  TB_SPWR_CTRL PAUSE $pause
  TB_SPWR_CTRL SYNC
  LOCAL survived = CALL still_sending (pause + 1.2 us + 3 * LAG + PROMPT_BITS * MAX(bit, START_BIT))
  IF NOT survived
    IF NOT WIRES_ONLY
      UUT_DATA_CHECK READ_THROUGH 5 us 5A
    END
    CALL connect
    -- The partner's first FCTs would put the next data character off.
    TB WAIT (28 * peer_bit)
  END
  RETURN survived
END

PROC count_ridden_out pause phases
  LOCAL count
  REPEAT $phases AS phase
    LOCAL survived = CALL rides_out $pause (phase + CONFIG)
    LET count = count + survived
  END
  RETURN count
END

-- In Run, returns the pause that is just a disconnect, at about one phase.
PROC find_disconnect_time
  LOCAL pause = 860 ns
  FOR step IN 160 ns 80 ns 40 ns 20 ns 10 ns 5 ns
    LOCAL survived = CALL rides_out $pause 0
    LET pause = pause + step * (2 * survived - 1)
  END
  RETURN pause
END

LET fast_bit = MAX(1 / TOP_RECEIVE_RATE, 20 ns)
LET RESOLUTION = 10 ns
-- A matrix that shares its sweeps bisects in every third configuration.
LET BISECTS = NOT DEFINED(SWEEP_STRIDE) OR STRIDE == 1 OR CONFIG % 3 == 1

TB REF X.TIMER.DISCONNECT A pause of 727 ns is ridden out, and one of 1000 ns is not, at every phase
TB CLAUSE 8.11.2 rev1:5.4.8.a rev1:5.4.8.c
CALL connect
LET phases = 4 + CEIL(12 / STRIDE)
-- A sampled timer is spread over a clock period. It fails if all of that is outside, or any by 2%.
LET ridden = CALL count_ridden_out $DISCONNECT_MIN (2 * phases)
TB CHECK (ridden > 0) a pause of $DISCONNECT_MIN is ridden out
IF ridden < 2 * phases
  LET ridden = CALL count_ridden_out 713 ns (2 * phases)
  TB CHECK (ridden == 2 * phases) a pause of 713 ns is ridden out at every phase
  TB WARN at some phases of the clock, a pause of 713 to 727 ns is a disconnect
END
LET ridden = CALL count_ridden_out $DISCONNECT_MAX $phases
TB CHECK (ridden < phases) a pause of $DISCONNECT_MAX is a disconnect
IF ridden > 0
  LET ridden = CALL count_ridden_out 1019 ns $phases
  TB CHECK (ridden == 0) a pause of 1019 ns is a disconnect at every phase
  TB WARN at some phases of the clock, a pause of 1000 to 1019 ns is no disconnect
END
IF WIRES_ONLY
  LET disconnect_time = CALL find_disconnect_time
  TB MEASURE "disconnect, and longest bit period" $disconnect_time 708 ns 1024 ns
END

TB REF X.TIMER.RESET ErrorReset lasts 5.82 to 7.22 us
TB CLAUSE 8.11.3.a 8.5.2.2.c rev1:5.5.7.1.c rev1:5.5.7.2.c
REQUIRE BISECTS ELSE other configurations of this matrix take it
LET first_edge = CALL time_to_first_edge
LET exact = CALL hears_one_edge
IF exact
  LET from_reset = CALL bisect "reset to receiver on" 6.5 us
  -- The input's latency is in this one twice, and cancels.
  LET from_edge = CALL bisect "last edge to receiver on" 7.4 us
  TB_SPWR_CTRL MANUAL OFF
  CALL reset_both
  CALL connect
  LET disconnect_time = CALL find_disconnect_time
  LET from_edge = from_edge - disconnect_time
  LET low = MAX(from_reset - MIN(LAG, 3 * CLOCK), from_edge - LAG - CLOCK)
  LET high = MIN(from_reset + LAG, from_edge)
ELSE
  LET from_reset = CALL time_to_first_null_heard $first_edge
  LET low = from_reset - LAG - 40 ns
  LET high = from_reset + LAG + 140 ns
END
-- A timer that counts ticks differs from one time to the next.
CALL judge_timer ErrorReset (MIN(low, high) - RESOLUTION) (MAX(low, high) + RESOLUTION) $RESET_MIN $RESET_MAX

TB REF X.TIMER.WAIT ErrorWait lasts 11.64 to 14.33 us
TB CLAUSE 8.11.3.b 8.5.2.3.d rev1:5.5.7.1.d rev1:5.5.7.3.b
REQUIRE BISECTS ELSE other configurations of this matrix take it
LET first_edge = CALL time_to_first_edge
LET exact = CALL hears_one_edge
IF exact
  LET receiver_on = CALL bisect "reset to receiver on" 6.5 us
ELSE
  LET receiver_on = CALL time_to_first_null_heard $first_edge
END
LET doubt = LAG + 2 * RESOLUTION + (NOT exact) * 140 ns
LET ready = first_edge - START_DELAY / 2
LET follows = FALSE
IF HAS(LINK_START) OR HAS(AUTO_START)
  -- Unless it latches its start input.
  LET follows = CALL is_short "reset to Ready" (first_edge - 3 us)
END
IF follows
  LET ready = CALL bisect "reset to Ready" (first_edge - 1 us)
ELSE
  LET doubt = doubt + START_DELAY / 2
END
CALL judge_timer ErrorWait (ready - receiver_on - doubt) (ready - receiver_on + doubt) $TIMEOUT_MIN $TIMEOUT_MAX

TB REF X.TIMER.STARTED Started lasts 11.64 to 14.33 us
TB CLAUSE 8.11.3.b 8.5.2.5.h rev1:5.5.7.1.d rev1:5.5.7.5.b
REQUIRE HAS(LINK_START) ELSE without LINK_START the device does not stay in Started
REQUIRE BISECTS ELSE other configurations of this matrix take it
CALL reach_started
LET first_edge = NOW
-- From one start to the next is Started, ErrorReset and ErrorWait, whatever the latency.
REPEAT 4
  TB_WIRE_CHECK STARTS_BETWEEN 0 $PATIENCE AS "first edge to next start"
END
LET cycle = (NOW - first_edge) / 4
LET doubt = LAG + RESOLUTION + START_BIT / 4
LET ready = first_edge - START_DELAY / 2
LET follows = CALL is_short "reset to Ready" (first_edge - 3 us)
IF follows
  LET ready = CALL bisect "reset to Ready" (first_edge - 1 us)
ELSE
  LET doubt = doubt + START_DELAY / 2
END
CALL judge_timer Started (cycle - CLOCK - ready - doubt) (cycle - CLOCK - ready + doubt) $TIMEOUT_MIN $TIMEOUT_MAX

TB REF X.TIMER.CONNECTING Connecting lasts 11.64 to 14.33 us
TB CLAUSE 8.11.3.b 8.5.2.6.f rev1:5.5.7.1.d rev1:5.5.7.6.b
REQUIRE BISECTS ELSE other configurations of this matrix take it
-- The latest FCT that still gives Run. It and the NULL take the same way through the receiver.
LET latest = CALL bisect "NULL to FCT" 13 us
IF SELF_STARTS
  -- A receiver may act on the NULL up to two bits sooner than on the FCT.
  LET low = latest - LAG / 2 - RESOLUTION
  LET high = latest + 2 * fast_bit + LAG / 2 + RESOLUTION
ELSE
  -- Connecting begins before the first edge, or after the first NULL.
  LET low = latest - 9 * START_BIT - LAG
  LET high = latest + START_DELAY + 2 * fast_bit + LAG
END
CALL judge_timer Connecting $low $high $TIMEOUT_MIN $TIMEOUT_MAX
