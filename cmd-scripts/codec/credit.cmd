-- Beyond the matrix: credit at its limits, and in the cycles where two things change it at once.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

TB REF X.CREDIT.LEVELS An FCT is an error at each credit from 49 to 56
TB CLAUSE 8.3.f rev1:5.5.4.h rev1:5.5.4.j rev1:5.5.5.a
REPEAT 8 AS used
  LET taken = CALL takes_trial $used
  IF taken OR used == 7
    CALL connect_with_fcts 7
    IF used > 1
      CALL packet_out 0x01 (used - 1)
    ELSE IF used == 1
      UUT_DATA_CTRL SEND $PATIENCE 01
    END
    CALL count_settles NCHARS $used
    CALL error_in_run TXCREDIT FCT
    CALL reset_both
  END
END

TB REF X.CREDIT.NONE Without credit an end marker waits, while FCTs and time-codes go on
TB CLAUSE 8.3.d rev1:5.5.4.e rev1:5.5.4.f rev1:5.5.6.d
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect_with_fcts 1
LET sent = 8
FOR marker IN EOP EEP
  CALL bytes_out "01 EOP 02 EEP 03 04 05"
  IF sent == 8
    CALL bytes_out "06"
  END
  CALL bytes_out $marker
  CALL count_settles NCHARS $sent
  CALL packet_in 0x01 70
  UUT_DATA_CHECK SYNC
  IF SENDS_TIME
    CALL time_code_out (sent / 8)
  END
  TB_WIRE_STATUS NCHARS VAL_NOW_EQUALS $sent
  TB_SPWR_CTRL INJECT FCT
  LET sent = sent + 8
END
TB SYNC
-- Nor does a time-code use credit.
IF SENDS_TIME
  CALL time_code_out 3
END
CALL packet_out 0x01 7
CALL count_settles NCHARS 24
TB_SPWR_CTRL INJECT FCT
CALL never_dropped

TB REF X.CREDIT.FULL With no credit granted, FCTs and time-codes are taken, and any N-Char is an error
TB CLAUSE 8.3.i rev1:5.5.4.l rev1:5.5.5.a
CALL set_peer_rate $TOP_RECEIVE_RATE
FOR character IN EEP EOP
  CALL connect
  TB_SPWR_CTRL INJECT ESC 00
  LET stored = CALL use_all_credit data
  CALL packet_out 0x01 20
  TB_SPWR_CTRL INJECT ESC 00
  IF RECEIVES_TIME
    TB WAIT (settle + 16 * peer_bit)
    CALL time_code_in 1
  END
  TB SYNC
  CALL stays_up $settle
  CALL error_in_run RXCREDIT $character
  UUT_DATA_CHECK READ_PACKET (PATIENCE + stored * PER_CHAR) 01 length marker
  TB CHECK (length == stored) $length bytes arrived, and $stored had credit
  CALL reset_both
END

TB REF X.CREDIT.RACE An FCT counts for eight in whichever clock cycle of an N-Char it arrives
TB CLAUSE 8.3.h rev1:5.5.4.b rev1:5.5.4.e
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect_with_fcts 1
LET step = MIN(CLOCK, bit)
LET lead = 31 * peer_bit + 8 * bit
-- The FCT comes from before the first of eight N-Chars to after the second, and then around the last.
FOR delay IN 0 ns (60 * bit)
  REPEAT (CEIL((32 * bit + LAG) / step / STRIDE)) AS round
    CALL next_null
    TB_SPWR_CTRL IDLE_FOR (lead + delay + (round * STRIDE + CONFIG % STRIDE) * step - 6 * bit)
    TB_SPWR_CTRL INJECT FCT
    TB WAIT $lead
    CALL packet_out 0x01 7
    TB SYNC
  END
END
TB WAIT $settle
TB_WIRE_STATUS FCTS_IN READ fcts
CALL packet_out 0x01 8
CALL count_settles NCHARS (8 * fcts)
TB_SPWR_CTRL INJECT FCT
CALL never_dropped

TB REF X.CREDIT.BRIM The buffer holds all that it has granted, however many places the host has freed
TB CLAUSE 8.3.c rev1:5.5.4.p
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET sent = CALL use_all_credit data
LET stored = sent
-- A buffer whose size is no multiple of eight fills to its last place only at one of these counts.
REPEAT (MIN(stored, 17)) AS read
  UUT_DATA_CHECK RECEIVE_DATA $PATIENCE (PATTERN(1, read)) 1
  UUT_DATA_CHECK SYNC
  TB WAIT $settle
  TB_WIRE_STATUS FCTS READ fcts
  TB_SPWR_DATA_CTRL TRANSMIT_DATA $PATIENCE (PATTERN(1, sent)) (8 * fcts - sent)
  LET sent = 8 * fcts
  TB_WIRE_STATUS NCHARS_IN VAL_BECOMES $PATIENCE 0 $sent
  TB WAIT $settle
END
UUT_DATA_CHECK RECEIVE_DATA (PATIENCE + stored * PER_CHAR) (PATTERN(1, MIN(stored, 17))) (sent - MIN(stored, 17))
CALL release_last_byte
CALL never_dropped
