-- Credit, in both directions.
TB EACH_LINK
INCLUDE ../codec/lib/suite.cmd
INDEPENDENT_CASES

-- A device that has taken this much without stopping is taken never to stop.
LET MOST_STORED = 4200

-- Returns whether the link fails within that time, or a few characters later.
PROC fails_within time
  LOCAL state
  TB_SPWR_STATUS STATE VAL_BECOMES (time + 2 * settle + PROMPTLY + 2 us) 0 ErrorReset ALERT_LEVEL NO_ALERT
  TB_SPWR_STATUS STATE READ state
  RETURN state != 5
END

-- The credit that the device has granted and the partner has not used. It is negative after an overrun.
PROC credit_left
  LOCAL used fcts
  TB_WIRE_STATUS NCHARS_IN READ used
  TB_WIRE_STATUS FCTS READ fcts
  RETURN 8 * fcts - used
END

-- Sends one long packet until the device grants no more credit. Returns whether that came about.
PROC fill_device
  LOCAL sent = LENGTH(HEADER)
  LOCAL stalls
  IF sent > 0
    TB_SPWR_DATA_CTRL SEND $PATIENCE $HEADER
    TB_WIRE_STATUS NCHARS_IN VAL_BECOMES $PATIENCE 0 $sent
  END
  REPEAT $MOST_STORED
    LOCAL credit = CALL credit_left
    IF credit == 0
      TB WAIT $settle
      LET credit = CALL credit_left
    END
    IF credit == 0
      TB WAIT (4 * settle + 20 us)
      LET credit = CALL credit_left
      LET stalls = stalls + 1
    END
    -- One that keeps stalling and going on is slow enough to be outrun.
    IF credit == 0 OR sent >= MOST_STORED OR stalls == 4
      RETURN credit == 0
    END
    TB_SPWR_DATA_CTRL TRANSMIT_DATA $PATIENCE (PATTERN(1, sent)) $credit
    LET sent = sent + credit
    TB_WIRE_STATUS NCHARS_IN VAL_BECOMES (56 * PER_CHAR) 0 $sent
  END
  RETURN FALSE
END

-- A device that never runs out of room may still be too slow to grant credit for a flood.
PROC outrun_credit character
  TB_SPWR_CTRL INJECT $HEADER 00
  REPEAT 160
    TB_SPWR_CTRL INJECT $character
  END
  -- The flood ends before the wait does, so this is the credit at its end or at the error.
  TB_SPWR_STATUS STATE VAL_BECOMES (160 * (10 - 6 * (character != "55")) * peer_bit) 0 ErrorReset ALERT_LEVEL NO_ALERT
  LOCAL credit = CALL credit_left
  LOCAL failed = CALL fails_within (8 * 10 * peer_bit)
  -- A core may count an FCT while that still waits for the wires.
  REQUIRE failed OR credit < -16 ELSE it grants credit as fast as the partner can use it
  TB CHECK $failed the link fails when the partner is (-credit) past its credit
END

PROC overrun_with character
  LOCAL is_full
  CALL set_peer_rate $TOP_RECEIVE_RATE
  -- A loop that cannot send has to stop taking.
  CALL connect_with_fcts 1
  IF PACKETS != "sink"
    LET is_full = CALL fill_device
  END
  CALL never_dropped
  IF is_full
    TB_SPWR_CTRL INJECT $character
    LOCAL failed = CALL fails_within 0 ns
    LOCAL credit = CALL credit_left
    -- Unless it has just made room after all.
    IF failed OR credit < 0
      TB CHECK $failed the link fails at the first N-Char without credit
      RETURN
    END
  END
  CALL outrun_credit $character
END

TB REF L.CREDIT.FCTS Seven FCTs are in order, and more are a credit error
TB CLAUSE 8.3.f 8.9.2.4 rev1:5.5.4.h rev1:5.5.5.a
CALL connect_with_fcts 7
CALL stays_up $settle
IF TAKES_PACKETS
  CALL error_in_run TXCREDIT FCT
ELSE
  -- It may be using its credit, but not as fast as this.
  CALL set_peer_rate $TOP_RECEIVE_RATE
  REPEAT (16 + CEIL(peer_bit / bit))
    TB_SPWR_CTRL INJECT FCT
  END
  TB_SPWR_CTRL SYNC
  LET sending = CALL still_sending (settle + PROMPTLY + 2 us)
  REQUIRE NOT sending OR 4 * peer_bit < 32 * bit ELSE it may use credit as fast as the partner can grant it
  TB CHECK (NOT sending) a flood of FCTs is a credit error
END

TB REF L.CREDIT.OUT Each FCT lets the device send eight N-Chars, and no more
TB CLAUSE 8.3.d rev1:5.5.4.e rev1:5.5.4.f
REQUIRE LOOPS OR PACKETS == "source" ELSE it is not known to send packets
CALL connect_with_fcts 1
CALL offer_packet 0x01 20
FOR count IN 8 16
  TB_WIRE_STATUS NCHARS VAL_BECOMES (2 * WATCH) 0 $count
  TB_WIRE_STATUS NCHARS VAL_ALWAYS_EQUALS (2 * settle) 0 $count
  TB_SPWR_CTRL INJECT FCT
END
REPEAT (CEIL(LENGTH(REPLY) / 8))
  TB_SPWR_CTRL INJECT FCT
END

TB REF L.CREDIT.FORGET A link error takes the device's credit away
TB CLAUSE 8.3.e rev1:5.5.4.g
REQUIRE LOOPS ELSE it does not send packets back
CALL connect_with_fcts 3
CALL disconnect
CALL connect_with_fcts 1
TB_SPWR_DATA_CTRL TRANSMIT_PACKET $PATIENCE 01 12 $HEADER
CALL count_settles NCHARS 8

TB REF L.CREDIT.OVER.a A byte past the device's credit is a credit error
TB CLAUSE 8.3.i 8.9.2.4 rev1:5.5.4.l rev1:5.5.5.a
CALL overrun_with "55"

TB REF L.CREDIT.OVER.b An EOP past the device's credit is a credit error
TB CLAUSE 8.3.i 8.9.2.4 rev1:5.5.4.l rev1:5.5.5.a
CALL overrun_with EOP

TB REF L.CREDIT.OVER.c An EEP past the device's credit is a credit error
TB CLAUSE 8.3.i 8.9.2.4 rev1:5.5.4.l rev1:5.5.5.a
CALL overrun_with EEP

TB REF L.CREDIT.EMPTY Empty packets use credit, and the device grants more for them
TB CLAUSE 8.3.l rev1:5.5.4.c
REQUIRE TAKES_PACKETS ELSE it is not known to take packets
CALL connect
TB_SPWR_DATA_CTRL TRANSMIT_EMPTY (130 * PER_CHAR) 2 130
TB_SPWR_DATA_CTRL SEND (130 * PER_CHAR) $HEADER 42 EOP
IF LOOPS
  TB_SPWR_DATA_CHECK EXPECT (300 * PER_CHAR) $REPLY 42 EOP AFTER_EMPTY
END
TB_WIRE_STATUS NCHARS_IN VAL_BECOMES (300 * PER_CHAR) 0 (132 + LENGTH(HEADER))
CALL never_dropped
