-- Packets and time-codes. "Out" is from the device to the partner, and "in" is the other way.

PROC packet_out first length
  IF WIRES_ONLY
    CALL offer_packet $first $length
    RETURN
  END
  UUT_DATA_CTRL      TRANSMIT_PACKET (PATIENCE + length * PER_CHAR) $first $length
  TB_SPWR_DATA_CHECK RECEIVE_PACKET  (PATIENCE + length * PER_CHAR) $first $length
END

PROC packet_in first length
  IF WIRES_ONLY
    CALL offer_packet $first $length
    RETURN
  END
  TB_SPWR_DATA_CTRL TRANSMIT_PACKET (PATIENCE + length * PER_CHAR) $first $length
  UUT_DATA_CHECK    RECEIVE_PACKET  (PATIENCE + length * PER_CHAR) $first $length
END

PROC bytes_out characters
  IF WIRES_ONLY
    CALL offer_bytes $characters
    RETURN
  END
  UUT_DATA_CTRL      SEND   (3 * PATIENCE) $characters
  TB_SPWR_DATA_CHECK EXPECT (3 * PATIENCE) $characters
END

PROC bytes_in characters
  IF WIRES_ONLY
    CALL offer_bytes $characters
    RETURN
  END
  TB_SPWR_DATA_CTRL SEND   (3 * PATIENCE) $characters
  UUT_DATA_CHECK    EXPECT (3 * PATIENCE) $characters
END

-- Shows that the link works, in each direction that the host can use.
PROC exchange length
  IF WIRES_ONLY OR HAS(TX_WRITE)
    CALL packet_out 0x21 $length
  END
  IF WIRES_ONLY OR HAS(RX_READ)
    CALL packet_in 0xC4 $length
  END
  TB SYNC
END

-- The host is reading up to the last byte of an unfinished packet.
PROC release_last_byte
  IF HOLDS_LAST_BYTE
    TB_SPWR_DATA_CTRL SEND (1200 * PER_CHAR) EOP
    UUT_DATA_CHECK EXPECT $PATIENCE EOP
  END
END

-- Uses all the credit that the device grants while its host reads nothing, and returns the number of
-- N-Chars that took. `form` is "packets", of eight N-Chars each and numbered from 0, or "data", for
-- one unfinished packet of the pattern from 01.
PROC use_all_credit form
  LOCAL stored used fcts
  -- Whatever is tied to the core's read input may be emptying the buffer.
  REQUIRE HAS(RX_READ) ELSE the device file does not map RX_READ
  REPEAT 1200
    TB_WIRE_STATUS NCHARS_IN READ used
    TB_WIRE_STATUS FCTS READ fcts
    IF 8 * fcts == used
      TB WAIT $settle
      TB_WIRE_STATUS FCTS READ fcts
    END
    LOCAL credit = 8 * fcts - used
    IF credit == 0
      RETURN stored
    ELSE IF form == "packets"
      REPEAT (credit / 8) AS index
        TB_SPWR_DATA_CTRL TRANSMIT_PACKET $PATIENCE ((stored / 8 + index) % 256) 7
      END
    ELSE
      TB_SPWR_DATA_CTRL TRANSMIT_DATA $PATIENCE (PATTERN(1, stored)) $credit
    END
    TB_WIRE_STATUS NCHARS_IN VAL_BECOMES (56 * PER_CHAR) 0 (8 * fcts)
    LET stored = stored + credit
  END
  TB CHECK OFF the device stops granting credit while its host reads nothing
  RETURN stored
END

-- Reads back packets that use_all_credit sent.
PROC read_packets first count
  REPEAT $count AS index
    UUT_DATA_CHECK RECEIVE_PACKET $PATIENCE ((first + index) % 256) 7
  END
END

-- The buffer is full of such packets. Reads from the first until the device grants more credit, and
-- returns how many that took: one, or two if it keeps some room spare.
PROC free_some_credit
  LOCAL before after
  TB_WIRE_STATUS FCTS READ before
  REPEAT (2 - CODEC) AS index
    CALL read_packets $index 1
    UUT_DATA_CHECK SYNC
    TB WAIT (settle + 16 * CLOCK)
    TB_WIRE_STATUS FCTS READ after
    IF after > before
      RETURN index + 1
    END
  END
  TB CHECK OFF room in the receive buffer brings an FCT
  RETURN 1
END

-- The device has sent exactly this many in this connection, and sends no more.
PROC count_settles counter count
  TB_WIRE_STATUS $counter VAL_BECOMES (PATIENCE + count * PER_CHAR) 0 $count
  TB_WIRE_STATUS $counter VAL_ALWAYS_EQUALS $settle 0 $count
END

PROC time_code_out code
  UUT_TICK_CTRL      TIMECODEIN $code
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE $PATIENCE $code
  TB_SPWR_TICK_CHECK SYNC
  TB WAIT (2 * LAG)
END

-- Some cores tick only for the last count plus one, so cases count up from 1.
PROC time_code_in code
  UUT_TICK_CHECK    RECEIVE_TIMECODE $PATIENCE $code
  TB_SPWR_TICK_CTRL TIMECODEIN $code
  UUT_TICK_CHECK SYNC
  TB WAIT $LAG
END

-- Sends a code and returns whether the device ticks. A tick with another value is a failure.
PROC ticks_for code
  LOCAL asked done
  UUT_TICK_CHECK RECEIVE_TIMECODE (10 * PATIENCE) $code
  UUT_TICK_CHECK GET_LAST_RECEIVED_CMD_IDX asked
  TB_SPWR_TICK_CTRL TIMECODEIN $code
  TB WAIT (settle + 24 * peer_bit)
  UUT_TICK_CHECK GET_VVC_STATUS PREVIOUS_CMD_IDX done
  UUT_TICK_CHECK TERMINATE_ALL_COMMANDS
  UUT_TICK_CHECK SYNC
  RETURN done == asked
END

-- In Run, with the time at 0, where it is left. Returns whether the device drops codes of type 01, as a
-- node of Rev.1 does.
PROC filters_code_types
  IF CODES != "unknown" OR CODEC OR NOT RECEIVES_TIME OR NOT FLAG_BITS & 1
    RETURN CODES == "node"
  END
  LOCAL ticked = CALL ticks_for 0x41
  CALL ticks_for 0x00
  RETURN NOT ticked
END

-- Shows that ticks work, whatever count a core has been left with.
PROC ticks_work
  TB_SPWR_TICK_CTRL TIMECODEIN 00
  TB WAIT (settle + 16 * peer_bit)
  CALL time_code_in 1
END

-- Raises a port of the shipped codec for one rising edge of SYSCLK, whatever its flags say.
PROC pulse port
  UUT_PORT SYSCLK VAL_BECOMES $CLOCK 0 0
  UUT_PORT $port POKE 1
  UUT_PORT SYSCLK VAL_BECOMES $CLOCK 0 1
  UUT_PORT SYSCLK VAL_BECOMES $CLOCK 0 0
  UUT_PORT $port POKE 0
END
