-- Packets and their end markers, as far as the design shows what it has made of them.
TB EACH_LINK
INCLUDE ../codec/lib/suite.cmd
INDEPENDENT_CASES

-- The link has failed once. What a loop sends back must be what the standard leaves of `sent`, of
-- which the last packet is "5A EOP" and is sent now. Up to `most` may come before the break, and
-- packets that begin among the first `at_risk` may be lost.
PROC judge_loop most at_risk sent
  LOCAL found
  TB_SPWR_CTRL WITHHOLD_FCTS OFF
  TB_SPWR_DATA_CHECK READ_THROUGH (4 * PATIENCE) 5A
  CALL connect
  TB_SPWR_DATA_CTRL SEND $PATIENCE $HEADER 5A EOP
  TB_SPWR_DATA_CHECK JUDGE_RECOVERY found 0 $most $at_risk $REPLY $sent $REPLY 5A EOP
  TB CHECK (found == "OK") what came back: $found
END

PROC empty_packet marker
  LOCAL returned
  REQUIRE TAKES_PACKETS ELSE it is not known to take packets
  CALL connect
  CALL offer_bytes "11 EOP"
  TB_SPWR_DATA_CTRL SEND $PATIENCE $marker
  TB SYNC
  CALL stays_up (4 * settle)
  IF LOOPS
    TB_SPWR_STATUS RXFIFO_RDY READ returned
    TB MEASURE "empty packets sent back" $returned
    IF returned
      TB_SPWR_DATA_CHECK EXPECT $PATIENCE $marker
    END
  END
  CALL offer_packet 0x22 2
  CALL never_dropped
END

TB REF L.PACKETS.SINK A sink takes packets of every length for as long as they come, and sends nothing
TB CLAUSE 8.3.l rev1:5.5.4.c
REQUIRE PACKETS == "sink" ELSE it is no sink
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
LET began = NOW
LET total = 0
FOR length IN 1 2 7 8 9 55 56 57 200
  CALL offer_packet $length $length
  LET total = total + LENGTH(HEADER) + length + 1
END
TB_WIRE_STATUS NCHARS_IN VAL_BECOMES (total * PER_CHAR) 0 $total
TB MEASURE "N-Char bits in" (10 * total / (NOW - began))
CALL never_dropped
TB_WIRE_STATUS NCHARS VAL_NOW_EQUALS 0

TB REF L.PACKETS.LOOP A loop sends back packets of every length, and every byte value, at each rate
TB CLAUSE 7.2 6.6.3 rev1:5.4.3.1.c rev1:5.4.10.4.a
REQUIRE LOOPS ELSE it does not send packets back
CALL connect
FOR rate IN (MIN(3 Mb/s, TOP_RECEIVE_RATE)) $TOP_RECEIVE_RATE
  CALL set_peer_rate $rate
  FOR length IN 1 2 7 8 9
    CALL offer_packet $length $length
  END
  TB SYNC
END
LET began = NOW
REPEAT 8 AS part
  CALL offer_packet (PATTERN(1, 32 * part)) 32
END
TB SYNC
TB MEASURE "data bits round the loop" (2560 / (NOW - began))
CALL never_dropped

TB REF L.PACKETS.SOURCE A source sends whole packets, and goes on after it has been held back
TB CLAUSE (8.3.d) (rev1:5.5.4.e)
REQUIRE PACKETS == "source" ELSE it is no source
CALL connect
REPEAT 4 AS round
  TB_SPWR_DATA_CHECK RECEIVE (2 * WATCH) INTO packet
  LET length = LENGTH(packet) - 1
  TB MEASURE "bytes in a packet" $length
  -- The first may have been broken by the restarts that begin each test.
  TB CHECK (round == 0 OR ITEM(packet, length) == 0x100) the packet ends in EOP
  TB WAIT ((round == 1) * 70 * 10 * bit)
END
CALL never_dropped

TB REF L.MARKER.EMPTY.a An empty packet that ends in EOP is swallowed or sent back, and does no harm
TB CLAUSE 8.9.3
CALL empty_packet EOP

TB REF L.MARKER.EMPTY.b An empty packet that ends in EEP is swallowed or sent back, and does no harm
TB CLAUSE 8.9.3
CALL empty_packet EEP

TB REF L.MARKER.EEP A packet that ends in EEP does no harm, and never comes back as a good one
TB CLAUSE 7.3.a rev1:5.4.3.2.e
REQUIRE TAKES_PACKETS ELSE it is not known to take packets
CALL connect
TB_SPWR_DATA_CTRL SEND $PATIENCE $HEADER 11 22 EEP $HEADER 5A EOP
IF LOOPS
  TB_SPWR_DATA_CHECK RECEIVE (3 * PATIENCE) INTO packet
  -- A design may drop such a packet whole.
  IF ITEM(packet, LENGTH(packet) - 2) != 0x5A
    TB CHECK (ITEM(packet, LENGTH(packet) - 1) == 0x101) the packet comes back with its EEP: $packet
    TB_SPWR_DATA_CHECK EXPECT (3 * PATIENCE) $REPLY 5A EOP
  ELSE
    TB CHECK (LENGTH(packet) == LENGTH(REPLY) + 2) the next packet comes back alone: $packet
  END
END
CALL never_dropped

TB REF L.BREAK.IN A link error closes the packet that is coming in, and the next one is whole
TB CLAUSE 10.6.2 rev1:5.5.8.4.a
REQUIRE LOOPS ELSE it does not send packets back
CALL connect
TB_SPWR_DATA_CTRL SEND $PATIENCE $HEADER 11 22 33
TB SYNC
TB WAIT (4 * settle + LENGTH(HEADER) * PER_CHAR)
CALL disconnect
-- The partner drops the rest of its packet.
TB_SPWR_DATA_CTRL SEND $PATIENCE 44 EOP
CALL judge_loop (LENGTH(REPLY) + 3) 1 "11 22 33 44 EOP"

TB REF L.BREAK.OUT A link error drops the rest of the packet that is going out
TB CLAUSE 10.6.2 rev1:5.5.8.4.a
REQUIRE LOOPS ELSE it does not send packets back
LET fcts = CEIL((LENGTH(REPLY) + 1) / 8)
CALL connect_with_fcts $fcts
TB_SPWR_DATA_CTRL SEND $PATIENCE $HEADER 01 02 03 04 05 06 07 08 09 0A 0B 0C EOP
CALL count_settles NCHARS (8 * fcts)
TB WAIT (16 * 10 * peer_bit)
CALL disconnect
CALL judge_loop (8 * fcts) 1 "01 02 03 04 05 06 07 08 09 0A 0B 0C EOP"

TB REF L.BREAK.PARITY A byte whose parity is bad never comes back
TB CLAUSE 8.2.1 rev1:5.4.2.c
REQUIRE LOOPS ELSE it does not send packets back
-- With its credit used up, the device has to keep what it receives until the link is back.
LET fcts = CEIL((LENGTH(REPLY) + 2) / 8)
CALL connect_with_fcts $fcts
CALL offer_packet 0x01 (8 * fcts - 1 - LENGTH(REPLY))
TB_SPWR_DATA_CTRL SEND $PATIENCE $HEADER 11 22
TB SYNC
TB WAIT (settle + (LENGTH(HEADER) + 2) * 10 * peer_bit)
CALL error_in_run PARITY "33 BAD NULL"
TB_SPWR_DATA_CTRL SEND $PATIENCE 44 EOP
CALL judge_loop (LENGTH(REPLY) + 2) 1 "11 22 44 EOP"
