-- Sources and sinks that stop, with and without time-outs.
INDEPENDENT_CASES
INCLUDE lib/common.cmd

-- The last character of an open packet has just come out of `port`. Its EEP must follow in time.
PROC times_out port period
  LOCAL since = NOW
  CALL expect $port "EEP"
  IF extensions
    TB MEASURE "time-out" (NOW - since) (period - 200 ns) (period * 1.1 + 200 ns)
  ELSE
    -- A timer that counts the ticks of a common clock takes from one period to two.
    TB MEASURE "time-out" (NOW - since) (period - moment) (2 * period + moment)
  END
END

-- Of another router it asks only whether there were any, and only if it can.
PROC timeouts_were port count
  IF extensions OR PROVIDED(read_timeouts) AND count > 0
    LOCAL recorded = CALL read_timeouts $port
    TB CHECK (recorded == count OR recorded != 0 AND NOT extensions) port $port shows $recorded after $count time-outs
  END
END

TB REF R.STALL.1 A source may pause anywhere in a packet
TB CLAUSE rev1:5.6.8.7.e
CALL start
CALL send_to $a $d ""
FOR byte IN "01" "02 03" "04 05 06" "EOP"
  CALL send $a $byte
  CALL expect $d $byte
  CALL expect_nothing $d
END

TB REF R.STALL.2 A sink that does not read holds its source back, and nothing is lost
TB CLAUSE rev1:5.6.8.7.f
CALL start
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET (2 * patience) 01 500 $d
TB_SPWR_DATA_CTRL[$a] SEND $patience $d 55 EOP
TB WAIT (400 * byte_time)
IF LINKS >= 4
  CALL send_to $b $c "21 EOP"
  CALL expect $c "21 EOP"
END
TB_SPWR_DATA_CHECK[$d] RECEIVE_PACKET $patience 01 500
CALL expect $d "55 EOP"
CALL finish

TB REF R.STALL.3 Short packets pile up behind a sink that does not read, and none is lost
TB CLAUSE rev1:5.6.8.7.f
CALL start
REPEAT 90 AS i
  TB_SPWR_DATA_CTRL[$a] SEND $patience $d $i EOP
END
TB WAIT (200 * byte_time)
REPEAT 90 AS i
  TB_SPWR_DATA_CHECK[$d] EXPECT $patience $i EOP
END
CALL finish

TB REF R.TIME.1 A stalled source is cut off with EEP after the period, and its tail is discarded
TB CLAUSE rev1:5.6.8.12.a rev1:5.6.8.12.c rev1:5.6.8.12.d rev1:5.6.9.d
CALL need_set_timeout
CALL start
FOR ticks IN 20 7 43
  LET period = CALL use_timeout $ticks
  CALL send $a $d
  CALL send $a "01"
  CALL expect $d "01"
  IF extensions
    -- Each character starts the period again. R.TIME.9 asks that of other routers.
    TB WAIT (period * 0.8)
    CALL send $a "02"
    CALL expect $d "02"
  END
  CALL times_out $d $period
  TB_SPWR_DATA_CTRL[$a] SEND $patience $d 03 EOP $d 04 EOP
  CALL expect $d "04 EOP"
END
CALL timeouts_were $a 3

TB REF R.TIME.2 A time-out frees the output for another input's packet
CALL need_set_timeout
CALL need_links 4
CALL start
CALL use_timeout 10
IF extensions
  -- Here the wait of a packet for a busy output does not count.
  CALL set_group 0x40 (1 << c)
  CALL send_to $a $c "01"
  CALL send $b "40 21 EOP"
  TB_SPWR_DATA_CTRL[$d] SEND $patience $c
  TB_SPWR_DATA_CTRL[$d] SEND $patience 41 EOP
  REPEAT 3
    CALL send_to $a 2 ""
  END
  CALL expect $c "01 02 02 02 EEP"
  LET first = CALL next_byte $c
  IF first == 0x41
    CALL expect $c "EOP 40 21 EOP"
  ELSE
    CALL expect $c "21 EOP 41 EOP"
  END
ELSE
  CALL send_to $a $c "01"
  CALL expect $c "01 EEP"
  CALL send_to $b $c "21 EOP"
  CALL expect $c "21 EOP"
END
CALL timeouts_were $b 0
CALL timeouts_were $d 0

TB REF R.TIME.3 A blocked destination times out, and lets its source go on
TB CLAUSE rev1:5.6.8.12.a rev1:5.6.8.12.c rev1:5.6.8.12.d rev1:5.6.9.d
CALL need_set_timeout
CALL need_links 4
CALL start
LET period = CALL use_timeout 6
LET flood = 200
IF NOT extensions
  LET flood = 500
  IF DEFINED(RECEIVE_BUFFER)
    LET flood = flood + 2 * RECEIVE_BUFFER
  END
  LET patience = patience + flood * byte_time
END
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 $flood $c
IF extensions
  -- The packets that follow time out too.
  TB_SPWR_DATA_CTRL[$a] SEND $patience $c 66 EOP $c EOP $c 61 62 63 64 65 66 67 EOP
END
TB_SPWR_DATA_CTRL[$a] SEND $patience $b 77 EOP
CALL expect $b "77 EOP"
TB_SPWR_DATA_CHECK[$c] READ_PACKET $patience 01 length marker
REQUIRE extensions OR DEFINED(RECEIVE_BUFFER) OR length < flood ELSE the router held the whole packet; give limits.receive_buffer
TB CHECK (marker == "EEP" AND length >= 64 * extensions AND length < flood) cut short after $length bytes
CALL send_to $a $c "88 EOP"
CALL expect $c "88 EOP"
CALL timeouts_were $a 4
IF extensions
  CALL check_counter $c $DROPPED 0
END
CALL finish

TB REF R.TIME.4 A packet for a group with no running member does not block its input for good
CALL need_set_timeout
CALL need_set_group
CALL need_links 4
CALL start
LET period = CALL use_timeout 8
CALL set_group 0x40 ((1 << b) | (1 << c))
CALL take_down $b
CALL take_down $c
TB_SPWR_DATA_CTRL[$a] SEND $patience 40 01 EOP $d 02 EOP
-- Another router may drop it at once.
IF extensions
  TB_SPWR_DATA_CHECK[$d] EXPECT_NOTHING $period
END
CALL expect $d "02 EOP"
CALL bring_up $b
IF extensions
  CALL timeouts_were $a 1
END
CALL finish

TB REF R.TIME.5 Only the inputs in the mask time out, and none while the period is 0
TB CLAUSE rev1:5.6.8.12.e
CALL need_extensions
CALL need_links 4
CALL start
CALL write_word $TIMEOUTS 3
FOR port IN $a $b $c
  CALL write_word (TIMEOUTS + 4) (1 << port)
  FOR source IN $a $b $c
    TB_SPWR_DATA_CTRL[$source] SEND $patience $source 01
  END
  TB WAIT 6 us
  FOR source IN $a $b $c
    CALL send $source "EOP"
    IF source == port
      CALL expect $source "01 EEP"
    ELSE
      CALL expect $source "01 EOP"
    END
  END
END
CALL write_word $TIMEOUTS 0
CALL send_to $c $a "01"
TB WAIT 10 us
CALL send $c "EOP"
CALL expect $a "01 EOP"

TB REF R.TIME.6 A stalled command does not block the configuration port
CALL need_set_timeout
CALL need_links 2
CALL start
LET period = CALL use_timeout 10
CALL send_to $a 0 "FE 01"
-- Another router's time-out may also catch a command that waits behind this one.
TB WAIT ((NOT extensions) * 2 * period)
CALL timeouts_were $a 1
CALL set_timeout 0 us
TB_SPWR_DATA_CTRL[$a] SEND $patience EOP $d 55 EOP
CALL expect $d "55 EOP"

TB REF R.TIME.7 Every bit of the period counts, and a shorter period takes effect at once
CALL need_extensions
CALL need_links 2
CALL start
CALL send_to $a $a "01"
CALL expect $a "01"
REPEAT 16 AS bit
  CALL write_word $TIMEOUTS (0x800000 >> bit | 3)
  CALL expect_nothing $a
END
CALL write_word $TIMEOUTS 1
TB_SPWR_DATA_CHECK[$a] EXPECT 2 us EEP

TB REF R.TIME.8 Each input times out, and none does once the time-out is off
TB CLAUSE rev1:5.6.8.12.a rev1:5.6.8.12.d rev1:5.6.8.12.e
CALL need_set_timeout
CALL need_links 2
CALL start
LET period = CALL use_timeout 6
FOR port IN $a $b $c $d
  LET next = port % LINKS + 1
  TB_SPWR_DATA_CTRL[$port] SEND $patience $next 01
  CALL expect $next "01"
  CALL times_out $next $period
  CALL send $port "02 EOP"
END
CALL set_timeout 0 us
CALL send_to $a $d "03"
TB WAIT (3 * period)
CALL send $a "04 EOP"
CALL expect $d "03 04 EOP"
CALL finish

TB REF R.TIME.9 Under Rev.1, a packet that keeps moving does not time out
TB CLAUSE rev1:5.6.8.12.c
CALL need_set_timeout
CALL need_links 2
CALL start
LET period = CALL use_timeout 6
CALL send $a $d
REPEAT 6 AS byte
  CALL send $a (PATTERN(1, byte))
  TB WAIT (period / 2)
END
CALL send $a "EOP"
TB_SPWR_DATA_CHECK[$d] READ_PACKET $patience 01 length marker
TB CHECK (marker == "EEP" OR length == 6) the packet is whole, or ends with EEP
TB CHECK_RULE rev1:5.6.8.12.c (marker == "EOP") each character starts the time-out again
