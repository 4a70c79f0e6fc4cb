-- The exchange level: what reaches the host, and flow control (ECSS-E-ST-50-12C 8.2 and 8.3).
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

TB REF T.EXC.1 Only N-Chars with good parity are buffered
TB CLAUSE 8.2.1
TB CLAUSE rev1:5.4.2.c
CALL connect_with_fcts 1
TB_SPWR_CTRL INJECT NULL 11 FCT NULL ESC 01 22 EOP
UUT_DATA_CHECK EXPECT $PATIENCE 11 22 EOP
TB SYNC
CALL error_in_run PARITY "33 BAD NULL"
TB_SPWR_CTRL WITHHOLD_FCTS OFF
CALL recovers

TB REF T.EXC.2 All six states occur, and the host can send only N-Chars
TB CLAUSE 8.2.2.a
TB CLAUSE rev1:5.5.7.1.a
CALL need_ready
TB_WIRE_CHECK SILENT $READY_MAX &
IF HAS(STAT_STATE)
  FOR state IN ErrorReset ErrorWait Ready Started Connecting Run
    UUT_STATUS STAT_STATE VAL_BECOMES $PATIENCE 0 $state &
  END
END
CALL nulls_from_error_wait
CALL wait_until (origin + READY_MAX + LAG)
CALL state_is Ready
CALL enable ON
TB_WIRE_CHECK EXPECT 10 us NULL FCT IGNORE NULLS
TB_SPWR_CTRL INJECT FCT FCT
CALL await_run
TB WAIT (settle + 28 * bit)
TB_WIRE_STATUS FCTS READ fcts
-- Bytes that look like the codes of FCT and ESC go out as data.
CALL bytes_out "00 03 07 C0 E0 EOP"
IF CODEC
  -- With the flag set, only bit 0 counts.
  TB SYNC
  FOR word IN 0x102 0x1FF
    UUT_PORT TX_DATA POKE $word
    CALL pulse TX_WRITE
  END
  TB_SPWR_DATA_CHECK EXPECT $PATIENCE EOP EEP
END
TB SYNC
TB_WIRE_STATUS FCTS VAL_ALWAYS_EQUALS $settle 0 $fcts
TB_WIRE_STATUS TIMECODES VAL_NOW_EQUALS 0

TB REF T.EXC.3 No character takes effect before its parity is checked
TB CLAUSE 8.2.2.b
TB CLAUSE rev1:5.4.2.c
-- At 2 Mb/s, a core that acts early has a microsecond in which to show it.
CALL connect_with_fcts 1
CALL set_peer_rate 2 Mb/s
UUT_DATA_CTRL TRANSMIT_PACKET (3 * PATIENCE) 01 8
TB_SPWR_DATA_CHECK RECEIVE_DATA (3 * PATIENCE) 01 8
TB_SPWR_DATA_CHECK EXPECT (3 * PATIENCE) EEP
CALL count_settles NCHARS 8
CALL error_in_run PARITY "FCT BAD NULL"
TB_WIRE_STATUS NCHARS VAL_NOW_EQUALS 8
TB_SPWR_CTRL WITHHOLD_FCTS OFF
FOR characters IN "ESC 01 BAD NULL" "77 BAD NULL"
  CALL set_peer_rate 10 Mb/s
  CALL connect
  CALL set_peer_rate 2 Mb/s
  IF RECEIVES_TIME
    UUT_TICK_CHECK EXPECT_NOTHING 20 us
  END
  CALL error_in_run PARITY $characters
END
CALL set_peer_rate 10 Mb/s
CALL recovers
IF RECEIVES_TIME
  CALL ticks_work
END

TB REF T.EXC.FCT.1 Each FCT sent reserves room for eight N-Chars
TB CLAUSE 8.3.c (8.3.b)
TB CLAUSE rev1:5.5.4.a rev1:5.5.4.b rev1:5.5.4.p
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET stored = CALL use_all_credit data
IF CODEC
  TB MEASURE "N-Chars stored" $stored $BUFFER $BUFFER
ELSE
  TB MEASURE "N-Chars stored" $stored
END
UUT_DATA_CHECK RECEIVE_DATA (stored * PER_CHAR) 01 $stored
CALL release_last_byte
CALL never_dropped

TB REF T.EXC.FCT.2 No data goes out before the first FCT, and each FCT allows eight N-Chars
TB CLAUSE 8.3.d (8.3.h)
TB CLAUSE rev1:5.5.4.d rev1:5.5.4.e rev1:5.5.4.f
CALL reach_connecting
-- A core may refuse or drop what is written before Run, so this case only counts.
UUT_DATA_CTRL SEND (3 * PATIENCE) 01 02 EOP
TB_WIRE_STATUS NCHARS VAL_ALWAYS_EQUALS 3 us 0 0
TB_SPWR_CTRL INJECT FCT
CALL await_run
UUT_DATA_CTRL TRANSMIT_PACKET (60 * PER_CHAR) 01 36
CALL count_settles NCHARS 8
TB_SPWR_CTRL INJECT FCT
CALL count_settles NCHARS 16
TB_SPWR_CTRL INJECT FCT FCT
CALL count_settles NCHARS 32
TB_SPWR_CTRL INJECT FCT

TB REF T.EXC.FCT.3 A disconnect takes the transmitter's credit away
TB CLAUSE 8.3.e
TB CLAUSE rev1:5.5.4.g
CALL connect_with_fcts 3
IF HAS(STAT_HAS_CREDIT)
  UUT_STATUS STAT_HAS_CREDIT VAL_BECOMES $settle 0 1
END
CALL disconnect
IF HAS(STAT_HAS_CREDIT)
  UUT_STATUS STAT_HAS_CREDIT VAL_ALWAYS_EQUALS 10 us 0 0
END
CALL connect_with_fcts 1
CALL packet_out 0x01 11
CALL count_settles NCHARS 8
TB_SPWR_CTRL INJECT FCT

TB REF T.EXC.FCT.4 An FCT that takes credit past 56 is a credit error
TB CLAUSE 8.3.f (8.3.g, 8.3.k)
TB CLAUSE rev1:5.5.4.h rev1:5.5.4.j rev1:5.5.5.a
-- 56 is allowed, also when it is reached again.
CALL connect_with_fcts 7
CALL stays_up $settle
CALL packet_out 0x01 7
TB SYNC
TB WAIT $settle
TB_SPWR_CTRL INJECT FCT
CALL stays_up $settle
-- 49 and 8 is not.
CALL packet_out 0x01 6
TB SYNC
TB WAIT $settle
CALL error_in_run TXCREDIT FCT

TB REF T.EXC.FCT.5 The device expects eight N-Chars for each FCT that it sends, and no more
TB CLAUSE 8.3.i
TB CLAUSE rev1:5.5.4.l rev1:5.5.5.a
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
CALL use_all_credit packets
CALL free_some_credit
LET stored = CALL use_all_credit packets
TB CHECK (stored >= 8) reading eight N-Chars brings more credit
CALL never_dropped
CALL error_in_run RXCREDIT "55"

TB REF T.EXC.FCT.6 After a reset the device expects no N-Chars
TB CLAUSE 8.3.j
TB CLAUSE rev1:5.5.4.m
-- If it still counted the credit of the last connection, it would grant less, or take too much.
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
TB WAIT (settle + 28 * bit)
TB_WIRE_STATUS FCTS READ first_fcts
CALL packet_in 0x01 2
TB SYNC
CALL reset_both
CALL connect
CALL count_settles FCTS $first_fcts
CALL packet_in 0x01 2
TB SYNC
CALL disconnect
CALL recovers
CALL use_all_credit data
CALL stays_up $settle
CALL error_in_run RXCREDIT "55"

TB REF T.EXC.FCT.7 FCTs go out at start-up and as room comes free, also for empty packets
TB CLAUSE 8.3.l
TB CLAUSE rev1:5.5.4.c
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET stored = CALL use_all_credit packets
LET read = CALL free_some_credit
IF read > 1
  TB WARN after its buffer was full, the device granted no credit until its host had read 16 N-Chars
END
CALL read_packets $read (stored / 8 - read)
-- More empty packets than any credit covers.
TB_SPWR_DATA_CTRL TRANSMIT_EMPTY (130 * PER_CHAR) 2 130
TB_SPWR_DATA_CTRL SEND (64 * PER_CHAR) 42 EOP
UUT_DATA_CHECK EXPECT (200 * PER_CHAR) 42 EOP AFTER_EMPTY
CALL never_dropped

TB REF T.EXC.FCT.8 The order of priority is time-code, FCT, N-Char, NULL
TB CLAUSE 8.3.m, 8.3.n
TB CLAUSE rev1:5.5.6.a rev1:5.5.6.b rev1:5.5.6.c rev1:5.5.6.d
CALL set_run_rate 5 Mb/s
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
CALL use_all_credit packets
LET needed = CALL free_some_credit
-- Full again, and then one packet short of the next FCT.
CALL use_all_credit packets
REPEAT (needed - 1)
  UUT_DATA_CHECK EXPECT $PATIENCE XX XX XX XX XX XX XX EOP
END
UUT_DATA_CHECK SYNC
TB_WIRE_STATUS FCTS READ fcts
-- Reading eight N-Chars and asking for a time-code takes this long to reach the transmitter.
LET reaction = 8 * CLOCK + 3 * LAG
LET overtaken = 4 + CEIL(reaction / (10 * bit))
LET length = overtaken + 8
CALL packet_out 0x01 $length
TB_WIRE_STATUS NCHARS VAL_BECOMES $PATIENCE 0 2
TB_WIRE_STATUS NULLS READ nulls
UUT_DATA_CHECK EXPECT $PATIENCE XX XX XX XX XX XX XX EOP
IF SENDS_TIME
  UUT_TICK_CTRL TIMECODEIN 01
  TB_WIRE_STATUS TIMECODES VAL_BECOMES $PATIENCE 0 1
  -- If both were waiting when the character ended, the time-code has gone first.
  IF reaction < 6 * bit
    TB_WIRE_STATUS FCTS VAL_NOW_EQUALS $fcts
  ELSE
    TB ECHO At this run rate a time-code and an FCT cannot be made to wait together.
  END
END
TB_WIRE_STATUS FCTS READ fcts_now
IF fcts_now == fcts
  TB_WIRE_STATUS FCTS VAL_BECOMES $PATIENCE 0 (fcts + 1)
END
TB_WIRE_STATUS NCHARS READ nchars
TB MEASURE "N-Chars that went before the time-code and the FCT" (nchars - 2) 0 $overtaken
TB_WIRE_STATUS NCHARS VAL_BECOMES (length * PER_CHAR) 0 $length
-- Provided that the host can keep the transmitter fed.
IF CODEC OR 10 * bit >= 4 * LAG
  TB_WIRE_STATUS NULLS VAL_NOW_EQUALS $nulls
END
