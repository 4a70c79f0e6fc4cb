-- Beyond the matrix: enough of everything to wrap a counter of 16 bits. Where that would take more than
-- a second or two, a run is shorter unless --long is given. Each records how far it went.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

LET WRAP = 66000

-- Returns how many items to send if each takes that long.
PROC affordable name each
  LOCAL count = 4 * WRAP
  IF NOT ALL_TRIALS
    LET count = CEIL(MIN(WRAP, 4_000_000 * CLOCK / each) / STRIDE / STRIDE)
  END
  TB MEASURE $name $count
  RETURN count
END

-- A little under the top rate, so that the two directions drift through every phase.
PROC connect_for_long
  CALL set_peer_rate (TOP_RECEIVE_RATE * 0.97)
  CALL connect
END

-- Neither end's count of credit has drifted.
PROC audit_credit
  LOCAL fcts used
  CALL never_dropped
  TB_SPWR_CTRL WITHHOLD_FCTS ON
  TB WAIT $settle
  TB_WIRE_STATUS FCTS_IN READ fcts
  TB_WIRE_STATUS NCHARS READ used
  CALL packet_out 0x01 (8 * fcts - used)
  TB_WIRE_STATUS NCHARS VAL_BECOMES (64 * PER_CHAR) 0 (8 * fcts)
  TB_WIRE_STATUS NCHARS VAL_ALWAYS_EQUALS $settle 0 (8 * fcts)
  TB_SPWR_CTRL WITHHOLD_FCTS OFF
  CALL use_all_credit data
  CALL never_dropped
  CALL error_in_run RXCREDIT "55"
END

TB REF X.LONG.PACKET One long packet passes each way at once
TB CLAUSE (8.3) rev1:5.6.2.1.a rev1:5.5.8.3.a (rev1:5.5.4.e rev1:5.5.4.l)
CALL connect_for_long
LET length = CALL affordable "bytes out" (10 * MAX(bit, peer_bit / 8))
CALL packet_out 0x01 $length
LET length = CALL affordable "bytes in" (10 * MAX(peer_bit, bit / 8))
CALL packet_in 0x80 $length
CALL audit_credit

TB REF X.LONG.PACKETS Many short packets pass each way at once
TB CLAUSE (8.3) rev1:5.6.2.1.b rev1:5.6.2.1.c rev1:5.5.8.3.a
CALL connect_for_long
LET packets = "01 EOP 02 EOP 04 EEP 08 EOP 10 EOP 20 EEP 40 EEP 80 EOP FF EOP 00 EOP 55 EOP"
LET count = CALL affordable "packets each way" (14 * MAX(bit, peer_bit))
REPEAT (CEIL(count / 11))
  CALL bytes_out $packets
  CALL bytes_in $packets
END
CALL audit_credit

TB REF X.LONG.STALLS A host that reads in bursts has FCTs go out in every clock cycle of an arriving N-Char
TB CLAUSE 8.3.i rev1:5.5.4.c rev1:5.5.4.l
CALL connect_for_long
LET stored = CALL use_all_credit data
LET bursts = CEIL(MAX(200, 200 * peer_bit / CLOCK) / STRIDE)
TB_SPWR_DATA_CTRL TRANSMIT_PACKET (bursts * 100 * PER_CHAR) (PATTERN(1, stored)) (8 * bursts)
REPEAT $bursts AS burst
  UUT_DATA_CHECK RECEIVE_DATA $PATIENCE (PATTERN(1, 8 * burst)) 8
  -- The second of each pair comes while the first one's credit is being used.
  UUT_DATA_CHECK INSERT_DELAY (RANDOM(10, 60) * peer_bit + burst % 2 * (settle + 120 * peer_bit) + 8 * bit)
END
UUT_DATA_CHECK RECEIVE_PACKET (PATIENCE + stored * PER_CHAR) (PATTERN(1, 8 * bursts)) $stored
CALL audit_credit

TB REF X.LONG.CODES Many time-codes come in
TB CLAUSE (8.12) rev1:5.6.6.f rev1:5.6.6.g
REQUIRE SENDS_TIME AND RECEIVES_TIME ELSE the device file does not map the time-code ports
CALL connect_for_long
LET count = CALL affordable "time-codes in" (24 * (bit + peer_bit) + 5 * LAG)
REPEAT $count AS number
  CALL time_code_in ((number + 1) % 64)
END
CALL never_dropped
TB_WIRE_STATUS TIMECODES VAL_NOW_EQUALS 0

TB REF X.LONG.CODES.OUT Many time-codes go out
TB CLAUSE (8.12) rev1:5.6.6.f rev1:5.6.6.g
REQUIRE SENDS_TIME AND RECEIVES_TIME ELSE the device file does not map the time-code ports
CALL connect_for_long
LET count = CALL affordable "time-codes out" (24 * (bit + peer_bit) + 5 * LAG)
REPEAT $count AS number
  CALL time_code_out ((number + 1) % 64)
END
CALL never_dropped
TB_WIRE_STATUS TIMECODES VAL_NOW_EQUALS $count

TB REF X.LONG.RESTARTS The link comes back many times
TB CLAUSE (8.9.2.3) rev1:5.5.7.1.b
-- Each takes 25 us, so only --long wraps 16 bits. This wraps eight.
LET count = CEIL(260 / STRIDE / STRIDE)
IF ALL_TRIALS
  LET count = WRAP
END
TB MEASURE "restarts" $count
CALL set_peer_rate $TOP_RECEIVE_RATE
REPEAT $count
  CALL recovers
  TB_SPWR_CTRL INJECT ESC ESC
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 ErrorReset
END
CALL recovers
