-- Starting, stopping, pacing and watching single ports.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
CALL need_registers

TB REF R.PORT.1 A port waits to hear its peer, unless it is told to start
TB CLAUSE rev1:5.6.9.b
CALL need_extensions
TB_SPWR_CTRL[$a] LINKAUTO ON
TB_WIRE_CHECK[$a] SILENT 30 us
UUT_CTRL LINK_START ON
TB_WIRE_CHECK[$a] BIT_RATE 5 us 9.9 Mb/s 10.1 Mb/s BITS 8
CALL running $a
IF LINKS > 1
  -- With no answer a port sends for 12.8 us, and rests for 19.2 us: the timers have the right base.
  TB_WIRE_CHECK[$d] STARTS_BETWEEN 0 40 us
  TB_WIRE_CHECK[$d] STARTS_BETWEEN 31.5 us 32.7 us
END

TB REF R.PORT.2 A port can be disabled and enabled, and its status follows
TB CLAUSE rev1:5.6.9.b
CALL need_links 4
CALL start
FOR port IN $a $b $c
  CALL check_byte (PORT_STATUS + port) 1
  CALL write_byte (CONTROL + port) 1
  TB_SPWR_STATUS[$port] STATE VAL_BECOMES 5 us 0 ErrorReset
  CALL check_byte (PORT_STATUS + port) 0
END
TB_SPWR_STATUS[$a] STATE VAL_ALWAYS_NOT_EQUALS 40 us 0 Run
CALL write_word $CONTROL 0
CALL write_byte (CONTROL + c) 0
FOR port IN $a $b $c
  CALL bring_up $port
  CALL send_to $d $port "01 EOP"
  CALL expect $port "01 EOP"
END

TB REF R.PORT.3 A prescaler divides its own port's rate
TB CLAUSE rev1:5.4.10.4.b rev1:5.6.9.b
CALL need_extensions
CALL start
REPEAT (MIN(LINKS, 4)) AS i
  CALL write_byte (PRESCALERS + i + 1) (1 << i)
END
REPEAT (MIN(LINKS, 4)) AS i
  LET expected = LinkClockMHz * 1 Mb/s / ((1 << i) + 1)
  TB_WIRE_CHECK[(i + 1)] BIT_RATE 20 us (0.99 * expected) (1.01 * expected)
END

TB REF R.PORT.4 The status shows each kind of error received, until it is read
TB CLAUSE rev1:5.7.2.d
CALL need_extensions
CALL need_links 4
CALL start
-- Each round gives three ports three different errors.
REPEAT 4 AS round
  REPEAT 3 AS i
    LET port = 1 + i + (i == 2) * (c - 3)
    LET kind = (round + i) % 4
    IF kind == 0
      TB_SPWR_CTRL[$port] INJECT ESC ESC
    ELSE IF kind == 1
      TB_SPWR_CTRL[$port] INJECT ESC EOP
    ELSE IF kind == 2
      TB_SPWR_CTRL[$port] INJECT ESC EEP
    ELSE
      TB_SPWR_CTRL[$port] INJECT BAD NULL
    END
  END
  TB WAIT 5 us
  -- Other reads of the same bytes and words clear nothing.
  CALL check_word $CONTROL 0
  CALL check_byte $PORT_STATUS 1
  TB_RMAP[$d] READ $patience (PORT_STATUS + 4 * (FLOOR(c / 4) ^ 1)) 4
  CALL start
  REPEAT 3 AS i
    LET port = 1 + i + (i == 2) * (c - 3)
    CALL check_byte (PORT_STATUS + port) (1 | 2 << (round + i) % 4)
    CALL check_byte (PORT_STATUS + port) 1
  END
END
CALL take_down $a
TB_SPWR_CTRL[$b] INJECT FCT FCT FCT FCT FCT FCT FCT FCT
TB WAIT 3 us
CALL check_counter $a $LINK_ERRORS 5
CALL check_counter $b $LINK_ERRORS 5
CALL check_counter $c $LINK_ERRORS 4
CALL check_counter $d $LINK_ERRORS 0

TB REF R.PORT.5 A port sends the error that it is asked for, once
CALL need_extensions
CALL need_links 4
CALL start
FOR port IN $a $b $c
  TB_SPWR_CTRL[$port] MONITOR PARITY OFF
  TB_SPWR_CTRL[$port] MONITOR STATE OFF
  FOR kind IN 4 8
    CALL write_byte (CONTROL + port) (kind << 2 | 2)
    CALL write_byte (CONTROL + port) 0
  END
  TB_SPWR_STATUS[$port] STATE VAL_NOW_EQUALS Run
END
REPEAT 4 AS round
  REPEAT 3 AS i
    LET port = 1 + i + (i == 2) * (c - 3)
    LET kind = (round + i) % 4
    CALL write_byte (CONTROL + port) (kind << 2)
    IF kind == 0
      TB_SPWR_STATUS[$port] PARITY_ERR VAL_BECOMES 10 us 0 1 &
    ELSE
      TB_SPWR_STATUS[$port] ESCAPE_ERR VAL_BECOMES 10 us 0 1 &
    END
    CALL write_byte (CONTROL + port) (kind << 2 | 2)
    TB SYNC
  END
  CALL start
  FOR port IN $a $b $c
    CALL send_to $d $port "01 EOP"
    CALL expect $port "01 EOP"
  END
END
