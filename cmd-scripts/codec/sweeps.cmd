-- Beyond the matrix: each way of leaving Run, in every clock cycle of a packet.
INCLUDE lib/suite.cmd
INCLUDE lib/sweep.cmd
INDEPENDENT_CASES

TB REF X.SWEEP.DISC A disconnect at any moment costs only the packets that it cuts
TB CLAUSE 10.6.2 rev1:5.5.7.7.b rev1:5.5.8.1.a rev1:5.5.8.3.b rev1:5.5.8.4.a rev1:5.5.8.4.b
CALL sweep DISC 1

TB REF X.SWEEP.PARITY A parity error at any moment costs only the packets that it cuts
TB CLAUSE 10.6.2 rev1:5.5.7.7.b rev1:5.5.8.1.a rev1:5.5.8.3.b rev1:5.5.8.4.a rev1:5.5.8.4.b
CALL sweep PARITY 0

TB REF X.SWEEP.ESCAPE An escape error at any moment costs only the packets that it cuts
TB CLAUSE 10.6.2 rev1:5.5.7.7.b rev1:5.5.8.1.a rev1:5.5.8.3.b rev1:5.5.8.4.a rev1:5.5.8.4.b
CALL sweep ESCAPE 3

TB REF X.SWEEP.TXCREDIT An FCT too many at any moment costs only the packets that it cuts
TB CLAUSE 10.6.2 rev1:5.5.7.7.b rev1:5.5.8.1.a rev1:5.5.8.3.b rev1:5.5.8.4.a rev1:5.5.8.4.b
CALL sweep TXCREDIT 2

TB REF X.SWEEP.RXCREDIT An N-Char without credit at any moment costs only the packets that it cuts
TB CLAUSE 10.6.2 rev1:5.5.7.7.b rev1:5.5.8.1.a rev1:5.5.8.3.b rev1:5.5.8.4.a rev1:5.5.8.4.b
CALL sweep RXCREDIT 4

TB REF X.SWEEP.DISABLE LINK_DISABLE at any moment costs only the packets that it cuts
TB CLAUSE (10.6.2) rev1:5.5.7.7.b rev1:5.5.8.1.a rev1:5.5.8.3.b rev1:5.5.8.4.a rev1:5.5.8.4.b
REQUIRE HAS(LINK_DISABLE) ELSE the device file does not map LINK_DISABLE
CALL sweep DISABLE 5

TB REF X.SWEEP.RESET A reset at any moment of a packet leaves nothing behind
TB CLAUSE 8.5.2.2.a rev1:5.5.7.1.e
CALL sweep RESET 1

TB REF X.SWEEP.SPILL The packets behind a dropped tail survive, in whichever clock cycle the host writes them
TB CLAUSE 10.6.2 rev1:5.5.8.4.a rev1:5.5.8.4.b
-- Each connection gets credit for 16: seven for the packets behind, and nine for the one that is cut.
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect_with_fcts 2
CALL packet_out 0x01 6
TB SYNC
LET moments = CEIL((8 * peer_bit + 3 * LAG) / CLOCK) + 16
REPEAT (CEIL(2 * moments / STRIDE)) AS round
  LET number = round * STRIDE + CONFIG % STRIDE
  LET marker = "EOP"
  IF number >= moments
    LET marker = "EEP"
  END
  TB_SPWR_DATA_CHECK READ_THROUGH (3 * PATIENCE) 5A
  UUT_DATA_CTRL SEND $PATIENCE 01 02 03 04 05 06 07 08 09 0A 0B
  TB_WIRE_STATUS NCHARS VAL_BECOMES $PATIENCE 0 (16)
  TB_SPWR_CTRL IDLE_FOR (31 * peer_bit + 8 * CLOCK)
  TB_SPWR_CTRL INJECT ESC ESC
  TB WAIT (37 * peer_bit + number % moments * CLOCK)
  UUT_DATA_CTRL SEND (3 * PATIENCE) 0C 0D $marker B1 B2 EOP C1 EEP
  TB_SPWR_STATUS STATE VAL_BECOMES $PATIENCE 0 ErrorReset
  CALL rejoin 2
  UUT_DATA_CTRL SEND (3 * PATIENCE) 5A EOP
  TB_SPWR_DATA_CHECK JUDGE_RECOVERY found 9 9 14 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D $marker B1 B2 EOP C1 EEP 5A EOP
  TB CHECK (found == "OK") $found
  -- Another core may mark each error with an empty packet.
  UUT_DATA_CHECK READ_THROUGH (2 * LAG) 5A
END

TB REF X.SWEEP.TAIL A tail that is longer than the transmit FIFO is dropped whole, and the next packet is not
TB CLAUSE 10.6.2 rev1:5.5.8.4.a
CALL set_peer_rate $TOP_RECEIVE_RATE
CALL connect_with_fcts 1
UUT_DATA_CTRL TRANSMIT_PACKET (5000 * PER_CHAR) 01 (FLOOR(4200 / STRIDE) + 100)
UUT_DATA_CTRL TRANSMIT_PACKET (5000 * PER_CHAR) 21 100
TB_SPWR_DATA_CHECK RECEIVE_DATA (3 * PATIENCE) 01 8
TB_SPWR_DATA_CHECK EXPECT (3 * PATIENCE) EEP
TB_SPWR_DATA_CHECK RECEIVE_PACKET (5000 * PER_CHAR) 21 100
CALL count_settles NCHARS 8
CALL disconnect
TB_SPWR_CTRL WITHHOLD_FCTS OFF
