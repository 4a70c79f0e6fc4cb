-- The configuration port and its register map.
INDEPENDENT_CASES
INCLUDE lib/common.cmd

TB REF R.REG.1 After reset entry n selects port n, and the others are empty
TB CLAUSE rev1:5.6.8.11.a rev1:5.6.8.2.a rev1:5.6.8.3.b rev1:5.6.8.1.e
CALL need_registers
CALL start
REPEAT 8 AS i
  CALL check_word (TABLE + 4 * MIN(i, LINKS)) (1 << MIN(i, LINKS))
END
CALL check_word (TABLE + 4 * (port_count - 1)) (1 << (port_count - 1))
LET zeros = "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00"
FOR address IN $port_count 0x20 0x40 0x7E 0xFC
  TB_RMAP[$d] READ $patience (TABLE + 4 * address) 16 EXPECT $zeros
  IF extensions
    TB_RMAP[$d] READ $patience (FLAGS + 4 * (address - port_count)) 16 EXPECT $zeros
  END
END

TB REF R.REG.2 The published example, with replies by logical address, from every port
TB CLAUSE rev1:5.6.9.a rev1:5.7.2.c
CALL need_registers
CALL start
CALL route 0x67 (1 << d)
TB_RMAP[$d] DEFAULTS TARGET $own_address KEY $own_key PATH 00 INITIATOR 67
TB_RMAP[$d] WRITE $patience CC 00 40 20 00 UNVERIFIED NO_REPLY
TB_RMAP[$d] READ $patience C8 12 EXPECT 00 00 00 00 00 40 20 00 00 00 00 00
TB SYNC
REPEAT (LINKS - 1) AS i
  TB_RMAP[(i + 1)] READ (patience + LINKS * moment) FF0000CD 2 EXPECT 40 20
END

TB REF R.REG.3 The table holds every bit, and takes writes of any length anywhere
TB CLAUSE rev1:5.6.9.c rev1:5.7.6.b
CALL need_registers
CALL start
TB_RMAP[$d] WRITE_PATTERN $patience 80 01 896
TB_RMAP[$d] READ_PATTERN $patience 80 01 896
CALL write_word 0x3FC 0xFFFFFFFF
CALL write_word 0x3F8 0
REPEAT 4 AS lane
  CALL write_byte (0x3FC + lane) $lane
  CALL check_word 0x3FC (((0xFFFFFF00 << (8 * lane)) & 0xFFFFFFFF) | (0x03020100 & ((256 << (8 * lane)) - 1)))
END
TB_RMAP[$d] WRITE $patience 3FA A1 A2 A3
TB_RMAP[$d] READ $patience 3F8 8 EXPECT 00 00 A1 A2 A3 01 02 03

TB REF R.REG.4 Commands that are not allowed are refused, and change nothing
CALL need_registers
CALL start
REPEAT 8 AS bit
  TB_RMAP[$d] WRITE $patience 100 FF KEY (own_key ^ (1 << bit)) STATUS 3
  TB_RMAP[$d] WRITE $patience 100 FF TARGET (own_address ^ (1 << bit)) STATUS 12
END
TB_RMAP[$d] WRITE $patience 100 FF BAD_DATA_CRC STATUS 4
IF extensions
  TB_RMAP[$d] WRITE $patience 100 FF FIXED STATUS 10
  TB_RMAP[$d] READ $patience 100 4 FIXED STATUS 10
  TB_RMAP[$d] RMW $patience 100 FF MASK FF STATUS 10
  TB_RMAP[$d] WRITE $patience $PORT_STATUS FF STATUS 10
  TB_RMAP[$d] WRITE $patience $TIME_CODE FF STATUS 10
END
CALL check_word 0x100 0

TB REF R.REG.5 Each module ends where the map says, and there are no others
CALL need_registers
CALL need_extensions
CALL start
FOR module IN 0 1 2 3 4 5 0x10 0x11 0x12 0x13
  LET size = 32
  IF module == 0 OR module == 0x10 OR module == 0x13
    LET size = 1024
  END
  TB_RMAP[$d] READ $patience ((module << 16) + size - 2) 2
  TB_RMAP[$d] READ $patience ((module << 16) + size - 2) 3 STATUS 10
  TB_RMAP[$d] READ $patience ((module << 16) + size) 0 STATUS 10
END
FOR module IN 6 7 8 9 0x0A 0x0B 0x0C 0x0D 0x17 0x18 0x1B 0x20 0x33 0x41 0x52 0x84 0x91
  TB_RMAP[$d] READ $patience (module << 16) 1 STATUS 10
END
FOR module IN 0x14 0x15 0x16
  IF has_rev1
    TB_RMAP[$d] READ $patience ((module << 16) + 30) 2
  END
  TB_RMAP[$d] READ $patience ((module << 16) + 32 * has_rev1) 1 STATUS 10
END
REPEAT 8 AS bit
  TB_RMAP[$d] READ $patience (0x100000000 << bit) 1 STATUS 10
  TB_RMAP[$d] READ $patience (0x100 << bit | 0x400) 1 STATUS 10
END
REPEAT 13 AS bit
  TB_RMAP[$d] READ $patience 0 (0x800 << bit) STATUS 10
END
REPEAT 10 AS bit
  TB_RMAP[$d] READ $patience (1025 - (1 << bit)) (1 << bit) STATUS 10
  TB_RMAP[$d] READ $patience (1 << bit) (1025 - (1 << bit)) STATUS 10
END
TB_RMAP[$d] READ $patience 400 1 STATUS 10
TB_RMAP[$d] READ $patience 1 1024 STATUS 10

TB REF R.REG.6 A reply addressed to the configuration port is dropped, and does not block it
CALL need_registers
CALL need_extensions
CALL start
CALL route 0x55 1
TB_RMAP[$d] DEFAULTS TARGET $own_address KEY $own_key PATH 00
TB_RMAP[$d] READ 10 us 0 100 INITIATOR 55 SILENT
TB_RMAP[$d] DEFAULTS TARGET $own_address KEY $own_key PATH 00 REPLY_PATH $d
CALL check_counter 0 $BAD_ADDRESSES 1

TB REF R.REG.7 Words of the small modules start as documented, hold what they should, and are apart
CALL need_registers
CALL need_extensions
CALL start
LET links_mask = every_port - 1
PROC check_words masters period inputs timer relays
  CALL check_word $TIME_MASTER (masters & links_mask)
  CALL check_word $TIMEOUTS (period & 0xFFFFFF)
  CALL check_word (TIMEOUTS + 4) (inputs & every_port)
  CALL check_word $INTERRUPTS (timer & 0xFFFFFF)
  CALL check_word (INTERRUPTS + 4) (relays & links_mask)
END
CALL check_words $links_mask 0 $every_port 1000 $links_mask
FOR value IN 0x55555555 0xAAAAAAAA
  CALL write_word $TIME_MASTER $value
  CALL write_word $TIMEOUTS (value ^ 0x0F0F0F0F)
  CALL write_word (TIMEOUTS + 4) (value ^ 0x33333333)
  CALL write_word $INTERRUPTS (value ^ 0x3C3C3C3C)
  CALL write_word (INTERRUPTS + 4) (value ^ 0xFFFFFFFF)
  LET ones = "FF FF FF FF FF FF FF FF FF FF FF FF"
  TB_RMAP[$d] WRITE $patience (TIME_MASTER + 4) FF FF FF FF $ones $ones
  TB_RMAP[$d] WRITE $patience (TIMEOUTS + 8) $ones $ones
  TB_RMAP[$d] WRITE $patience (INTERRUPTS + 8) $ones $ones
  CALL check_words $value (value ^ 0x0F0F0F0F) (value ^ 0x33333333) (value ^ 0x3C3C3C3C) (value ^ 0xFFFFFFFF)
END
LET zeros = "00 00 00 00 00 00 00 00 00 00 00 00"
TB_RMAP[$d] READ $patience (TIME_MASTER + 4) 28 EXPECT 00 00 00 00 $zeros $zeros
TB_RMAP[$d] READ $patience (TIMEOUTS + 8) 24 EXPECT $zeros $zeros
TB_RMAP[$d] READ $patience (INTERRUPTS + 8) 24 EXPECT $zeros $zeros
-- A word is read again and again, so a bit that does not hold still shows.
FOR value IN 0xFFFFFFFF 0xFF00FF00 0x00FF00FF
  FOR address IN $TIMEOUTS $INTERRUPTS
    CALL write_word $address $value
    REPEAT 3 AS pause
      TB WAIT (pause * 70 ns)
      CALL check_word $address (value & 0xFFFFFF)
    END
  END
END
CALL check_word (TABLE + 4) 2
CALL check_word (FLAGS + 4) 0
CALL check_word $CONTROL 0
CALL check_word $PRESCALERS 0

TB REF R.REG.8 An entry's mask and flags are written apart
CALL need_registers
CALL need_extensions
CALL start
CALL write_word 0x100 0x12345678
FOR value IN 0xFFFFFFFD 2 1 4
  CALL write_word (FLAGS + 0x100) $value
  CALL check_word 0x100 0x12345678
  CALL write_word 0x100 0xEDCBA987
  CALL write_word (FLAGS + 0x100 + 1) 0xFF
  CALL check_word (FLAGS + 0x100) (value & 7)
  CALL check_word 0x100 0xEDCBA987
  CALL write_word 0x100 0x12345678
END

TB REF R.REG.9 Each port has a control byte and a prescaler of its own, and other bytes are inert
CALL need_registers
CALL need_extensions
CALL start
REPEAT 32 AS port
  -- Neither disabled nor injecting, and `d` keeps its speed.
  TB_RMAP[$d] WRITE $patience (CONTROL + port) (PATTERN(0x5A, port) & 0xFC) NO_REPLY
  TB_RMAP[$d] WRITE $patience (PRESCALERS + port) ((port != d) * (port + 3)) NO_REPLY
END
REPEAT 8 AS word
  LET controls = 0
  LET dividers = 0
  LET statuses = 0
  REPEAT 4 AS lane
    LET port = 4 * word + lane
    IF port > 0 AND port < port_count
      LET controls = controls | (PATTERN(0x5A, port) & 0x3C) << (8 * lane)
      LET dividers = dividers | ((port != d) * (port + 3)) << (8 * lane)
    END
    LET statuses = statuses | (port < port_count) << (8 * lane)
  END
  CALL check_word (CONTROL + 4 * word) $controls
  CALL check_word (PRESCALERS + 4 * word) $dividers
  CALL check_word (PORT_STATUS + 4 * word) $statuses
END
-- With its link disabled, a port can take any value.
REPEAT (port_count - 1) AS i
  IF i + 1 != d AND (i < 4 OR i > LINKS - 3)
    FOR value IN 0x55 0xAB 0x3F 0x01
      CALL write_byte (CONTROL + i + 1) $value
      CALL check_byte (CONTROL + i + 1) (value & 0x3F)
    END
    TB WAIT 20 us
    FOR value IN 0x55 0xAA
      CALL write_byte (PRESCALERS + i + 1) $value
      CALL check_byte (PRESCALERS + i + 1) $value
    END
  END
END

TB REF R.REG.10 The table is rewritten under load
CALL need_set_route
CALL need_links 4
CALL start
CALL set_route 0x40 $b
CALL set_route 0x41 $a
-- Each packet must go to exactly one of the two ports: never to both or neither.
TB_TRAFFIC FLOW $a $b 100 4 8 40 OR $c
TB_TRAFFIC FLOW $b $a 100 4 8 41
TB_TRAFFIC FLOW $c (a + sends_back * (c - a)) 50 4 8 (a + sends_back * (c - a))
TB_TRAFFIC RUN ((2 - own_map) * patience) QUIET $moment IGNORE $d
REPEAT 6
  CALL set_route 0x40 $c
  CALL set_route 0x40 $b
END
IF own_map
  TB_RMAP[$d] READ $patience 100 200
END
TB SYNC

TB REF R.REG.11 A packet keeps its route when its entry changes
CALL need_set_route
CALL need_links 4
CALL start
CALL set_route 0x40 $b
CALL send_to $a 0x40 "01"
CALL set_route 0x40 $c
CALL send $a "02 EOP 40 03 EOP"
CALL expect $b "40 01 02 EOP"
CALL expect $c "40 03 EOP"
CALL finish

TB REF R.REG.12 A reset of five cycles in the middle of traffic restores everything
TB CLAUSE rev1:5.6.8.11.a rev1:5.6.5.5.f
CALL need_registers
CALL need_extensions
CALL need_links 4
CALL start
CALL route_with 0x40 (1 << b) $PRIORITY
CALL route_with 0xFF (1 << b) $DELETE
CALL write_word $TIMEOUTS 5000
CALL write_byte (PRESCALERS + a) 3
CALL write_byte (CONTROL + a) 0x3C
TB_SPWR_TICK_CTRL[$a] TIMECODEIN 2A
TB_SPWR_TICK_CTRL[$a] INTERRUPT 3
TB_SPWR_DATA_CTRL[$a] TRANSMIT_DATA $patience $b 120
TB_SPWR_DATA_CTRL[$c] SEND $patience $b 01 EOP
TB_SPWR_DATA_CTRL[$b] SEND $patience 99 01
TB WAIT (130 * byte_time)
UUT_CTRL RST (5 * SYSCLK_PERIOD)
REPEAT $LINKS AS i
  TB_SPWR_CTRL[(i + 1)] LINKRESET 2 us
END
TB WAIT 3 us
CALL start
FOR address IN 0x100 0x3FC (FLAGS + 0x100) (FLAGS + 0x3FC) $TIMEOUTS $PRESCALERS $CONTROL $TIME_CODE (INTERRUPTS + 8)
  CALL check_word $address 0
END
CALL check_counter $a $BYTES_IN 0
CALL check_counter $b $BYTES_OUT 0
FOR port IN $a $b $c
  CALL send_to $port $b "11 EOP"
  CALL expect $b "11 EOP"
END
CALL finish
