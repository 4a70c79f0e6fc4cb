-- Beyond the matrix: start-ups and restarts that real cores have got wrong.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

-- Reads a packet of the pattern from 01 that a link error may have cut short. `whole` bytes of it had
-- their parity checked on the wires; a receiver's pipeline may lose the last two. EOP may end it only
-- if it `may_be_complete`.
PROC read_cut_packet whole may_be_complete
  LOCAL length marker
  UUT_DATA_CHECK READ_PACKET $PATIENCE 01 length marker
  TB CHECK (length <= whole AND length >= whole - 2) $length bytes arrived of $whole with good parity
  TB CHECK (marker == "EEP" OR may_be_complete AND length == whole) the cut packet ends in $marker
END

TB REF X.START.LEVELS The link starts from each of the four levels of D and S
TB CLAUSE (7.5)
-- The standard has both wires at 0 after a reset, so a receiver that relies on that breaks no rule.
LET promised = CODEC OR DEFINED(STARTS_FROM_ANY_LEVEL) AND STARTS_FROM_ANY_LEVEL
REPEAT 4 AS levels
  TB_SPWR_CTRL DATARESVAL (levels >> 1)
  TB_SPWR_CTRL STROBERESVAL (levels & 1)
  CALL reset_both
  TB_SPWR_STATUS SERIAL_DS VAL_NOW_EQUALS $levels
  CALL start_both
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 Run ALERT_LEVEL NO_ALERT
  IF NOT promised AND levels != 0
    -- A device that has missed the partner's FCTs stops at its time-out.
    TB WAIT (TIMEOUT_MAX + 2 us)
  END
  TB_SPWR_STATUS GOT_FCT READ started
  IF started OR promised OR levels == 0
    CALL connect
    CALL exchange 3
  ELSE
    TB WARN the link does not start with a peer whose wires rest at D = (levels >> 1) and S = (levels & 1)
  END
END

TB REF X.START.REST Wires that rest at any level are no disconnect
TB CLAUSE 8.9.2.1 rev1:5.4.8.b
REQUIRE HAS(LINK_START) ELSE without LINK_START only edges start the device
REPEAT 4 AS levels
  TB_SPWR_CTRL DATARESVAL (levels >> 1)
  TB_SPWR_CTRL STROBERESVAL (levels & 1)
  TB_SPWR_CTRL MANUAL OFF
  CALL reset_both
  CALL enable ON
  -- The second start follows a time-out, and no reset.
  TB_WIRE_CHECK STARTS_BETWEEN (READY_MIN - LAG) (READY_MAX + START_DELAY) AS "reset to first edge"
  TB_WIRE_CHECK STARTS_BETWEEN (READY_MIN + TIMEOUT_MIN - START_DELAY) (READY_MAX + TIMEOUT_MAX + START_DELAY) \
    AS "first edge to next start"
END

TB REF X.START.EDGE One edge on either wire, and then none, is a disconnect
TB CLAUSE (8.9.2.1) rev1:5.4.8.b
REQUIRE SELF_STARTS ELSE without LINK_START the device does not stay in Started
FOR wire IN WireOutS WireOutD
  CALL start_afresh
  CALL reach_started
  TB WAIT 2 us
  TB_SPWR_CTRL SET $wire HIGH
  LET sending = CALL still_sending (DISCONNECT_MAX + PROMPTLY + 2 us)
  TB CHECK_RULE rev1:5.4.8.b (NOT sending) the first edge, on $wire "alone," starts the disconnect timer
  TB_SPWR_CTRL SET $wire Z
END

TB REF X.START.FCTS At a start, an FCT goes out for each eight places in the buffer, up to seven
TB CLAUSE (8.3.l) rev1:5.5.4.k rev1:5.5.4.i rev1:5.5.4.n
CALL set_peer_rate $TOP_RECEIVE_RATE
REPEAT 2
  CALL connect
  TB WAIT (settle + 28 * bit)
  TB_WIRE_STATUS FCTS READ fcts
  LET stored = CALL use_all_credit packets
  TB CHECK_RULE rev1:5.5.4.k (fcts == MIN(7, stored / 8)) a buffer of $stored starts with (MIN(7, stored / 8)) "FCTs," not $fcts
  CALL read_packets 0 (stored / 8)
  TB SYNC
  CALL disconnect
  -- Another core may mark the error with an empty packet.
  UUT_DATA_CHECK READ_THROUGH 12 us 5A
END

TB REF X.START.EARLY An FCT that comes before the device has sent its own is not forgotten
TB CLAUSE 8.5.2.6.d rev1:5.5.7.6.b
REQUIRE HAS(LINK_START) ELSE without LINK_START the NULL comes before Started
REPEAT 8 AS position
  LET taken = CALL takes_trial $position
  IF taken
    CALL start_afresh
    CALL reach_started
    TB WAIT (1 us + position * START_BIT)
    -- As soon as a peer may send it, or as soon as the core can be in Connecting.
    REPEAT (CEIL(2 * LAG / (8 * START_BIT) + 0.5))
      TB_SPWR_CTRL INJECT NULL
    END
    TB_SPWR_CTRL INJECT FCT
    TB_SPWR_CTRL MANUAL NULLS
    TB_WIRE_CHECK SENDING (TIMEOUT_MAX + 4 us)
    CALL bytes_out "01 02 03 04 05 06 07 EOP"
    TB SYNC
  END
END

TB REF X.START.PEER The link starts with a peer at either end of each window
TB CLAUSE (6.6.5, 8.11.3)
FOR rate IN 9 Mb/s 11 Mb/s
  TB_SPWR_CTRL LINKCLOCK INIT (MIN(rate, TOP_RECEIVE_RATE))
  IF rate < 10 Mb/s
    TB_SPWR_CTRL LINKTIMING RESET2WAIT $RESET_MAX
    TB_SPWR_CTRL LINKTIMING WAIT2READY $TIMEOUT_MAX
  ELSE
    TB_SPWR_CTRL LINKTIMING RESET2WAIT $RESET_MIN
    TB_SPWR_CTRL LINKTIMING WAIT2READY $TIMEOUT_MIN
  END
  TB_SPWR_CTRL LINKTIMING STARTED2RESET $TIMEOUT_MIN
  TB_SPWR_CTRL LINKTIMING CONNECT2RESET $TIMEOUT_MIN
  TB_SPWR_CTRL LINKTIMING TIMEOUT $DISCONNECT_MIN
  TB_SPWR_CTRL LINKSTART ON
  CALL reset_both
  CALL connect
  CALL exchange 3
END

TB REF X.START.EAGER The link starts with a peer that sends at its top rate the moment it may
TB CLAUSE (8.5.2.7)
TB CLAUSE rev1:5.5.7.6.a
CALL set_peer_rate $TOP_RECEIVE_RATE
-- Other cores may need some clock cycles to get from the first FCT to Run.
REQUIRE CODEC OR 4 * peer_bit >= LAG ELSE a character at the top rate is shorter than the core's lag
CALL packet_in 0x01 40
CALL connect
CALL never_dropped

TB REF X.DISC.REPEAT The link recovers from 24 disconnects in a row, at unequal rates
TB CLAUSE (8.9.2.1)
TB CLAUSE rev1:5.5.7.1.b
REPEAT 24 AS round
  CALL set_run_rate (200 Mb/s / (1 + round * 7 % 24))
  CALL set_peer_rate (MAX(4 Mb/s, TOP_RECEIVE_RATE / (1 + round * 5 % 24)))
  CALL recovers
  TB WAIT (RANDOM(0, 999) * 1 ns)
  CALL disconnect
END
CALL recovers

TB REF X.CUT.EMPTY The link is cut at every bit of a packet, with the receive buffer empty
TB CLAUSE (10.6.2)
TB CLAUSE rev1:5.5.8.4.a
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
-- Two bytes and an EOP are 24 bits, and the next character's first two check the EOP.
REPEAT 30 AS bits
  TB_SPWR_CTRL CUT ON AFTER $bits
  TB_SPWR_DATA_CTRL TRANSMIT_PACKET $PATIENCE 01 2
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 ErrorReset
  TB WAIT 1 us
  TB_SPWR_CTRL CUT OFF
  -- The host reads before the restart, since a core with room for only eight could not grant any.
  TB WAIT 15 us
  UUT_STATUS RX_EMPTY READ nothing
  IF nothing
    TB CHECK (bits < 22 OR bits < 30 AND NOT CODEC) nothing arrived of $bits bits
  ELSE
    CALL read_cut_packet (MIN(2, FLOOR(MAX(0, bits - 2) / 10))) (bits >= 26)
  END
  CALL connect
  UUT_STATUS RX_EMPTY VAL_NOW_EQUALS 1
END
CALL exchange 2

TB REF X.CUT.FULL The link is cut at every bit of the two bytes that fill the receive buffer
TB CLAUSE (10.6.2)
TB CLAUSE rev1:5.5.8.4.a
CALL set_peer_rate $TOP_RECEIVE_RATE
LET stored = 0
REPEAT 27 AS bits
  -- A deep buffer takes long to fill, so it gets only some of the cuts.
  IF stored <= 128 OR bits % 13 == 0
    CALL connect
    LET stored = CALL use_all_credit packets
    LET packets = stored / 8
    LET read = CALL free_some_credit
    TB_WIRE_STATUS FCTS READ fcts
    LET whole = 8 * fcts - stored - 2
    TB_SPWR_DATA_CTRL TRANSMIT_DATA $PATIENCE 01 $whole
    TB_WIRE_STATUS NCHARS_IN VAL_BECOMES $PATIENCE 0 (stored + whole)
    TB_SPWR_CTRL CUT ON AFTER $bits
    TB_SPWR_DATA_CTRL TRANSMIT_PACKET $PATIENCE (PATTERN(1, whole)) 2
    TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 ErrorReset
    TB WAIT 1 us
    TB_SPWR_CTRL CUT OFF
    IF bits == 26
      -- The EEP has to wait for room through a whole attempt to start.
      TB WAIT 45 us
    END
    CALL read_packets $read (packets - read)
    CALL read_cut_packet (whole + FLOOR(MAX(0, bits - 2) / 10)) $FALSE
  END
END
CALL connect
CALL exchange 2

TB REF X.CUT.SENDING The link is cut while the device sends, and the next packet is whole
TB CLAUSE (10.6.2)
TB CLAUSE rev1:5.5.8.4.a
CALL set_run_rate 20 Mb/s
REPEAT 6 AS round
  CALL connect
  UUT_DATA_CTRL TRANSMIT_PACKET (3 * PATIENCE) 01 80
  TB_WIRE_STATUS NCHARS VAL_BECOMES $PATIENCE 0 (1 + round)
  TB WAIT (RANDOM(0, 19) * bit / 2)
  TB_SPWR_CTRL CUT ON
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 ErrorReset
  TB WAIT 1 us
  TB_SPWR_CTRL CUT OFF
  -- The partner may take the edges of the stop for the end of a byte, but never for a whole one.
  TB_SPWR_DATA_CHECK READ_PACKET $PATIENCE 01 length marker
  TB CHECK (marker == "EEP") the packet ends in $marker
END
CALL recovers

TB REF X.RESET.ANY A reset at any moment leaves a clean device
TB CLAUSE (8.5.2.2.a)
TB CLAUSE rev1:5.5.7.1.e
CALL set_peer_rate $TOP_RECEIVE_RATE
-- In each state of a start-up.
FOR moment IN 3 us 12 us 19.3 us 20 us 20.7 us 21.4 us
  CALL start_both
  CALL wait_until (origin + moment + RANDOM(0, 699) * 1 ns)
  CALL reset_both
END
-- With part of a packet on its way in each direction.
REPEAT 5
  CALL connect
  UUT_STATUS RX_EMPTY VAL_NOW_EQUALS 1
  CALL exchange 2
  UUT_DATA_CTRL     TRANSMIT_DATA $PATIENCE 01 6
  TB_SPWR_DATA_CTRL TRANSMIT_DATA $PATIENCE 01 40
  UUT_DATA_CHECK    RECEIVE_DATA  $PATIENCE 01 1
  TB SYNC
  TB WAIT (RANDOM(0, 999) * 1 ns)
  CALL reset_both
END
CALL connect
CALL exchange 9
