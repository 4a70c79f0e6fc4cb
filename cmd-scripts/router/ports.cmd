-- Starting, stopping, pacing and watching single ports.
INDEPENDENT_CASES
INCLUDE lib/common.cmd

PROC shows_running port state
  IF own_map
    CALL check_byte (PORT_STATUS + port) $state
  END
  IF own_map OR PROVIDED(read_running)
    LOCAL shown = CALL read_running $port
    TB CHECK ((shown != 0) == state) the status of port $port says whether its link runs
  END
END

TB REF R.PORT.1 A port waits to hear its peer, unless it is told to start
TB CLAUSE rev1:5.6.9.b
CALL need_registers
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
CALL need_set_disabled
CALL need_links 4
CALL start
FOR port IN $a $b $c
  CALL shows_running $port 1
  CALL set_disabled $port 1
  IF own_map
    TB_SPWR_STATUS[$port] STATE VAL_BECOMES 5 us 0 ErrorReset
  ELSE
    TB WAIT 5 us
    TB_SPWR_STATUS[$port] STATE VAL_NOT_EQUALS Run
  END
  CALL shows_running $port 0
END
TB_SPWR_STATUS[$a] STATE VAL_ALWAYS_NOT_EQUALS 40 us 0 Run
IF own_map
  CALL write_word $CONTROL 0
END
FOR port IN $a $b $c
  IF NOT own_map OR port == c
    CALL set_disabled $port 0
  END
END
FOR port IN $a $b $c
  CALL bring_up $port
  CALL send_to $d $port "01 EOP"
  CALL expect $port "01 EOP"
END

TB REF R.PORT.3 Each port sends at a rate of its own
TB CLAUSE rev1:5.4.10.4.b rev1:5.6.9.b
CALL need_set_rate
CALL start
LET fastest = 20 Mb/s
IF extensions
  LET fastest = LinkClockMHz * 1 Mb/s
END
-- All are set first, so that a setting which reaches another port shows.
LET rates = 0
REPEAT (MIN(LINKS, 4)) AS i
  LET expected = CALL set_rate (i + 1) (fastest / ((1 << i) + 1))
  LET rates = rates | FLOOR(expected / 1 kb/s) << (24 * i)
END
REPEAT (MIN(LINKS, 4)) AS i
  LET expected = (rates >> (24 * i) & 0xFFFFFF) * 1 kb/s
  TB_WIRE_CHECK[(i + 1)] BIT_RATE 20 us (0.99 * expected) (1.01 * expected)
END

TB REF R.PORT.4 The status shows each kind of error received, until it is read
TB CLAUSE rev1:5.7.2.d
CALL need_registers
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
CALL need_registers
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

TB REF R.PORT.6 The status of each port follows its link
TB CLAUSE rev1:5.6.9.b
CALL need_read_running
CALL need_links 4
CALL start
FOR lost IN $a $b $c
  CALL take_down $lost
  FOR port IN $a $b $c
    CALL shows_running $port (port != lost)
  END
  CALL bring_up $lost
END

TB REF R.PORT.7 Each kind of link error is recorded, at its own port
TB CLAUSE rev1:5.7.2.d
CALL need_read_link_errors
CALL need_links 4
CALL start
FOR port IN $a $b $c
  -- This read also clears a status that reading clears.
  CALL read_link_errors $port
  LET before = CALL read_link_errors $port
  IF port == a
    TB_SPWR_CTRL[$port] INJECT BAD NULL
  ELSE IF port == b
    TB_SPWR_CTRL[$port] INJECT ESC EOP
  ELSE
    CALL take_down $port
  END
  TB WAIT 5 us
  CALL bring_up $port
  LET after = CALL read_link_errors $port
  TB CHECK (before == 0 AND after != 0) port $port shows $before before its first error, and $after after it
END
