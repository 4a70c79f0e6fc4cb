-- Link errors. The partner goes on sending NULLs after each, so the device has no other reason to
-- give up, and the time of its reaction ties that to the error.
--
-- `error` is DISC, PARITY, ESCAPE, RXCREDIT, TXCREDIT, NCHAR_SEQ, TCODE_SEQ, or NONE where no
-- status output stands for it. `characters` are injected to cause it; DISC needs none.

-- A status may pulse or latch, so only its first rise is looked for.
PROC expect_rise signal within
  IF CODEC OR NOT troubled
    UUT_STATUS $signal VAL_NOW_EQUALS 0
  END
  UUT_STATUS $signal VAL_BECOMES $within 0 1 &
END

-- The shipped codec raises the outputs of this error, and no others.
PROC expect_only signal raised within
  IF raised
    CALL expect_rise $signal $within
  ELSE IF CODEC
    UUT_STATUS $signal VAL_ALWAYS_EQUALS $within 0 0 &
  END
END

PROC watch_status error running within
  -- Other cores need report only errors in Run.
  LOCAL reported = running OR CODEC
  CALL expect_only STAT_DISC_ERR      (HAS(STAT_DISC_ERR) AND reported AND error == "DISC") $within
  CALL expect_only STAT_PARITY_ERR    (HAS(STAT_PARITY_ERR) AND reported AND error == "PARITY") $within
  CALL expect_only STAT_ESCAPE_ERR    (HAS(STAT_ESCAPE_ERR) AND reported AND error == "ESCAPE") $within
  CALL expect_only STAT_RXCREDIT_ERR  (HAS(STAT_RXCREDIT_ERR) AND error == "RXCREDIT") $within
  CALL expect_only STAT_TXCREDIT_ERR  (HAS(STAT_TXCREDIT_ERR) AND error == "TXCREDIT") $within
  CALL expect_only STAT_NCHAR_SEQ_ERR (HAS(STAT_NCHAR_SEQ_ERR) AND error == "NCHAR_SEQ") $within
  CALL expect_only STAT_TCODE_SEQ_ERR (HAS(STAT_TCODE_SEQ_ERR) AND error == "TCODE_SEQ") $within
  CALL expect_only DISC_RUN_ERR       (HAS(DISC_RUN_ERR) AND running AND error == "DISC") $within
  CALL expect_only PARITY_RUN_ERR     (HAS(PARITY_RUN_ERR) AND running AND error == "PARITY") $within
  CALL expect_only ESCAPE_RUN_ERR     (HAS(ESCAPE_RUN_ERR) AND running AND error == "ESCAPE") $within
  CALL expect_only CREDIT_RUN_ERR \
    (HAS(CREDIT_RUN_ERR) AND running AND (error == "RXCREDIT" OR error == "TXCREDIT")) $within
  IF HAS(STAT_STATE)
    UUT_STATUS STAT_STATE VAL_BECOMES $within 0 ErrorReset &
  END
  IF HAS(STAT_RUNNING) AND running
    UUT_STATUS STAT_RUNNING VAL_BECOMES $within 0 0 &
  END
  LET troubled = TRUE
END

-- How soon after `cause_error` the device may act on it.
PROC earliest_reaction error
  RETURN (error == "DISC") * (DISCONNECT_MIN - MAX(bit, START_BIT) - 100 ns)
END

-- Causes the error just after a NULL, and returns the latest time from now at which the device may
-- act on it. No injection is more than 24 bits from its start to a core's decision.
PROC cause_error error characters running
  LOCAL latest = 24 * peer_bit + 2 * LAG + 10 * bit
  TB_SPWR_CTRL INJECT NULL
  TB_SPWR_CTRL SYNC
  IF error == "DISC"
    LET latest = DISCONNECT_MAX + 2 * LAG
    TB_SPWR_CTRL CUT ON
  ELSE
    TB_SPWR_CTRL INJECT $characters
  END
  CALL watch_status $error $running $latest
  RETURN latest
END

-- The transmitter stops in this window, or a few bits later.
PROC expect_stop earliest latest
  TB_WIRE_CHECK STOPS_BETWEEN $earliest (latest + LAG + PROMPT_BITS * MAX(bit, START_BIT)) AS "error to last edge"
  UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 00
END

-- In ErrorWait and Ready the wires show a reset only by the start that it puts off.
PROC error_while_silent error characters
  LOCAL latest = CALL cause_error $error $characters $FALSE
  CALL expect_start_after $latest "error to first edge"
  TB WAIT $latest
  TB_SPWR_CTRL CUT OFF
  CALL enable ON
  TB SYNC
END

PROC error_in_error_wait error characters
  CALL reach_error_wait
  CALL error_while_silent $error $characters
END

PROC error_in_ready error characters
  CALL reach_ready
  CALL error_while_silent $error $characters
END

-- The device stops at least 4 us before Connecting could time out.
PROC error_in_connecting error characters
  CALL reach_connecting
  LOCAL latest = CALL cause_error $error $characters $FALSE
  LOCAL earliest = CALL earliest_reaction $error
  CALL expect_stop $earliest $latest
END

-- From Run, with the partner's state machine on.
PROC error_in_run error characters
  TB_SPWR_STATUS STATE VAL_NOW_EQUALS Run
  LOCAL latest = CALL cause_error $error $characters $TRUE
  LOCAL earliest = CALL earliest_reaction $error
  CALL expect_stop $earliest $latest
  TB_SPWR_STATUS STATE VAL_BECOMES 1 us 0 ErrorReset
  IF error == "DISC"
    -- By now the partner's wires are at rest, and the device's receiver is still off.
    TB WAIT (6 * peer_bit + 200 ns)
    TB_SPWR_CTRL CUT OFF
  END
END

PROC disconnect
  CALL error_in_run DISC none
END

-- The link comes back, and the next data that either end reads is a new packet, so nothing was left
-- over from the error. Another core may have marked the error with an empty packet.
PROC recovers
  IF WIRES_ONLY
    CALL connect
    CALL offer_bytes "5A C3 EOP"
    TB SYNC
    RETURN
  ELSE IF CODEC
    UUT_DATA_CHECK EXPECT (2 * PATIENCE) 5A C3 EOP
  ELSE IF HAS(RX_READ)
    UUT_DATA_CHECK EXPECT (2 * PATIENCE) 5A C3 EOP AFTER_EMPTY
  END
  CALL connect
  IF HAS(RX_READ)
    TB_SPWR_DATA_CTRL SEND $PATIENCE 5A C3 EOP
  END
  IF HAS(TX_WRITE)
    CALL bytes_out "A5 3C EOP"
  END
  TB SYNC
END
