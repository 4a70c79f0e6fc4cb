-- Link errors, how they are reported, and what becomes of packets (ECSS-E-ST-50-12C 8.9, 8.11 and 10.6).
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

-- Good characters follow the error at once. None may be delivered, then or in the next connection.
PROC nothing_gets_through
  IF RECEIVES_TIME
    UUT_TICK_CHECK EXPECT_NOTHING 18 us
  END
END

PROC delivers_again
  CALL recovers
  IF RECEIVES_TIME
    CALL ticks_work
  END
END

-- With a partner played by hand, stops the input for that long between two bits of a NULL.
PROC pause before after duration
  TB_SPWR_CTRL MANUAL SILENT
  TB_SPWR_CTRL INJECT NULL
  TB_SPWR_CTRL INJECT_BITS $before
  TB_SPWR_CTRL SYNC
  TB WAIT $duration
  TB_SPWR_CTRL INJECT_BITS $after
  TB_SPWR_CTRL MANUAL NULLS
END

TB REF T.EXC.ERR.1.a No data or time-code is delivered after a parity error
TB CLAUSE 8.9.1
TB CLAUSE rev1:5.4.2.c
CALL connect
CALL nothing_gets_through
CALL error_in_run PARITY "BAD FCT ESC 01 66 EOP NULL"
-- At the top rate they arrive before a state machine can react.
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL recovers
CALL nothing_gets_through
CALL error_in_run PARITY "BAD 66 77 ESC 01 NULL"
CALL delivers_again

TB REF T.EXC.ERR.1.b No data or time-code is delivered after an escape error
TB CLAUSE 8.9.1
CALL connect
CALL nothing_gets_through
CALL error_in_run ESCAPE "ESC EOP ESC 01 66 EOP NULL"
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL recovers
CALL nothing_gets_through
CALL error_in_run ESCAPE "ESC EEP 66 ESC 01 NULL"
CALL delivers_again

TB REF T.EXC.ERR.1.c No data or time-code is delivered after a character sequence error
TB CLAUSE 8.9.1
FOR characters IN "55 FCT 66 EOP ESC 01 NULL" "ESC 01 FCT 66 EOP NULL"
  CALL reset_both
  CALL reach_connecting
  IF CODEC
    TB_SPWR_CTRL LINKCLOCK INIT $TOP_RECEIVE_RATE
  END
  CALL nothing_gets_through
  TB_SPWR_CTRL INJECT $characters
  CALL expect_stop 0 ns (32 * START_BIT + 2 * LAG)
  TB_SPWR_CTRL LINKCLOCK INIT $START_BIT
  TB_SPWR_CTRL MANUAL OFF
  CALL delivers_again
  CALL enable OFF
END

TB REF T.EXC.ERR.2 A disconnect in Run raises DISC_RUN_ERR
TB CLAUSE 8.9.2.1.f
TB CLAUSE rev1:5.5.3.b rev1:5.5.8.4.a
REQUIRE HAS(DISC_RUN_ERR) ELSE the device file does not map DISC_RUN_ERR
UUT_STATUS DISC_RUN_ERR VAL_ALWAYS_EQUALS $READY_MIN 0 0 &
CALL connect
CALL disconnect

TB REF T.EXC.ERR.3 A parity error in Run raises PARITY_RUN_ERR
TB CLAUSE 8.9.2.2.c
TB CLAUSE rev1:5.5.3.b rev1:5.5.8.4.a
REQUIRE HAS(PARITY_RUN_ERR) ELSE the device file does not map PARITY_RUN_ERR
CALL connect
CALL exchange 2
CALL error_in_run PARITY "55 BAD 55"

TB REF T.EXC.ERR.4 An escape error in Run raises ESCAPE_RUN_ERR
TB CLAUSE 8.9.2.3.c
TB CLAUSE rev1:5.5.3.b rev1:5.5.8.4.a
REQUIRE HAS(ESCAPE_RUN_ERR) ELSE the device file does not map ESCAPE_RUN_ERR
CALL connect
CALL exchange 2
CALL error_in_run ESCAPE "ESC ESC"

TB REF T.EXC.ERR.5 A credit overrun in Run, by an empty packet too, raises CREDIT_RUN_ERR
TB CLAUSE 8.9.2.4.c
TB CLAUSE rev1:5.5.3.b rev1:5.5.8.4.a
REQUIRE HAS(CREDIT_RUN_ERR) ELSE the device file does not map CREDIT_RUN_ERR
CALL set_peer_rate $TOP_RECEIVE_RATE
FOR characters IN EOP "55"
  CALL connect
  CALL use_all_credit packets
  CALL error_in_run RXCREDIT $characters
  CALL reset_both
END

TB REF T.EXC.ERR.6 An EOP or EEP straight after another is dropped
TB CLAUSE 8.9.3 (10.6.4.4)
REQUIRE CODEC OR DEFINED(EMPTY_PACKETS) ELSE the device file does not say what becomes of empty packets
REQUIRE EMPTIES == "dropped" ELSE only for a core that is known to drop empty packets
CALL connect
TB_SPWR_DATA_CTRL SEND   $PATIENCE 01 EOP EOP 02 EOP EEP 03 EEP EOP 04 EEP EEP EOP EEP 05 EOP
UUT_DATA_CHECK    EXPECT (2 * PATIENCE) 01 EOP 02 EOP 03 EEP 04 EEP 05 EOP
CALL never_dropped

TB REF T.EXC.TIME.1 A disconnect is detected 727 to 1000 ns after the last edge
TB CLAUSE 8.11.2
TB CLAUSE rev1:5.4.8.a rev1:5.4.8.c
-- On the wires: the link rides out a shorter pause, and not a longer one. Each is tried with D xor S
-- high and low. The margins are for a core's sampling of its inputs.
CALL reach_run
REPEAT 6 AS round
  CALL pause "0" "1110100" 690 ns
  CALL pause "01" "110100" 690 ns
  TB_SPWR_CTRL LINKCLOCK INIT (101 ns + round * 1 ns)
END
TB_SPWR_CTRL LINKCLOCK INIT $START_BIT
TB_WIRE_CHECK SENDING (settle + 1 us)
TB_WIRE_STATUS STARTS VAL_NOW_EQUALS 1
CALL pause "0" "1110100" 1050 ns
CALL expect_stop 0 ns (2 * LAG)
TB_WIRE_STATUS STARTS VAL_BECOMES $PATIENCE 0 2
TB_WIRE_STATUS FCTS VAL_BECOMES (2 us + 2 * PROMPTLY) 0 1
TB_SPWR_CTRL INJECT FCT
CALL await_run
CALL pause "01" "110100" 1050 ns
CALL expect_stop 0 ns (2 * LAG)
-- On the status output, after a reset in case it latches.
IF HAS(DISC_RUN_ERR)
  TB_SPWR_CTRL MANUAL OFF
  CALL reset_both
  CALL connect
  CALL time_disconnect
END

TB REF T.NET.REC.1 A link error closes the part-received packet with EEP
TB CLAUSE 10.6.2
TB CLAUSE rev1:5.5.8.4.a
FOR error IN DISC PARITY
  CALL connect
  CALL bytes_in "01 EOP"
  TB SYNC
  TB_SPWR_CTRL INJECT 11 22 33 NULL
  UUT_DATA_CHECK EXPECT $PATIENCE 11 22 33 EEP
  CALL error_in_run $error "BAD NULL"
END
CALL connect
CALL exchange 2

TB REF T.NET.REC.2 A link error discards the rest of the packet being sent
TB CLAUSE 10.6.2
TB CLAUSE rev1:5.5.8.4.a
CALL connect_with_fcts 1
UUT_DATA_CTRL TRANSMIT_PACKET (3 * PATIENCE) 01 20
TB_SPWR_DATA_CHECK RECEIVE_DATA (3 * PATIENCE) 01 8
TB_SPWR_DATA_CHECK EXPECT (3 * PATIENCE) EEP
CALL count_settles NCHARS 8
CALL disconnect
TB_SPWR_CTRL WITHHOLD_FCTS OFF
CALL recovers

TB REF T.PERF.1 The time to receive a packet, from its first byte to its last
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
TB_SPWR_DATA_CTRL TRANSMIT_PACKET (200 * PER_CHAR) 01 200
UUT_DATA_CHECK RECEIVE_DATA $PATIENCE 01 1
UUT_DATA_CHECK SYNC
LET first_byte = NOW
UUT_DATA_CHECK RECEIVE_PACKET (200 * PER_CHAR) 02 199
UUT_DATA_CHECK SYNC
TB MEASURE "200 bytes" (NOW - first_byte)
TB MEASURE "data rate" (199 * 8 / (NOW - first_byte))
