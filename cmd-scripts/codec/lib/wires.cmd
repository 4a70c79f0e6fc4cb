-- What stands in for the reset, the start inputs and the FIFOs when only the wires can be reached.
-- See docs/reference/link-tests.md.

-- What a packet to the device must begin with, and what a loop puts there when it sends one back.
LET HEADER = ""
IF DEFINED(PACKET_HEADER)
  LET HEADER = PACKET_HEADER
END
LET REPLY = HEADER
IF DEFINED(REPLY_HEADER)
  LET REPLY = REPLY_HEADER
END
-- How long the device may take from its reset until its link works.
LET BOOT = 1 ms
IF DEFINED(BOOT_TIME)
  LET BOOT = BOOT_TIME
END

-- How long to wait for something that the design does of its own accord.
LET WATCH = 500 us
IF DEFINED(WATCH_TIME)
  LET WATCH = WATCH_TIME
END

LET LOOPS = FALSE
LET TAKES_PACKETS = FALSE
IF WIRES_ONLY
  LET LOOPS = PACKETS == "loop"
  LET TAKES_PACKETS = LOOPS OR PACKETS == "sink"
END
LET by_hand = FALSE    -- `restart_link` has left the partner's state machine off

-- Puts the link into ErrorReset with a disconnect, and returns at about that moment with a silent
-- partner. The device has `time` in which to answer NULLs.
PROC restart_link time
  LOCAL starts edge gap
  TB_WIRE_STATUS STARTS READ starts
  -- From wherever it is, a link that hears nothing ends up in a new start.
  IF starts > 0
    TB_SPWR_CTRL MANUAL SILENT
    TB_WIRE_CHECK READ_STOP $PATIENCE edge gap
    TB_WIRE_STATUS STARTS READ starts
  END
  TB_SPWR_CTRL MANUAL NULLS
  TB_WIRE_STATUS STARTS VAL_BECOMES $time 0 (starts + 1) MSG "the link starts"
  -- By the end of its first NULL, the device has had one.
  TB WAIT (16 * START_BIT + LAG)
  TB_SPWR_CTRL INJECT NULL
  TB_SPWR_CTRL MANUAL SILENT
  TB_SPWR_CTRL SYNC
  TB WAIT 850 ns
  TB_SPWR_CTRL LINKRESET 1 ns
  TB_SPWR_CTRL MANUAL SILENT
  LET by_hand = TRUE
  LET origin = NOW
  LET bit = START_BIT
  TB_WIRE_STATUS STARTS READ starts
  LET starts_before = starts
END

-- Waits for the link to work, and finds out whether it starts without having heard a NULL.
PROC meet_device
  LOCAL starts
  CALL restart_link $BOOT
  LET booted = NOW
  TB WAIT (READY_MAX + START_DELAY + 3 us)
  TB_WIRE_STATUS STARTS READ starts
  LET SELF_STARTS = starts != starts_before
  LET AUTO_STARTS = NOT SELF_STARTS
  CALL restart_link $PATIENCE
END

-- Hands the partner back to its state machine. One that is full of a source's data could grant no credit.
PROC release_partner
  LOCAL state
  TB_SPWR_STATUS STATE READ state
  IF by_hand
    TB_SPWR_CTRL MANUAL OFF
    LET by_hand = FALSE
  END
  IF NOT TAKES_PACKETS AND state != 5
    TB_SPWR_CTRL LINKRESET 1 ns
  END
END

-- Whatever the device sends, each bit is an edge.
PROC time_a_bit
  TB WAIT (PROMPT_BITS * START_BIT)
  TB_WIRE_CHECK EDGE $PATIENCE
  LOCAL first_edge = NOW
  REPEAT 4
    TB_WIRE_CHECK EDGE $PATIENCE
  END
  RETURN (NOW - first_edge) / 4
END

-- One packet goes to a device that takes packets, and comes back from a loop.
PROC offer_packet first length
  IF TAKES_PACKETS
    TB_SPWR_DATA_CTRL TRANSMIT_PACKET (PATIENCE + length * PER_CHAR) $first $length $HEADER
  END
  IF LOOPS
    TB_SPWR_DATA_CHECK RECEIVE_PACKET (PATIENCE + 2 * length * PER_CHAR) $first $length $REPLY
  END
END

PROC offer_bytes characters
  IF TAKES_PACKETS
    TB_SPWR_DATA_CTRL SEND (3 * PATIENCE) $HEADER $characters
  END
  IF LOOPS
    TB_SPWR_DATA_CHECK EXPECT (3 * PATIENCE) $REPLY $characters AFTER_EMPTY
  END
END

-- Reads whatever a loop still has to send back.
PROC flush_loop
  IF LOOPS
    TB_SPWR_DATA_CHECK READ_THROUGH (2 * PATIENCE) 5A
    TB_SPWR_DATA_CTRL SEND $PATIENCE $HEADER 5A EOP
    TB SYNC
  END
END
