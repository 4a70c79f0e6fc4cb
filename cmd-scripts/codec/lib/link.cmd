-- Starting the link, and steering the device into each state.

PROC wait_until moment
  IF moment > NOW
    TB WAIT (moment - NOW)
  END
END

-- Lets the device start, or not, by whichever input it has.
PROC enable level
  IF HAS(LINK_START)
    UUT_CTRL LINK_START $level
  ELSE IF HAS(AUTO_START)
    UUT_CTRL AUTO_START $level
  ELSE IF NOT WIRES_ONLY
    UUT_CTRL LINK_DISABLE (level == "OFF")
  END
END

PROC state_is state
  IF HAS(STAT_STATE)
    UUT_STATUS STAT_STATE VAL_BECOMES $LAG 0 $state
  END
  IF HAS(STAT_RUNNING)
    UUT_STATUS STAT_RUNNING VAL_BECOMES $LAG 0 (state == "Run")
  END
END

PROC set_peer_rate rate
  TB_SPWR_CTRL LINKCLOCK FAST $rate
  LET peer_bit = 1 / rate
  CALL update_settle
END

PROC set_divider divider
  UUT_CTRL TXRATE $divider
  LET run_rate = TOP_RUN_RATE / (divider + 1)
END

-- Chooses the nearest run rate at or above `rate`, if the device has a choice.
PROC set_run_rate rate
  IF RATE_DIVIDED
    CALL set_divider (MAX(0, MIN(TOP_DIVIDER, FLOOR(TOP_RUN_RATE / rate) - 1)))
  END
END

PROC next_null
  LOCAL nulls_so_far
  TB_WIRE_STATUS NULLS READ nulls_so_far
  TB_WIRE_STATUS NULLS VAL_BECOMES $PATIENCE 0 (nulls_so_far + 1)
END

-- The device has been sent its first FCT, or is about to be. Waits for Run and learns `bit`.
PROC await_run
  IF HAS(STAT_RUNNING)
    UUT_STATUS STAT_RUNNING VAL_BECOMES (3 us + 4 * LAG) 0 1
  ELSE
    TB WAIT (2 us + 2 * LAG)
  END
  IF RATE_KNOWN
    LET bit = 1 / run_rate
    -- Lets the last bits at the start rate go: a DDR transmitter may take five clocks to hear of Run.
    TB WAIT (LAG + PROMPT_BITS * START_BIT)
  ELSE IF WIRES_ONLY
    LET bit = CALL time_a_bit
  ELSE
    REPEAT 2
      CALL next_null
    END
    LOCAL null_began = NOW
    REPEAT 2
      CALL next_null
    END
    LET bit = (NOW - null_began) / 16
  END
  CALL update_settle
END

-- Both ends try to start, and go on trying after every error.
PROC start_both
  IF WIRES_ONLY
    CALL release_partner
  END
  CALL enable ON
  IF HAS(LINK_START)
    TB_SPWR_CTRL LINKAUTO ON
  ELSE
    TB_SPWR_CTRL LINKSTART ON
  END
END

PROC connect
  CALL start_both
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 Run
  CALL await_run
END

-- Connects with a partner that sends this many FCTs, and no more unless the script does.
PROC connect_with_fcts count
  TB_SPWR_CTRL WITHHOLD_FCTS ON
  CALL start_both
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 Run
  REPEAT $count
    TB_SPWR_CTRL INJECT FCT
  END
  TB_SPWR_CTRL SYNC
  CALL await_run
END

-- Nothing has made either end leave Run for that long, and no error is flagged.
PROC stays_up duration
  IF HAS(STAT_RUNNING)
    UUT_STATUS STAT_RUNNING VAL_ALWAYS_EQUALS $duration 0 1 &
  END
  TB_SPWR_STATUS STATE VAL_ALWAYS_EQUALS ($duration + 1 us) 0 Run
END

-- Once all traffic is done, the link is still in its first connection.
PROC never_dropped
  TB SYNC
  CALL stays_up $settle
  TB_WIRE_STATUS STARTS VAL_NOW_EQUALS (starts_before + 1)
  IF HAS(DISC_RUN_ERR)
    UUT_STATUS DISC_RUN_ERR VAL_NOW_EQUALS 0
  END
  IF HAS(PARITY_RUN_ERR)
    UUT_STATUS PARITY_RUN_ERR VAL_NOW_EQUALS 0
  END
  IF HAS(ESCAPE_RUN_ERR)
    UUT_STATUS ESCAPE_RUN_ERR VAL_NOW_EQUALS 0
  END
  IF HAS(CREDIT_RUN_ERR)
    UUT_STATUS CREDIT_RUN_ERR VAL_NOW_EQUALS 0
  END
END

-- Resets both ends. Whether D and S then fall in order is left to T.SIG.5.
PROC reset_both
  IF WIRES_ONLY
    CALL restart_link $PATIENCE
    RETURN
  END
  LOCAL reset_length = 1 us + 2 * LAG + 8 * MAX(bit, START_BIT)
  IF NOT CODEC
    TB_SPWR_CTRL MONITOR EDGES OFF
  END
  TB_SPWR_CTRL LINKRESET $reset_length
  UUT_CTRL RST $reset_length
  IF NOT CODEC
    TB_SPWR_CTRL MONITOR EDGES ON
  END
  LET origin = NOW
  LET bit = START_BIT
END

-- Watches the wires for up to that long. Returns whether the device is still sending.
PROC still_sending duration
  LOCAL edge gap
  TB_WIRE_CHECK READ_STOP $duration edge gap
  RETURN NOW - edge < 1 us
END

-- Returns the time of the next start, or 0 if there is none by that moment.
PROC next_start_by moment
  LOCAL starts started
  TB_WIRE_STATUS STARTS READ starts
  TB_WIRE_STATUS STARTS VAL_BECOMES (MAX(moment - NOW, 0 ns) + 1 ns) 0 (starts + 1) ALERT_LEVEL NO_ALERT
  TB_WIRE_STATUS STARTS READ started
  RETURN (started != starts) * NOW
END

-- A reset of both ends, after which the partner is silent and the device may not start.
PROC start_afresh
  CALL enable OFF
  TB_SPWR_CTRL MANUAL SILENT
  CALL reset_both
END

-- A core whose only control is a disable input of Rev.1 cannot be kept in Ready. Where the device
-- file does not say, this finds out, and ends with a reset.
PROC can_wait_in_ready
  IF WIRES_ONLY
    RETURN FALSE
  ELSE IF HAS(LINK_START) OR HAS(AUTO_START) OR ON_DISABLE == "waits"
    RETURN TRUE
  ELSE IF ON_DISABLE == "resets"
    RETURN FALSE
  END
  CALL start_afresh
  CALL wait_until (origin + RESET_MAX + LAG + 200 ns)
  TB_SPWR_CTRL MANUAL NULLS
  CALL wait_until (origin + READY_MAX + LAG)
  CALL enable ON
  LOCAL start = CALL next_start_by (NOW + PROMPTLY)
  CALL start_afresh
  RETURN start != 0
END

PROC need_ready
  LOCAL possible = CALL can_wait_in_ready
  REQUIRE possible ELSE its only control is LINK_DISABLE, which holds it in ErrorReset
END

-- The procedures below play the partner by hand, from a reset. It sends NULLs and nothing else.

PROC nulls_from_error_wait
  TB_SPWR_CTRL MANUAL SILENT
  CALL wait_until (origin + RESET_MAX + LAG + 200 ns)
  TB_SPWR_CTRL MANUAL NULLS
END

PROC reach_error_wait
  CALL enable ON
  CALL nulls_from_error_wait
  CALL wait_until (origin + 13 us)
  CALL state_is ErrorWait
END

PROC reach_ready
  CALL need_ready
  CALL enable OFF
  CALL nulls_from_error_wait
  CALL wait_until (origin + READY_MAX + LAG)
  CALL state_is Ready
END

-- With a silent partner, so it needs LINK_START. Returns at the device's first edge.
PROC reach_started
  TB_SPWR_CTRL MANUAL SILENT
  CALL enable ON
  TB_WIRE_CHECK STARTS_BETWEEN 0 $PATIENCE AS "wait for Started"
END

-- Returns at the device's first edge, with a NULL already received.
PROC reach_first_edge
  CALL enable ON
  CALL nulls_from_error_wait
  TB_WIRE_CHECK STARTS_BETWEEN 0 $PATIENCE AS "wait for Started"
END

PROC reach_connecting
  CALL reach_first_edge
  TB_WIRE_STATUS FCTS VAL_BECOMES (2 us + 2 * PROMPTLY) 0 1
  CALL state_is Connecting
END

PROC reach_run
  CALL reach_connecting
  -- A loop sends back both packets of an exchange, with their headers.
  REPEAT (1 + 6 * LOOPS)
    TB_SPWR_CTRL INJECT FCT
  END
  TB_SPWR_CTRL SYNC
  CALL await_run
END

-- The device is in Ready or Started and has had no NULL. Given NULLs, it sends an FCT at once.
PROC connects_on_nulls
  -- The count is of the last start, and a link test has made the device start before.
  IF SELF_STARTS OR NOT WIRES_ONLY
    TB_WIRE_STATUS FCTS VAL_NOW_EQUALS 0
  END
  TB_SPWR_CTRL MANUAL NULLS
  IF AUTO_STARTS
    TB_WIRE_CHECK STARTS_BETWEEN (7 * START_BIT) (14 * START_BIT + PROMPTLY) AS "NULL to first edge"
  END
  TB_WIRE_STATUS FCTS VAL_BECOMES (2 us + 2 * PROMPTLY) 0 1
END

-- The next start comes an ErrorReset and an ErrorWait after now, or up to `delay` later.
PROC expect_start_after delay name
  TB_WIRE_CHECK STARTS_BETWEEN $READY_MIN (READY_MAX + START_DELAY + delay) AS $name &
END

PROC check_start_rate
  TB_WIRE_CHECK BIT_RATE $PATIENCE 9 Mb/s 11 Mb/s BITS 48 AS "start rate"
END

PROC check_rate rate name
  TB_WIRE_CHECK BIT_RATE $PATIENCE (rate * 0.99) (rate * 1.01) AS $name
END
