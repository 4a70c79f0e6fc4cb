-- Where a packet goes, and what becomes of its header.
INDEPENDENT_CASES
INCLUDE lib/common.cmd

TB REF R.ADDR.1 A path address selects its port, and only that one byte is deleted
TB CLAUSE rev1:5.6.8.1.a rev1:5.6.8.2.b rev1:5.6.8.2.c rev1:5.6.8.3.a rev1:5.6.8.3.c rev1:5.6.8.3.d rev1:5.6.8.3.e
TB CLAUSE rev1:5.6.8.7.a rev1:5.6.8.7.b
CALL start
REPEAT $LINKS AS i
  LET next = (i + 1) % LINKS + 1
  TB_SPWR_DATA_CTRL[(i + 1)] SEND $patience $next 01 (i + 1) 00 EOP
  TB_SPWR_DATA_CHECK[$next] EXPECT $patience 01 (i + 1) 00 EOP
END
CALL finish

TB REF R.ADDR.2 Every byte value, every short length and both end markers pass unchanged
TB CLAUSE rev1:5.6.8.7.c rev1:5.6.8.7.h
CALL start
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 00 256 $d
TB_SPWR_DATA_CHECK[$d] RECEIVE_PACKET $patience 00 256
REPEAT 9 AS i
  FOR marker IN EOP EEP
    TB_SPWR_DATA_CTRL[$a] SEND $patience $d
    TB_SPWR_DATA_CTRL[$a] TRANSMIT_DATA $patience (i + 1) (i + 1)
    TB_SPWR_DATA_CTRL[$a] SEND $patience $marker
    TB_SPWR_DATA_CHECK[$d] RECEIVE_DATA $patience (i + 1) (i + 1)
    TB_SPWR_DATA_CHECK[$d] EXPECT $patience $marker
  END
END
CALL finish

TB REF R.ADDR.3 Empty packets are dropped, and a packet of one address byte does no harm
TB CLAUSE rev1:5.6.2.1.d 10.6.4.4
CALL start
TB_SPWR_DATA_CTRL[$a] SEND $patience EOP EEP $d 11 EOP EOP EEP $d 22 EOP
CALL expect $d "11 EOP 22 EOP"
-- Such a packet is not empty when it comes, so another router may send its end marker on.
FOR marker IN EOP EEP
  TB_SPWR_DATA_CTRL[$a] SEND $patience $d $marker $d $marker $d 33 EOP
  IF extensions
    CALL expect $d "33 EOP"
  ELSE
    TB_SPWR_DATA_CHECK[$d] EXPECT $patience 33 EOP AFTER_EMPTY
  END
END
CALL finish

TB REF R.ADDR.4 A packet with a bad address is discarded through its end, and the next one passes
TB CLAUSE rev1:5.6.8.5.a rev1:5.6.8.5.c
CALL start
FOR address IN 0x20 0x81 0xFE 0xFF
  TB_SPWR_DATA_CTRL[$a] SEND $patience $address $d 66 EOP $address EEP $d $address EOP
  TB_SPWR_DATA_CHECK[$d] EXPECT $patience $address EOP
END
IF port_count < 32
  TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 100 1F $d
  TB_SPWR_DATA_CTRL[$a] SEND $patience $port_count $d 66 EOP $d 77 EOP
  TB_SPWR_DATA_CHECK[$d] EXPECT $patience 77 EOP
END
CALL finish

TB REF R.ADDR.5 A logical address selects its entry, and is kept
TB CLAUSE rev1:5.6.8.4.a rev1:5.6.8.4.b rev1:5.6.8.4.c rev1:5.6.8.4.e rev1:5.6.8.4.f
CALL need_set_route
CALL start
-- The standard reserves FF.
FOR address IN 0x20 0x40 0x80 (0xFD + 2 * own_map)
  CALL set_route $address $b
  TB_SPWR_DATA_CTRL[$a] SEND $patience $address 01 EOP $address EOP
  TB_SPWR_DATA_CHECK[$b] EXPECT $patience $address 01 EOP $address EOP
  TB SYNC
END
CALL finish

TB REF R.ADDR.6 A path address goes through the table too, and may lead back to its own port
TB CLAUSE rev1:5.6.8.1.a
CALL need_registers
CALL start
CALL send_to $a $a "11 EOP"
CALL expect $a "11 EOP"
-- Rev.1 fixes the path entries.
LET rewritable = NOT has_rev1
IF port_count < 32 AND rewritable
  CALL route 0x1F (1 << a)
  CALL send $d "1F 22 EOP"
  CALL expect $a "22 EOP"
END
IF LINKS > 2 AND rewritable
  CALL route $b (1 << a)
  CALL send_to $d $b "33 EOP"
  CALL expect $a "33 EOP"
  CALL route $b 0
  CALL send_to $d $b "44 EOP"
END
CALL finish

TB REF R.ADDR.7 Bits of ports that do not exist are left out
TB CLAUSE rev1:5.6.8.5.a
CALL need_registers
REQUIRE port_count < 32 ELSE every port exists
CALL start
CALL route 0x50 (0xFFFFFFFF ^ every_port)
CALL route 0x51 ((0xFFFFFFFF ^ every_port) | (1 << b))
CALL send $a "50 01 EOP 51 02 EOP"
CALL expect $b "51 02 EOP"
CALL finish

TB REF R.ADDR.8 An entry can delete a logical address
TB CLAUSE rev1:5.6.8.6.a rev1:5.6.8.6.b rev1:5.6.8.6.c rev1:5.6.8.4.b rev1:5.6.8.4.f
CALL need_set_route
CALL need_set_deleting_route
CALL start
CALL set_deleting_route 0x60 $b
CALL set_route 0x61 $b
CALL send $a "60 61 01 EOP 61 60 EOP 60 EOP 60 02 EOP"
CALL expect $b "61 01 EOP 61 60 EOP"
IF extensions
  CALL expect $b "02 EOP"
ELSE
  TB_SPWR_DATA_CHECK[$b] EXPECT $patience 02 EOP AFTER_EMPTY
END
CALL finish

TB REF R.ADDR.9 A packet can leave by the port that it came in on
TB CLAUSE rev1:5.6.8.1.a
CALL start
REPEAT $LINKS AS i
  TB_SPWR_DATA_CTRL[(i + 1)] SEND $patience (i + 1) 5A EOP
  TB_SPWR_DATA_CHECK[(i + 1)] READ_THROUGH (10 * moment) 5A
  TB_SPWR_DATA_CHECK[(i + 1)] JUDGE_RECOVERY found 0 2 0 5A EOP
  TB CHECK_RULE rev1:5.6.8.1.a (found == "OK") port (i + 1) sends a packet back: $found
END
CALL finish

TB REF R.ADDR.10 A bad address is recorded at its input
TB CLAUSE rev1:5.6.8.5.b rev1:5.6.8.5.d
CALL need_read_bad_addresses
CALL need_links 3
CALL start
FOR port IN $a $b
  LET recorded = CALL read_bad_addresses $port
  TB CHECK (recorded == 0 OR port != a) no bad address is recorded before one has come
  -- An empty entry, and then a port that does not exist.
  CALL send_to $port (0x99 - (port != a AND port_count < 32) * (0x99 - 0x1F)) "01 EOP"
  LET recorded = CALL read_bad_addresses $port
  TB CHECK (recorded != 0) port $port has recorded its bad address
END
CALL finish

TB REF R.ADDR.11 Each bit of a logical address counts, each port can be named, and an entry can be rewritten
TB CLAUSE rev1:5.6.8.4.b rev1:5.6.8.4.c rev1:5.6.9.c
CALL need_set_route
CALL need_links 2
CALL start
-- Each address differs from 60 in one bit, and leads to another port than 60 does.
REPEAT (MAX(2, CEIL(LINKS / 8))) AS round
  REPEAT 2 AS checking
    REPEAT 9 AS bit
      LET address = 0x60 ^ (1 << bit) % 256
      LET port = (round + (bit < 8) * (1 + (bit + 7 * round) % (LINKS - 1))) % LINKS + 1
      IF checking
        TB_SPWR_DATA_CTRL[(port % LINKS + 1)] SEND $patience $address $bit EOP
        TB_SPWR_DATA_CHECK[$port] EXPECT $patience $address $bit EOP
        TB SYNC
      ELSE
        CALL set_route $address $port
      END
    END
  END
END
CALL finish

TB REF R.ADDR.12 Under Rev.1, a reset empties the table
TB CLAUSE rev1:5.6.8.11.a
CALL need_set_route
CALL need_links 2
CALL start
CALL set_route 0x40 $b
CALL send $a "40 01 EOP"
CALL expect $b "40 01 EOP"
-- How the wires fall is left to the link tests.
REPEAT $LINKS AS i
  TB_SPWR_CTRL[(i + 1)] MONITOR EDGES OFF
  TB_SPWR_CTRL[(i + 1)] LINKRESET 3 us
END
UUT_CTRL RST 3 us
CALL start
TB_SPWR_DATA_CTRL[$a] SEND $patience 40 02 EOP $b 03 EOP
LET first = CALL next_byte $b
TB CHECK_RULE rev1:5.6.8.11.a (first == 3) a reset empties the routing table

TB REF R.MULTI.1 A multicast reaches every port of its entry
TB CLAUSE rev1:5.6.8.10.c
CALL need_set_multicast
CALL start
LET members = (2 << LINKS) - 2 - (NOT sends_back) * (1 << a)
CALL set_multicast 0x70 $members
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 50 70
REPEAT $LINKS AS i
  IF members >> (i + 1) & 1
    TB_SPWR_DATA_CHECK[(i + 1)] RECEIVE_PACKET $patience 01 50 70
  END
END
CALL finish

TB REF R.MULTI.2 A multicast waits for all its ports, and then goes at the pace of the slowest
TB CLAUSE rev1:5.6.8.10.c
CALL need_set_multicast
CALL need_links 4
CALL start
CALL set_multicast 0x70 ((1 << b) | (1 << c))
CALL send_to $d $c "11"
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET (2 * patience) 01 600 70
CALL expect_nothing $b
CALL send $d "EOP"
CALL expect $c "11 EOP"
TB_SPWR_DATA_CHECK[$b] RECEIVE_PACKET (2 * patience) 01 600 70
TB WAIT (300 * byte_time)
-- Another router's buffers may hold it all.
IF own_map
  TB_SPWR_STATUS[$a] TXFIFO_RDY VAL_ALWAYS_EQUALS $moment 0 0
END
TB_SPWR_DATA_CHECK[$c] RECEIVE_PACKET $patience 01 600 70
CALL finish

TB REF R.MULTI.3 A port that is down does not hold a multicast up
TB CLAUSE rev1:5.6.8.10.d
CALL need_set_multicast
CALL need_dropping
CALL need_links 4
CALL start
CALL set_multicast 0x70 ((1 << b) | (1 << c))
CALL take_down $b
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 150 70
TB_SPWR_DATA_CHECK[$c] RECEIVE_PACKET $patience 01 150 70
TB SYNC
CALL bring_up $b
CALL finish

TB REF R.GROUP.1 A group takes a free port, or else the first to come free
TB CLAUSE rev1:5.6.8.9.b rev1:5.6.8.9.c
CALL need_set_group
CALL need_links 4
CALL start
CALL set_group 0x71 ((1 << b) | (1 << c))
CALL send $a "71 01"
LET first = CALL taker $b $c
LET second = b + c - first
IF extensions
  TB CHECK (first == b) the lowest port is taken
END
CALL expect $first "71 01"
CALL send $d "71 02"
CALL expect $second "71 02"
CALL send $first "71 03 EOP"
CALL finish
CALL send $d "EOP"
CALL expect $second "EOP 71 03 EOP"
CALL send $a "EOP 71 04 EOP"
CALL expect $first "EOP"
LET next = CALL taker $b $c
IF extensions
  TB CHECK (next == b) the lowest port is taken
END
CALL expect $next "71 04 EOP"
CALL finish

TB REF R.GROUP.2 A group passes over ports that are down
TB CLAUSE rev1:5.6.8.9.b rev1:5.6.8.9.c
CALL need_set_group
CALL need_links 4
CALL start
CALL set_group 0x71 ((1 << b) | (1 << c))
CALL take_down $b
CALL send $a "71 01 EOP"
CALL expect $c "71 01 EOP"
CALL take_down $c
-- The shipped router waits while all are down. Another may drop the packet.
IF extensions
  CALL send $a "71 02 EOP"
  CALL bring_up $b
ELSE
  CALL bring_up $b
  CALL send $a "71 02 EOP"
END
CALL expect $b "71 02 EOP"
CALL finish

TB REF R.GROUP.3 A blocked member holds up only the packet that has it
TB CLAUSE rev1:5.6.8.9.b rev1:5.6.8.9.c
CALL need_set_group
CALL need_links 4
CALL start
CALL set_group 0x71 ((1 << b) | (1 << c))
CALL send $a "71"
TB_SPWR_DATA_CTRL[$a] TRANSMIT_DATA $patience 01 200
-- Another router's buffers may hold it all, and its end would then free the port.
IF extensions
  CALL send $a "EOP"
END
TB WAIT (120 * byte_time)
LET first = CALL taker $b $c
TB_SPWR_DATA_CTRL[$d] TRANSMIT_PACKET $patience 02 20 71
TB_SPWR_DATA_CHECK[(b + c - first)] RECEIVE_PACKET $patience 02 20 71
TB_SPWR_DATA_CHECK[(b + c - first)] SYNC
IF NOT extensions
  CALL send $a "EOP"
END
TB_SPWR_DATA_CHECK[$first] RECEIVE_PACKET $patience 01 200 71
CALL finish
