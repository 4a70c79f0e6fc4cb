-- The host's side: the transmit FIFO, the receive buffer, time-codes and status.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

PROC start_up_fcts cap count
  UUT_CTRL MAX_CREDIT $cap
  CALL connect
  CALL count_settles FCTS $count
END

-- Offers a code in each state before Run. The last is 15.
PROC offer_time_codes_before_run
  TB_SPWR_CTRL MANUAL SILENT
  TB WAIT 2 us
  FOR code IN 0x11 0x12 0x13
    UUT_TICK_CTRL TIMECODEIN $code
    TB WAIT 10 us
  END
  CALL reach_started
  UUT_TICK_CTRL TIMECODEIN 14
  CALL connects_on_nulls
  UUT_TICK_CTRL TIMECODEIN 15
  TB WAIT (1 us + LAG)
  TB_WIRE_STATUS TIMECODES VAL_NOW_EQUALS 0
END

TB REF T.IF.TBUF.1 With FLUSH_TX high, nothing that is written reaches the peer
REQUIRE HAS(FLUSH_TX) ELSE the device file does not map FLUSH_TX
CALL connect
UUT_CTRL FLUSH_TX ON
TB WAIT (2 * LAG)
UUT_DATA_CTRL TRANSMIT_PACKET $PATIENCE 01 40
UUT_DATA_CTRL SYNC
TB WAIT $settle
UUT_CTRL FLUSH_TX OFF
TB_WIRE_STATUS NCHARS VAL_ALWAYS_EQUALS $settle 0 0
CALL packet_out 0x80 4

TB REF T.IF.TBUF.2 Written data reaches the peer
TB CLAUSE rev1:5.4.2.a rev1:5.5.2.e
CALL connect
CALL packet_out 0x01 1
CALL packet_out 0x02 70
CALL never_dropped
TB_WIRE_STATUS NCHARS VAL_NOW_EQUALS (2 + 71)

TB REF T.IF.TBUF.3.a A time-code offered outside Run is never sent
TB CLAUSE rev1:5.5.9.a
REQUIRE CODEC AND NOT CFG_TICK_IN_KEEP ELSE only for the shipped codec with CFG_TICK_IN_KEEP = 0
CALL offer_time_codes_before_run
TB_SPWR_CTRL INJECT FCT
CALL await_run
TB_WIRE_STATUS TIMECODES VAL_ALWAYS_EQUALS $settle 0 0
CALL time_code_out 0x16

TB REF T.IF.TBUF.3.b Of the time-codes offered outside Run, the last is sent in Run
REQUIRE CODEC AND CFG_TICK_IN_KEEP ELSE only for the shipped codec with CFG_TICK_IN_KEEP = 1
CALL offer_time_codes_before_run
TB_SPWR_TICK_CHECK RECEIVE_TIMECODE $PATIENCE 15
TB_SPWR_CTRL INJECT FCT
CALL count_settles TIMECODES 1

TB REF T.IF.RBUF.1 A credit cap of 8 gives one FCT at start-up
REQUIRE HAS(CFG_MAXCREDIT) ELSE the device file does not map CFG_MAXCREDIT
CALL start_up_fcts 8 1
CALL packet_in 0x01 20

TB REF T.IF.RBUF.2 The FCTs at start-up are the credit cap over 8
REQUIRE HAS(CFG_MAXCREDIT) AND DEFINED(RECEIVE_BUFFER) ELSE the device file does not map CFG_MAXCREDIT and give receive_buffer
FOR cap IN 16 24 32 40 48 56
  IF cap <= MAX(16, RECEIVE_BUFFER)
    CALL start_up_fcts $cap (MIN(cap, RECEIVE_BUFFER) >> 3)
    CALL reset_both
  END
END

TB REF T.IF.RBUF.3 Credit stops at the buffer's size, or 56, under a higher cap
REQUIRE CODEC ELSE only for the shipped codec
CALL start_up_fcts 0xFF (MIN(BUFFER, 56) / 8)

TB REF T.IF.RBUF.4 A 1024-entry buffer gives 7 FCTs at start-up and holds 1024 N-Chars
REQUIRE CODEC AND BUFFER == 1024 ELSE only for the shipped codec with a 1024-entry buffer
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL start_up_fcts 56 7
LET stored = CALL use_all_credit data
TB MEASURE "N-Chars stored" $stored 1024 1024
UUT_DATA_CHECK RECEIVE_DATA (1024 * PER_CHAR) 01 1024
CALL never_dropped

TB REF T.IF.RBUF.5 Incoming data enters the buffer
TB CLAUSE rev1:5.5.2.f
CALL connect
UUT_STATUS RX_EMPTY VAL_ALWAYS_EQUALS 1 us 0 1
TB_SPWR_DATA_CTRL SEND $PATIENCE 42 EOP
UUT_STATUS RX_EMPTY VAL_BECOMES (settle + 24 * peer_bit) 0 0
UUT_STATUS RX_EMPTY VAL_ALWAYS_EQUALS $settle 0 0
UUT_DATA_CHECK EXPECT $PATIENCE 42 EOP

TB REF T.IF.RBUF.6 The host reads back every byte value
TB CLAUSE rev1:5.4.2.b
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
CALL packet_in 0x00 256
UUT_DATA_CHECK EXPECT_NOTHING $settle

TB REF T.IF.RBUF.7 RXBUF_CLK follows RDCLK, and data arrives intact
REQUIRE CODEC AND NOT CFG_SYNCRDCLK ELSE only for the shipped codec with a separate read clock
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
FOR period IN $RDCLK_PERIOD 7 ns 130 ns
  UUT_CTRL RDCLK ON $period
  TB WAIT 300 ns
  UUT_STATUS RXBUF_CLK VAL_BECOMES $period 0 0
  UUT_STATUS RXBUF_CLK VAL_BECOMES $period 0 1
  UUT_STATUS RXBUF_CLK VAL_BECOMES_BETWEEN (period * 0.49) (period * 0.51) 0 AS "RXBUF_CLK high"
  UUT_STATUS RXBUF_CLK VAL_BECOMES_BETWEEN (period * 0.49) (period * 0.51) 1 AS "RXBUF_CLK low"
  CALL packet_in 0x01 100
  TB SYNC
END
CALL never_dropped

TB REF T.IF.RBUF.8 Empty packets reach the host
REQUIRE CODEC OR DEFINED(EMPTY_PACKETS) ELSE the device file does not say what becomes of empty packets
REQUIRE EMPTIES == "kept" ELSE only for a core that is known to keep empty packets
CALL connect
CALL bytes_in "EOP EEP 01 EOP EOP EEP EEP EOP 02 EEP EOP"
TB_SPWR_DATA_CTRL TRANSMIT_EMPTY (80 * PER_CHAR) 2 80
UUT_DATA_CHECK    RECEIVE_EMPTY  (80 * PER_CHAR) 2 80
UUT_DATA_CHECK EXPECT_NOTHING $settle

TB REF T.IF.RBUF.9 An incoming time-code raises TICK_OUT, and stays out of the buffer
TB CLAUSE rev1:5.5.2.g rev1:5.6.6.g
REQUIRE RECEIVES_TIME ELSE the device file does not map TICK_OUT and TIME_OUT
CALL connect
UUT_STATUS TICK_OUT VAL_ALWAYS_EQUALS 1 us 0 0
CALL time_code_in 1
UUT_TICK_CHECK EXPECT_NOTHING $settle
UUT_DATA_CHECK EXPECT_NOTHING $settle

TB REF T.IF.STATUS.1 Each status output responds to its event
TB CLAUSE rev1:5.5.3.b rev1:5.7.2.b rev1:5.7.5.a rev1:5.6.7.a
REQUIRE HAS(STAT_RUNNING) OR HAS(STAT_STATE) ELSE the device file maps neither STAT_RUNNING nor STAT_STATE
TB WAIT $LAG
CALL state_is ErrorReset
IF HAS(STAT_GOT_NULL)
  CALL expect_rise STAT_GOT_NULL 15 us
END
CALL reach_connecting
IF HAS(STAT_GOT_FCT)
  CALL expect_rise STAT_GOT_FCT $settle
END
IF HAS(STAT_HAS_CREDIT)
  CALL expect_rise STAT_HAS_CREDIT $settle
END
TB_SPWR_CTRL INJECT FCT
CALL await_run
CALL state_is Run
IF HAS(STAT_GOT_NCHAR)
  CALL expect_rise STAT_GOT_NCHAR (settle + 1 us)
END
CALL bytes_in "01 EOP"
TB SYNC
IF HAS(STAT_GOT_TIMECODE)
  CALL expect_rise STAT_GOT_TIMECODE (settle + 1.4 us)
END
TB_SPWR_TICK_CTRL TIMECODEIN 01
CALL packet_out 0x01 7
TB SYNC
IF HAS(STAT_HAS_CREDIT)
  UUT_STATUS STAT_HAS_CREDIT VAL_BECOMES $settle 0 0
END
-- One error of each kind. Each checks the outputs that stand for it.
TB_SPWR_CTRL MANUAL OFF
TB_WIRE_CHECK STOPS_BETWEEN 0 $PATIENCE
LET troubled = TRUE
CALL connect
CALL error_in_run PARITY "BAD NULL"
CALL connect
CALL error_in_run ESCAPE "ESC ESC"
CALL connect
TB WAIT 3 us
CALL error_in_run TXCREDIT FCT
CALL connect
CALL disconnect
IF HAS(STAT_RXCREDIT_ERR)
  CALL set_peer_rate $TOP_RECEIVE_RATE
  CALL connect
  CALL use_all_credit data
  CALL error_in_run RXCREDIT "55"
  CALL set_peer_rate 10 Mb/s
END
IF HAS(STAT_NCHAR_SEQ_ERR) OR HAS(STAT_TCODE_SEQ_ERR)
  CALL reset_both
  CALL error_in_connecting NCHAR_SEQ "55"
  TB SYNC
  CALL reset_both
  CALL error_in_connecting TCODE_SEQ "ESC 01"
END
