-- The counters of each port.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
CALL need_extensions

TB REF R.COUNT.1 Every port counts its own bytes, packets and bad addresses
TB CLAUSE rev1:5.6.8.5.b rev1:5.6.8.5.d
CALL start
LET zeros = "00 00 00 00 00 00 00 00 00 00 00 00"
REPEAT $LINKS AS i
  LET port = i + 1
  REPEAT (i % 3 + 1)
    TB_SPWR_DATA_CTRL[$port] TRANSMIT_PACKET $patience 01 (10 + i) $port
    TB_SPWR_DATA_CHECK[$port] RECEIVE_PACKET $patience 01 (10 + i)
  END
  TB_SPWR_DATA_CTRL[$port] SEND $patience EOP $port EOP 99 01 02 EEP
END
CALL finish
REPEAT (LINKS - 1) AS i
  LET packets = i % 3 + 1
  TB_RMAP[$d] READ $patience (COUNTERS + 32 * (i + 1)) 32 EXPECT (packets * (11 + i) + 4) 00 00 00 \
    (packets * (10 + i)) 00 00 00 (packets + 2) 00 00 00 $packets 00 00 00 00 00 00 00 01 00 00 00 00 00 00 00 00 00 00 00
END
CALL check_counter $d $BAD_ADDRESSES 1
-- Port 0 has had those commands and this one, and has sent a reply to each but the last.
CALL check_counter 0 $PACKETS_IN $LINKS
CALL check_counter 0 $LINK_ERRORS 0
CALL check_counter 0 $DROPPED 0
IF port_count < 32
  TB_RMAP[$d] READ $patience (COUNTERS + 32 * port_count) 12 EXPECT $zeros
  FOR port IN 8 16 31
    TB_RMAP[$d] READ $patience (COUNTERS + 32 * MAX(port, port_count)) 12 EXPECT $zeros
  END
END

TB REF R.COUNT.2 A write sets one counter, and a count under way loses nothing
CALL need_links 4
CALL start
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 700 $b
TB_SPWR_DATA_CHECK[$b] RECEIVE_PACKET $patience 01 700
REPEAT 4
  TB_RMAP[$d] READ $patience (COUNTERS + 32 * a) 4
END
TB SYNC
CALL check_counter $a $BYTES_IN 701
CALL write_word (TABLE + 32 * a + 4 * PACKETS_IN + 0x200) 0
CALL write_word (FLAGS + 32 * a + 4 * PACKETS_IN) 0
CALL write_byte (COUNTERS + 32 * a + 3) 0
CALL check_counter $a $BYTES_IN 0
CALL check_counter $a $PACKETS_IN 1
CALL check_counter $b $BYTES_OUT 700
CALL send_to $a $b "01 EOP"
CALL expect $b "01 EOP"
CALL check_counter $a $BYTES_IN 2

TB REF R.COUNT.3 A counter carries through all 32 bits, and wraps
CALL start
LET address = COUNTERS + 32 * a + 4 * BAD_ADDRESSES
REPEAT 32 AS bit
  CALL write_word $address ((2 << bit) - 1)
  CALL send $a "99 EOP"
  CALL check_word $address ((2 << bit) & 0xFFFFFFFF)
END
CALL write_word $address 0xFFFFFFFF
CALL check_word $address 0xFFFFFFFF
REPEAT 4 AS lane
  CALL write_byte (address + lane) 0xFF
  CALL check_word $address (0xFF << (8 * lane))
END
-- Idle ports' counters each keep a value of their own.
TB_RMAP[$d] WRITE_PATTERN $patience (COUNTERS + 32) 01 (32 * (MIN(LINKS, 4) - 1))
TB_RMAP[$d] READ_PATTERN $patience (COUNTERS + 32) 01 (32 * (MIN(LINKS, 4) - 1))

TB REF R.COUNT.4 The route outputs show what each input waits for and holds
REQUIRE has_fifo_port ELSE only the configuration with a FIFO port maps ROUTE_0 to ROUTE_5
CALL start
CALL route 0x40 0x18
REPEAT 254
  TB_SPWR_DATA_CTRL[1] SEND $patience 01 EOP
END
TB_SPWR_DATA_CTRL[1] SEND $patience 04 01
TB_SPWR_DATA_CTRL[3] SEND $patience 01 EOP 02 03
TB_SPWR_DATA_CTRL[4] SEND $patience 04 EOP 04 EOP 04 EOP 04 EOP
CALL expect 4 "01"
CALL send_to 2 0x40 "02"
UUT_DATA_CTRL SEND $patience 02 05
TB WAIT $moment
UUT_PORT ROUTE_0 VAL_NOW_EQUALS 10000000010
UUT_PORT ROUTE_1 VAL_NOW_EQUALS FF0200000010
UUT_PORT ROUTE_2 VAL_NOW_EQUALS 10100000018
UUT_PORT ROUTE_3 VAL_NOW_EQUALS 20200000004
UUT_PORT ROUTE_4 VAL_NOW_EQUALS 50000000010
UUT_PORT ROUTE_5 VAL_NOW_EQUALS 10100000004
