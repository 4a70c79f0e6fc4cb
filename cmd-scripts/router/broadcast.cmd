-- Time-codes, interrupts and acknowledgements.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
INCLUDE lib/codes.cmd

-- Starts the links, and returns a port whose time-codes count, with the time at 1. A router may
-- take them from only some ports.
PROC start_time
  LOCAL before after
  CALL start
  IF registers
    CALL write_word $TIME_MASTER (1 << a)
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

TB REF R.TICK.1 A time-code that follows the last goes to every other port, through a whole cycle
TB CLAUSE rev1:5.6.3.a rev1:5.6.4.5.a rev1:5.6.4.5.b rev1:5.6.4.6.a rev1:5.6.8.1.c 8.12
CALL need_links 2
LET source = CALL start_time
REPEAT 65 AS step
  CALL relayed $source ((step + 2) % 64)
END

TB REF R.TICK.2 A time-code out of sequence is stored, and not relayed
TB CLAUSE rev1:5.6.3.e rev1:5.6.4.3.c rev1:5.6.4.3.d rev1:5.6.4.5.c rev1:5.6.4.7.a 8.12
CALL need_registers
CALL start
CALL write_word $TIME_MASTER (1 << a)
CALL check_byte $TIME_CODE 0
FOR code IN 0x00 0x15 0x15 0x14 0x2A
  CALL dropped $a $code
  CALL check_word $TIME_CODE $code
END
TB_RMAP[$d] READ $patience (TIME_CODE + 4) 28 EXPECT 00 00 00 00 00 00 00 00 00 00 00 00 00 00 \
  00 00 00 00 00 00 00 00 00 00 00 00 00 00
CALL relayed $a 0x2B
LET count = 0x2B
REPEAT 6 AS bit
  LET count = ((count + 1) % 64) ^ (1 << bit)
  CALL dropped $a $count
END
FOR flag_bits IN 0x40 0xC0
  CALL dropped $a (flag_bits | (count + 1) % 64)
  CALL dropped $a (flag_bits | 0x20)
END
CALL check_byte $TIME_CODE $count

TB REF R.TICK.3 Only a time master's codes count, and several masters do no harm
TB CLAUSE rev1:5.6.4.6.a
CALL need_registers
CALL need_links 4
CALL start
LET count = 0
FOR master IN $a $b $c $d
  CALL write_word $TIME_MASTER (1 << master)
  FOR port IN $a $b $c $d
    IF port != master
      CALL dropped $port (count + 1)
    END
  END
  LET count = count + 1
  CALL relayed $master $count
END
CALL write_word $TIME_MASTER ((1 << a) | (1 << b) | (1 << c))
FOR port IN $a $b $c
  TB_SPWR_TICK_CTRL[$port] TIMECODEIN 05
END
TB_SPWR_TICK_CHECK[$d] RECEIVE_TIMECODE $moment 05
TB_SPWR_TICK_CHECK[$d] EXPECT_NOTHING $moment
TB SYNC
CALL relayed $b 6

TB REF R.TICK.4 Time-codes pass a blocked port, skip one that is down, and are not kept for it
TB CLAUSE rev1:5.6.4.6.a
CALL need_registers
CALL need_links 4
CALL start
CALL write_word $TIME_MASTER (1 << a)
TB_SPWR_DATA_CTRL[$a] TRANSMIT_DATA $patience $b 120
CALL take_down $c
TB WAIT (100 * byte_time)
CALL relay $a 1 (every_port ^ (1 << a) ^ (1 << c))
IF extensions
  CALL relay $a 0x81 (every_port ^ (1 << a) ^ (1 << c))
END
TB_SPWR_TICK_CHECK[$c] EXPECT_NOTHING 50 us
CALL bring_up $c
TB SYNC
CALL relayed $a 2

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
CALL need_extensions
CALL need_links 2
CALL start
CALL dropped $a 0xA5
CALL relayed $a 0x85
CALL dropped $a 0x85
CALL dropped $b 0x85
CALL check_word (INTERRUPTS + 8) 0x20
CALL check_word (INTERRUPTS + 24) 0
CALL relayed $b 0xA5
CALL dropped $d 0xA5
CALL relayed $d 0x85
CALL check_byte $TIME_CODE 0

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
CALL need_extensions
CALL start
REPEAT $LINKS AS i
  TB_SPWR_TICK_CTRL[(i + 1)] INTERRUPT $i
END
TB WAIT (moment + LINKS * 2 * byte_time)
CALL check_word (INTERRUPTS + 8) ((1 << LINKS) - 1)
REPEAT (32 - LINKS) AS i
  TB_SPWR_TICK_CTRL[$a] INTERRUPT (LINKS + i)
END
TB WAIT (moment + 64 * byte_time)
CALL check_word (INTERRUPTS + 8) 0xFFFFFFFF
REPEAT 16 AS i
  TB_SPWR_TICK_CTRL[(i % MIN(LINKS, 4) + 1)] ACKNOWLEDGE (2 * i)
END
TB WAIT (moment + 32 * byte_time)
CALL check_word (INTERRUPTS + 8) 0xAAAAAAAA

TB REF R.INT.4 An interrupt stops being pending when its own timer runs out
TB CLAUSE rev1:5.6.5.5.h rev1:5.6.5.5.i rev1:5.6.5.5.m rev1:5.6.5.7.e rev1:5.6.5.7.h
CALL need_extensions
CALL need_links 2
CALL start
CALL write_word $INTERRUPTS 30
FOR id IN 0 13 18 31
  LET since = NOW
  CALL relayed $a (0x80 + id)
  TB WAIT 10 us
  CALL relayed $a (0x80 + (id ^ 4))
  TB WAIT (since + 29.8 us - NOW)
  CALL dropped $a (0x80 + id)
  TB WAIT (since + 34.2 us - NOW)
  CALL relayed $a (0x80 + id)
  CALL relayed $b (0xA0 + id)
  CALL relayed $b (0xA0 + (id ^ 4))
END
CALL write_word $INTERRUPTS 4
REPEAT 32 AS id
  TB_SPWR_TICK_CTRL[$a] INTERRUPT $id
END
TB WAIT (64 * byte_time + 6 us)
CALL check_word (INTERRUPTS + 8) 0
CALL write_word $INTERRUPTS 0
CALL relayed $a 0x87
TB WAIT 20 us
CALL check_word (INTERRUPTS + 8) 0x80

TB REF R.INT.5 A port outside the mask neither takes nor relays interrupts
TB CLAUSE rev1:5.6.5.5.b rev1:5.6.5.5.c rev1:5.6.5.7.c rev1:5.6.5.7.d rev1:5.6.9.e
CALL need_extensions
CALL need_links 4
CALL start
FOR port IN $a $b $c $d
  LET other = port % LINKS + 1
  CALL write_word (INTERRUPTS + 4) (every_port ^ (1 << port))
  CALL dropped $port 0x89
  CALL relay $other 0x89 (every_port ^ (1 << port) ^ (1 << other))
  CALL dropped $port 0xA9
  CALL relay $other 0xA9 (every_port ^ (1 << port) ^ (1 << other))
END
CALL relayed $a 1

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
