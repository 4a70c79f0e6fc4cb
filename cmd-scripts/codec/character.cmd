-- The character level (ECSS-E-ST-50-12C 7). The wire monitor checks the parity of all that goes out.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

-- The device's next characters on the wires, apart from NULLs and FCTs, are these.
PROC on_the_wires characters
  TB_WIRE_CHECK EXPECT (3 * PATIENCE) $characters IGNORE NULLS FCTS &
  CALL bytes_out $characters
END

-- The device is in Run with a partner played by hand, and stays there.
PROC keeps_sending
  TB SYNC
  TB_WIRE_CHECK SENDING (settle + 1 us)
  TB_WIRE_STATUS STARTS VAL_NOW_EQUALS 1
  CALL state_is Run
END

TB REF T.CHA.1.a Out: data after reset has good parity
TB CLAUSE 7.2
TB CLAUSE rev1:5.4.3.1.a rev1:5.4.3.1.b rev1:5.4.3.4.a rev1:5.4.2.a
CALL connect
CALL on_the_wires "00 01 03 07 80 FE FF EOP"
CALL never_dropped

TB REF T.CHA.1.b In: data after reset gives no parity error
TB CLAUSE 7.2
TB CLAUSE rev1:5.4.3.1.a rev1:5.4.3.1.b rev1:5.4.3.4.a rev1:5.4.2.b
CALL connect
CALL bytes_in "00 01 03 07 80 FE FF EOP"
CALL never_dropped

TB REF T.CHA.2.a Out: a byte goes least significant bit first
TB CLAUSE 7.2
TB CLAUSE rev1:5.4.3.1.c
CALL connect
CALL on_the_wires "01 03 05 09 11 21 41 81 EOP"

TB REF T.CHA.2.b In: a byte comes least significant bit first
TB CLAUSE 7.2
TB CLAUSE rev1:5.4.3.1.c
CALL reach_run
-- Bit by bit: 01 after a NULL, 83, and the ESC and FCT of a NULL.
TB_SPWR_CTRL INJECT NULL
TB_SPWR_CTRL INJECT_BITS 10 10000000 00 11000001 1111 0100
UUT_DATA_CHECK EXPECT $PATIENCE 01 83
CALL release_last_byte
TB SYNC
CALL bytes_in "03 09 21 41 81 EOP"

TB REF T.CHA.3.a Out: control characters at start-up and in Run
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.a rev1:5.4.3.2.b
TB_WIRE_CHECK EXPECT $PATIENCE NULL FCT IGNORE NULLS &
CALL connect
CALL on_the_wires "01 EOP 02 EEP"
TB SYNC
CALL next_null
-- More than any start-up credit, so FCTs must go out in Run.
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL packet_in 0x01 60
CALL never_dropped

TB REF T.CHA.3.b In: control characters at start-up and in Run
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.a rev1:5.4.3.2.b
CALL reach_run
TB_SPWR_CTRL INJECT NULL 01 EOP FCT NULL 02 FCT EEP NULL
UUT_DATA_CHECK EXPECT $PATIENCE 01 EOP 02 EEP
CALL packet_out 0x01 23
CALL keeps_sending

TB REF T.CHA.4.a Out: FCT, within a NULL and as credit
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.c
TB_WIRE_CHECK EXPECT $PATIENCE NULL FCT IGNORE NULLS &
CALL connect
TB_SPWR_STATUS GOT_FCT VAL_NOW_EQUALS 1
CALL packet_in 0x01 7
CALL never_dropped

TB REF T.CHA.4.b In: FCT is credit on its own, and not within a NULL
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.c
CALL connect_with_fcts 1
CALL packet_out 0x01 15
CALL count_settles NCHARS 8
TB_SPWR_CTRL INJECT FCT
CALL never_dropped

TB REF T.CHA.5.a Out: data, then EOP
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.d
CALL connect
CALL on_the_wires "5A EOP 5B EOP"

TB REF T.CHA.5.b In: data, then EOP
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.d
CALL connect
CALL bytes_in "5A EOP 5B EOP"

TB REF T.CHA.6.a Out: data, then EEP
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.e
CALL connect
CALL on_the_wires "5A EEP 5B EEP"

TB REF T.CHA.6.b In: data, then EEP
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.e
CALL connect
CALL bytes_in "5A EEP 5B EEP"

TB REF T.CHA.7.a Out: ESC within a NULL
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.f rev1:5.4.3.3.a rev1:5.4.3.3.b rev1:5.5.6.e
TB_WIRE_CHECK EXPECT $PATIENCE NULL &
CALL connect
TB WAIT $settle
TB_WIRE_CHECK EXPECT $PATIENCE NULL NULL NULL IGNORE FCTS
CALL never_dropped

TB REF T.CHA.7.b In: ESC within a NULL
TB CLAUSE 7.3.a
TB CLAUSE rev1:5.4.3.2.f rev1:5.4.3.3.a rev1:5.4.3.3.b
CALL reach_run
TB_SPWR_CTRL INJECT ESC FCT 01 ESC FCT ESC FCT EOP ESC FCT
UUT_DATA_CHECK EXPECT $PATIENCE 01 EOP
UUT_DATA_CHECK EXPECT_NOTHING 1 us
CALL keeps_sending

TB REF T.CHA.8.a Out: the NULLs of a start-up have good parity
TB CLAUSE 7.3.b
TB CLAUSE rev1:5.4.3.3.b
CALL reach_first_edge
TB_WIRE_CHECK EXPECT 10 us NULL NULL NULL NULL IGNORE FCTS

TB REF T.CHA.8.b In: good NULLs start the link, with no parity error
TB CLAUSE 7.3.b
TB CLAUSE rev1:5.4.3.3.b
CALL reach_run
CALL keeps_sending

TB REF T.CHA.8.c In: a NULL with bad parity is a parity error
TB CLAUSE 7.3.b
TB CLAUSE rev1:5.4.3.3.b rev1:5.4.7.b
CALL connect
CALL error_in_run PARITY "BAD NULL"
CALL connect
CALL error_in_run PARITY "ESC BAD FCT"

TB REF T.CHA.9.a Out: a run of time-codes has good parity
TB CLAUSE 7.3.c (7.3.d)
TB CLAUSE rev1:5.4.3.3.c
REQUIRE SENDS_TIME ELSE the device file does not map TICK_IN and TIME_IN
CALL connect
REPEAT 8 AS count
  CALL time_code_out (count + 1)
END
CALL never_dropped
TB_WIRE_STATUS TIMECODES VAL_NOW_EQUALS 8

TB REF T.CHA.9.b In: a run of time-codes gives no parity error
TB CLAUSE 7.3.c (7.3.d)
TB CLAUSE rev1:5.4.3.3.c
CALL connect
REPEAT 8 AS count
  TB_SPWR_TICK_CTRL TIMECODEIN (count + 1)
  IF RECEIVES_TIME
    UUT_TICK_CHECK RECEIVE_TIMECODE $PATIENCE (count + 1)
  END
END
CALL bytes_in "01 EOP"
CALL never_dropped

TB REF T.CHA.9.c In: a time-code with bad parity is a parity error
TB CLAUSE 7.3.c
TB CLAUSE rev1:5.4.3.3.c
CALL connect
CALL error_in_run PARITY "ESC BAD 01"
CALL connect
CALL error_in_run PARITY "ESC 01 BAD NULL"

TB REF T.CHA.10.a In: ESC, EOP is an escape error
TB CLAUSE 7.3.e (8.9.2.3)
TB CLAUSE rev1:5.4.9.a
CALL connect
CALL error_in_run ESCAPE "ESC EOP"

TB REF T.CHA.10.b In: ESC, EEP is an escape error
TB CLAUSE 7.3.e (8.9.2.3)
TB CLAUSE rev1:5.4.9.a
CALL connect
CALL error_in_run ESCAPE "ESC EEP"

TB REF T.CHA.10.c In: ESC, ESC is an escape error
TB CLAUSE 7.3.e (8.9.2.3)
TB CLAUSE rev1:5.4.9.a
CALL connect
-- The FCT would complete a NULL, so only the pair can be the error.
CALL error_in_run ESCAPE "ESC ESC FCT"

TB REF T.CHA.11.a Out: mixed data and control characters have odd parity
TB CLAUSE 7.4 (8.9.2.2)
TB CLAUSE rev1:5.4.3.4.b rev1:5.4.3.4.c
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
-- The packet coming in makes the device put FCTs among them.
CALL packet_in 0x01 40
CALL on_the_wires "00 EOP 01 EOP 00 EEP 01 EEP 00 00 01 01 00 FF 7F EOP"
CALL never_dropped

TB REF T.CHA.11.b In: mixed data and control characters with good parity give no error
TB CLAUSE 7.4 (8.9.2.2)
TB CLAUSE rev1:5.4.3.4.b rev1:5.4.3.4.c
CALL reach_run
TB_SPWR_CTRL INJECT 00 FCT 01 FCT 00 NULL 01 NULL EOP FCT 7F EEP NULL
UUT_DATA_CHECK EXPECT $PATIENCE 00 01 00 01 EOP 7F EEP
CALL keeps_sending

TB REF T.CHA.11.c In: bad parity is reported, and the link drops
TB CLAUSE 7.4 (8.9.2.2)
TB CLAUSE rev1:5.4.3.4.b rev1:5.4.3.4.c rev1:5.4.7.b
FOR characters IN "BAD 55" "01 BAD 00" "00 BAD EOP"
  CALL connect
  CALL error_in_run PARITY $characters
END

TB REF T.CHA.12.a In: a correct first NULL starts the link
TB CLAUSE 7.5
TB CLAUSE rev1:5.4.6.d
TB_SPWR_CTRL MANUAL SILENT
CALL enable ON
CALL wait_until (READY_MAX + LAG)
CALL connects_on_nulls
-- That it was the very first NULL shows in Ready, where the FCT after it is then an error.
CALL need_ready
CALL enable OFF
TB_SPWR_CTRL MANUAL SILENT
CALL reset_both
CALL wait_until (origin + READY_MAX + LAG)
TB_SPWR_CTRL INJECT_BITS 0111 0100
TB_SPWR_CTRL INJECT FCT
TB_SPWR_CTRL MANUAL NULLS
TB WAIT (2.4 us + 2 * LAG)
CALL enable ON
TB_WIRE_CHECK STARTS_BETWEEN 10 us (READY_MAX + START_DELAY) AS "enable to first edge"

TB REF T.CHA.12.b In: a malformed first NULL does not start the link
TB CLAUSE 7.5
TB CLAUSE rev1:5.4.6.c rev1:5.4.2.d rev1:5.4.7.a rev1:5.4.9.b
TB_SPWR_CTRL MANUAL SILENT
CALL enable ON
IF SELF_STARTS
  CALL expect_start_after 0 ns "reset to first edge"
END
TB WAIT 9.5 us
-- 011101000 with each bit wrong in turn. A receiver that took one would see an error next.
FOR bits IN "111101000" "001101000" "010101000" "011001000" "011111000" "011100000" "011101100" \
            "011101010" "011101001" "000000000"
  TB_SPWR_CTRL INJECT_BITS $bits 1111
END
TB_SPWR_CTRL SYNC
CALL connects_on_nulls

TB REF T.CHA.12.c Out: from D = S = 0 the first NULL is correct, and starts the peer
TB CLAUSE 7.5
TB CLAUSE rev1:5.4.5.a rev1:5.4.4.b
UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 00
CALL start_both
TB_WIRE_CHECK STARTS_BETWEEN 0 $PATIENCE AS "wait for Started"
-- The first parity bit is 0, so the first edge is on S.
UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 01
TB_WIRE_CHECK EXPECT 1.2 us NULL
CALL connect
CALL never_dropped

TB REF T.CHA.13.a Out: the host's control flag gives data, EOP and EEP
TB CLAUSE 7.6
TB CLAUSE rev1:5.6.2.1.a rev1:5.6.2.1.c rev1:5.5.2.a rev1:5.6.6.d
CALL connect
-- 00 and 01 differ from the two markers by the flag alone.
CALL on_the_wires "00 EOP 01 EEP 01 00 EEP 00 01 EOP"

TB REF T.CHA.13.b In: data, EOP and EEP reach the host with the right flag
TB CLAUSE 7.6
TB CLAUSE rev1:5.6.2.1.a rev1:5.6.2.1.c rev1:5.5.2.d rev1:5.6.6.e
CALL connect
CALL bytes_in "00 EOP 01 EEP 40 80 EEP C0 01 EOP"

TB REF T.CHA.14 A time-code's flags and time keep their bit order
TB CLAUSE 7.7.a (7.7.f, 7.7.g, 8.12)
TB CLAUSE rev1:5.4.3.3.d rev1:5.6.4.2.a
REQUIRE SENDS_TIME OR RECEIVES_TIME ELSE the device file maps no time-code ports
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET filters = CALL filters_code_types
IF RECEIVES_TIME AND NOT DEFINED(TIME_CODE_FLAGS)
  TB CHECK_RULE 7.7.g (NOT filters) a code with a flag set reaches the host
END
-- Every count, with each value of the flags that the core passes, and round to 0 again. The directions
-- take turns, since a node has one register for both.
FOR direction IN in out
  REPEAT 65 AS count
    LET code = (count + 1) % 64 | (count % 4 & FLAG_BITS * (NOT filters)) << 6
    IF direction == "in" AND RECEIVES_TIME
      CALL time_code_in $code
    ELSE IF direction == "out" AND SENDS_TIME
      CALL time_code_out $code
    END
  END
END

TB REF T.CHA.15 TICK_IN in Run delivers one time-code to the peer
TB CLAUSE 7.7.b (8.12)
TB CLAUSE rev1:5.5.2.a rev1:5.6.6.f
REQUIRE SENDS_TIME ELSE the device file does not map TICK_IN and TIME_IN
CALL connect
TB_WIRE_STATUS TIMECODES VAL_BECOMES_BETWEEN 0 (4 * LAG + 56 * bit) 1 AS "TICK_IN to time-code" &
CALL time_code_out 1
CALL count_settles TIMECODES 1

TB REF T.CHA.16.a In: a time-code in Run raises TICK_OUT once
TB CLAUSE 7.7.c (8.12)
TB CLAUSE rev1:5.5.2.g rev1:5.6.6.g
REQUIRE RECEIVES_TIME ELSE the device file does not map TICK_OUT and TIME_OUT
CALL connect
-- The second comes in the middle of a packet.
CALL time_code_in 1
UUT_TICK_CHECK RECEIVE_TIMECODE $PATIENCE 02
UUT_TICK_CHECK EXPECT_NOTHING $settle
TB_SPWR_CTRL INJECT 11 ESC 02 22 EOP
UUT_DATA_CHECK EXPECT $PATIENCE 11 22 EOP

TB REF T.CHA.16.b In: a time-code before Run leaves TICK_OUT low
TB CLAUSE 7.7.c (8.12)
TB CLAUSE rev1:5.4.2.d rev1:5.5.7.3.a rev1:5.5.7.6.a
REQUIRE RECEIVES_TIME ELSE the device file does not map TICK_OUT and TIME_OUT
UUT_TICK_CHECK EXPECT_NOTHING 40 us
-- In ErrorReset; in ErrorWait, before a NULL and after one; and in Connecting.
TB_SPWR_CTRL MANUAL SILENT
CALL enable ON
TB_SPWR_CTRL INJECT NULL ESC 01 NULL
TB WAIT 8.5 us
TB_SPWR_CTRL INJECT ESC 01 NULL NULL ESC 01
TB_SPWR_CTRL MANUAL NULLS
TB_WIRE_STATUS FCTS VAL_BECOMES $PATIENCE 0 1
UUT_TICK_CHECK EXPECT_NOTHING 10 us
TB_SPWR_CTRL INJECT ESC 01
TB WAIT 4 us
TB_SPWR_CTRL MANUAL OFF
CALL connect
TB SYNC
CALL ticks_work
