-- Beyond the matrix: sustained traffic, and an input that is less than ideal.
INCLUDE lib/suite.cmd
INDEPENDENT_CASES

TB REF X.RATE.TOP Both directions carry data at their top rates at once
TB CLAUSE (6.6.2)
TB CLAUSE rev1:5.4.10.3.c rev1:5.4.10.3.d
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
IF RATE_KNOWN
  CALL check_rate $run_rate "run rate"
END
LET length = MIN(600, FLOOR(6 us / bit))
LET began = NOW
CALL packet_out 0x01 $length
CALL packet_in  0x80 600
UUT_DATA_CHECK SYNC
LET rate_in = 6004 / (NOW - began)
TB SYNC
IF CODEC AND CLOCK <= 1 / 30 MHz AND bit <= peer_bit
  -- The FCTs for the other direction take 5%.
  TB MEASURE "N-Char bits in" $rate_in (TOP_RECEIVE_RATE * 0.9) $TOP_RECEIVE_RATE
  TB MEASURE "N-Char bits out" ((10 * length + 4) / (NOW - began)) (run_rate * 0.9) $run_rate
ELSE
  TB MEASURE "N-Char bits in" $rate_in
END
CALL never_dropped

TB REF X.NULL.DUPLEX No needless NULL goes out under full-duplex load
TB CLAUSE (8.3.n)
TB CLAUSE rev1:5.5.6.d
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
REQUIRE CODEC OR 10 * bit >= 4 * LAG AND 8 * bit >= peer_bit ELSE the host or the partner cannot keep up with the run rate
LET length = MIN(200, FLOOR(6 us / bit) + 20)
CALL packet_out 0x01 $length
CALL packet_in  0x80 (MIN(400, CEIL(length * bit / peer_bit)))
TB_WIRE_STATUS NCHARS VAL_BECOMES $PATIENCE 0 4
TB_WIRE_STATUS NULLS READ nulls
TB_WIRE_STATUS NCHARS VAL_BECOMES (length * PER_CHAR) 0 $length
TB_WIRE_STATUS NULLS VAL_NOW_EQUALS $nulls

TB REF X.BACKPRESSURE Packets pass both ways at once while both readers stall
TB CLAUSE (8.3)
REQUIRE HAS(RX_READ) ELSE the device file does not map RX_READ
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
REPEAT 6 AS round
  UUT_DATA_CTRL     TRANSMIT_PACKET 5 ms $round (3 + round * 5)
  TB_SPWR_DATA_CTRL TRANSMIT_PACKET 5 ms $round (3 + round * 15)
END
-- Long enough to fill the partner's FIFO.
TB_SPWR_STATUS RXFIFO_FULL VAL_BECOMES (70 * PER_CHAR) 0 1
CALL count_settles NCHARS 64
REPEAT 6 AS round
  TB_SPWR_DATA_CHECK RECEIVE_PACKET 5 ms $round (3 + round * 5)
  UUT_DATA_CHECK     RECEIVE_PACKET 5 ms $round (3 + round * 15)
  UUT_DATA_CHECK SYNC
  TB WAIT (RANDOM(1, 3000) * 1 ns)
END
CALL never_dropped

TB REF X.PACKETS.SHORT Packets of one byte pass back to back at the top rates
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
REPEAT 80 AS index
  CALL packet_in (index * 3) 1
  IF index * bit < 2 us
    CALL packet_out (255 - index) 1
  END
END
CALL never_dropped

TB REF X.TIME.LOAD Time-codes pass both ways in the middle of packets
TB CLAUSE (8.12)
TB CLAUSE rev1:5.5.7.7.a
REQUIRE SENDS_TIME AND RECEIVES_TIME ELSE the device file does not map the time-code ports
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
CALL packet_out 0x01 (MIN(150, FLOOR(3 us / bit)))
CALL packet_in  0x80 150
REPEAT 6 AS count
  CALL time_code_in (count + 1)
END
REPEAT 6 AS count
  CALL time_code_out (count + 7)
END
CALL never_dropped

TB REF X.SKEW Data survives skew between D and S
TB CLAUSE (6.6.4)
-- At half the top rate, so that no two edges come closer than the top rate puts them.
CALL connect
CALL set_peer_rate (TOP_RECEIVE_RATE / 2)
FOR wire IN WireOutD WireOutS
  TB WAIT 1 us
  TB_SPWR_CTRL SKEW $wire (peer_bit * 0.45)
  CALL packet_in 0x01 30
  TB SYNC
  TB_SPWR_CTRL SKEW $wire 0
END
CALL never_dropped

TB REF X.JITTER Data survives jitter on D and S
TB CLAUSE (6.6.4)
CALL connect
CALL set_peer_rate (TOP_RECEIVE_RATE / 2)
TB WAIT 1 us
TB_SPWR_CTRL JITTER (peer_bit * 0.45)
CALL packet_in 0x01 60
CALL never_dropped

TB REF X.RATE.NULLS Data survives a peer that idles slower than it sends
TB CLAUSE (6.6.3)
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
TB_SPWR_CTRL LINKCLOCK SLOW 2 Mb/s
REPEAT 3 AS round
  CALL packet_in $round 5
  TB SYNC
END
CALL never_dropped

TB REF X.CREDIT.BURST A burst of too many FCTs is a credit error, however slowly the device sends
TB CLAUSE (8.3.f)
TB CLAUSE rev1:5.5.4.j
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL set_run_rate 2 Mb/s
-- With the seven that are in order, these bring a count of four bits back to 0, 3 and 7.
FOR burst IN "FCT FCT FCT FCT FCT FCT FCT FCT FCT" \
             "FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT" \
             "FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT FCT"
  CALL connect_with_fcts 7
  CALL error_in_run TXCREDIT $burst
  TB_SPWR_CTRL SYNC
  CALL reset_both
END

TB REF X.RATE.SET The run rate follows each bit of TXRATE
TB CLAUSE (6.6.6) rev1:5.4.11.a rev1:5.7.4.a
REQUIRE CODEC OR DEFINED(TXRATE_BASE) AND HAS(TXRATE) ELSE the device file does not map TXRATE and give txrate_base
REQUIRE RATE_DIVIDED ELSE its run rate is fixed
CALL connect
FOR divider IN 1 2 4 8 16 32 0
  IF divider <= TOP_DIVIDER AND TOP_RUN_RATE / (divider + 1) >= 2 Mb/s
    CALL set_divider $divider
    TB WAIT (2 * LAG + PROMPT_BITS * (bit + 1 / run_rate))
    LET bit = 1 / run_rate
    CALL check_rate $run_rate "run rate"
  END
END
CALL exchange 2

TB REF X.PAIRS Each byte may open a packet and end one, with either marker
TB CLAUSE 7.2 7.6 rev1:5.4.2.a rev1:5.4.2.b
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect
REPEAT (CEIL(256 / STRIDE)) AS round
  LET byte = (round * STRIDE + CONFIG) % 256
  UUT_DATA_CTRL      SEND   (3 * PATIENCE) $byte EOP $byte $byte EEP
  TB_SPWR_DATA_CHECK EXPECT (3 * PATIENCE) $byte EOP $byte $byte EEP
  TB_SPWR_DATA_CTRL  SEND   (3 * PATIENCE) $byte EEP $byte $byte EOP
  UUT_DATA_CHECK     EXPECT (3 * PATIENCE) $byte EEP $byte $byte EOP
END
CALL never_dropped
