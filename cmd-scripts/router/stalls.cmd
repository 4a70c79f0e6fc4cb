-- Sources and sinks that stop, with and without time-outs.
INDEPENDENT_CASES
INCLUDE lib/common.cmd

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
CALL need_extensions
CALL start
FOR period IN 20 7 43
  CALL write_word $TIMEOUTS $period
  CALL send_to $a $d "01"
  CALL expect $d "01"
  -- Each character starts the period again.
  TB WAIT (period * 0.8 us - moment)
  CALL send $a "02"
  CALL expect $d "02"
  LET since = NOW
  CALL expect $d "EEP"
  TB MEASURE "time-out" (NOW - since) (period * 1 us - 200 ns) (period * 1.1 us + 200 ns)
  TB_SPWR_DATA_CTRL[$a] SEND $patience $d 03 EOP $d 04 EOP
  CALL expect $d "04 EOP"
END
CALL check_counter $a $TIMED_OUT 3

TB REF R.TIME.2 A time-out frees the output for a packet whose own wait does not count
CALL need_extensions
CALL need_links 4
CALL start
CALL write_word $TIMEOUTS 10
CALL route_with 0x40 (1 << c) $GROUP
CALL send_to $a $c "01"
CALL send $b "40 21 EOP"
TB_SPWR_DATA_CTRL[$d] SEND $patience $c
TB_SPWR_DATA_CTRL[$d] SEND $patience 41 EOP
REPEAT 3
  CALL send_to $a 2 ""
END
CALL expect $c "01 02 02 02 EEP"
CALL expect $c "XX"
TB_SPWR_STATUS[$c] RXFIFO_RDY VAL_BECOMES $moment 0 1
TB_SPWR_STATUS[$c] RXFIFO_DATA READ word
IF word == 3
  CALL expect $c "EOP 40 21 EOP"
ELSE
  CALL expect $c "21 EOP 41 EOP"
END
CALL check_counter $b $TIMED_OUT 0
CALL check_counter $d $TIMED_OUT 0

TB REF R.TIME.3 A blocked destination times out, and so do the packets that follow
TB CLAUSE rev1:5.6.8.12.a rev1:5.6.8.12.c rev1:5.6.8.12.d rev1:5.6.9.d
CALL need_extensions
CALL need_links 4
CALL start
CALL write_word $TIMEOUTS 6
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 200 $c
TB_SPWR_DATA_CTRL[$a] SEND $patience $c 66 EOP $c EOP $c 61 62 63 64 65 66 67 EOP $b 77 EOP
CALL expect $b "77 EOP"
TB_SPWR_DATA_CHECK[$c] READ_PACKET $patience 01 length marker
TB CHECK (marker == "EEP" AND length >= 64 AND length < 200) cut short after $length bytes
CALL send_to $a $c "88 EOP"
CALL expect $c "88 EOP"
CALL check_counter $a $TIMED_OUT 4
CALL check_counter $c $DROPPED 0
CALL finish

TB REF R.TIME.4 A packet for a group with no running member times out
CALL need_extensions
CALL need_links 4
CALL start
CALL write_word $TIMEOUTS 8
CALL route_with 0x40 ((1 << b) | (1 << c)) $GROUP
CALL take_down $b
CALL take_down $c
TB_SPWR_DATA_CTRL[$a] SEND $patience 40 01 EOP $d 02 EOP
TB_SPWR_DATA_CHECK[$d] EXPECT_NOTHING 8 us
CALL expect $d "02 EOP"
CALL bring_up $b
CALL check_counter $a $TIMED_OUT 1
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
CALL need_extensions
CALL need_links 2
CALL start
CALL write_word $TIMEOUTS 10
CALL send_to $a 0 "FE 01"
CALL check_counter $a $TIMED_OUT 1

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
