-- Corners of the shipped codec that coverage and mutation show the other scripts to miss.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES
REQUIRE CODEC ELSE only for the shipped codec

TB REF C.READY.DISABLE LINK_DISABLE in Ready holds the link there, and does not reset it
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
