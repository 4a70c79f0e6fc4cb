TB REF replay One side of a capture, with its timing
LET origin = NOW
IF HAS(AUTO_START)
  UUT_CTRL AUTO_START ON
END

-- Waits until that long after the link last came up.
PROC at time
  TB WAIT (MAX(0 ns, origin + time - NOW))
END

PROC connect
  TB_SPWR_CTRL LINKSTART ON
  TB_SPWR_CTRL SYNC
  TB_SPWR_STATUS STATE VAL_BECOMES 1 ms 0 Run
  LET origin = NOW
END

-- A codec's host must get what the partner sends. `begins` is 1 at the start of a packet.
PROC send begins characters
  TB_SPWR_DATA_CTRL SEND 10 ms $characters
  IF HAS(RX_DATA) AND begins
    UUT_DATA_CHECK EXPECT 10 ms $characters AFTER_EMPTY
  ELSE IF HAS(RX_DATA)
    UUT_DATA_CHECK EXPECT 10 ms $characters
  END
END

-- The device must send what the other side did. A codec is given it by its host.
PROC receive begins characters
  IF HAS(TX_DATA)
    UUT_DATA_CTRL SEND 10 ms $characters
  END
  IF begins
    TB_SPWR_DATA_CHECK EXPECT 10 ms $characters AFTER_EMPTY
  ELSE
    TB_SPWR_DATA_CHECK EXPECT 10 ms $characters
  END
END

-- `is_cut` is 1 if a packet was under way, which a codec must then close.
PROC disconnect is_cut
  TB_SPWR_CTRL LINKSTART OFF
  TB_SPWR_CTRL LINKRESET 100 ns
  IF HAS(RX_DATA) AND is_cut
    UUT_DATA_CHECK EXPECT 10 ms EEP
  END
END

