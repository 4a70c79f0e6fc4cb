-- What the suites of both DMA hosts share.

-- Long enough for any one step, if it gets `per_byte` more for each byte that it moves.
LET patience = 150 us
LET per_byte = 400 ns

-- Register accesses that are over before the script goes on.
PROC set register value
  APB WRITE $register $value
  APB SYNC
END

PROC is register value
  APB CHECK $register $value
  APB SYNC
END

PROC becomes register value
  APB POLL_UNTIL $register $value MAX_POLLS 0 TIMEOUT $patience
  APB SYNC
END

PROC partner_sends init length marker
  IF length > 0
    TB_SPWR_DATA_CTRL TRANSMIT_DATA (patience + length * per_byte) $init $length
  END
  TB_SPWR_DATA_CTRL SEND $patience $marker
END

PROC partner_gets init length marker
  IF length > 0
    TB_SPWR_DATA_CHECK RECEIVE_DATA (patience + length * per_byte) $init $length
  END
  TB_SPWR_DATA_CHECK EXPECT $patience $marker
END

PROC partner_gets_nothing
  TB_SPWR_DATA_CHECK EXPECT_NOTHING 5 us
  TB_SPWR_DATA_CHECK SYNC
END

-- The partner gets the start of a packet of `length` bytes, and then EEP.
PROC partner_gets_part init length
  TB_SPWR_DATA_CHECK READ_PACKET (patience + length * per_byte) $init got marker
  TB CHECK (marker == "EEP" AND got > 0 AND got < length) a cut packet: $got bytes and $marker
END

PROC partner_runs
  TB_SPWR_STATUS STATE VAL_BECOMES 60 us 0 Run
END

-- Takes the link down from the other end, and waits until it is back.
PROC bounce_link
  TB_SPWR_CTRL LINKDISABLE ON
  TB WAIT 3 us
  TB_SPWR_CTRL LINKDISABLE OFF
  CALL partner_runs
  TB WAIT 3 us
END

-- Sets `edge` to a random address at which a count carries into this bit, and `far` to a random
-- 8-byte aligned address that is nowhere near it.
PROC pick_edge bit
  LET edge = (RANDOM(0, 0xFFFF_FFFF) >> bit | 1) << bit
  LET far = (edge + RANDOM(0x100_0000, 0xFF00_0000)) & 0xFFFF_FFF8
END
