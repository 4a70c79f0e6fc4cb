-- Time-codes, interrupts and acknowledgements.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
INCLUDE lib/codes.cmd

-- Starts the links, and returns a port whose time-codes count, with the time at 1. A router may
-- take them from only some ports.
PROC start_time
  LOCAL before after
  CALL start
  IF own_map OR PROVIDED(set_time_masters)
    CALL set_time_masters (1 << a)
    CALL relayed $a 1
    RETURN a
  END
  REPEAT $LINKS AS i
    LOCAL other = (i + 1) % LINKS + 1
    TB_WIRE_STATUS[$other] TIMECODES READ before
    TB_SPWR_TICK_CTRL[(i + 1)] TIMECODEIN 01
    TB WAIT $moment
    TB_WIRE_STATUS[$other] TIMECODES READ after
    IF after > before
      RETURN i + 1
    END
  END
  -- A router that is meant to relay them must not get by as one without.
  REQUIRE NOT DEFINED(HAS_TIME_CODES) OR HAS_TIME_CODES ELSE the router has no time-codes
  TB CHECK OFF some port's time-codes are relayed, unless the device file has the value "HAS_TIME_CODES: 0"
  RETURN a
END

-- Starts the links, with interrupts that stay pending for as long as a case lasts.
PROC start_interrupts
  CALL start
  IF NOT extensions
    CALL set_interrupt_timer (100 * tick)
  END
END

PROC time_is code
  LOCAL shown = CALL read_time_code
  TB CHECK (shown == code) the time-code register holds $code and shows $shown
END

TB REF R.TICK.1 A time-code that follows the last goes to every other port, through a whole cycle
TB CLAUSE rev1:5.6.3.a rev1:5.6.4.5.a rev1:5.6.4.5.b rev1:5.6.4.6.a rev1:5.6.8.1.c 8.12
CALL need_links 2
LET source = CALL start_time
REPEAT 65 AS step
  CALL relayed $source ((step + 2) % 64)
END

TB REF R.TICK.2 A time-code out of sequence is stored, and not relayed
TB CLAUSE rev1:5.6.3.e rev1:5.6.4.3.c rev1:5.6.4.3.d rev1:5.6.4.5.c rev1:5.6.4.7.a 8.12
CALL need_read_time_code
IF own_map
  CALL start
  CALL set_time_masters (1 << a)
  CALL time_is 0
  LET source = a
ELSE
  CALL need_links 2
  LET source = CALL start_time
END
FOR code IN 0x00 0x15 0x15 0x14 0x2A
  CALL dropped $source $code
  CALL time_is $code
END
IF own_map
  TB_RMAP[$d] READ $patience $TIME_CODE 32 EXPECT 2A 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 \
    00 00 00 00 00 00 00 00 00 00 00 00 00 00
  TB SYNC
END
CALL relayed $source 0x2B
LET count = 0x2B
REPEAT 6 AS bit
  LET count = ((count + 1) % 64) ^ (1 << bit)
  CALL dropped $source $count
END
-- R.TICK.6 asks this of other routers, since only Rev.1 demands it.
IF own_map
  FOR flag_bits IN 0x40 0xC0
    CALL dropped $source (flag_bits | (count + 1) % 64)
    CALL dropped $source (flag_bits | 0x20)
  END
END
CALL time_is $count

TB REF R.TICK.3 Only a time master's codes count, and several masters do no harm
TB CLAUSE rev1:5.6.4.6.a
CALL need_set_time_masters
CALL need_links 4
CALL start
LET count = 0
FOR master IN $a $b $c $d
  CALL set_time_masters (1 << master)
  FOR port IN $a $b $c $d
    IF port != master
      CALL dropped $port (count + 1)
    END
  END
  LET count = count + 1
  CALL relayed $master $count
END
CALL set_time_masters ((1 << a) | (1 << b) | (1 << c))
FOR port IN $a $b $c
  TB_SPWR_TICK_CTRL[$port] TIMECODEIN 05
END
TB_SPWR_TICK_CHECK[$d] RECEIVE_TIMECODE $moment 05
TB_SPWR_TICK_CHECK[$d] EXPECT_NOTHING $moment
TB SYNC
CALL relayed $b 6

TB REF R.TICK.4 Time-codes pass a blocked port, skip one that is down, and are not kept for it
TB CLAUSE rev1:5.6.4.6.a
CALL need_links 4
LET source = CALL start_time
LET blocked = source % LINKS + 1
LET down = blocked % LINKS + 1
TB_SPWR_DATA_CTRL[$source] TRANSMIT_DATA $patience $blocked 120
CALL take_down $down
TB WAIT (100 * byte_time)
CALL relay $source 2 (every_port ^ (1 << source) ^ (1 << down))
IF extensions
  CALL relay $source 0x81 (every_port ^ (1 << source) ^ (1 << down))
END
TB_SPWR_TICK_CHECK[$down] EXPECT_NOTHING 50 us
CALL bring_up $down
TB SYNC
CALL relayed $source 3

TB REF R.TICK.5 Seen from the links, a time-code out of sequence is not relayed, and the next one is
TB CLAUSE rev1:5.6.4.3.c rev1:5.6.4.3.d rev1:5.6.4.5.c rev1:5.6.4.7.a 8.12
CALL need_links 2
LET source = CALL start_time
LET count = 1
FOR wrong IN 1 2 4 8 16 32
  LET count = (count + 1) % 64 ^ wrong
  CALL dropped $source $count
  CALL dropped $source $count
  LET count = (count + 1) % 64
  CALL relayed $source $count
END

TB REF R.TICK.6 Under Rev.1, codes of types 01 and 11 are not relayed
TB CLAUSE rev1:5.6.3.e
CALL need_links 2
LET source = CALL start_time
LET other = source % LINKS + 1
TB_WIRE_STATUS[$other] TIMECODES READ before
FOR code IN 0x42 0xC2 0xC3 0x44
  TB_SPWR_TICK_CTRL[$source] TIMECODEIN $code
  TB WAIT $moment
END
TB_WIRE_STATUS[$other] TIMECODES READ after
TB CHECK_RULE rev1:5.6.3.e (after == before) codes of types 01 and 11 are dropped

TB REF R.INT.1 An interrupt is relayed once, until its acknowledgement has been
TB CLAUSE rev1:5.6.3.b rev1:5.6.3.c rev1:5.6.5.2.a rev1:5.6.5.2.b rev1:5.6.5.2.c rev1:5.6.5.3.a rev1:5.6.5.3.b
TB CLAUSE rev1:5.6.5.3.c rev1:5.6.5.3.d rev1:5.6.5.5.l rev1:5.6.5.7.g rev1:5.6.8.1.d
CALL need_set_interrupt_timer
CALL need_links 2
CALL start_interrupts
CALL dropped $a 0xA5
CALL relayed $a 0x85
CALL dropped $a 0x85
CALL dropped $b 0x85
IF extensions
  CALL check_word (INTERRUPTS + 8) 0x20
  CALL check_word (INTERRUPTS + 24) 0
END
CALL relayed $b 0xA5
CALL dropped $d 0xA5
CALL relayed $d 0x85
IF own_map OR PROVIDED(read_time_code)
  CALL time_is 0
END

TB REF R.INT.2 All 32 interrupts and their acknowledgements queue for a slow port, behind a time-code
TB CLAUSE rev1:5.6.5.2.d
CALL need_extensions
CALL need_links 4
CALL start
CALL write_byte (PRESCALERS + b) 19
REPEAT 32 AS id
  TB_SPWR_TICK_CTRL[$a] INTERRUPT $id
  TB_SPWR_TICK_CHECK[$b] RECEIVE_INTERRUPT 10 us $id
  TB_SPWR_TICK_CHECK[$c] RECEIVE_INTERRUPT $moment $id
END
TB_SPWR_TICK_CHECK[$c] SYNC
-- Under Rev.1 the acknowledgements would go first.
IF has_rev1
  TB SYNC
END
REPEAT 32 AS id
  TB_SPWR_TICK_CTRL[$a] ACKNOWLEDGE (31 - id)
  TB_SPWR_TICK_CHECK[$b] RECEIVE_ACKNOWLEDGE 10 us (31 - id)
END
TB SYNC
-- While one code is being sent, the codec and the port hold two more that a time-code cannot pass.
REPEAT 8 AS id
  TB_SPWR_TICK_CTRL[$a] INTERRUPT $id
END
TB_SPWR_TICK_CHECK[$b] RECEIVE_INTERRUPT 10 us 0
TB_SPWR_TICK_CHECK[$b] SYNC
TB_SPWR_TICK_CTRL[$a] TIMECODEIN 01
TB_SPWR_TICK_CTRL[$a] TIMECODEIN 33
FOR code IN 0x81 0x82 0x83 0x01 0x84 0x85 0x86 0x87
  TB_SPWR_TICK_CHECK[$b] RECEIVE_TIMECODE 10 us $code
END
TB_SPWR_TICK_CHECK[$b] EXPECT_NOTHING 10 us

TB REF R.INT.3 Interrupts from every port at once are all taken
TB CLAUSE rev1:5.6.5.5.d rev1:5.6.5.5.g
CALL need_set_interrupt_timer
CALL start_interrupts
-- Once the last code has had time to cross, each port has had so many, less those that it sent.
PROC all_relayed total pending
  LOCAL arrived
  TB WAIT (moment + 64 * byte_time)
  IF extensions
    CALL check_word (INTERRUPTS + 8) $pending
  END
  REPEAT ((LINKS - 1) * (total > 0)) AS i
    TB_WIRE_STATUS[(i + 2)] TIMECODES READ arrived
    TB CHECK (arrived == total - 1) port (i + 2) has had $arrived of the (total - 1) interrupts from other ports
  END
END
REPEAT $LINKS AS i
  TB_SPWR_TICK_CTRL[(i + 1)] INTERRUPT $i
END
CALL all_relayed $LINKS ((1 << LINKS) - 1)
REPEAT (32 - LINKS) AS i
  TB_SPWR_TICK_CTRL[$a] INTERRUPT (LINKS + i)
END
CALL all_relayed 32 0xFFFFFFFF
IF extensions
  REPEAT 16 AS i
    TB_SPWR_TICK_CTRL[(i % MIN(LINKS, 4) + 1)] ACKNOWLEDGE (2 * i)
  END
  CALL all_relayed 0 0xAAAAAAAA
END

TB REF R.INT.4 An interrupt stops being pending when its own timer runs out
TB CLAUSE rev1:5.6.5.5.h rev1:5.6.5.5.i rev1:5.6.5.5.m rev1:5.6.5.7.e rev1:5.6.5.7.h
CALL need_set_interrupt_timer
CALL need_links 2
CALL start
LET period = CALL set_interrupt_timer (30 * tick)
FOR id IN 0 13 18 31
  LET since = NOW
  CALL relayed $a (0x80 + id)
  TB WAIT (period / 3)
  CALL relayed $a (0x80 + (id ^ 4))
  IF extensions
    TB WAIT (since + period - 0.2 us - NOW)
    CALL dropped $a (0x80 + id)
    TB WAIT (since + 1.14 * period - NOW)
    CALL relayed $a (0x80 + id)
    CALL relayed $b (0xA0 + id)
    CALL relayed $b (0xA0 + (id ^ 4))
  ELSE
    -- A timer that counts the ticks of a common clock takes from one period to two.
    TB WAIT (since + period - moment - NOW)
    CALL dropped $a (0x80 + id)
    TB WAIT (since + 2 * period + moment - NOW)
    CALL relayed $a (0x80 + id)
  END
END
IF extensions
  CALL set_interrupt_timer 4 us
  REPEAT 32 AS id
    TB_SPWR_TICK_CTRL[$a] INTERRUPT $id
  END
  TB WAIT (64 * byte_time + 6 us)
  CALL check_word (INTERRUPTS + 8) 0
  CALL set_interrupt_timer 0 us
  CALL relayed $a 0x87
  TB WAIT 20 us
  CALL check_word (INTERRUPTS + 8) 0x80
END

TB REF R.INT.5 A port outside the mask neither takes nor relays interrupts
TB CLAUSE rev1:5.6.5.5.b rev1:5.6.5.5.c rev1:5.6.5.7.c rev1:5.6.5.7.d rev1:5.6.9.e
CALL need_set_interrupt_timer
CALL need_set_interrupt_ports
CALL need_links 4
CALL start_interrupts
FOR port IN $a $b $c $d
  LET other = port % LINKS + 1
  CALL set_interrupt_ports (every_port ^ (1 << port))
  CALL dropped $port 0x89
  CALL relay $other 0x89 (every_port ^ (1 << port) ^ (1 << other))
  CALL dropped $port 0xA9
  CALL relay $other 0xA9 (every_port ^ (1 << port) ^ (1 << other))
END
IF extensions
  CALL relayed $a 1
END

TB REF R.INT.6 Every bit of the timer counts, and it starts at 1 ms
TB CLAUSE rev1:5.6.5.5.i
CALL need_extensions
CALL start
TB_SPWR_TICK_CTRL[$a] INTERRUPT 1
TB WAIT 990 us
CALL check_word (INTERRUPTS + 8) 2
TB WAIT 115 us
CALL check_word (INTERRUPTS + 8) 0
TB_SPWR_TICK_CTRL[$a] INTERRUPT 2
REPEAT 16 AS bit
  CALL write_word $INTERRUPTS (0x800000 >> bit | 3)
  CALL check_word (INTERRUPTS + 8) 4
END
