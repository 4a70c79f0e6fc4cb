-- Registers, the link, time-codes and interrupts. Numbers stand for the published map here, so that
-- a wrong register model fails.
INDEPENDENT_CASES
INCLUDE driver.inc

PROC at_reset_values
  CALL is 0x00 (RingLog2 << 24)
  CALL is 0x04 0x4000
  CALL is 0x08 $start_scaler
  FOR address IN 0x0C 0x10 0x14 0x18 0x40 0x80
    CALL is $address 0
  END
END

PROC fill_registers
  CALL set 0x00 0xFFFF_FE3C
  FOR address IN 0x04 0x08 0x10 0x14
    CALL set $address 0xFFFF_FFFF
  END
  CALL set 0x0C 0xFFFE_FFFF
END

TB REF RING.REG.1 Reset values, and every bit that can be written
CALL at_reset_values
FOR address IN 0x18 0x20 0x40 0x80
  CALL set $address 0xFFFF_FFFF
END
CALL at_reset_values
REPEAT 32 AS bit
  LET one = 1 << bit
  CALL set 0x00 (one & 0xFFFF_FE3C)
  CALL set 0x08 $one
  CALL set 0x0C (one & 0xFFFE_FFFF)
  CALL set 0x10 $one
  CALL set 0x14 (one ^ 0xFFFF_FFFF)
  CALL is 0x00 ((one & 0x3E3C) | (RingLog2 << 24))
  CALL is 0x08 (one & 0xFF)
  CALL is 0x0C (one & 0x3F00)
  CALL is 0x10 (one & 0xFFFF_FFF8)
  CALL is 0x14 ((one ^ 0xFFFF_FFFF) & 0xFFFF_FFF8)
END

TB REF RING.REG.2 The reset pin and the reset bit restore every register; the DMA reset does not
CALL fill_registers
UUT_CTRL RST 200 ns
TB WAIT 100 ns
CALL at_reset_values
CALL fill_registers
CALL set 0x00 0x3E3E
CALL is 0x00 (0x3E3C | (RingLog2 << 24))
CALL is 0x10 0xFFFF_FFF8
CALL set 0x00 0x3E3D
CALL at_reset_values

TB REF RING.REG.3 The reset pin is synchronous: it counts at a rising edge, and only there
CALL start
UUT_PORT clk_i WAIT_RISING_EDGES 1 MARGIN (SYSCLK_PERIOD / 4)
UUT_CTRL RST (SYSCLK_PERIOD / 2)
TB WAIT 3 us
CALL is 0x04 0x4003
CALL is RX_POINTER $rx_ring
CALL still_works 0 0
UUT_PORT clk_i WAIT_RISING_EDGES 1 MARGIN (SYSCLK_PERIOD * 3 / 4)
UUT_CTRL RST (SYSCLK_PERIOD / 2)
CALL at_reset_values
TB WAIT 3 us
CALL start
CALL still_works 0 0

TB REF RING.REG.4 Nothing but a write to its own address changes a register
FOR address IN 0x00 0x08 0x0C 0x10 0x14
  CALL almost_write $address 0xFFFF_FFFF
END
CALL write_elsewhere 6 0xFFFF_FFFF
CALL at_reset_values
CALL fill_registers
FOR address IN 0x00 0x08 0x0C 0x10 0x14
  CALL almost_write $address 1
END
CALL write_elsewhere 6 1
CALL is 0x00 (0x3E3C | (RingLog2 << 24))
CALL is 0x08 0xFF
CALL is 0x0C 0x3F00
CALL is 0x10 0xFFFF_FFF8
CALL is 0x14 0xFFFF_FFF8

-- Makes every event of STATUS, with the link and both channels started.
PROC all_events
  TB_SPWR_TICK_CTRL TIMECODEIN 01
  CALL partner_sends 1 3 EOP
  CALL received 0 1 3 (IE | WRAP | WITH_EOP)
  CALL partner_gets 2 3 EOP
  CALL sent 0 (IE | WRAP | WITH_EOP)
  CALL bounce_link
  FOR error IN "BAD NULL" "ESC ESC" "FCT FCT FCT FCT FCT FCT FCT FCT"
    TB_SPWR_CTRL INJECT $error
    TB WAIT 3 us
    CALL partner_runs
    TB WAIT 3 us
  END
END

TB REF RING.REG.5 A status bit is set even during a write, and only a 1 written to it clears it
CALL start
FOR order IN 0 1
  CALL offer_rx 0 8 (IE | WRAP)
  CALL offer_tx 0 2 3 (IE | WRAP | WITH_EOP)
  AHB_MEMORY GRANT OFF
  CALL set 0x00 0xC4
  CALL force_apb 1 1 1 0x04 0
  AHB_MEMORY GRANT ON
  CALL all_events
  CALL release_apb
  CALL almost_write 0x04 0xFFFF_FFFF
  CALL write_elsewhere 6 0xFFFF_FFFF
  CALL set 0x0C 0x3C3C
  LET left = 0x3C3C
  REPEAT 16 AS n
    APB CHECK 0x04 $left MASK 3E3C
    LET bit = 1 << (n ^ order * 15)
    CALL set 0x04 $bit
    LET left = left & (bit ^ 0xFFFF)
  END
END

TB REF RING.LINK.1 The link states, the timers and the start rate
CALL set 0x00 0x4
TB_WIRE_CHECK STARTS_BETWEEN 18.8 us 20 us
CALL becomes STATUS.LINK 1
TB_WIRE_CHECK BIT_RATE 5 us 9.9 Mb/s 10.1 Mb/s
TB_WIRE_CHECK STOPS_BETWEEN 10 us 11.6 us
CALL is 0x04 0x4000
TB_SPWR_CTRL LINKAUTO ON
CALL becomes STATUS.LINK 2
CALL becomes 0x04 0x4003

TB REF RING.LINK.2 Autostart waits for a NULL, and disable overrides both starts
CALL set 0x00 0x8
TB_WIRE_CHECK SILENT 25 us
TB_SPWR_CTRL LINKSTART ON
CALL becomes STATUS.LINK 3
CALL set 0x00 0x1C
CALL becomes STATUS.LINK 0
TB WAIT 2 us
TB_WIRE_CHECK SILENT 40 us

TB REF RING.LINK.3 The scaler changes the rate in Run
CALL link_up
REPEAT 7 AS bit
  LET rate = TxClockHz * 1 Hz / (1 << bit)
  IF rate > 2 MHz
    CALL set SCALER ((1 << bit) - 1)
    TB WAIT 2 us
    TB_WIRE_CHECK BIT_RATE 20 us (rate * 0.99) (rate * 1.01)
  END
END

PROC sticky bit
  CALL becomes STATUS.LINK 0
  TB_SPWR_CTRL PARITYERROR OFF
  CALL becomes STATUS.LINK 3
  CALL partner_runs
  CALL set 0x04 (bit ^ 0xFFFF_FFFF)
  CALL is 0x04 (0x4003 | bit)
  CALL set 0x04 $bit
  CALL is 0x04 0x4003
END

TB REF RING.LINK.4 Each link error sets its own bit, which a written 1 clears
CALL link_up
TB_SPWR_CTRL LINKRESET 2 us
CALL sticky 0x04
TB_SPWR_CTRL PARITYERROR ON
CALL sticky 0x08
TB_SPWR_DATA_CTRL TRANSMIT_BYTE ESC ESC
CALL sticky 0x10
TB_SPWR_DATA_CTRL TRANSMIT_BYTE FCT FCT FCT FCT FCT FCT FCT FCT
CALL sticky 0x20

TB REF RING.TIME.1 Time-codes are sent by the register and, if allowed, by the pin
PROC tick_pin
  UUT_PORT tick_i POKE 1
  TB WAIT $SYSCLK_PERIOD
  UUT_PORT tick_i POKE 0
END
CALL link_up
FOR count IN 0x2A 0x15 0x3F
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE 5 us $count
  CALL set 0x0C (0x1_00C0 | (count << 8))
  TB SYNC
  CALL is 0x0C (((count + 1) % 64) << 8)
END
TB_SPWR_TICK_CHECK EXPECT_NOTHING 3 us
CALL tick_pin
TB SYNC
CALL set 0x00 0x24
REPEAT 9 AS count
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE 5 us $count
  CALL tick_pin
  TB SYNC
END
CALL is 0x0C 0x900

TB REF RING.TIME.2 Every time-code received is shown, and pulses the pin
CALL link_up
FOR code IN 0x01 0xAA 0x55 0x55
  UUT_PORT tick_o VAL_BECOMES 5 us 0 1 &
  TB_SPWR_TICK_CTRL TIMECODEIN $code
  TB SYNC
  TB WAIT 100 ns
  UUT_PORT tick_o VAL_NOW_EQUALS 0
  CALL is 0x0C $code
  CALL is 0x04 0x4403
  CALL set 0x04 0x400
  CALL is 0x04 0x4003
END

TB REF RING.IRQ.1 Each event interrupts under its own enable, and under no other
PROC watch enable enables time
  CALL set 0x00 (enables | 0x4)
  IF enables & enable
    CALL expect_irq
  ELSE
    CALL expect_no_irq $time
  END
END
PROC ends_with status
  TB SYNC
  TB WAIT 200 ns
  UUT_PORT irq_o VAL_NOW_EQUALS 0
  APB CHECK 0x04 $status MASK 3E00
  CALL set 0x04 0x3C00
END
CALL start
REPEAT 2 AS on
  LET others = (1 - on) * 0x3E00
  CALL watch 0x400 (others ^ 0x400) 3 us
  TB_SPWR_TICK_CTRL TIMECODEIN 01
  CALL ends_with 0x400
  CALL watch 0x800 (others ^ 0x800) 4 us
  CALL receive (2 * on) 4 $IE
  TB_SPWR_DATA_CTRL TRANSMIT_DATA 5 us 01 5
  CALL ends_with 0x800
  CALL watch 0x2000 (others ^ 0x2000) 4 us
  CALL receive (2 * on + 1) 8 0
  TB_SPWR_DATA_CTRL SEND 5 us EOP
  CALL ends_with 0x2000
  CALL watch 0x1000 (others ^ 0x1000) 4 us
  CALL send $on 1 4 (IE | WITH_EOP)
  CALL partner_gets 1 4 EOP
  CALL ends_with 0x1000
  CALL watch 0x200 (others ^ 0x200) 3 us
  TB_SPWR_CTRL LINKDISABLE ON
  CALL ends_with 0
  CALL watch 0x200 (others ^ 0x200) 30 us
  TB_SPWR_CTRL LINKDISABLE OFF
  CALL ends_with 0
  CALL is STATUS.LINK 3
  CALL partner_runs
END

TB REF RING.IRQ.2 A descriptor without IE neither interrupts nor sets its status bit
CALL start
CALL set 0x00 0x1804
CALL expect_no_irq 8 us
CALL still_works 0 0
APB CHECK 0x04 2000 MASK 3E00
