-- A driver for the linked-list host.
INCLUDE ../dma-common/common.cmd

LET area_1 = 0x5A5A_FFF0
LET area_2 = 0xA5A5_0400
LET list = 0x3C3C_FFF8
LET tx_data = 0xC33F_FFF4
LET apart = 0x2_0000
LET CUT = 2 << 16
LET WITH_EEP = 1 << 16

-- The bits of INTERRUPTS, as published.
LET GOT_EEP = 1 << 6
LET LINK_DOWN = 1 << 7
LET AHB_ERROR = 1 << 8
LET SLAVE_READ = 1 << 9
LET WRONG_MODE = 1 << 10
LET NO_AREA = 1 << 11
LET LIST_DONE = 1 << 12
LET GOT_TIME = 1 << 13
LET OVERRUN = 1 << 14
LET GOT_NULL = 1 << 15
LET GOT_PACKET = 1 << 16

LET start_divider = 1 / (TXCLK_PERIOD * 10 MHz * (1 + GatedClock)) - 1

-- Both masters see one memory.
AHB_MEMORY[rx] STRICT ON
AHB_MEMORY[tx] STRICT ON

PROC set_clocks
  CALL set CLOCK_COUNTS (FLOOR(6.4 us / SYSCLK_PERIOD) | (FLOOR(850 ns / SYSCLK_PERIOD) << 16))
  CALL set 0x00 ((start_divider << 24) | 0x100)
END

-- Brings the link to Run, at the full rate both ways.
PROC link_up
  CALL set_clocks
  CALL set MANAGEMENT.START 1
  TB_SPWR_CTRL LINKCLOCK FAST $MAX_RECEIVE_RATE
  TB_SPWR_CTRL LINKCLOCK SLOW $MAX_RECEIVE_RATE
  TB_SPWR_CTRL LINKAUTO ON
  CALL partner_runs
  CALL becomes MANAGEMENT.STATE 5
END

-- Exactly these interrupts are pending. Clears them.
PROC raised bits
  CALL is 0x04 $bits
  CALL set 0x30 (bits ^ 0x1FFFF)
END

PROC raises bits
  APB POLL_UNTIL 0x04 $bits MASK $bits MAX_POLLS 0 TIMEOUT $patience
  CALL raised $bits
END

-- Sets an area up, by offsets from its start. With STRICT on, the host fails if it leaves it.
PROC lay_out number threshold size
  LET base = (2 - number) * area_1 + (number - 1) * area_2
  AHB_MEMORY[rx] FILL $base EE $size
  CALL set (0x08 + 4 * number) $base
  CALL set (0x10 + 4 * number) (base + threshold)
  CALL set (0x18 + 4 * number) (base + size)
END

PROC offer number threshold size
  CALL lay_out $number $threshold $size
  CALL set MANAGEMENT.VALID $number
END

-- The packet at `cursor` is this one. Moves `cursor` past it.
PROC stored init length status
  AHB_MEMORY[rx] AWAIT (patience + length * per_byte) $cursor (status | length)
  AHB_MEMORY[rx] CHECK_PATTERN (cursor + 4) $init $length
  LET cursor = cursor + 4 + 4 * CEIL(length / 4)
END

PROC element index init length last
  AHB_MEMORY[tx] FILL (tx_data + apart * index) $init $length
  AHB_MEMORY[tx] WRITE (list + 16 * index) (0xA5A5_0000 | length) (tx_data + apart * index) ((1 - last) * (list + 16 * index + 16))
END

PROC send_list
  CALL set MANAGEMENT.DMA_MODE 1
  CALL set TX_LIST $list
END

PROC send_through_slave init length
  AHB WRITE 0 (0x5A5A_0000 | length)
  AHB WRITE_PATTERN 0x3F8 $init $length
END

-- Sends zeros until the FIFO stays full, which it does if the partner is not reading. Returns how
-- many words that took.
PROC fill_through_slave
  LOCAL full
  AHB WRITE 0 (4 * 40)
  REPEAT 39 AS written
    AHB WRITE 0 0
    AHB SYNC
    TB WAIT 1 us
    APB READ STATUS.FIFO_FULL INTO full
    IF full
      RETURN written + 1
    END
  END
  RETURN 39
END

PROC abort
  CALL set MANAGEMENT.ABORT 1
  CALL becomes MANAGEMENT.ABORT 0
END

PROC list_still_works
  CALL element 0 0x31 21 1
  CALL send_list
  CALL partner_gets 0x31 21 EOP
  CALL partner_gets_nothing
  CALL raised $LIST_DONE
END
