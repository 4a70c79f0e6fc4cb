-- What the shipped router's Rev1 parameter adds.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
INCLUDE lib/codes.cmd
CALL need_extensions
REQUIRE has_rev1 ELSE only for the shipped router with its Rev1 parameter
CALL need_links 4

LET START = 1
LET AUTO = 2
LET RESET = 4
LET IN_READY = 2
LET IN_RUN = 5
LET links_mask = every_port - 1

TB REF R.REV1.1 A path address leads to its own port, whatever is written to the table
TB CLAUSE rev1:5.6.8.3.b rev1:5.6.8.3.c
CALL start
FOR address IN 0 $b 0x1F
  CALL route_with $address ((1 << a) | (1 << c)) $GROUP
  CALL check_word (TABLE + 4 * address) ((1 << address) & every_port)
  CALL check_word (FLAGS + 4 * address) 0
END
CALL send_to $a $b "11 EOP"
CALL expect $b "11 EOP"
CALL route 0x20 (1 << c)
CALL send_to $a 0x20 "22 EOP"
CALL expect $c "20 22 EOP"
CALL finish

TB REF R.REV1.2 No logical address leads to the configuration port
TB CLAUSE rev1:5.6.8.3.f rev1:5.6.8.5.d
CALL start
CALL route_with 0x40 1 $DELETE
TB_RMAP[$a] DEFAULTS TARGET $own_address KEY $own_key PATH 40 REPLY_PATH $a
TB_RMAP[$a] WRITE 10 us (PRESCALERS + b) 07 SILENT
TB SYNC
CALL check_byte (PRESCALERS + b) 0
CALL check_counter $a $BAD_ADDRESSES 1

TB REF R.REV1.3 Packets with priority do not shut another out for good
TB CLAUSE rev1:5.6.8.8.c
CALL start
CALL route_with 0x40 (1 << d) (PRIORITY | DELETE)
CALL write_byte (PRESCALERS + d) 3
-- Three inputs always have such a packet waiting, until each has sent 20.
CALL send_to $a 0x40 "01"
CALL send_to $d $d "02 EOP"
FOR port IN $b $c
  REPEAT 20
    TB_SPWR_DATA_CTRL[$port] SEND $patience 40 01 EOP
  END
END
TB WAIT $moment
CALL send $a "EOP"
REPEAT 19
  TB_SPWR_DATA_CTRL[$a] SEND $patience 40 01 EOP
END
LET place = 0
REPEAT 61 AS turn
  TB_SPWR_DATA_CHECK[$d] RECEIVE $patience INTO packet
  TB_SPWR_DATA_CHECK[$d] SYNC
  IF ITEM(packet, 0) == 2
    LET place = turn
  END
END
TB MEASURE "packets that went first" $place 10 20

TB REF R.REV1.4 Each port is told apart whether to take and to send each kind of code
TB CLAUSE rev1:5.6.5.5.a rev1:5.6.5.5.b rev1:5.6.5.5.c rev1:5.6.5.7.b rev1:5.6.5.7.c rev1:5.6.5.7.d rev1:5.6.9.e
CALL start
REPEAT 4 AS mask
  CALL check_word (INTERRUPT_MASKS + 4 * mask) $links_mask
  FOR port IN $a $b $c $d
    LET other = port % LINKS + 1
    LET others = links_mask ^ (1 << port) ^ (1 << other)
    CALL write_word (INTERRUPT_MASKS + 4 * mask) (0xFFFFFFFF ^ (1 << port))
    CALL check_word (INTERRUPT_MASKS + 4 * mask) (links_mask ^ (1 << port))
    CALL relay $other 0x89 (others | (mask != 1) << port)
    CALL relay $other 0xA9 (others | (mask != 3) << port)
    IF mask == 0
      CALL dropped $port 0x89
      CALL relayed $other 0x89
    ELSE
      CALL relayed $port 0x89
    END
    IF mask == 2
      CALL dropped $port 0xA9
      CALL relayed $other 0xA9
    ELSE
      CALL relayed $port 0xA9
    END
  END
  CALL write_word (INTERRUPT_MASKS + 4 * mask) $links_mask
END

TB REF R.REV1.5 An interrupt in the mode without acknowledgements ends only with its timer
TB CLAUSE rev1:5.6.5.1.d rev1:5.6.5.5.m rev1:5.6.5.7.a
CALL start
CALL check_word (INTERRUPT_MASKS + 16) 0xFFFFFFFF
CALL write_word $INTERRUPTS 40
FOR number IN 0 21 31
  CALL write_word (INTERRUPT_MASKS + 16) (0xFFFFFFFF ^ (1 << number))
  CALL relayed $a (0x80 + number)
  CALL relayed $a (0x80 + (number ^ 1))
  CALL dropped $b (0xA0 + number)
  CALL relayed $b (0xA0 + (number ^ 1))
  CALL check_word (INTERRUPTS + 8) (1 << number)
  TB WAIT 45 us
  CALL check_word (INTERRUPTS + 8) 0
END
TB_RMAP[$d] WRITE $patience (INTERRUPT_MASKS + 20) 55 55 55 55 55 55 55 55 55 55 55 55
TB_RMAP[$d] READ $patience (INTERRUPT_MASKS + 16) 16 EXPECT FF FF FF 7F 00 00 00 00 00 00 00 00 00 00 00 00

TB REF R.REV1.6 A time-code goes before acknowledgements, and those before interrupts
TB CLAUSE rev1:5.6.3.d
CALL start
CALL write_byte (PRESCALERS + b) 39
TB WAIT 10 us
-- The codec and the port hold the first three.
FOR code IN 0x80 0x81 0x82 0x83 0x84 0xA1 0xA0 0x01
  TB_SPWR_TICK_CTRL[$a] TIMECODEIN $code
END
FOR code IN 0x80 0x81 0x82 0x01 0xA1 0xA0 0x83 0x84
  TB_SPWR_TICK_CHECK[$b] RECEIVE_TIMECODE 20 us $code
END
TB_SPWR_TICK_CHECK[$b] EXPECT_NOTHING 20 us

TB REF R.REV1.7 Link start and auto-start are set through the configuration port
TB CLAUSE rev1:5.6.9.a rev1:5.6.9.b rev1:5.7.2.c rev1:5.7.5.a
CALL start
FOR port IN $a $b $c
  CALL check_byte (LINK_CONTROL + port) $AUTO
  CALL write_byte (LINK_CONTROL + port) 0
  CALL take_down $port
  TB_SPWR_CTRL[$port] LINKDISABLE OFF
  TB_WIRE_CHECK[$port] SILENT 80 us
  -- With a partner that only answers, auto-start does nothing and link start brings the link up.
  TB_SPWR_CTRL[$port] LINKSTART OFF
  TB_SPWR_CTRL[$port] LINKAUTO ON
  TB WAIT 40 us
  CALL write_byte (LINK_CONTROL + port) $AUTO
  TB_WIRE_CHECK[$port] SILENT 40 us
  CALL check_byte (LINK_STATUS + port) (0x08 | IN_READY)
  CALL write_byte (LINK_CONTROL + port) (0xF8 | START)
  CALL running $port
  CALL check_byte (LINK_CONTROL + port) $START
END
CALL check_word $LINK_CONTROL 0x01010100

TB REF R.REV1.8 A disabled port stays in ErrorReset, and the cause of each end of Run is kept until it is read
TB CLAUSE rev1:5.5.7.2.c rev1:5.5.8.4.a rev1:5.7.2.d
CALL start
TB_RMAP[$d] WRITE $patience $LINK_STATUS FF STATUS 10
PROC ends_run port cause
  TB_SPWR_STATUS[$port] STATE VAL_BECOMES $moment 0 ErrorReset
  CALL running $port
  TB WAIT 3 us
  CALL check_byte (LINK_STATUS + d) $IN_RUN
  CALL check_byte (LINK_STATUS + port) (cause | IN_RUN)
  CALL check_byte (LINK_STATUS + port) $IN_RUN
END
FOR port IN $a $b $c
  TB_SPWR_CTRL[$port] INJECT BAD NULL
  CALL ends_run $port 0x10
  TB_SPWR_CTRL[$port] INJECT ESC EOP
  CALL ends_run $port 0x20
  TB_SPWR_CTRL[$port] INJECT FCT FCT
  CALL ends_run $port 0x40
  CALL write_byte (CONTROL + port) 1
  TB WAIT 30 us
  CALL check_byte (LINK_STATUS + port) 0x80
  CALL check_byte (LINK_STATUS + port) 0
  CALL write_byte (CONTROL + port) 0
  CALL running $port
END

TB REF R.REV1.9 A port reset restarts that link alone, and clears the time-code register
TB CLAUSE rev1:5.5.7.1.e rev1:5.6.4.3.d
CALL start
CALL dropped $b 0x2A
TB_SPWR_STATUS[$b] STATE VAL_ALWAYS_EQUALS 60 us 0 Run &
TB_SPWR_STATUS[$a] STATE VAL_BECOMES 20 us 0 ErrorReset &
CALL write_byte (LINK_CONTROL + a) (AUTO | RESET)
TB SYNC
CALL running $a
CALL check_byte (LINK_CONTROL + a) $AUTO
CALL check_byte $TIME_CODE 0
CALL send_to $a $b "11 EOP"
CALL expect $b "11 EOP"
CALL finish

TB REF R.REV1.10 A port reset empties its buffer and closes a packet that has begun, at every cycle of it
TB CLAUSE rev1:5.5.7.1.e
CALL start
PROC reset_a
  TB_RMAP[$d] WRITE $patience (LINK_CONTROL + a) (AUTO | RESET)
  TB_SPWR_STATUS[$a] STATE VAL_BECOMES 20 us 0 ErrorReset &
END
PROC a_still_works
  TB SYNC
  CALL running $a
  TB WAIT 3 us
  CALL send_to $a $c "33 EOP"
END
-- One packet waits for a busy output, with another behind it.
CALL send_to $c $b "01"
CALL send_to $a $b "11 12 EOP"
CALL send_to $a $c "21 EOP"
CALL reset_a
CALL a_still_works
CALL send $c "EOP"
CALL expect $b "01 EOP 11 EEP"
CALL expect $c "33 EOP"
-- A short packet moves across the moment of the reset.
LET whole = 0
LET cut = 0
REPEAT 40 AS cycle
  CALL reset_a
  TB WAIT (1.9 us + cycle * SYSCLK_PERIOD)
  TB_SPWR_DATA_CTRL[$a] SEND $patience $b 11 EOP
  CALL a_still_works
  CALL expect $c "33 EOP"
  CALL send_to $c $b "44 EOP"
  TB_SPWR_DATA_CHECK[$b] RECEIVE $patience INTO packet
  IF ITEM(packet, 0) != 0x44
    TB CHECK (ITEM(packet, 0) == 0x11 AND LENGTH(packet) == 2) the packet is whole, or closed with EEP
    LET whole = whole + (ITEM(packet, 1) == 0x100)
    LET cut = cut + (ITEM(packet, 1) == 0x101)
    CALL expect $b "44 EOP"
  END
END
TB CHECK (whole > 0 AND cut > 0 AND whole + cut < 40) the reset came after, in and before the packet
CALL finish
