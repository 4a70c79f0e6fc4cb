-- The steps of `spwsim explore`.
LET patience = 10 ms
-- A scenario may slow the link to 2 Mb/s, and the bridge's bytes then come far apart.
UART_RX CONFIGURE timeout 500 us

-- Sets `framed` to pattern bytes as they travel on the UART.
PROC frame init length
  REPEAT $length AS n
    LET byte = PATTERN(init, n)
    IF byte == 0xC0 OR byte == 0xDB
      TB BUFFER_PUT 1 DB (0xDC + (byte == 0xDB))
    ELSE
      TB BUFFER_PUT 1 $byte
    END
  END
  TB BUFFER_GET 1 framed
END

-- The host ends its packet well, with an error end, with an unknown escape or with a broken frame.
PROC to_link init length ending
  CALL frame $init $length
  UART_TX TRANSMIT $framed
  IF ending == "EEP"
    UART_TX TRANSMIT DB DE
  ELSE IF ending == "ESCAPE"
    UART_TX TRANSMIT DB 55 66
  ELSE IF ending == "BROKEN"
    UART_TX TRANSMIT $init STOP_BIT_ERROR
  END
  UART_TX TRANSMIT C0
  TB_SPWR_DATA_CHECK RECEIVE_DATA $patience $init $length
  IF ending == "EOP"
    TB_SPWR_DATA_CHECK EXPECT $patience EOP
  ELSE
    TB_SPWR_DATA_CHECK EXPECT $patience EEP
  END
END

PROC to_host init length ending
  CALL frame $init $length
  UART_RX EXPECT $framed
  IF ending == "EEP"
    UART_RX EXPECT DB DE
  END
  UART_RX EXPECT C0
  TB_SPWR_DATA_CTRL TRANSMIT_DATA $patience $init $length
  TB_SPWR_DATA_CTRL SEND $patience $ending
END

PROC duplex init out in out_ending in_ending
  CALL to_link $init $out $out_ending
  CALL to_host (init ^ 0xFF) $in $in_ending
END

-- The partner does not read until the host has sent all, so the FIFO may overrun.
PROC overruns init length
  CALL frame $init $length
  UART_TX TRANSMIT $framed C0
  UART_TX SYNC
  TB_SPWR_DATA_CHECK READ_PACKET $patience $init got ending
  TB CHECK (got >= MIN(length, 64) AND got <= length AND (ending == "EEP" OR got == length)) $got bytes and $ending
END

-- The link breaks while the host is sending.
PROC loses_link init length delay
  CALL frame $init $length
  UART_TX TRANSMIT $framed C0
  TB_SPWR_DATA_CHECK EXPECT $patience $init
  TB_SPWR_DATA_CHECK SYNC
  TB WAIT (delay * 1 ns)
  TB_SPWR_CTRL INJECT BAD NULL
  TB_SPWR_STATUS STATE VAL_BECOMES 50 us 0 ErrorReset
  TB_SPWR_DATA_CHECK READ_PACKET $patience (PATTERN(init, 1)) got ending
  TB CHECK (got < length AND (ending == "EEP" OR got + 1 == length)) $got more bytes and $ending
  TB_SPWR_STATUS STATE VAL_BECOMES 60 us 0 Run
  TB WAIT 8 us
END

-- The host's baud rate is off by up to two per cent.
PROC drifts thousandths
  UART CONFIGURE bit_time (BaudRate * thousandths / 1_000_000_000 * 1 Mb/s)
END
