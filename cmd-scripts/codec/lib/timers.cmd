-- The three timers, from the wires and from the status outputs.

-- From a reset, returns the time that the device takes to start.
PROC time_to_first_edge
  CALL reach_first_edge
  RETURN NOW - origin
END

-- Returns the time from reset to ErrorWait, to 40 ns, from the wires alone. A NULL and an FCT that the
-- receiver hears put the start off from `first_edge`. If it misses the NULL, it ignores the FCT.
PROC time_to_first_null_heard first_edge
  LOCAL moment = 6.5 us
  LOCAL before after
  FOR step IN 1280 ns 640 ns 320 ns 160 ns 80 ns 40 ns
    TB_SPWR_CTRL MANUAL SILENT
    CALL reset_both
    TB_WIRE_STATUS STARTS READ before
    TB WAIT $moment
    TB_SPWR_CTRL INJECT NULL FCT
    TB_SPWR_CTRL MANUAL NULLS
    CALL wait_until (origin + first_edge + 1 us)
    TB_WIRE_STATUS STARTS READ after
    LET moment = moment + step * (1 - 2 * (after == before))
  END
  RETURN moment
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
