-- The three timers, from the wires and from the status outputs.

-- From a reset, sets `first_edge` to the time that the device takes to start.
PROC time_the_start
  CALL reach_first_edge
  LET first_edge = NOW - origin
END

-- Sets `receiver_on` to the time from reset to ErrorWait, to 40 ns, from the wires alone. A NULL and
-- an FCT that the receiver hears put the start off. If it misses the NULL, it ignores the FCT.
PROC find_end_of_error_reset
  CALL time_the_start
  LET receiver_on = 6.5 us
  FOR step IN 1280 ns 640 ns 320 ns 160 ns 80 ns 40 ns
    TB_SPWR_CTRL MANUAL SILENT
    CALL reset_both
    TB_WIRE_STATUS STARTS READ starts_before
    TB WAIT $receiver_on
    TB_SPWR_CTRL INJECT NULL FCT
    TB_SPWR_CTRL MANUAL NULLS
    CALL wait_until (origin + first_edge + 1 us)
    TB_WIRE_STATUS STARTS READ starts_after
    IF starts_after == starts_before
      LET receiver_on = receiver_on - step
    ELSE
      LET receiver_on = receiver_on + step
    END
  END
END

-- STAT_STATE has just become ErrorReset. A lag cancels between two of its changes.
PROC time_states_to_ready
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $RESET_MIN $RESET_MAX ErrorWait AS "ErrorReset"
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $TIMEOUT_MIN $TIMEOUT_MAX Ready AS "ErrorWait"
END

-- From Run. The disconnect's time is on DISC_RUN_ERR; returns as STAT_STATE shows ErrorReset.
PROC time_disconnect
  TB_SPWR_CTRL INJECT NULL
  TB_SPWR_CTRL SYNC
  TB_SPWR_CTRL CUT ON
  IF HAS(DISC_RUN_ERR)
    UUT_STATUS DISC_RUN_ERR VAL_BECOMES_BETWEEN $DISCONNECT_MIN (DISCONNECT_MAX + LAG * (NOT CODEC)) 1 \
      AS "disconnect" &
  END
  IF HAS(STAT_STATE)
    UUT_STATUS STAT_STATE VAL_BECOMES (DISCONNECT_MAX + 2 * LAG) 0 ErrorReset
  END
END

-- All the timers of the shipped codec.
PROC check_timers
  CALL connect
  CALL time_disconnect
  CALL time_states_to_ready
  UUT_STATUS STAT_STATE VAL_BECOMES $LAG 0 Started
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $TIMEOUT_MIN $TIMEOUT_MAX ErrorReset AS "Started"
END
