-- Moves one way of leaving Run clock by clock across a packet in each direction. The restart after one
-- trial is the start-up of the next.
--
-- `way` is DISC, PARITY, ESCAPE, TXCREDIT, RXCREDIT, DISABLE or RESET. The `host` is
--   idle     if it has written one whole packet, and reads all that comes;
--   busy     if more packets wait, and it writes and reads just as the link fails;
--   stalled  if it writes the end of its packet only when the link is back, and reads only while it is down.

-- A sweep takes all three hosts with both end markers if that needs no more trials than this.
LET SWEEP_TRIALS = 400

-- Like `connect`, for a link whose rate is already known. The partner may be told to send `fcts` itself.
PROC rejoin fcts
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 Run
  REPEAT $fcts
    TB_SPWR_CTRL INJECT FCT
  END
  IF HAS(STAT_RUNNING)
    UUT_STATUS STAT_RUNNING VAL_BECOMES (3 us + 4 * LAG) 0 1
  ELSE
    TB WAIT (2 us + 2 * LAG)
  END
END

-- Has the partner start an error at `moment`, behind some of "11 22 marker 33". Returns how many of those
-- then have their parity checked. `shape` goes round the places of the cut.
PROC send_error_at way moment marker shape
  IF way == "DISC"
    LOCAL bits = shape % 37
    TB_SPWR_CTRL IDLE_FOR (moment - bits * peer_bit - NOW)
    TB_SPWR_CTRL CUT ON AFTER $bits
    TB_SPWR_CTRL INJECT 11 22 $marker 33
    RETURN (bits >= 12) + (bits >= 22) + (bits >= 26) + (bits >= 36)
  END
  -- Two shapes in seven have NULLs before the error.
  LOCAL padded = shape % 7 >= 5
  LOCAL count = (shape % 7 - 3 * padded) * (way != "RXCREDIT")
  TB_SPWR_CTRL IDLE_FOR (moment - (10 * count - 6 * (count >= 3) + 16 * padded) * peer_bit - NOW)
  LOCAL place
  FOR character IN 0x11 0x22 $marker 0x33
    IF place < count
      TB_SPWR_CTRL INJECT $character
    END
    LET place = place + 1
  END
  IF padded
    TB_SPWR_CTRL INJECT NULL NULL
  END
  IF way == "PARITY"
    TB_SPWR_CTRL INJECT BAD NULL
    RETURN MAX(0, count - (NOT padded))
  ELSE IF way == "ESCAPE"
    TB_SPWR_CTRL INJECT ESC $marker
  ELSE IF way == "TXCREDIT"
    TB_SPWR_CTRL INJECT FCT FCT FCT FCT FCT FCT FCT
  ELSE
    TB_SPWR_CTRL INJECT 11
  END
  RETURN count
END

PROC judge_sent way host marker found
  IF way != "DISABLE"
    TB CHECK (found == "OK") sending, with the host $host "and" $marker ":" $found
  ELSE IF found != "OK"
    TB CHECK_RULE rev1:5.5.8.4.a OFF LINK_DISABLE drops just the tail of the packet being sent: $found
    IF NOT warned
      TB WARN after LINK_DISABLE in mid-packet, $found
    END
    LET warned = TRUE
  END
END

-- Two packets that run together reach the host as one that was never sent. So unlike a tail, that
-- is let pass only for a core that is held to 2008.
PROC judge_received way host marker found
  IF way != "DISABLE" OR EDITION != "2008"
    TB CHECK (found == "OK") receiving, with the host $host "and" $marker ":" $found
  ELSE IF found != "OK"
    TB CHECK_RULE rev1:5.5.8.4.a OFF LINK_DISABLE closes the packet being received: $found
    IF NOT warned
      TB WARN after LINK_DISABLE in mid-packet, $found
    END
    LET warned = TRUE
  END
END

-- From a NULL of the device's to the host's write: time for the partner to get in step.
PROC lead_time delay
  RETURN 8 * bit * CEIL((72 * peer_bit + delay) / (8 * bit))
END

-- The device is to stop `offset` after its host's write, which takes `delay` from the cause. Returns
-- how long it did take.
PROC trial way host marker offset delay shape
  LOCAL stored before after edge gap found least most
  IF way == "RXCREDIT"
    LET stored = CALL use_all_credit packets
    TB WAIT $settle
  ELSE IF host == "idle"
    UUT_DATA_CHECK READ_THROUGH (3 * PATIENCE) 5A
  END
  TB_SPWR_DATA_CHECK READ_THROUGH (3 * PATIENCE + stored * PER_CHAR) 5A
  CALL next_null
  TB_WIRE_STATUS NCHARS READ before
  LOCAL lead = CALL lead_time $delay
  LOCAL cause = NOW + lead + offset - delay
  UUT_DATA_CTRL INSERT_DELAY $lead
  IF host == "idle"
    UUT_DATA_CTRL SEND $PATIENCE A1 A2 $marker
  ELSE IF host == "busy"
    UUT_DATA_CTRL SEND (3 * PATIENCE) A1 A2 $marker B1 B2 B3 B4 B5 B6 EOP
  ELSE
    UUT_DATA_CTRL SEND $PATIENCE A1 A2
  END

  IF way == "DISABLE" OR way == "RESET"
    TB_SPWR_CTRL IDLE_FOR (lead - delay + 2 * LAG)
    TB_SPWR_CTRL INJECT 11 22 $marker
    LET least = MAX(0, MIN(3, FLOOR((offset - 4 * LAG) / (10 * peer_bit)) - 1))
    LET most = 3
  ELSE
    LET most = CALL send_error_at $way $cause $marker $shape
    -- A receiver's pipeline may lose the last character or two, unless NULLs have pushed them through.
    LET least = MAX(0, most - 2 * (way == "DISC") - (way != "DISC" AND shape % 7 < 5))
    -- The standard lets a core keep the N-Char that had no credit.
    LET most = most + (way == "RXCREDIT" AND NOT CODEC)
  END
  CALL wait_until $cause
  IF way == "RESET"
    TB_SPWR_CTRL       TERMINATE_ALL_COMMANDS
    UUT_DATA_CTRL      TERMINATE_ALL_COMMANDS
    UUT_DATA_CHECK     TERMINATE_ALL_COMMANDS
    TB_SPWR_DATA_CHECK TERMINATE_ALL_COMMANDS
    LOCAL run_bit = bit
    CALL reset_both
    LET bit = run_bit
    CALL rejoin 0
    CALL exchange 2
    RETURN 0 ns
  ELSE IF way == "DISABLE"
    UUT_CTRL LINK_DISABLE ON
  END
  IF host == "busy"
    CALL wait_until (cause + delay - LAG - 2 * bit)
    UUT_DATA_CTRL SEND (3 * PATIENCE) C1 C2 C3 C4 EEP D1 EOP
    IF way != "RXCREDIT"
      UUT_DATA_CHECK READ_THROUGH (3 * PATIENCE) 5A
    END
  END

  TB_WIRE_CHECK READ_STOP $PATIENCE edge gap
  TB CHECK (edge - cause <= DISCONNECT_MAX + 40 * peer_bit + 3 * LAG + (10 + PROMPT_BITS) * MAX(bit, START_BIT)) \
    the device stops (edge - cause) after the cause
  TB_WIRE_STATUS NCHARS READ after
  TB WAIT (6 * peer_bit + 200 ns)
  IF way == "DISC"
    TB_SPWR_CTRL CUT OFF
  ELSE IF way == "DISABLE"
    UUT_CTRL LINK_DISABLE OFF
  END
  IF host == "stalled" OR way == "RXCREDIT"
    TB WAIT 8 us
    CALL read_packets 0 (stored / 8)
    UUT_DATA_CHECK READ_THROUGH (3 * PATIENCE) 5A
  END
  CALL rejoin 0
  IF host == "stalled"
    UUT_DATA_CTRL SEND $PATIENCE A3 $marker
  END
  UUT_DATA_CTRL     SEND (3 * PATIENCE) 5A EOP
  TB_SPWR_DATA_CTRL SEND (3 * PATIENCE + stored * PER_CHAR) 5A EOP

  IF host == "idle"
    TB_SPWR_DATA_CHECK JUDGE_RECOVERY found 0 5 3 A1 A2 $marker 5A EOP
  ELSE IF host == "busy"
    -- A packet whose start was in the transmitter's pipeline counts as begun.
    TB_SPWR_DATA_CHECK JUDGE_RECOVERY found 0 19 (MIN(17, after - before + 5 + FLOOR(LAG / (5 * bit)))) \
      A1 A2 $marker B1 B2 B3 B4 B5 B6 EOP C1 C2 C3 C4 EEP D1 EOP 5A EOP
  ELSE
    TB_SPWR_DATA_CHECK JUDGE_RECOVERY found 0 6 4 A1 A2 A3 $marker 5A EOP
  END
  CALL judge_sent $way $host $marker $found
  UUT_DATA_CHECK JUDGE_RECOVERY found $least $most 6 11 22 $marker 33 44 EOP 5A EOP
  CALL judge_received $way $host $marker $found
  IF way == "RXCREDIT"
    -- With the last two, that is the whole of an FCT's credit.
    CALL packet_in 0x01 5
    TB SYNC
  END
  RETURN MAX(edge - cause, 0 ns)
END

-- Returns the time from a write to the end of a packet of two bytes on the wires.
PROC time_a_packet
  LOCAL before
  CALL next_null
  TB_WIRE_STATUS NCHARS READ before
  LOCAL written = NOW
  CALL packet_out 0x01 2
  TB_WIRE_STATUS NCHARS VAL_BECOMES $PATIENCE 0 (before + 3)
  LOCAL taken = NOW - written
  TB SYNC
  RETURN taken
END

-- `first` picks the host and the end marker to begin with, so that short sweeps together take them all.
PROC sweep way first
  LET warned = FALSE
  CALL set_peer_rate $TOP_RECEIVE_RATE
  CALL connect
  LOCAL stride = STRIDE
  IF way == "RXCREDIT"
    -- Each trial has to fill the buffer.
    LOCAL stored = CALL use_all_credit packets
    CALL read_packets 0 (stored / 8)
    TB SYNC
    IF NOT ALL_TRIALS
      LET stride = stride * CEIL(stored * peer_bit / 3 us)
    END
    CALL reset_both
    CALL connect
  END
  LOCAL delay = CALL trial $way idle EOP 0 ns 0 ns 0
  LOCAL span = CALL time_a_packet
  LET span = span + 4 * bit + LAG
  LOCAL step = MIN(CLOCK, 2 * bit)
  IF way == "DISABLE" OR way == "RESET"
    LET span = MAX(span, 40 * peer_bit + 4 * LAG)
    LET step = CLOCK
  END
  LOCAL moments = CEIL(span / step)
  LOCAL passes = 6
  IF NOT ALL_TRIALS
    LET passes = MAX(1, MIN(6, FLOOR(SWEEP_TRIALS / moments / (1 + 2 * (way == "RESET" OR way == "RXCREDIT")))))
  END
  LOCAL trials = CEIL(moments * passes / stride)
  TB MEASURE "clock cycles swept" $moments
  TB MEASURE "trials" $trials
  TB MEASURE "trials with --long" (6 * moments)
  REPEAT $trials AS round
    LOCAL number = round * stride + CONFIG % stride
    LOCAL pass = first + FLOOR(number / moments)
    LOCAL host = "idle"
    IF pass % 3 == 1
      LET host = "busy"
    ELSE IF pass % 3 == 2
      LET host = "stalled"
    END
    LOCAL marker = "EOP"
    IF pass % 2
      LET marker = "EEP"
    END
    CALL trial $way $host $marker (number % moments * step) $delay (round + CONFIG)
  END
END
