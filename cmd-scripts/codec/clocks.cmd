-- The shipped codec's ten ways to make its bit clock and its timer base.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

PROC run_rate_follows_txrate
  CALL connect
  FOR divider IN 0 1 2 3 4 9 19 32 (MIN(63, TOP_DIVIDER))
    CALL set_divider (MIN(divider, TOP_DIVIDER))
    TB WAIT (2 * LAG + 4 * bit + 4 / run_rate)
    LET bit = 1 / run_rate
    CALL check_rate $run_rate "run rate"
    CALL packet_out $divider 2
    TB SYNC
  END
  CALL never_dropped
END

-- One step of the divider stays within 9 to 11 Mb/s, and shows where the rate comes from.
PROC start_rate_follows_divider
  CALL reach_started
  CALL check_start_rate
  CALL check_rate 10 Mb/s "start rate"
  LET divider = FLOOR(TOP_RUN_RATE / 10 Mb/s)
  IF divider >= 10
    UUT_CTRL SLOWRATE_TXCLK $divider
    TB WAIT 1 us
    CALL check_rate (TOP_RUN_RATE / (divider + 1)) "start rate, one step slower"
  END
END

PROC start_rate_follows_slowclk
  CALL reach_started
  CALL check_start_rate
  CALL check_rate 10 Mb/s "start rate"
  UUT_CTRL SLOWCLK ON (SLOWCLK_PERIOD * 1.05)
  TB WAIT 1 us
  CALL check_rate (10 Mb/s / 1.05) "start rate on a slower SLOWCLK"
END

TB REF T.IF.SYSCLK.1.a The run rate is SYSCLK divided by TXRATE
REQUIRE CODEC AND MODE >= 3 AND MODE <= 5 AND NOT CFG_DDROUT ELSE only for the shipped codec in modes 3 to 5 with SDR outputs
CALL run_rate_follows_txrate

TB REF T.IF.SYSCLK.1.b The run rate is twice SYSCLK divided by TXRATE
REQUIRE CODEC AND MODE >= 3 AND MODE <= 5 AND CFG_DDROUT ELSE only for the shipped codec in modes 3 to 5 with DDR outputs
CALL run_rate_follows_txrate

TB REF T.IF.SYSCLK.2.a The start rate divided from SYSCLK is 10 Mb/s, SDR
REQUIRE CODEC AND (MODE == 4 OR MODE == 5) AND NOT CFG_DDROUT ELSE only for the shipped codec in modes 4 and 5 with SDR outputs
CALL start_rate_follows_divider

TB REF T.IF.SYSCLK.2.b The start rate divided from SYSCLK is 10 Mb/s, DDR
REQUIRE CODEC AND (MODE == 4 OR MODE == 5) AND CFG_DDROUT ELSE only for the shipped codec in modes 4 and 5 with DDR outputs
CALL start_rate_follows_divider

TB REF T.IF.SYSCLK.3 The three timers are in range on SYSCLK
REQUIRE CODEC AND NOT ON_SLOWCLK AND (MODE == 1 OR NOT CFG_SLOW_CE_SEL) \
  ELSE only for the shipped codec with its timers on SYSCLK
CALL check_timers

TB REF T.IF.SYSCLK.4 The three timers are in range on CFG_SLOW_CE
REQUIRE CODEC AND NOT ON_SLOWCLK AND MODE != 1 AND CFG_SLOW_CE_SEL \
  ELSE only for the shipped codec with its timers on CFG_SLOW_CE
CALL check_timers
-- Without the enable they stand still.
UUT_CTRL SLOW_CE OFF
UUT_STATUS STAT_STATE VAL_ALWAYS_EQUALS (2 * RESET_MAX) 0 ErrorReset

TB REF T.IF.TXCLK.1.a The run rate is TXCLK divided by TXRATE
REQUIRE CODEC AND MODE >= 8 AND NOT CFG_DDROUT ELSE only for the shipped codec in modes 8 to 10 with SDR outputs
CALL run_rate_follows_txrate

TB REF T.IF.TXCLK.1.b The run rate is twice TXCLK divided by TXRATE
REQUIRE CODEC AND MODE >= 8 AND CFG_DDROUT ELSE only for the shipped codec in modes 8 to 10 with DDR outputs
CALL run_rate_follows_txrate

TB REF T.IF.TXCLK.2.a The start rate divided from TXCLK is 10 Mb/s, SDR
REQUIRE CODEC AND MODE >= 9 AND NOT CFG_DDROUT ELSE only for the shipped codec in modes 9 and 10 with SDR outputs
CALL start_rate_follows_divider

TB REF T.IF.TXCLK.2.b The start rate divided from TXCLK is 10 Mb/s, DDR
REQUIRE CODEC AND MODE >= 9 AND CFG_DDROUT ELSE only for the shipped codec in modes 9 and 10 with DDR outputs
CALL start_rate_follows_divider

TB REF T.IF.SLOWCLK.1.a SLOWCLK gives a 10 Mb/s start, SDR
REQUIRE CODEC AND ON_SLOWCLK AND NOT CFG_DDROUT ELSE only for the shipped codec in the SLOWCLK modes with SDR outputs
CALL start_rate_follows_slowclk

TB REF T.IF.SLOWCLK.1.b SLOWCLK gives a 10 Mb/s start, DDR
REQUIRE CODEC AND ON_SLOWCLK AND CFG_DDROUT ELSE only for the shipped codec in the SLOWCLK modes with DDR outputs
CALL start_rate_follows_slowclk

TB REF T.IF.SLOWCLK.2 The three timers are in range on SLOWCLK
REQUIRE CODEC AND ON_SLOWCLK ELSE only for the shipped codec in the SLOWCLK modes
CALL check_timers
-- Without that clock they stand still.
TB WAIT 2 us
UUT_CTRL SLOWCLK OFF
UUT_STATUS STAT_STATE VAL_ALWAYS_EQUALS (2 * RESET_MAX) 0 ErrorReset
