-- The shipped core's own ports, and its choices where the standard leaves one.
INCLUDE include/common.cmd
INCLUDE include/faulty.cmd

PROC begin_ours
  REQUIRE ours ELSE only for the shipped core
  CALL begin
END

PROC open_window first last
  TB_RMAP SYNC
  UUT_PORT window_first_i POKE $first
  UUT_PORT window_last_i POKE $last
END

-- The command just handed out ends with one pulse and this status.
PROC ends_with status
  UUT_PORT discarded_o VAL_ALWAYS_EQUALS $quiet 0 0 &
  UUT_PORT done_o VAL_BECOMES $soon 0 1
  UUT_PORT status_o VAL_NOW_EQUALS $status
  UUT_PORT done_o VAL_BECOMES $SYSCLK_PERIOD 0 0
  UUT_PORT done_o VAL_ALWAYS_EQUALS $quiet 0 0
  TB SYNC
END

PROC counter index expected
  UUT_PORT counter_select_i POKE $index
  UUT_PORT counter_o VAL_NOW_EQUALS (expected % (1 << CounterWidth))
END

PROC every_event
  CALL await_link
  TB_RMAP WRITE $soon $base 01                            -- 19 characters, and 9 back
  TB_RMAP READ $soon $base 1 REPLY_PATH 01                -- 21, and 16 back
  TB_RMAP RMW $soon $base 01 MASK 01                      -- 20, and 15 back
  TB_RMAP READ $soon (base + 64) 1 CUT_REPLY 0            -- 17, and 13 back
  TB_RMAP READ $quiet $base 1 CUT 3 END EEP SILENT        -- 4
  TB_RMAP SYNC
  UUT_CTRL LINK_DISABLE ON
  TB_SPWR_STATUS STATE VAL_BECOMES 5 us 0 ErrorReset
  UUT_CTRL LINK_DISABLE OFF
END

PROC counters rounds
  LET index = 0
  FOR step IN 3 4 1 1 53 81 1 1 1 1 1 1 1 0 0 0
    CALL counter $index (rounds * step)
    LET index = index + 1
  END
END

INDEPENDENT_CASES

TB REF R.NODE.1 A command waits for its authorisation, and shows its fields meanwhile
CALL begin_ours
CALL open_window 0 0xFFFFFFFFFF
UUT_PORT auth_ack_i POKE 0
UUT_PORT auth_status_i POKE 0A
FOR address IN 0x5555555555 0xAAAAAAAAAA
  LET length = address & 0xFFFFFF
  TB_RMAP READ (2 * soon) $address $length INITIATOR (address & 0xFF) STATUS 10
  UUT_PORT auth_req_o VAL_BECOMES $soon 0 1
  UUT_PORT auth_req_o VAL_ALWAYS_EQUALS $quiet 0 1
  UUT_PORT cmd_code_o VAL_NOW_EQUALS 3
  UUT_PORT cmd_initiator_o VAL_NOW_EQUALS (address & 0xFF)
  UUT_PORT cmd_address_o VAL_NOW_EQUALS $address
  UUT_PORT cmd_length_o VAL_NOW_EQUALS $length
  UUT_PORT auth_ack_i POKE 1
  UUT_PORT auth_req_o VAL_BECOMES $SYSCLK_PERIOD 0 0
  UUT_PORT auth_ack_i POKE 0
  CALL traffic 0 0
END
TB_RMAP WRITE_PATTERN (2 * soon) $base E0 8 UNVERIFIED
UUT_PORT auth_req_o VAL_BECOMES $soon 0 1
UUT_PORT cmd_code_o VAL_NOW_EQUALS B
TB WAIT $quiet
TB_MEMORY CHECK_TRAFFIC 0 0
UUT_PORT auth_status_i POKE 0
UUT_PORT auth_ack_i POKE 1
TB_RMAP READ_PATTERN $soon $base E0 8
CALL finish

TB REF R.NODE.2 Any status of a refusal goes into the reply
TB CLAUSE rmap:5.3.3.5.4 rmap:5.4.3.5.4 rmap:5.5.3.5.4
CALL begin_ours
REPEAT 8 AS bit
  FOR code IN 3 7 11 15
    CALL choose $code
    UUT_PORT auth_status_i POKE (1 << bit)
    CALL attempt (1 << bit)
    CALL ends_with (1 << bit)
    UUT_PORT auth_status_i POKE 0
    CALL still_filled
  END
END
CALL finish

TB REF R.NODE.3 Only a sound command that the built-in authoriser accepts is offered
CALL begin_ours
UUT_PORT auth_ack_i POKE 0
UUT_PORT auth_status_i POKE 55
UUT_PORT auth_req_o VAL_ALWAYS_EQUALS (8 * quiet) 0 0 &
TB_RMAP READ $soon $base 4 KEY (RMAP_KEY ^ 1) STATUS 3
TB_RMAP READ $soon $base 4 INSTRUCTION 58 STATUS 2
TB_RMAP READ $quiet $base 4 BAD_HEADER_CRC SILENT
TB_RMAP READ $quiet $base 4 END EEP SILENT
TB SYNC

TB REF R.NODE.4 The authoriser follows every bit of its logical address and key
CALL begin_ours
REPEAT 8 AS bit
  FOR value IN (1 << bit) (0xFF ^ 1 << bit)
    UUT_PORT logical_address_i POKE $value
    UUT_PORT key_i POKE (value ^ 0xFF)
    TB_RMAP READ_PATTERN $soon $base 01 4 TARGET $value KEY (value ^ 0xFF)
    TB_RMAP READ $soon $base 4 TARGET (value ^ 1 << bit) KEY (value ^ 0xFF) STATUS 12
    TB_RMAP READ $soon $base 4 TARGET $value KEY (value ^ 0xFF ^ 1 << bit) STATUS 3
    TB_RMAP SYNC
  END
END

TB REF R.NODE.5 The window holds to the byte, at every address bit
TB CLAUSE rmap:5.1.9 rmap:5.1.10
CALL begin_ours
REPEAT 40 AS bit
  FOR edge IN (1 << bit) (0xFFFFFFFFFF ^ 1 << bit)
    CALL open_window $edge $edge
    TB_RMAP WRITE $soon $edge (bit + 1)
    TB_RMAP READ $soon $edge 1 EXPECT (bit + 1)
    TB_RMAP READ $soon $edge 0
    TB_RMAP READ $soon $edge 2 STATUS 10
    TB_RMAP READ $soon (edge - 1) 1 STATUS 10
    TB_RMAP READ $soon (edge + 1) 0 STATUS 10
    TB_RMAP READ $soon (edge ^ 1 << bit) 1 STATUS 10
    TB_RMAP SYNC
    TB_MEMORY CHECK $edge (bit + 1)
  END
END
REPEAT 39 AS bit
  LET edge = 2 << bit
  CALL open_window (edge - 1) $edge
  TB_RMAP WRITE $soon (edge - 1) 5A A5 UNVERIFIED
  TB_RMAP READ $soon (edge - 1) 3 STATUS 10
  TB_RMAP SYNC
  TB_MEMORY CHECK (edge - 1) 5A A5
END
CALL open_window 0 0xFFFFFFFFFF
TB_RMAP READ $soon FFFFFFFFFF 1
TB_RMAP READ $soon FFFFFFFFFF 2 STATUS 10

TB REF R.NODE.6 Every bit of the length counts
CALL begin_ours
REPEAT 21 AS index
  FOR length IN (8 << index) ((8 << index) + 1) ((8 << index) + 4) (0xFFFFFF ^ 8 << index)
    CALL open_window $base (base + length - 1)
    TB_MEMORY FAIL (base + 4) (base + 4) READS
    TB_RMAP READ $soon $base $length CUT_REPLY 4
    TB_RMAP READ $soon (base + 1) $length STATUS 10
    TB_RMAP WRITE_PATTERN $soon $base 01 6 UNVERIFIED LENGTH $length CUT 22 STATUS 5
    CALL traffic 4 (6 - 6 % word)
    TB_MEMORY HEAL
    IF length > RMAP_VERIFY_BYTES
      TB_RMAP WRITE_PATTERN $soon $base 01 6 LENGTH $length STATUS 9
    END
    IF length > 8
      TB_RMAP RMW $soon $base 01 MASK 01 LENGTH $length STATUS 11
      CALL open_window $base (base + FLOOR(length / 2) - 2)
      TB_RMAP RMW $soon $base 01 MASK 01 LENGTH $length STATUS 10
    END
  END
END

TB REF R.NODE.7 A fixed address keeps to the rest of its word
CALL begin_ours
REPEAT $word AS offset
  REPEAT 7 AS shorter
    LET length = shorter + 1
    LET lanes = MIN(length, word - offset)
    CALL open_window (base + offset) (base + offset + lanes - 1)
    TB_RMAP READ $soon (base + offset) $length FIXED
    TB_RMAP SYNC
    TB_MEMORY CHECK_TRAFFIC $length 0 ACCESSES (CEIL(length / (word - offset)))
    UUT_PORT window_last_i POKE (base + offset + lanes - 2)
    TB_RMAP READ $soon (base + offset) $length FIXED STATUS 10
  END
  CALL open_window $base (base + word - 1)
  TB_RMAP READ $soon (base + offset) 0xFFFFFF FIXED EXTRA 00 STATUS 6
END

TB REF R.NODE.8 A word takes one access at its own address, and a read-modify-write holds the bus
CALL begin_ours
TB_RMAP WRITE_PATTERN $soon (base + 1) E0 10 UNVERIFIED
UUT_PORT wb_stb_o VAL_BECOMES $soon 0 1
UUT_PORT wb_adr_o VAL_NOW_EQUALS (base + (word == 1))
UUT_PORT wb_stb_o VAL_BECOMES $soon 0 0
UUT_PORT wb_cyc_o VAL_NOW_EQUALS 0
TB_RMAP SYNC
TB_MEMORY CHECK_TRAFFIC 0 10 ACCESSES (CEIL(11 / word) - (word == 1))
TB_RMAP READ $soon (base + word - 1) 8
UUT_PORT wb_stb_o VAL_BECOMES $soon 0 1
UUT_PORT wb_adr_o VAL_NOW_EQUALS $base
UUT_PORT wb_stb_o VAL_BECOMES $soon 0 0
UUT_PORT wb_cyc_o VAL_NOW_EQUALS 0
CALL traffic 8 0
TB_RMAP RMW $soon (base + 3) 01 02 03 04 MASK FF FF FF FF
UUT_PORT wb_cyc_o VAL_BECOMES $soon 0 1
UUT_PORT wb_cyc_o VAL_BECOMES $soon 0 0
TB_MEMORY CHECK_TRAFFIC 4 4
UUT_PORT wb_cyc_o VAL_ALWAYS_EQUALS $quiet 0 0

TB REF R.NODE.9 Each packet ends with one pulse, and a command with its status
TB CLAUSE rmap:5.3.3.7 rmap:5.4.3.7 rmap:5.5.3.8
CALL begin_ours
TB_RMAP WRITE $soon $base 01 NO_REPLY
CALL ends_with 0
TB_RMAP WRITE $soon $base 01 NO_REPLY BAD_DATA_CRC
CALL ends_with 4
TB_RMAP READ $soon $base 4 INSTRUCTION 44
CALL ends_with 2
TB_MEMORY FAIL $base $base
TB_RMAP READ $soon $base 4 CUT_REPLY 0
CALL ends_with 1
TB_RMAP READ $quiet $base 4 CUT 3 SILENT
UUT_PORT done_o VAL_ALWAYS_EQUALS $quiet 0 0 &
UUT_PORT discarded_o VAL_BECOMES $soon 0 1
UUT_PORT discarded_o VAL_BECOMES $SYSCLK_PERIOD 0 0
UUT_PORT discarded_o VAL_ALWAYS_EQUALS $quiet 0 0

TB REF R.NODE.10 Of several faults, the documented one is reported, and a refused read has no data
CALL begin_ours
CALL open_window $base (base + 0xFFF)
LET wrong = RMAP_KEY ^ 1
TB_RMAP READ $soon (base - 1) 4 INSTRUCTION 58 TARGET 21 KEY $wrong EXTRA 00 STATUS 2
TB_RMAP READ $soon (base - 1) 4 TARGET 21 KEY $wrong EXTRA 00 STATUS 12
TB_RMAP READ $soon (base - 1) 4 KEY $wrong EXTRA 00 STATUS 3
TB_RMAP RMW $soon (base - 1) 01 MASK 01 02 END EEP STATUS 10
TB_RMAP RMW $soon $base 01 MASK 01 02 END EEP STATUS 11
TB_RMAP WRITE $soon $base 01 BAD_DATA_CRC EXTRA 00 END EEP STATUS 6
TB_RMAP WRITE $soon $base 01 BAD_DATA_CRC END EEP STATUS 7
TB_RMAP READ $quiet $base 4 KEY $wrong END EEP SILENT
TB_RMAP SYNC
UUT_PORT logical_address_i POKE FD
TB_SPWR_DATA_CTRL SEND $soon FE 01 4C 00 67 00 01 00 A0 00 00 00 00 00 10 C9 EOP
TB_SPWR_DATA_CHECK EXPECT $soon 67 01 0C 0C FE 00 01 00 00 00 00 XX 00 EOP

TB REF R.NODE.11 The counters
REQUIRE ours ELSE only for the shipped core
REPEAT 16 AS index
  CALL counter $index 0
END
CALL await_link
REPEAT 5
  TB_RMAP WRITE $soon $base 01                            -- 19 characters, and 9 back
END
TB_RMAP WRITE $soon $base 01 UNVERIFIED FIXED NO_REPLY    -- 19
REPEAT 4
  TB_RMAP READ $soon $base 2                              -- 17, and 16 back
END
REPEAT 3
  TB_RMAP RMW $soon $base 01 MASK 01                      -- 20, and 15 back
END
TB_RMAP WRITE $soon $base 01 END EEP STATUS 7             -- 19, and 9 back
REPEAT 7
  TB_RMAP READ $quiet $base 2 CUT 9 END EEP SILENT        -- 10
END
TB_RMAP SYNC
TB_MEMORY FAIL $base $base
TB_RMAP READ $soon $base 2 CUT_REPLY 0                    -- 17, and 13 back
TB_RMAP SYNC
TB_SPWR_DATA_CTRL SEND $soon EOP                          -- 1
TB WAIT $quiet
CALL counter 0 13
CALL counter 1 15
CALL counter 2 1
CALL counter 3 8
CALL counter 4 (6 * 9 + 4 * 16 + 3 * 15 + 13)
CALL counter 5 (7 * 19 + 5 * 17 + 3 * 20 + 7 * 10 + 1)
CALL counter 8 6
CALL counter 9 4
CALL counter 10 3
CALL counter 11 2
CALL counter 12 7
FOR index IN 13 14 15
  CALL counter $index 0
END
REPEAT 3 AS losses
  CALL counter 6 (losses + 1)
  CALL counter 7 $losses
  UUT_CTRL LINK_DISABLE ON
  UUT_STATUS STAT_RUNNING VAL_BECOMES 1 us 0 0
  TB WAIT 2 us
  CALL counter 6 (losses + 1)
  CALL counter 7 (losses + 1)
  UUT_CTRL LINK_DISABLE OFF
  CALL await_link
  TB WAIT $quiet
END
UUT_PORT counters_clear_i POKE 1
TB WAIT $SYSCLK_PERIOD
UUT_PORT counters_clear_i POKE 0
REPEAT 16 AS index
  CALL counter $index 0
END

TB REF R.NODE.12 The counters count only what moves, when both directions are held up
CALL begin_ours
UUT_CTRL TXRATE 3
TB_MEMORY WAIT_STATES 20
TB_RMAP IN_FLIGHT 64
TB_MEMORY FAIL (base + 64) (base + 64)
REPEAT 100
  TB_RMAP READ (100 * soon) $base 4
  TB_RMAP READ (100 * soon) (base + 64) 4 CUT_REPLY 0
  TB_RMAP WRITE_PATTERN (100 * soon) $base 01 8 UNVERIFIED END EEP STATUS 7
END
TB SYNC
CALL counter 0 201
CALL counter 1 201
CALL counter 2 100
CALL counter 3 100
CALL counter 4 (9 + 100 * (18 + 13 + 9))
CALL counter 5 (66 + 100 * (17 + 17 + 26))
CALL counter 8 1
CALL counter 9 100
CALL counter 11 200

TB REF R.NODE.13 Reset in a bus access frees the bus, and forgets the command
CALL begin_ours
TB_MEMORY STALL ON
TB_RMAP WRITE_PATTERN $soon $base E0 $held NO_REPLY
UUT_PORT wb_stb_o VAL_BECOMES $soon 0 1
TB WAIT $quiet
UUT_PORT wb_cyc_o VAL_BECOMES 1 ns 0 0 &
UUT_CTRL RST 2 us
TB_MEMORY STALL OFF
CALL counter 5 0
CALL await_link
CALL still_filled
CALL finish

TB REF R.NODE.14 The link's controls, time-codes and errors pass through
REQUIRE ours ELSE only for the shipped core
UUT_CTRL AUTO_START OFF
TB_SPWR_STATUS STATE VAL_ALWAYS_NOT_EQUALS 60 us 0 Run
UUT_STATUS STAT_STATE VAL_NOT_EQUALS Run
UUT_CTRL LINK_START ON
CALL await_link
UUT_STATUS STAT_STATE VAL_BECOMES 5 us 0 Run
FOR code IN 0x55 0xAA
  UUT_TICK_CHECK RECEIVE_TIMECODE 10 us $code
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE 10 us (code ^ 0xFF)
  TB_SPWR_TICK_CTRL TIMECODEIN $code
  UUT_TICK_CTRL TIMECODEIN (code ^ 0xFF)
  TB SYNC
END
FOR divider IN 0 1 2 4 8 16 32
  LET rate = (1 + DoubleDataRate) / SYSCLK_PERIOD / (divider + 1)
  IF rate >= 2 Mb/s
    UUT_CTRL TXRATE $divider
    TB WAIT 5 us
    TB_WIRE_CHECK BIT_RATE 10 us (rate * 0.99) (rate * 1.01)
  END
END
UUT_CTRL TXRATE 0
FOR fault IN 1 2 4 8
  UUT_PORT link_error_o VAL_BECOMES 10 us 0 $fault &
  IF fault == 1
    TB_SPWR_CTRL CUT ON
  ELSE IF fault == 2
    TB_SPWR_CTRL INJECT BAD NULL
  ELSE IF fault == 4
    TB_SPWR_CTRL INJECT ESC EOP
  ELSE
    TB_SPWR_CTRL INJECT FCT FCT
  END
  TB_SPWR_STATUS STATE VAL_BECOMES 10 us 0 ErrorReset
  TB_SPWR_CTRL CUT OFF
  CALL await_link
  TB WAIT 10 us
END
CALL finish

TB REF R.NODE.15 Each counter steps through its low bits, and is cleared from any value
REQUIRE ours ELSE only for the shipped core
TB_MEMORY FAIL (base + 64) (base + 64)
FOR rounds IN 17 15
  REPEAT $rounds AS round
    CALL every_event
    CALL counters (round + 1)
  END
  UUT_PORT counters_clear_i POKE 1
  TB WAIT $SYSCLK_PERIOD
  UUT_PORT counters_clear_i POKE 0
  CALL counters 0
END
