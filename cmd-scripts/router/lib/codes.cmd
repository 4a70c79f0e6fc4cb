-- What the scripts about broadcast codes share.

-- Sends a code, which must come out of the ports in `mask` and no others.
PROC relay port code mask
  TB_SPWR_TICK_CTRL[$port] TIMECODEIN $code
  REPEAT $LINKS AS i
    IF (mask >> (i + 1)) & 1
      TB_SPWR_TICK_CHECK[(i + 1)] RECEIVE_TIMECODE $moment $code
    END
    TB_SPWR_TICK_CHECK[(i + 1)] EXPECT_NOTHING (moment / 4)
  END
  TB SYNC
END
PROC relayed port code
  CALL relay $port $code (every_port ^ (1 << port))
END
PROC dropped port code
  CALL relay $port $code 0
END
