-- What the steps of `spwsim explore` share on both DMA hosts.

-- A scenario may slow the link to 2 Mb/s.
LET patience = 2 ms

PROC pause nanoseconds
  TB WAIT (nanoseconds * 1 ns)
END

-- Breaks the link from the other end, and waits until it is back.
PROC break_link
  TB_SPWR_CTRL INJECT BAD NULL
  TB_SPWR_STATUS STATE VAL_BECOMES 50 us 0 ErrorReset
  CALL partner_runs
  TB WAIT 8 us
END

-- Starts a packet from the partner, and waits until the host surely has its first byte.
PROC partner_begins init length
  TB_SPWR_DATA_CTRL SEND $patience $init
  TB WAIT 20 us
  CALL partner_sends (PATTERN(init, 1)) (length - 1) EOP
END

-- Waits until the partner has the first byte of a packet.
PROC partner_gets_first init
  TB_SPWR_DATA_CHECK EXPECT $patience $init
  TB_SPWR_DATA_CHECK SYNC
END

-- The partner gets the rest of that packet, or a part of it and EEP.
PROC partner_gets_rest init length
  TB_SPWR_DATA_CHECK READ_PACKET (20 * patience) (PATTERN(init, 1)) got ending
  TB CHECK (got < length AND (ending == "EEP" OR got + 1 == length)) $got more bytes and $ending
END

-- A packet was recalled, so the partner may get none of it, or a part and EEP, or all of it. One
-- that starts alike but is a byte longer has been sent after it, and must be whole.
PROC partner_gets_after_recall init length
  TB_SPWR_DATA_CHECK READ_PACKET (20 * patience) $init got ending
  IF got > length
    TB CHECK (got == length + 1 AND ending == "EOP") the next packet has $got bytes and $ending
  ELSE
    TB CHECK (ending == "EEP" OR got == length) the recalled packet has $got bytes and $ending
    CALL partner_gets $init (length + 1) EOP
  END
END
