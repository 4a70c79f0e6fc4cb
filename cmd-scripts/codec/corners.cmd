-- Corners of the shipped codec that coverage and mutation show the other scripts to miss.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES
REQUIRE CODEC ELSE only for the shipped codec

TB REF C.READY.DISABLE LINK_DISABLE in Ready holds the link there, and does not reset it
REQUIRE NOT (DEFINED(CFG_REV1) AND CFG_REV1) ELSE under Rev.1 it gives ErrorReset, which X.EDITION.DISABLE checks
CALL reach_ready
UUT_CTRL LINK_DISABLE ON
CALL enable ON
TB_WIRE_CHECK SILENT 2 us &
UUT_STATUS STAT_STATE VAL_ALWAYS_EQUALS 2 us 0 Ready
UUT_CTRL LINK_DISABLE OFF
CALL state_is Started

TB REF C.TIMER.DIVIDER The timers keep time with every bit of CFG_SLOWRATE_SYSCLK
REQUIRE MODE != 1 AND NOT ON_SLOWCLK AND NOT CFG_SLOW_CE_SEL ELSE the timers do not run on the divided tick
FOR divider IN 3 10 21 44
  IF divider <= TOP_DIVIDER
    UUT_CTRL SYSCLK ((divider + 1) * 10 MHz)
    UUT_CTRL SLOWRATE_SYSCLK $divider
    UUT_CTRL RST 1 us
    UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN 6.3 us 6.55 us ErrorWait AS "ErrorReset"
  END
END

TB REF C.RATE.STOP The run rate holds until the line has stopped
REQUIRE RATE_DIVIDED ELSE the run rate is fixed
CALL set_run_rate 70 Mb/s
REPEAT 6 AS round
  CALL connect
  TB WAIT (round * 7 * bit)
  UUT_CTRL LINK_DISABLE ON
  UUT_STATUS STAT_RUNNING VAL_BECOMES $LAG 0 0
  -- Four bits, and three bit clocks to hear of it and two to act.
  TB_WIRE_CHECK STOPS_BETWEEN 0 ((4 + 5 * (1 + CFG_DDROUT)) * bit) AS "disable to last edge"
  UUT_CTRL LINK_DISABLE OFF
END

TB REF C.RATE.RESTLESS Data survives a TXRATE that changes inside every character
REQUIRE RATE_DIVIDED ELSE the run rate is fixed
CALL connect
CALL packet_out 0x01 100
REPEAT 200
  UUT_CTRL TXRATE (RANDOM(0, 2))
  TB WAIT (RANDOM(7, 12) * bit)
END
CALL never_dropped

TB REF C.RX.OFFER The EEP that closes a broken packet stays on offer until it is read
CALL connect
CALL bytes_in "01 02"
TB SYNC
TB_SPWR_CTRL CUT ON
UUT_STATUS RX_EMPTY VAL_BECOMES (2 us + 4 * LAG) 0 0
UUT_STATUS RX_DATA VAL_ALWAYS_EQUALS (2 * LAG) 0 101 &
UUT_STATUS RX_EMPTY VAL_ALWAYS_EQUALS (2 * LAG) 0 0
UUT_DATA_CHECK EXPECT $PATIENCE EEP

TB REF C.FLUSH.WRITE A write is ignored for as long as a flush holds TX_FULL high
CALL pulse FLUSH_TX
UUT_STATUS TX_FULL VAL_NOW_EQUALS 1
UUT_PORT TX_DATA POKE 0EE
UUT_PORT TX_WRITE POKE 1
UUT_STATUS TX_FULL VAL_BECOMES $PATIENCE 0 0
UUT_PORT TX_WRITE POKE 0
CALL connect
CALL bytes_out "01 EOP"

TB REF C.TICK.WAITING A time-code keeps all eight bits while it waits behind another
CALL connect
FOR code IN 0xFF 0x00 0x55 0xAA 0xCC 0x33 0xF0 0x0F
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE $PATIENCE 01
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE $PATIENCE $code
  UUT_PORT TIME_IN POKE 01
  CALL pulse TICK_IN
  TB WAIT (RANDOM(0, 3) * CLOCK)
  UUT_PORT TIME_IN POKE $code
  CALL pulse TICK_IN
  UUT_PORT TIME_IN POKE (code ^ 0xFF)
  TB SYNC
  TB WAIT $settle
END
