-- What docs/reference/codec.md promises of the shipped codec, beyond the standard.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES
REQUIRE CODEC ELSE only for the shipped codec

LET FIFO = 1 << CFG_TXBUF_ADDRLEN
LET READ_CLOCK = CLOCK
IF NOT CFG_SYNCRDCLK
  LET READ_CLOCK = RDCLK_PERIOD
END

PROC flush
  CALL pulse FLUSH_TX
  UUT_STATUS TX_FULL VAL_BECOMES $LAG 0 1
  UUT_STATUS TX_FULL VAL_BECOMES (4 * LAG + (4 * FIFO + 20) * MAX(bit, START_BIT)) 0 0
END

TB REF C.PROGFLAG RX_PROGFLAG is high while the buffer holds at least RX_PROGVAL
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET held = 0
FOR fill IN 0 1 2 5 (BUFFER / 2 - 1) (BUFFER / 2) (BUFFER - 6) (BUFFER - 1) $BUFFER
  IF fill >= held
    TB_SPWR_DATA_CTRL TRANSMIT_DATA (fill * PER_CHAR) (PATTERN(1, held)) (fill - held)
    TB_WIRE_STATUS NCHARS_IN VAL_BECOMES (PATIENCE + fill * PER_CHAR) 0 $fill
    LET held = fill
    TB WAIT (2 * LAG + 8 * peer_bit)
    FOR level IN 0 1 (MAX(0, fill - 1)) $fill (fill + 1) (fill ^ 2) (fill ^ 4) (fill ^ 8) $BUFFER (2 * BUFFER - 1)
      UUT_CTRL RX_PROGVAL $level
      TB WAIT $CLOCK
      UUT_STATUS RX_PROGFLAG VAL_NOW_EQUALS (fill >= level)
    END
  END
END
UUT_CTRL RX_PROGVAL (BUFFER - 2)
UUT_DATA_CHECK RECEIVE_DATA $PATIENCE 01 2
TB SYNC
UUT_STATUS RX_PROGFLAG VAL_ALWAYS_EQUALS $LAG 0 1
UUT_DATA_CHECK RECEIVE_DATA $PATIENCE 04 1
UUT_STATUS RX_PROGFLAG VAL_BECOMES $LAG 0 0

TB REF C.TX.FULL The transmit FIFO holds its size, and ignores a write while full
REPEAT $FIFO AS index
  UUT_STATUS TX_FULL VAL_NOW_EQUALS 0
  UUT_DATA_CTRL TRANSMIT_DATA $PATIENCE (PATTERN(1, index)) 1
  UUT_DATA_CTRL SYNC
END
UUT_STATUS TX_FULL VAL_ALWAYS_EQUALS $LAG 0 1
UUT_PORT TX_DATA POKE 0EE
REPEAT 3
  CALL pulse TX_WRITE
END
-- What was written before the link started is sent in Run.
CALL connect
UUT_DATA_CTRL SEND $PATIENCE EOP
TB_SPWR_DATA_CHECK RECEIVE_PACKET (FIFO * PER_CHAR) 01 $FIFO

TB REF C.RX.EMPTY A read while empty is ignored
CALL connect
REPEAT 2
  UUT_PORT RX_READ POKE 1
  UUT_STATUS RX_EMPTY VAL_ALWAYS_EQUALS (3 * READ_CLOCK) 0 1
  UUT_PORT RX_READ POKE 0
  CALL packet_in 0x01 3
  TB SYNC
END

TB REF C.TX.WRCLK The transmit FIFO takes any write clock
CALL connect
FOR period IN 3.7 ns 23 ns 310 ns
  UUT_DATA_CTRL TX_WRCLK $period
  CALL packet_out 0x01 (FIFO + 6)
  TB SYNC
END
CALL never_dropped

TB REF C.FLUSH.DOWN A pulse on FLUSH_TX empties the FIFO while the link is down
UUT_DATA_CTRL TRANSMIT_PACKET $PATIENCE 01 3
UUT_DATA_CTRL TRANSMIT_DATA $PATIENCE 01 (FIFO - 5)
UUT_DATA_CTRL SYNC
CALL flush
-- Also straight after a write.
UUT_DATA_CTRL SEND $PATIENCE 99
UUT_DATA_CTRL SYNC
CALL flush
CALL packet_out 0x80 3
CALL connect
CALL never_dropped

TB REF C.FLUSH.OPEN FLUSH_TX ends a part-sent packet with EEP
CALL connect_with_fcts 1
-- With data waiting for credit.
UUT_DATA_CTRL TRANSMIT_PACKET $PATIENCE 01 20
TB_SPWR_DATA_CHECK RECEIVE_DATA $PATIENCE 01 8
TB SYNC
CALL flush
UUT_DATA_CTRL SEND $PATIENCE 52 EOP
TB WAIT $settle
TB_SPWR_CTRL INJECT FCT FCT
TB_SPWR_DATA_CHECK EXPECT $PATIENCE EEP 52 EOP
-- With the FIFO run dry.
CALL bytes_out "54"
TB SYNC
CALL flush
TB_SPWR_DATA_CHECK EXPECT $PATIENCE EEP
CALL bytes_out "56 EOP"
TB SYNC
-- Between packets there is nothing to end.
CALL flush
CALL bytes_out "58 EOP"

TB REF C.FLUSH.ERROR A flush and a link error together lose no later packet
CALL connect_with_fcts 1
-- The EEP of the flush has no credit when the link fails.
UUT_DATA_CTRL TRANSMIT_DATA $PATIENCE 01 10
TB_SPWR_DATA_CHECK RECEIVE_DATA $PATIENCE 01 8
TB SYNC
CALL flush
CALL disconnect
TB_SPWR_DATA_CHECK EXPECT $PATIENCE EEP
TB_SPWR_CTRL WITHHOLD_FCTS OFF
CALL recovers
-- The flush comes while the codec waits for the end of a broken packet.
CALL bytes_out "01 02"
TB SYNC
CALL disconnect
TB_SPWR_DATA_CHECK EXPECT $PATIENCE EEP
CALL flush
CALL recovers

TB REF C.SPILL The tail of a broken packet is dropped even if it is written later, and whole packets are kept
CALL connect
CALL bytes_out "01 02"
TB SYNC
CALL disconnect
TB_SPWR_DATA_CHECK EXPECT $PATIENCE EEP
CALL connect
UUT_DATA_CTRL SEND $PATIENCE 03 04
TB WAIT $settle
UUT_DATA_CTRL SEND $PATIENCE 05 EEP
CALL bytes_out "06 EOP"
TB SYNC
CALL disconnect
CALL bytes_out "07 08 EOP"
CALL connect

TB REF C.RX.BROKEN Each broken packet gets its own EEP, however late the host reads
CALL set_peer_rate $TOP_RECEIVE_RATE
FOR characters IN "01 02" "03 EOP 04" "EOP 05 EOP" "06"
  CALL connect
  TB_SPWR_CTRL INJECT $characters
  TB WAIT $settle
  CALL disconnect
END
CALL connect
IF CFG_DISCARD_EMPTY_PKT
  UUT_DATA_CHECK EXPECT $PATIENCE 01 02 EEP 03 EOP 04 EEP 05 EOP 06 EEP
ELSE
  UUT_DATA_CHECK EXPECT $PATIENCE 01 02 EEP 03 EOP 04 EEP EOP 05 EOP 06 EEP
END
UUT_DATA_CHECK EXPECT_NOTHING $settle
TB SYNC
CALL exchange 2

TB REF C.CREDIT.CAP CFG_MAXCREDIT rounds down, and may change in Run
UUT_CTRL MAX_CREDIT (15)
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
CALL count_settles FCTS 1
-- One N-Char outstanding still leaves no room for eight under the cap.
CALL packet_in 0x01 6
CALL count_settles FCTS 1
CALL bytes_in "01"
CALL count_settles FCTS 2
FOR cap IN 23 31 32 64 128
  UUT_CTRL MAX_CREDIT $cap
  CALL count_settles FCTS (1 + (MIN(cap, BUFFER, 56) >> 3))
END
LET outstanding = MIN(BUFFER, 56)
UUT_CTRL MAX_CREDIT 7
CALL packet_in 0x01 (outstanding - 1)
TB SYNC
CALL count_settles FCTS (1 + outstanding / 8)

TB REF C.CREDIT.EXACT An FCT goes out exactly when there is room for eight more
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET sent = 0
LET taken = 0
REPEAT 48
  LET fcts = FLOOR(MIN(taken + BUFFER, sent + 56) / 8)
  TB_WIRE_STATUS FCTS VAL_BECOMES $settle 0 $fcts
  TB_WIRE_STATUS FCTS VAL_ALWAYS_EQUALS (3 * LAG + 16 * bit) 0 $fcts
  LET count = RANDOM(0, MIN(9, 8 * fcts - sent))
  TB_SPWR_DATA_CTRL TRANSMIT_DATA $PATIENCE (PATTERN(1, sent)) $count
  LET sent = sent + count
  LET count = RANDOM(0, MIN(7, sent - taken))
  UUT_DATA_CHECK RECEIVE_DATA $PATIENCE (PATTERN(1, taken)) $count
  LET taken = taken + count
  TB_WIRE_STATUS NCHARS_IN VAL_BECOMES $PATIENCE 0 $sent
  TB SYNC
END

TB REF C.TIMERS The timers keep their nominal times at every phase of the tick
LET slack = MAX(2.1 * CLOCK, 10 ns)
-- Nine ticks, the last of which may be late, and two cycles.
LET longest = MIN(900 ns + 4 * CLOCK, DISCONNECT_MAX)
TB_SPWR_CTRL MANUAL SILENT
UUT_STATUS STAT_STATE VAL_BECOMES $RESET_MAX 0 ErrorWait
UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN (12.8 us - slack) (12.8 us + slack) Ready AS "ErrorWait"
REPEAT 10 AS round
  -- The line stops with D xor S high and low in turn.
  TB WAIT (500 ns + round * 21 ns)
  REPEAT (3 + round % 2)
    TB_SPWR_CTRL INJECT_BITS 0
  END
  TB_SPWR_CTRL SYNC
  UUT_STATUS STAT_DISC_ERR VAL_BECOMES_BETWEEN 760 ns $longest 1 AS "disconnect"
  UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN (6.3 us - slack) (6.4 us + slack) ErrorWait AS "ErrorReset"
END

TB REF C.SYSCLK.RANGE On SLOWCLK, SYSCLK is one that keeps a disconnect in time at every phase
REQUIRE ON_SLOWCLK ELSE only in the SLOWCLK modes
-- On a slower clock only a few phases are late, and C.TIMERS may meet none of them.
TB CHECK (CLOCK <= 50 ns) a disconnect can come after 1000 ns: make SYSCLK 20 MHz or more

TB REF C.RX.CLOSING The closing EEP comes at once after a disconnect, and halfway through ErrorReset otherwise
FOR error IN DISC PARITY
  CALL connect
  TB_SPWR_CTRL INJECT 11
  UUT_DATA_CHECK EXPECT $PATIENCE 11
  TB SYNC
  -- The partner must not fall silent when the device does.
  TB_SPWR_CTRL LINKTIMING TIMEOUT 5 us
  LET latest = CALL cause_error $error "BAD NULL" $TRUE
  UUT_STATUS STAT_STATE VAL_BECOMES $latest 0 ErrorReset
  IF error == "DISC"
    UUT_STATUS RX_EMPTY VAL_BECOMES_BETWEEN 0 (2 * LAG) 0 AS "ErrorReset to EEP"
  ELSE
    UUT_STATUS RX_EMPTY VAL_BECOMES_BETWEEN 3 us (3.3 us + 2 * LAG) 0 AS "ErrorReset to EEP"
  END
  UUT_DATA_CHECK EXPECT $PATIENCE EEP
  TB_SPWR_CTRL LINKRESET 1 us
  TB_SPWR_CTRL CUT OFF
  TB_SPWR_CTRL LINKTIMING INIT
  TB SYNC
END

TB REF C.TICK.QUEUE One time-code waits behind the one being sent, and a newer one replaces it
CALL set_run_rate 4 Mb/s
CALL connect
TB_SPWR_TICK_CHECK RECEIVE_TIMECODE $PATIENCE 01
TB_SPWR_TICK_CHECK RECEIVE_TIMECODE $PATIENCE FE
FOR code IN 0x01 0x55 0xFE
  UUT_PORT TIME_IN POKE $code
  CALL pulse TICK_IN
END
UUT_PORT TIME_IN POKE 33
CALL count_settles TIMECODES 2

TB REF C.TICK.BURST Time-codes that arrive back to back all tick, with all eight bits
CALL set_peer_rate (MIN(TOP_RECEIVE_RATE, 14 / (3.1 * CLOCK)))
CALL connect
UUT_STATUS TIME_OUT VAL_NOW_EQUALS 0
REPEAT 24 AS index
  UUT_TICK_CHECK    RECEIVE_TIMECODE $PATIENCE (PATTERN(0xFF, index * 5))
  TB_SPWR_TICK_CTRL TIMECODEIN (PATTERN(0xFF, index * 5))
END
TB SYNC
-- The pulse lasts one cycle, and the value stays.
UUT_STATUS TICK_OUT VAL_BECOMES_BETWEEN (CLOCK * 0.9) (CLOCK * 1.1) 0 AS "TICK_OUT high"
UUT_STATUS TIME_OUT VAL_ALWAYS_EQUALS $settle 0 (PATTERN(0xFF, 115))

TB REF C.TICK.RESTART A link error neither repeats a time-code nor invents one
REPEAT 2 AS round
  CALL connect
  CALL time_code_out (0x41 + round)
  CALL time_code_in (0x81 + round)
  UUT_TICK_CHECK     EXPECT_NOTHING 30 us
  TB_SPWR_TICK_CHECK EXPECT_NOTHING 30 us
  CALL disconnect
  CALL connect
  TB SYNC
END

TB REF C.STATUS.HOLD Error bits hold through ErrorReset, got bits until it, and errors in Run pulse once
CALL connect
CALL bytes_in "01 EOP"
CALL time_code_in 1
TB SYNC
TB WAIT $LAG
FOR signal IN STAT_GOT_NULL STAT_GOT_FCT STAT_GOT_NCHAR STAT_GOT_TIMECODE STAT_HAS_CREDIT
  UUT_STATUS $signal VAL_ALWAYS_EQUALS 2 us 0 1 &
END
TB SYNC
TB_SPWR_CTRL INJECT BAD NULL
UUT_STATUS PARITY_RUN_ERR VAL_BECOMES $settle 0 1
UUT_STATUS PARITY_RUN_ERR VAL_BECOMES_BETWEEN (CLOCK * 0.9) (CLOCK * 1.1) 0 AS "PARITY_RUN_ERR high"
FOR signal IN STAT_GOT_NULL STAT_GOT_FCT STAT_GOT_NCHAR STAT_GOT_TIMECODE STAT_HAS_CREDIT PARITY_RUN_ERR DISC_RUN_ERR
  UUT_STATUS $signal VAL_ALWAYS_EQUALS 15 us 0 0 &
END
UUT_STATUS STAT_PARITY_ERR VAL_ALWAYS_EQUALS $RESET_MIN 0 1
UUT_STATUS STAT_STATE VAL_BECOMES 2 us 0 ErrorWait
UUT_STATUS STAT_PARITY_ERR VAL_BECOMES $LAG 0 0

TB REF C.RESET.SHORT A reset between two clock edges empties both FIFOs and clears the status
CALL connect_with_fcts 1
UUT_DATA_CTRL TRANSMIT_DATA $PATIENCE 01 12
TB_SPWR_DATA_CTRL SEND $PATIENCE 01 02 03
CALL time_code_in 0x7F
CALL count_settles NCHARS 8
UUT_CTRL RST 1 ns
UUT_STATUS RX_EMPTY VAL_NOW_EQUALS 1
UUT_STATUS TIME_OUT VAL_NOW_EQUALS 0
UUT_STATUS STAT_STATE VAL_NOW_EQUALS ErrorReset
CALL expect_stop 0 ns $LAG
TB_SPWR_CTRL LINKRESET 1 us
TB_SPWR_CTRL WITHHOLD_FCTS OFF
CALL recovers

TB REF C.RATE.LIVE TXRATE may change in the middle of a packet
REQUIRE RATE_DIVIDED ELSE TXRATE has no effect in this mode
CALL connect
CALL packet_out 0x01 60
REPEAT 30
  UUT_CTRL TXRATE (RANDOM(0, MIN(TOP_DIVIDER, 31)))
  TB WAIT (RANDOM(10, 400) * 1 ns)
END
UUT_CTRL TXRATE 0
CALL never_dropped
