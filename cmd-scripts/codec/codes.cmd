-- Broadcast codes: at any moment, in and out of sequence, and of each type.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

PROC expect_tick code wanted
  LOCAL ticked = CALL ticks_for $code
  TB CHECK (ticked == wanted) the code $code gives $wanted ticks
END

TB REF X.CODE.SWEEP A time-code goes out next, in whichever clock cycle of a character it is offered
TB CLAUSE 8.3.n rev1:5.5.6.b rev1:5.6.4.4.b
REQUIRE SENDS_TIME ELSE the device file does not map TICK_IN and TIME_IN
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET allowed = 3 + CEIL(3 * LAG / (10 * bit))
LET length = allowed + 4
LET moments = CEIL((24 * bit + LAG) / CLOCK)
REPEAT (CEIL(moments / STRIDE)) AS round
  CALL next_null
  CALL packet_out 0x01 $length
  TB WAIT ((round * STRIDE + CONFIG % STRIDE) * CLOCK)
  TB_WIRE_STATUS NCHARS READ before
  UUT_TICK_CTRL      TIMECODEIN ((round + 1) % 64)
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE (4 * LAG + 56 * bit) ((round + 1) % 64)
  TB_SPWR_TICK_CHECK SYNC
  TB_WIRE_STATUS NCHARS READ after
  TB CHECK (after - before <= allowed) (after - before) N-Chars went ahead of the time-code
  TB SYNC
  TB_WIRE_STATUS TIMECODES VAL_NOW_EQUALS (round + 1)
END
CALL never_dropped

TB REF X.CODE.RACE A time-code is not lost in the clock cycle in which an FCT goes out
TB CLAUSE 8.3.n rev1:5.5.6.b rev1:5.5.6.c
REQUIRE SENDS_TIME ELSE the device file does not map TICK_IN and TIME_IN
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET moments = CEIL((16 * bit + 8 * peer_bit + 3 * LAG) / CLOCK) + 8
REPEAT (CEIL(moments / STRIDE)) AS round
  -- An FCT follows the last of these eight.
  CALL next_null
  TB_SPWR_CTRL IDLE_FOR (32 * peer_bit)
  TB_SPWR_CTRL INJECT 01 02 03 04 05 06 07 EOP
  UUT_DATA_CHECK EXPECT $PATIENCE 01 02 03 04 05 06 07 EOP
  TB WAIT (104 * peer_bit + (round * STRIDE + CONFIG % STRIDE) * CLOCK)
  CALL time_code_out ((round + 1) % 64)
  TB SYNC
  TB WAIT $settle
END
CALL never_dropped

TB REF X.CODE.SEQUENCE The device ticks for every time-code, or else for just those that follow the last
TB CLAUSE 8.12 rev1:5.5.2.g rev1:5.6.4.2.a
REQUIRE RECEIVES_TIME ELSE the device file does not map TICK_OUT and TIME_OUT
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
CALL time_code_in 1
LET every = CALL ticks_for 5
TB CHECK (every OR CODES != "raw") a bare codec ticks for a time-code that is out of sequence
LET last = 5
-- One bit wrong in turn, a repeat and a step back; after each, the next in sequence.
FOR wrong IN 1 2 4 8 16 32
  LET last = (last + 1) % 64 ^ wrong
  CALL expect_tick $last $every
  LET last = (last + 1) % 64
  CALL expect_tick $last 1
END
FOR step IN 0 63
  LET last = (last + step) % 64
  CALL expect_tick $last $every
  LET last = (last + 1) % 64
  CALL expect_tick $last 1
END
CALL never_dropped

TB REF X.CODE.TYPES Codes of every type pass in mid-packet, and are no error
TB CLAUSE (7.3.d) rev1:5.4.3.3.d rev1:5.6.4.1.b rev1:5.6.5.1.b
CALL connect
UUT_DATA_CHECK EXPECT (3 * PATIENCE) 11 22 33 44 55 EOP
TB_SPWR_CTRL INJECT 11 ESC 41 22 ESC 9F 33 ESC A0 44 ESC FF ESC 00 55 EOP
CALL never_dropped

TB REF X.CODE.NODE A node keeps the time in a register, and drops codes of the two unused types
TB CLAUSE rev1:5.6.3.a rev1:5.6.3.f rev1:5.6.4.3.a rev1:5.6.4.3.b rev1:5.6.4.3.d rev1:5.6.4.5.a rev1:5.6.4.5.b
TB CLAUSE rev1:5.6.4.5.c rev1:5.6.4.8.a rev1:5.6.4.9.a (rev1:5.6.3.b)
REQUIRE RECEIVES_TIME ELSE the device file does not map TICK_OUT and TIME_OUT
REQUIRE CODES == "node" ELSE only for a core whose device file has the value `broadcast_codes: node`
CALL connect
CALL expect_tick 1 1
FOR code IN 0x42 0xC2 0x60 0xFF
  CALL expect_tick $code 0
END
CALL expect_tick 2 1
-- An interrupt or an acknowledgement may show on the same outputs, and leaves the time alone.
FOR code IN 0x83 0xA3 0x9F
  CALL ticks_for $code
END
CALL expect_tick 3 1
CALL expect_tick 62 0
CALL expect_tick 63 1
CALL expect_tick 0 1
CALL expect_tick 0 0
IF SENDS_TIME
  CALL time_code_out 20
  CALL expect_tick 21 1
END
CALL ticks_for 40
CALL disconnect
CALL connect
LET kept = CALL ticks_for 41
TB CHECK_RULE rev1:5.6.4.3.b $kept the register keeps its time through a link error
CALL reset_both
CALL connect
CALL expect_tick 1 1
