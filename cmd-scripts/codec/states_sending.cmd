-- Started, Connecting and Run (ECSS-E-ST-50-12C 8.5.2.5 to 8.5.2.7).
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

-- The last edge comes a timeout from now. The state may have begun up to `early` before now, or
-- begin up to `late` after.
PROC times_out early late name
  TB_WIRE_CHECK STOPS_BETWEEN (TIMEOUT_MIN - early) (TIMEOUT_MAX + late + LAG + 5 * START_BIT) AS $name &
END

TB REF T.EXC.STA.1 In Started NULLs go out
TB CLAUSE 8.5.2.5.c
TB CLAUSE rev1:5.5.7.5.a
IF SELF_STARTS
  CALL reach_started
  TB_WIRE_CHECK EXPECT 10 us NULL NULL NULL NULL NULL NULL
  CALL state_is Started
ELSE
  CALL reach_first_edge
  TB_WIRE_CHECK EXPECT 1.2 us NULL
END

TB REF T.EXC.STA.2 In Started a NULL sets got-NULL
TB CLAUSE 8.5.2.5.d
TB CLAUSE rev1:5.4.6.a rev1:5.4.6.b
REQUIRE SELF_STARTS ELSE without LINK_START the NULL comes before Started
CALL reach_started
TB WAIT 2 us
IF HAS(STAT_GOT_NULL)
  CALL expect_rise STAT_GOT_NULL (1.5 us + 2 * LAG)
END
CALL connects_on_nulls

TB REF T.EXC.STA.3 In Started got-NULL gives Connecting
TB CLAUSE 8.5.2.5.e (8.5.2.6.a)
TB CLAUSE rev1:5.5.7.5.b
IF SELF_STARTS
  CALL reach_started
  TB_WIRE_STATUS FCTS VAL_ALWAYS_EQUALS 4 us 0 0
  CALL state_is Started
  CALL connects_on_nulls
  CALL state_is Connecting
ELSE
  CALL reach_connecting
END

TB REF T.EXC.STA.4 At least one NULL goes out before the first FCT
TB CLAUSE 8.5.2.5.f
TB CLAUSE rev1:5.5.7.5.b
-- Got-NULL is already set, so nothing else holds the FCT back.
CALL reach_first_edge
TB_WIRE_CHECK EXPECT 10 us NULL FCT IGNORE NULLS

TB REF T.EXC.STA.5 In Started a disconnect gives ErrorReset
TB CLAUSE 8.5.2.5.g
TB CLAUSE rev1:5.5.7.5.b rev1:5.4.8.b
REQUIRE SELF_STARTS ELSE without LINK_START the device does not stay in Started
CALL reach_started
-- Edges that hold no NULL. Before the first of them, silence is no disconnect.
TB_WIRE_CHECK SENDING 2 us
TB_SPWR_CTRL INJECT_BITS 0000 0000 0000 0000
TB_SPWR_CTRL SYNC
CALL watch_status DISC $FALSE (DISCONNECT_MAX + 2 * LAG)
CALL expect_stop (DISCONNECT_MIN - 2 * START_BIT) (DISCONNECT_MAX + 2 * LAG)

TB REF T.EXC.STA.6 In Started 12.8 us without a NULL gives ErrorReset
TB CLAUSE 8.5.2.5.h (8.5.2.5.b)
TB CLAUSE rev1:5.5.7.5.b
REQUIRE SELF_STARTS ELSE without LINK_START the device does not stay in Started
CALL reach_started
CALL times_out (LAG + 3 * START_BIT) 0 ns "first edge to last edge"
TB SYNC
TB_WIRE_STATUS FCTS VAL_NOW_EQUALS 0
CALL state_is ErrorReset
IF HAS(STAT_STATE)
  UUT_STATUS STAT_STATE VAL_BECOMES $PATIENCE 0 Started
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN $TIMEOUT_MIN $TIMEOUT_MAX ErrorReset AS "Started"
END

TB REF T.EXC.CON.1 In Connecting NULLs and FCTs go out
TB CLAUSE 8.5.2.6.c
TB CLAUSE rev1:5.5.7.6.a
CALL reach_first_edge
TB_WIRE_CHECK EXPECT 5 us FCT
TB_WIRE_CHECK EXPECT 7 us NULL NULL IGNORE FCTS
CALL state_is Connecting

TB REF T.EXC.CON.2 In Connecting an FCT gives Run
TB CLAUSE 8.5.2.6.d (8.5.2.7.a)
TB CLAUSE rev1:5.5.7.6.b rev1:5.5.7.7.a
CALL reach_run
CALL state_is Run
-- Run does not time out, and carries data.
TB_WIRE_CHECK SENDING (TIMEOUT_MAX + 2 us) &
CALL exchange 3

TB REF T.EXC.CON.3.a In Connecting a disconnect gives ErrorReset
TB CLAUSE 8.5.2.6.e
TB CLAUSE rev1:5.5.7.6.b
CALL error_in_connecting DISC none

TB REF T.EXC.CON.3.b In Connecting a parity error gives ErrorReset
TB CLAUSE 8.5.2.6.e
TB CLAUSE rev1:5.5.7.6.b
CALL error_in_connecting PARITY "BAD NULL"

TB REF T.EXC.CON.3.c In Connecting an escape error gives ErrorReset
TB CLAUSE 8.5.2.6.e
TB CLAUSE rev1:5.5.7.6.b
CALL error_in_connecting ESCAPE "ESC EOP"

TB REF T.EXC.CON.3.d In Connecting an N-Char gives ErrorReset
TB CLAUSE 8.5.2.6.e
TB CLAUSE rev1:5.5.7.6.b
CALL error_in_connecting NCHAR_SEQ "55"

TB REF T.EXC.CON.3.e In Connecting a time-code gives ErrorReset
TB CLAUSE 8.5.2.6.e
TB CLAUSE rev1:5.5.7.6.b
CALL error_in_connecting TCODE_SEQ "ESC 01"

TB REF T.EXC.CON.4 In Connecting 12.8 us without an FCT gives ErrorReset
TB CLAUSE 8.5.2.6.f (8.5.2.6.b)
TB CLAUSE rev1:5.5.7.6.b
IF SELF_STARTS
  -- Late in Started, so that a timer that is not restarted shows.
  CALL reach_started
  TB WAIT 4 us
  TB_SPWR_CTRL INJECT NULL
  TB_SPWR_CTRL MANUAL NULLS
  TB_SPWR_CTRL SYNC
  CALL times_out $START_BIT (LAG + 5 * START_BIT) "NULL to last edge"
ELSE
  CALL reach_first_edge
  CALL times_out (LAG + 3 * START_BIT) (LAG + 9 * START_BIT) "first edge to last edge"
END
IF HAS(STAT_STATE)
  UUT_STATUS STAT_STATE VAL_BECOMES 5 us 0 Connecting
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN (TIMEOUT_MIN - START_DELAY * (NOT SELF_STARTS)) $TIMEOUT_MAX \
    ErrorReset AS "Connecting"
END
TB SYNC
TB_WIRE_STATUS FCTS VAL_NOT_EQUALS 0

TB REF T.EXC.RUN.1.a In Run a disconnect gives ErrorReset
TB CLAUSE 8.5.2.7.b
TB CLAUSE rev1:5.5.7.7.b rev1:5.5.7.1.b
CALL connect
CALL disconnect
CALL recovers

TB REF T.EXC.RUN.1.b In Run a parity error gives ErrorReset
TB CLAUSE 8.5.2.7.b
TB CLAUSE rev1:5.5.7.7.b rev1:5.5.7.1.b
CALL connect
CALL error_in_run PARITY "BAD NULL"
CALL recovers

TB REF T.EXC.RUN.1.c In Run an escape error gives ErrorReset
TB CLAUSE 8.5.2.7.b
TB CLAUSE rev1:5.5.7.7.b rev1:5.5.7.1.b
CALL connect
CALL error_in_run ESCAPE "ESC EOP"
CALL recovers

TB REF T.EXC.RUN.1.d In Run a credit error gives ErrorReset
TB CLAUSE 8.5.2.7.b (8.9.2.4)
TB CLAUSE rev1:5.5.7.7.b rev1:5.5.7.1.b
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect_with_fcts 7
CALL stays_up $settle
CALL error_in_run TXCREDIT FCT
TB_SPWR_CTRL WITHHOLD_FCTS OFF
CALL recovers
LET stored = CALL use_all_credit data
CALL error_in_run RXCREDIT (PATTERN(1, stored))
-- What had credit is kept. The standard lets a core keep the byte without credit too.
UUT_DATA_CHECK READ_PACKET (PATIENCE + stored * PER_CHAR) 01 length marker
TB CHECK (length == stored OR length == stored + 1 AND NOT CODEC) $length bytes arrived, and $stored had credit
CALL connect
CALL bytes_out "01 EOP"

TB REF T.EXC.RUN.1.e In Run LINK_DISABLE gives ErrorReset
TB CLAUSE 8.5.2.7.b
TB CLAUSE rev1:5.5.7.7.b rev1:5.5.7.1.b
REQUIRE HAS(LINK_DISABLE) ELSE the device file does not map LINK_DISABLE
CALL connect
IF HAS(LINK_START) OR HAS(AUTO_START)
  -- Taking the start input away is not enough.
  CALL enable OFF
  CALL stays_up (1 us + 2 * LAG)
END
CALL watch_status NONE $TRUE (2 * LAG)
UUT_CTRL LINK_DISABLE ON
CALL expect_stop 0 ns (2 * LAG)
UUT_CTRL LINK_DISABLE OFF
CALL recovers
