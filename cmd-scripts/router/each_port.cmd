-- What the other scripts try on one port, on each in turn.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
INCLUDE lib/any_port.cmd
CALL need_extensions
CALL need_links 4

-- Moves the RMAP commands off the port under test.
PROC keep_clear_of port
  LET d = port % LINKS + 1
END

TB REF R.EACH.1 Each port times out on time, and counts many time-outs, bad addresses and drops
TB CLAUSE rev1:5.6.8.12.d
CALL start
CALL write_word $TIMEOUTS 10
REPEAT $tried AS i
  LET chosen = CALL choose $i
  CALL hold $chosen $chosen
  LET since = NOW
  CALL get $chosen EEP
  TB SYNC
  TB MEASURE "time-out" (NOW - since) 9.8 us 11.2 us
  CALL put $chosen EOP
END
CALL write_word $TIMEOUTS 1
REPEAT 70
  REPEAT $tried AS i
    LET chosen = CALL choose $i
    CALL put $chosen $chosen
  END
  TB WAIT (1.5 us + 4 * byte_time)
  REPEAT $tried AS i
    LET chosen = CALL choose $i
    CALL put $chosen "EOP 99 EOP"
  END
END
CALL write_word $TIMEOUTS 0
CALL route 0x40 ((1 << a) | (1 << b) | (1 << c) | (f > 0) << MAX(f, 0))
PROC drop_many sender address
  REPEAT 70
    CALL put $sender $address
    CALL put $sender "01 EOP"
  END
  TB SYNC
  TB WAIT (70 * byte_time)
END
CALL take_down $d
CALL drop_many $a $d
CALL bring_up $d
REPEAT $tried AS i
  LET chosen = CALL choose $i
  IF chosen != d
    CALL disconnect $chosen
  END
END
CALL drop_many $d 0x40
REPEAT $tried AS i
  LET chosen = CALL choose $i
  TB_RMAP[$d] READ $patience (COUNTERS + 32 * chosen + 4 * LINK_ERRORS) 16 \
    EXPECT (chosen != f) 00 00 00 (70) 00 00 00 (71) 00 00 00 (70) 00 00 00
END

TB REF R.EACH.2 Each port counts many packets each way
CALL start
REPEAT 3 AS round
  REPEAT 43 AS packet
    REPEAT $tried AS i
      LET chosen = CALL choose $i
      CALL put_pattern $chosen $chosen $packet 1
      CALL get_pattern $chosen $packet 1
    END
  END
  TB SYNC
  LET count = 43 * (round + 1)
  REPEAT $tried AS i
    LET chosen = CALL choose $i
    IF chosen != d
      TB_RMAP[$d] READ $patience (COUNTERS + 32 * chosen) 16 \
        EXPECT (2 * count % 256) (2 * count >> 8) 00 00 $count 00 00 00 $count 00 00 00 $count 00 00 00
    END
  END
  TB SYNC
END
-- Port `d` has also carried those commands, of 21 bytes, and their replies, of 29.
TB_RMAP[$a] READ $patience (COUNTERS + 32 * d) 16 EXPECT \
  ((258 + 63 * (tried - 1)) % 256) ((258 + 63 * (tried - 1)) >> 8) 00 00 \
  ((129 + 87 * (tried - 1)) % 256) ((129 + 87 * (tried - 1)) >> 8) 00 00 \
  (129 + 3 * (tried - 1)) 00 00 00 (129 + 3 * (tried - 1)) 00 00 00

TB REF R.EACH.3 Replies that are not read time out, and the configuration port counts as others do
CALL start
CALL route 0x40 (1 << b)
CALL write_word $TIMEOUTS 6
TB_RMAP[$d] READ 30 us 0 400 REPLY_PATH $b SILENT
CALL check_counter 0 $TIMED_OUT 1
CALL write_word $TIMEOUTS 1
CALL write_word (TIMEOUTS + 4) 1
TB_RMAP[$d] WRITE $patience $COUNTERS 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 NO_REPLY
TB WAIT (moment + 20 * byte_time)
REPEAT 10 AS round
  REPEAT 7
    CALL ask $a 0x40
    CALL ask $a 0x99
  END
  IF f > 0
    TB SYNC
    TB WAIT (100 * byte_time)
    UUT_PORT ROUTE_0 READ shown
    TB CHECK (shown >> 40 == 14 * (round + 1) + 6) ROUTE_0 has counted each reply
  END
END
TB SYNC
TB WAIT (100 * byte_time + 10 us)
CALL write_word $TIMEOUTS 0
TB_RMAP[$d] READ $patience (COUNTERS + 4 * PACKETS_IN) 24 \
  EXPECT (141) 00 00 00 (142) 00 00 00 00 00 00 00 (70) 00 00 00 (71) 00 00 00 00 00 00 00
-- Each `ask` is 16 bytes and its reply 13. The write was 25 and 9, and a read is 20 and 14 with its data.
CALL check_counter 0 $BYTES_OUT (140 * 16 + 25 + 2 * 20)
REPEAT 16 AS replies
  TB_RMAP[$d] READ_VALUE $patience $COUNTERS 4 count LITTLE_ENDIAN
  LET count = count - (140 * 13 + 9 + 38 + 18 * (replies + 1))
  TB CHECK (count >= 0 AND count <= 13) only the header of the last reply may be counted: $count bytes
END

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
REQUIRE has_fifo_port ELSE the device file names no FIFO_PORT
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

TB REF R.EACH.6 Reset clears each port's counters
CALL start
REPEAT 63
  REPEAT $tried AS i
    LET chosen = CALL choose $i
    CALL put_pattern $chosen $chosen 1 1
    CALL get_pattern $chosen 1 1
    CALL put $chosen "99 EOP"
  END
END
TB SYNC
UUT_CTRL RST (5 * SYSCLK_PERIOD)
REPEAT $LINKS AS i
  TB_SPWR_CTRL[(i + 1)] LINKRESET 2 us
END
TB WAIT 3 us
CALL start
LET zeros = "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00"
TB_RMAP[$d] READ $patience (COUNTERS + 16) 16 EXPECT $zeros
REPEAT $tried AS i
  LET chosen = CALL choose $i
  IF chosen != d
    TB_RMAP[$d] READ $patience (COUNTERS + 32 * chosen) 32 EXPECT $zeros $zeros
  END
END
TB_RMAP[$d] READ $patience (COUNTERS + 32 * d + 16) 16 EXPECT $zeros

TB REF R.EACH.7 Each input waits the whole period before it times out, and only while its mask bit is set
CALL need_route_outputs
CALL start
REPEAT (tried + 1) AS i
  LET chosen = CALL choose $i
  LET input = chosen * (i < tried)
  -- The group's only member is down: the FIFO port, or port 1 when the FIFO port sends.
  LET member = f - (input == f) * (f - 1)
  LET d = 2 + (input == 2)
  CALL route_with 0x40 (1 << member) $GROUP
  CALL write_word (TIMEOUTS + 4) (every_port ^ (1 << input))
  CALL write_word $TIMEOUTS 1
  CALL disconnect $member
  CALL offer $input 0x40 $d
  TB WAIT 2 us
  CALL reconnect $member
  CALL delivered $input 0x40 $member
  TB SYNC
  CALL write_word $TIMEOUTS 10
  CALL write_word (TIMEOUTS + 4) (1 << input)
  CALL disconnect $member
  LET route_output = CALL name_route_output $input
  IF input == 0
    CALL ask $d 0x40
  ELSE
    CALL put $input "40 EOP"
  END
  UUT_PORT $route_output AWAIT_VALUE 0 (2 * moment) 100000000 MASK 100000000
  UUT_PORT $route_output AWAIT_VALUE 10 us 11.1 us 0 MASK 100000000
  CALL reconnect $member
END
CALL finish_everywhere

TB REF R.EACH.8 Each port shows every set of errors received, and counts many
CALL start
LET errors = 0
-- So many errors come between two reads. The long runs are slow, so one configuration has them.
FOR run IN 1 1 1 1 2 2 3 (10 * (f > 0)) (21 * (f > 0))
  LET shown_errors = 0
  REPEAT $run
    REPEAT 4 AS i
      LET chosen = CALL choose $i
      LET kind = (errors + i) % 4
      LET shown_errors = shown_errors | (2 << kind) << (8 * i)
      IF kind == 0
        TB_SPWR_CTRL[$chosen] INJECT ESC ESC
      ELSE IF kind == 1
        TB_SPWR_CTRL[$chosen] INJECT ESC EOP
      ELSE IF kind == 2
        TB_SPWR_CTRL[$chosen] INJECT ESC EEP
      ELSE
        TB_SPWR_CTRL[$chosen] INJECT BAD NULL
      END
    END
    LET errors = errors + 1
    TB WAIT 5 us
    FOR port IN $a $b $c $d
      CALL running $port
    END
    TB WAIT 1 us
  END
  REPEAT (4 * (run > 0)) AS i
    LET chosen = CALL choose $i
    CALL check_byte (PORT_STATUS + chosen) (1 | (shown_errors >> (8 * i)) & 255)
    CALL check_counter $chosen $LINK_ERRORS $errors
  END
END

TB REF R.EACH.9 Each port queues 64 codes in order, and drops any more
REQUIRE NOT has_rev1 ELSE under Rev.1 acknowledgements go first
CALL start
FOR sender IN $a $b $c $d
  FOR port IN $a $b $c $d
    IF port != sender
      TB_RMAP[$sender] WRITE $patience (PRESCALERS + port) 1D
    END
  END
  TB SYNC
  TB WAIT 2 us
  LET slow = a + (sender == a)
  TB_WIRE_STATUS[$slow] TIMECODES READ before
  REPEAT 96 AS n
    -- Every interrupt, every acknowledgement, and every interrupt again, each in another order.
    LET code = 0x80 | n & 0x20 | (n * (2 * (n >> 5) + 5) + sender) % 32
    TB_SPWR_TICK_CTRL[$sender] TIMECODEIN $code
    FOR port IN $a $b $c $d
      IF port != sender AND n < 66
        TB_SPWR_TICK_CHECK[$port] RECEIVE_TIMECODE 10 us $code
      END
    END
  END
  TB_SPWR_TICK_CTRL[$sender] SYNC
  TB WAIT $gap
  FOR port IN $a $b $c $d
    TB_RMAP[$sender] WRITE $patience (PRESCALERS + port) 00
  END
  TB SYNC
  TB WAIT $moment
  TB_WIRE_STATUS[$slow] TIMECODES READ after
  TB CHECK (after - before < 76) the queue, and the few that left while it filled: (after - before) codes
  REPEAT 32 AS id
    TB_SPWR_TICK_CTRL[$sender] ACKNOWLEDGE $id
  END
  TB SYNC
  TB WAIT (2 * moment)
END
