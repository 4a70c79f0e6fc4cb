-- Registers, the link, time-codes and interrupts. Numbers stand for the published map here, so that
-- a wrong register model fails.
INDEPENDENT_CASES
INCLUDE driver.inc

PROC at_reset_values
  APB CHECK 0x00 0 MASK FFFF1FFF
  FOR address IN 0x04 0x08 0x0C 0x10 0x14 0x18 0x1C 0x20 0x24 0x30 0x34 0x38 0x40 0x80
    CALL is $address 0
  END
  CALL is 0x28 0xFF_00FF
  CALL is 0x2C 0x1_FFFF
  CALL is 0x3C (GatedClock << 16)
  UUT_PORT irq_nominal_o VAL_NOW_EQUALS 0
  UUT_PORT irq_error_o VAL_NOW_EQUALS 0
END

TB REF LIST.REG.1 Reset values, and every bit that can be written
CALL is 0x00 0
FOR address IN 0x04 0x08 0x3C 0x40 0x80
  CALL set $address 0xFFFF_FFFF
END
CALL at_reset_values
REPEAT 32 AS bit
  LET one = 1 << bit
  APB WRITE 0x00 (one & 0xFFFF_FBFC)
  APB CHECK 0x00 (one & 0xFFFF_0B60) MASK FFFF1FFF
  REPEAT 6 AS n
    APB WRITE (0x0C + 4 * n) (1 << ((bit + n) % 32))
  END
  REPEAT 6 AS n
    APB CHECK (0x0C + 4 * n) ((1 << ((bit + n) % 32)) & 0xFFFF_FFFC)
  END
  APB WRITE 0x28 $one
  APB WRITE 0x2C $one
  APB WRITE 0x38 $one
  APB CHECK 0x28 (one & 0xFF_FFFF)
  APB CHECK 0x2C (one & 0x1_FFFF)
  CALL is 0x38 (one & 0xFF00)
END
CALL set 0x00 0xFFFF_0F63
FOR address IN 0x0C 0x10 0x14 0x18 0x1C 0x20 0x34 0x38
  CALL set $address 0xFFFF_FFFF
END
UUT_CTRL RST 200 ns
TB WAIT 100 ns
CALL at_reset_values

TB REF LIST.REG.2 Each interrupt can be set, masked and cleared, and drives its own line
REPEAT 17 AS bit
  LET one = 1 << bit
  CALL set 0x2C (one ^ 0x1FFFF)
  CALL set 0x34 $one
  CALL set 0x30 $one
  CALL is 0x04 $one
  UUT_PORT irq_nominal_o VAL_NOW_EQUALS 0
  UUT_PORT irq_error_o VAL_NOW_EQUALS 0
  CALL set 0x2C $one
  TB WAIT 50 ns
  UUT_PORT irq_nominal_o VAL_NOW_EQUALS (bit > 10)
  UUT_PORT irq_error_o VAL_NOW_EQUALS (bit <= 10)
  CALL set 0x30 (one ^ 0x1FFFF)
  CALL is 0x04 0
END

TB REF LIST.REG.3 A written 0 takes an area back only in test mode, which needs the bit and the pin
CALL lay_out 1 64 64
CALL lay_out 2 64 64
CALL set 0x00 0x03
CALL set 0x00 0x20
CALL set 0x00 0x20
CALL set 0x00 0x00
UUT_PORT test_i POKE 1
CALL set 0x00 0x00
APB CHECK 0x00 07 MASK 3F
CALL set 0x00 0x20
APB CHECK 0x00 27 MASK 3F
CALL set 0x00 0x22
TB WAIT 200 ns
APB CHECK 0x00 2A MASK 3F
CALL set 0x00 0x20
TB WAIT 200 ns
APB CHECK 0x00 20 MASK 3F

TB REF LIST.REG.4 Registers hold any value, and nothing but a write to its own address changes one
PROC hold_what_was_written
  FOR address IN 0x0C 0x10 0x14 0x18 0x1C 0x20 0x28 0x2C 0x38
    AHB_MEMORY[rx] READ $address value
    CALL is $address $value
  END
  CALL is 0x04 $pending
  APB CHECK 0x00 $management MASK FFFF1FFF
  APB INSERT_DELAY 1
  APB CHECK 0x00 $management MASK FFFF1FFF
END
PROC write_any address bits
  LET value = RANDOM(0, 0xFFFF_FFFF)
  AHB_MEMORY[rx] WRITE $address (value & bits)
  CALL set $address $value
END
REPEAT 12 AS round
  LET pending = RANDOM(0, 0x1FFFF)
  LET management = RANDOM(0, 0xFFFF_FFFF) & 0xFFFF_0B60
  CALL set 0x30 0
  CALL set 0x34 $pending
  CALL set 0x00 $management
  FOR address IN 0x0C 0x10 0x14 0x18 0x1C 0x20
    CALL write_any $address 0xFFFF_FFFC
  END
  CALL write_any 0x28 0xFF_FFFF
  CALL write_any 0x2C 0x1_FFFF
  CALL write_any 0x38 0xFF00
  IF round < 2
    CALL write_elsewhere 16 (round * 0xFFFF_FFFF)
    REPEAT 16 AS word
      CALL almost_write (4 * word) (round * 0xFFFF_FFFF)
    END
    FOR address IN 0x04 0x08 0x3C
      CALL set $address (round * 0xFFFF_FFFF)
    END
  END
  CALL hold_what_was_written
END

TB REF LIST.REG.5 An event in the cycle of a clear is not lost
CALL link_up
CALL force_apb 1 1 1 0x30 0
UUT_PORT irq_nominal_o VAL_BECOMES 2 us 0 1 &
TB_SPWR_TICK_CTRL TIMECODEIN 01
TB SYNC
UUT_PORT irq_error_o VAL_BECOMES 2 us 0 1 &
TB_SPWR_CTRL INJECT ESC ESC

TB REF LIST.LINK.1 The states, the start rate, and timers that follow RESET_TIME
CALL set_clocks
FOR state IN 1 2
  APB POLL_UNTIL 0x00 (state << 13) MASK E000 MAX_POLLS 0 TIMEOUT 20 us
END
CALL set 0x00 ((start_divider << 24) | 0x400)
CALL becomes MANAGEMENT.STATE 3
TB_WIRE_CHECK BIT_RATE 5 us 9.9 Mb/s 10.1 Mb/s
FOR scale IN 1 2 9
  CALL becomes MANAGEMENT.STATE 0
  CALL set CLOCK_COUNTS.RESET_TIME (FLOOR(scale * 6.4 us / SYSCLK_PERIOD))
  CALL becomes MANAGEMENT.STATE 1
  LET began = NOW
  CALL becomes MANAGEMENT.STATE 3
  TB MEASURE ErrorWait (NOW - began) (scale * 12.6 us) (scale * 13 us)
END
CALL set CLOCK_COUNTS.RESET_TIME (FLOOR(6.4 us / SYSCLK_PERIOD))
TB_SPWR_CTRL LINKAUTO ON
CALL becomes MANAGEMENT.STATE 4
CALL becomes MANAGEMENT.STATE 5

TB REF LIST.LINK.2 A NULL interrupts while the link is not enabled; autostart answers it; disable overrides
CALL set_clocks
TB_SPWR_CTRL LINKSTART ON
TB_WIRE_CHECK SILENT 25 us
CALL raised $GOT_NULL
CALL is 0x04 0
CALL set 0x00 ((start_divider << 24) | 0x300)
CALL becomes MANAGEMENT.STATE 5
CALL bounce_link
CALL raised 0x4
CALL set 0x00 ((start_divider << 24) | 0xF00)
CALL becomes MANAGEMENT.STATE 0
CALL is 0x04 0
TB WAIT 2 us
TB_WIRE_CHECK SILENT 30 us
CALL is INTERRUPTS.GOT_NULL 1

TB REF LIST.LINK.3 The rate in Run
CALL link_up
TB WAIT 2 us
TB_WIRE_CHECK BIT_RATE 5 us (TXCLK_PERIOD * 1.01) (TXCLK_PERIOD * 0.99)
FOR divider IN 0 1 2 4 8 16 32
  LET period = TXCLK_PERIOD * (divider + 1) * (1 + GatedClock)
  IF period < 500 ns
    CALL set 0x00 ((start_divider << 24) | (divider << 16) | 0x400 | (1 - GatedClock) * 0x100)
    TB WAIT 2 us
    TB_WIRE_CHECK BIT_RATE 20 us (period * 1.01) (period * 0.99)
  END
END

PROC error bit
  CALL raises $bit
  TB_SPWR_CTRL PARITYERROR OFF
  CALL becomes MANAGEMENT.STATE 5
  CALL partner_runs
  CALL is 0x04 0
END

TB REF LIST.LINK.4 Each link error raises its own interrupt, once
CALL link_up
TB_SPWR_DATA_CTRL TRANSMIT_BYTE ESC ESC
CALL error 0x01
TB_SPWR_CTRL PARITYERROR ON
CALL error 0x02
TB_SPWR_CTRL LINKRESET 2 us
CALL error 0x04
TB_SPWR_DATA_CTRL TRANSMIT_BYTE FCT FCT FCT FCT FCT FCT FCT FCT
CALL error 0x20

TB REF LIST.LINK.5 The credit counts, and data without credit
CALL link_up
TB WAIT 5 us
CALL is 0x3C (0x3838 | (GatedClock << 16))
CALL send_through_slave 1 2
TB_SPWR_DATA_CTRL SEND 5 us 01 02 03 04 05
TB WAIT 3 us
CALL is 0x3C (0x3335 | (GatedClock << 16))
TB_SPWR_CTRL IGNORE_CREDIT ON
TB_SPWR_DATA_CTRL TRANSMIT_DATA 50 us 01 100
CALL raises (NO_AREA | 0x10)

TB REF LIST.LINK.6 An N-Char or a time-code before Run is a sequence error
CALL set_clocks
CALL set MANAGEMENT.START 1
FOR early IN "55" "ESC 01"
  CALL becomes MANAGEMENT.STATE 3
  TB_SPWR_CTRL MANUAL NULLS
  TB_SPWR_CTRL INJECT NULL NULL NULL $early
  CALL raises 0x08
  TB_SPWR_CTRL SYNC
  TB_SPWR_CTRL MANUAL OFF
  TB_SPWR_CTRL LINKRESET 1 us
END

TB REF LIST.LINK.7 The disconnect time follows DISCONNECT_TIME in Ready and Run, or RESET_TIME if that is 0
PROC disconnects_after time
  TB_SPWR_CTRL CUT ON
  UUT_PORT irq_error_o VAL_BECOMES_BETWEEN (time * 16 / 17 - 100 ns) (time * 18 / 17 + 5 * SYSCLK_PERIOD) 1
  TB WAIT 3 us
  TB_SPWR_CTRL CUT OFF
  APB CHECK 0x04 4 MASK 7FF
END
CALL link_up
FOR cycles IN (FLOOR(850 ns / SYSCLK_PERIOD)) 0 32 64 85 128 170 255
  CALL set CLOCK_COUNTS.DISCONNECT_TIME $cycles
  CALL becomes MANAGEMENT.STATE 5
  TB WAIT 3 us
  CALL set 0x30 0
  CALL disconnects_after (cycles * SYSCLK_PERIOD + (cycles == 0) * 850 ns)
END
CALL set MANAGEMENT.START 0
TB_SPWR_CTRL MANUAL NULLS
TB WAIT 3 us
CALL becomes MANAGEMENT.STATE 2
CALL set 0x30 0
CALL disconnects_after (255 * SYSCLK_PERIOD)

TB REF LIST.LINK.8 DISCONNECT_TIME leaves the other timers alone
CALL set_clocks
CALL set CLOCK_COUNTS.DISCONNECT_TIME 255
CALL set MANAGEMENT.START 1
PROC lasts state next time
  LET began = NOW
  CALL becomes MANAGEMENT.STATE $next
  TB MEASURE $state (NOW - began) (time - 300 ns) (time + 300 ns)
END
CALL becomes MANAGEMENT.STATE 3
CALL lasts Started 0 12.8 us
CALL lasts ErrorReset 1 6.4 us
CALL lasts ErrorWait 3 12.8 us
TB_SPWR_CTRL MANUAL NULLS
CALL becomes MANAGEMENT.STATE 4
CALL lasts Connecting 0 12.8 us

TB REF LIST.LINK.9 Every bit of RESET_TIME counts
-- The link is not started, so it needs no transmit clock.
UUT_CTRL TXCLK OFF
PROC restart cycles
  UUT_CTRL RST 200 ns
  CALL set 0x28 $cycles
END
FOR cycles IN 128 129 150 171 213 255 300 427 682 1365
  CALL restart $cycles
  CALL becomes MANAGEMENT.STATE 1
  LET began = NOW
  CALL becomes MANAGEMENT.STATE 2
  TB MEASURE "cycles in ErrorWait" ((NOW - began) / SYSCLK_PERIOD) (2 * cycles - 3) (2 * cycles + 3)
END
FOR cycles IN 0x0ACE 0x5555 0xA000 0xFFFF
  CALL restart $cycles
  TB WAIT (cycles * 0.96 * SYSCLK_PERIOD)
  CALL is MANAGEMENT.STATE 0
  TB WAIT (cycles * 0.06 * SYSCLK_PERIOD)
  CALL is MANAGEMENT.STATE 1
END

TB REF LIST.LINK.10 A NULL before Started interrupts only while the link is not enabled
TB_SPWR_CTRL MANUAL NULLS
FOR control IN 0x400 0x200 0xC00 0xA00 0
  UUT_CTRL RST 200 ns
  CALL set_clocks
  CALL set 0x00 ((start_divider << 24) | control)
  TB WAIT 15 us
  CALL is INTERRUPTS.GOT_NULL (control != 0x400 AND control != 0x200)
END

TB REF LIST.TIME.1 Time-codes are sent by the register and by the pin
CALL link_up
FOR code IN 0xAA 0x55
  TB_SPWR_TICK_CHECK EXPECT_NOTHING 2 us
  CALL set 0x38 (code << 8)
  CALL set 0x00 ((start_divider << 24) | 0xE500)
  CALL almost_write 0x00 0x1000
  TB SYNC
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE 5 us $code
  TB_SPWR_TICK_CHECK EXPECT_NOTHING 2 us
  CALL set 0x00 ((start_divider << 24) | 0x1500)
  TB SYNC
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE 5 us $code
  UUT_PORT tick_i POKE 1
  TB WAIT $SYSCLK_PERIOD
  UUT_PORT tick_i POKE 0
  TB SYNC
END

TB REF LIST.TIME.2 Only the previous count plus one ticks, and a link reset restarts the count
PROC arrives code valid
  IF valid
    UUT_PORT tick_o VAL_BECOMES 1 us 0 1 &
  ELSE
    UUT_PORT tick_o VAL_ALWAYS_EQUALS 1 us 0 0 &
  END
  TB_SPWR_TICK_CTRL TIMECODEIN $code
  TB WAIT 1 us
  CALL is 0x38 $code
  CALL raised (valid * GOT_TIME)
END
CALL link_up
REPEAT 66 AS count
  CALL arrives (((count + 1) % 64) | ((count % 4) << 6)) 1
END
LET count = 2
REPEAT 6 AS bit
  LET count = ((count + 1) % 64) ^ (1 << bit)
  CALL arrives $count 0
END
CALL arrives (count + 1) 1
CALL bounce_link
CALL raised 0x04
CALL arrives 1 1
