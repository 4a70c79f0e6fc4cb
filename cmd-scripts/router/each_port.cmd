-- What the other scripts try on one port, on each in turn.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
CALL need_extensions
CALL need_links 4
LET last = d

-- Moves the RMAP commands off the port under test.
PROC keep_clear_of port
  LET d = port % LINKS + 1
END

TB REF R.EACH.1 Each port times out on time, and counts many time-outs, bad addresses and drops
CALL start
FOR port IN $a $b $c $last
  CALL keep_clear_of $port
  CALL write_word $TIMEOUTS 10
  CALL send $port $port
  CALL send $port "01"
  CALL expect $port "01"
  LET since = NOW
  CALL expect $port "EEP"
  TB MEASURE "time-out" (NOW - since) 9.8 us 11.2 us
  CALL send $port "EOP"
  CALL write_word $TIMEOUTS 1
  REPEAT 70
    TB_SPWR_DATA_CTRL[$port] SEND $patience $port
    TB WAIT 2 us
    TB_SPWR_DATA_CTRL[$port] SEND $patience EOP 99 EOP
  END
  TB WAIT $moment
  CALL write_word $TIMEOUTS 0
  CALL check_counter $port $DROPPED 0
  CALL take_down $port
  REPEAT 70
    TB_SPWR_DATA_CTRL[$d] SEND $patience $port 01 02 03 EOP
  END
  TB SYNC
  CALL check_counter $port $TIMED_OUT 71
  CALL check_counter $port $BAD_ADDRESSES 70
  CALL check_counter $port $DROPPED 70
  CALL check_counter $port $LINK_ERRORS 1
  CALL bring_up $port
END

TB REF R.EACH.2 Each port counts many packets each way
CALL start
FOR port IN $a $b $c $last
  CALL keep_clear_of $port
  TB_RMAP[$d] WRITE $patience (COUNTERS + 32 * port) 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
  TB SYNC
  REPEAT 3 AS round
    REPEAT 43 AS i
      TB_SPWR_DATA_CTRL[$port] SEND $patience $port $i EOP
      TB_SPWR_DATA_CHECK[$port] EXPECT $patience $i EOP
    END
    TB SYNC
    LET count = 43 * (round + 1)
    CALL check_counter $port $BYTES_IN (2 * count)
    FOR kind IN $BYTES_OUT $PACKETS_IN $PACKETS_OUT
      CALL check_counter $port $kind $count
    END
  END
END

TB REF R.EACH.3 A reply that is not read times out, and frees the configuration port
CALL start
CALL write_word $TIMEOUTS 5
TB_RMAP[$d] READ 30 us 0 400 REPLY_PATH $b SILENT
CALL check_counter 0 $TIMED_OUT 1

TB REF R.EACH.4 Each bit of each control byte is apart from the others
CALL start
REPEAT (MIN(port_count - 1, 5)) AS i
  LET port = i + 1
  CALL keep_clear_of $port
  CALL write_byte (CONTROL + port) 1
  FOR value IN 0x03 0x05 0x09 0x11 0x21 0x3F 0x20 0x00
    CALL write_byte (CONTROL + port) $value
    CALL check_word (CONTROL + 4 * FLOOR(port / 4)) (value << (8 * (port % 4)))
  END
  IF port <= LINKS
    CALL bring_up $port
  END
END

TB REF R.EACH.5 The FIFO port's packets take groups and priority, and every route output counts
REQUIRE DEFINED(FIFO_PORT) ELSE the device file names no FIFO_PORT
CALL start
CALL route_with 0x40 0x06 (GROUP | PRIORITY | DELETE)
CALL send_to 2 2 "20"
CALL send_to 1 1 "10"
CALL send_to 3 1 "30 EOP"
UUT_DATA_CTRL SEND $patience 40 50 EOP
TB WAIT $moment
CALL send 1 "EOP"
CALL expect 1 "10 EOP 50 EOP 30 EOP"
CALL send 2 "EOP"
CALL expect 2 "20 EOP"
PROC check_count signal count
  UUT_PORT $signal READ shown
  TB CHECK (shown >> 40 == count % 256) $signal has counted $count packets
END
REPEAT 8 AS round
  REPEAT 37
    UUT_DATA_CTRL SEND $patience 99 EOP
    REPEAT 4 AS i
      TB_SPWR_DATA_CTRL[(i + 1)] SEND $patience 99 EOP
    END
  END
  TB SYNC
  TB WAIT (80 * byte_time)
  FOR signal IN ROUTE_1 ROUTE_2 ROUTE_3 ROUTE_5
    CALL check_count $signal (37 * (round + 1) + 1)
  END
  CALL check_count ROUTE_4 (37 * (round + 1) + 2)
END
