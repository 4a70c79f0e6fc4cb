-- The disconnect window at every phase of the timer base, with D xor S high and low.
INDEPENDENT_CASES

PROC sweep
  TB_SPWR_CTRL MANUAL SILENT
  REPEAT 42 AS round
    UUT_STATUS STAT_STATE VAL_BECOMES 8 us 0 ErrorWait
    TB WAIT (300 ns + round * 4.9 ns)
    TB_SPWR_CTRL INJECT_BITS 0
    REPEAT 2
      TB_SPWR_CTRL SYNC
      TB WAIT 727 ns
      TB_SPWR_CTRL INJECT_BITS 0
    END
    REPEAT (round % 2)
      TB_SPWR_CTRL INJECT_BITS 0
    END
    TB_SPWR_CTRL SYNC
    UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN 727 ns 1000 ns ErrorReset AS "disconnect"
    UUT_STATUS STAT_DISC_ERR VAL_NOW_EQUALS 1
  END
END

TB REF OWN The clock of the set-up
CALL sweep

TB REF DIVIDED Every multiple of 10 MHz up to 80
REQUIRE CFG_BITCLK == TXCLK_EN AND NOT CFG_SLOW_CE_SEL ELSE only where the tick is divided from SYSCLK
REPEAT 8 AS divider
  UUT_CTRL SYSCLK ((divider + 1) * 10 MHz)
  UUT_CTRL SLOWRATE_SYSCLK $divider
  UUT_CTRL RST 2 us
  TB WAIT 2 us
  CALL sweep
END

TB REF UNEVEN Clocks that are no multiple of the tick
REQUIRE CFG_BITCLK == TXCLK_SLOWCLK ELSE only where the tick comes from SLOWCLK
FOR megahertz IN 20 20.1 21 22.3 24.9 25 27 29.9 33.4 37 39.9 40.1 41 45 49.9 50.1 59.9
  UUT_CTRL SYSCLK (megahertz * 1 MHz)
  CALL sweep
END
