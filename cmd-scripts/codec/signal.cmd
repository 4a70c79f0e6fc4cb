-- The signal level: data-strobe coding and rates (ECSS-E-ST-50-12C 6).
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

TB REF T.SIG.1 The link works with data-strobe coding
TB CLAUSE 6.3.1.a
TB CLAUSE rev1:5.4.4.a
CALL connect
CALL exchange 10
CALL never_dropped

TB REF T.SIG.2 D equals the bit sent
TB CLAUSE 6.3.1.b
TB CLAUSE rev1:5.4.4.a
CALL reach_first_edge
-- Each bit of the first NULL.
FOR level IN 0 1 1 1 0 1 0 0
  UUT_STATUS SERIAL_D VAL_NOW_EQUALS $level
  TB_WIRE_CHECK EDGE 1 us
END
TB_WIRE_STATUS FCTS VAL_BECOMES (2 us + 2 * PROMPTLY) 0 1
TB_SPWR_CTRL INJECT FCT
CALL await_run
TB_WIRE_CHECK EXPECT (2 * PATIENCE) 00 FF 0F F0 55 AA EOP IGNORE NULLS FCTS &
UUT_DATA_CTRL SEND $PATIENCE 00 FF 0F F0 55 AA EOP

TB REF T.SIG.3 S toggles exactly when D does not
TB CLAUSE 6.3.1.b
TB CLAUSE rev1:5.4.4.a
CALL reach_first_edge
-- D and S through the first NULL, 0111 0100.
UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 01
FOR levels IN "11" "10" "11" "01" "11" "01" "00"
  UUT_STATUS SERIAL_DS VAL_BECOMES_BETWEEN 60 ns 140 ns $levels AS "bit of the first NULL"
END
TB_WIRE_STATUS FCTS VAL_BECOMES (2 us + 2 * PROMPTLY) 0 1
TB_SPWR_CTRL INJECT FCT
CALL await_run
-- S alone clocks the steady bytes, and D alone the alternating ones.
CALL bytes_out "00 00 FF FF 55 55 AA EOP"

TB REF T.SIG.4 DIN and SIN falling together cause no lock-up
TB CLAUSE 6.3.2.a
TB CLAUSE rev1:5.4.4.f
CALL reach_run
TB_SPWR_CTRL INJECT NULL
TB_SPWR_CTRL INJECT_BITS 01
TB_SPWR_CTRL CUT ON
TB_SPWR_CTRL SYNC
TB WAIT $START_BIT
TB_SPWR_STATUS SERIAL_DS VAL_NOW_EQUALS 11
TB_SPWR_CTRL SET WireOutD LOW
TB_SPWR_CTRL SET WireOutS LOW
TB_SPWR_CTRL MANUAL OFF
CALL expect_stop 0 ns (DISCONNECT_MAX + 2 * LAG)
TB_SPWR_CTRL CUT OFF
CALL recovers

TB REF T.SIG.5 A reset never moves DOUT and SOUT together, from any of their four states
TB CLAUSE 6.3.2.b (8.11.1)
TB CLAUSE rev1:5.4.4.c
-- The wire monitor judges each edge. An output may lag its reset, so one state is not enough:
-- the reset comes at each bit of a NULL.
REPEAT 8 AS position
  CALL reach_first_edge
  REPEAT $position
    TB_WIRE_CHECK EDGE 1 us
  END
  TB WAIT 10 ns
  UUT_CTRL RST (PROMPTLY + 500 ns)
  UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 00
  LET origin = NOW
END

TB REF T.SIG.6 An input at 2 Mb/s is no disconnect
TB CLAUSE 6.6.1
TB CLAUSE rev1:5.4.10.2.a
CALL connect
CALL set_peer_rate 2 Mb/s
CALL bytes_in "00 FF 55 EOP"
CALL never_dropped

TB REF T.SIG.7 Data survives every rate, and the two directions may differ
TB CLAUSE 6.6.3
TB CLAUSE rev1:5.4.10.4.a
CALL connect
LET peer_rate = 2 Mb/s
FOR rate IN 200 Mb/s 100 Mb/s 66 Mb/s 40 Mb/s 25 Mb/s 12 Mb/s 7 Mb/s 3 Mb/s
  CALL set_run_rate $rate
  CALL set_peer_rate (MIN(peer_rate, TOP_RECEIVE_RATE))
  CALL packet_in  0x01 (MIN(20, FLOOR(peer_rate / 1 Mb/s)))
  CALL packet_out 0x80 (MIN(12, FLOOR(rate / 1 Mb/s)))
  TB SYNC
  LET peer_rate = peer_rate * 2.3
END
CALL never_dropped

TB REF T.SIG.8 The link starts at 10 Mb/s after a reset
TB CLAUSE 6.6.5
TB CLAUSE rev1:5.4.10.1.a
CALL reach_first_edge
CALL check_start_rate

TB REF T.SIG.9 The link starts again at 10 Mb/s after a disconnect
TB CLAUSE 6.6.5
TB CLAUSE rev1:5.4.10.1.a
CALL connect
CALL disconnect
TB_SPWR_CTRL MANUAL NULLS
TB_WIRE_CHECK STARTS_BETWEEN 0 $PATIENCE AS "wait for Started"
CALL check_start_rate

TB REF T.SIG.10 The run rate applies in Run, and not before
TB CLAUSE 6.6.6
TB CLAUSE rev1:5.4.10.1.b
CALL reach_connecting
CALL check_start_rate
TB_SPWR_CTRL INJECT FCT
CALL await_run
IF RATE_KNOWN
  CALL check_rate $run_rate "run rate"
ELSE
  TB_WIRE_CHECK BIT_RATE $PATIENCE 2 Mb/s 1000 Mb/s AS "run rate"
END
