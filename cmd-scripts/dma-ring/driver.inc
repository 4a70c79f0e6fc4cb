-- A driver for the descriptor-ring host.
INCLUDE ../dma-common/common.cmd

LET EN = 1 << 16
LET WRAP = 1 << 17
LET IE = 1 << 18
LET DONE = 1 << 19
LET WITH_EOP = 1 << 20
LET WITH_EEP = 1 << 21

LET rx_ring = 0x5AA6_0000
LET tx_ring = 0xA558_0000
-- Each descriptor has a buffer of its own, which starts just short of a 1 kB boundary.
LET rx_data = 0x3CC0_FFF4
LET tx_data = 0xC33F_FFF4
LET apart = 0x2_0000
LET burst = 1 << BurstLog2
LET start_scaler = TxClockHz / 10_000_000 - 1

AHB_MEMORY STRICT ON

PROC use_rings
  CALL set RX_POINTER $rx_ring
  CALL set TX_POINTER $tx_ring
  AHB_MEMORY WRITE $rx_ring 0 0
  AHB_MEMORY WRITE $tx_ring 0 0
END

-- Brings the link to Run, at the full rate both ways.
PROC link_up
  CALL set SCALER 0
  CALL set CONTROL.START 1
  TB_SPWR_CTRL LINKCLOCK FAST $MAX_RECEIVE_RATE
  TB_SPWR_CTRL LINKCLOCK SLOW $MAX_RECEIVE_RATE
  TB_SPWR_CTRL LINKAUTO ON
  CALL partner_runs
  CALL becomes STATUS.LINK 3
END

PROC start
  CALL use_rings
  CALL link_up
END

PROC end_ring ring index
  AHB_MEMORY WRITE (ring + 8 * index) 0 0
END

-- Hands over a descriptor. With STRICT on, the host fails if it goes one word past the buffer.
PROC offer_rx index capacity flags
  AHB_MEMORY FILL (rx_data + apart * (index % 61)) EE (capacity & 0xFFFC)
  AHB_MEMORY WRITE (rx_ring + 8 * index) (EN | flags | capacity) (rx_data + apart * (index % 61))
END

PROC offer_tx index init length flags
  AHB_MEMORY FILL (tx_data + apart * (index % 61)) $init $length
  AHB_MEMORY WRITE (tx_ring + 8 * index) (EN | flags | length) (tx_data + apart * (index % 61))
END

-- The same, as the last descriptor for now, and with the start bit.
PROC receive index capacity flags
  CALL end_ring $rx_ring (index + 1)
  CALL offer_rx $index $capacity $flags
  CALL set CONTROL.START_RX 1
END

PROC send index init length flags
  CALL end_ring $tx_ring (index + 1)
  CALL offer_tx $index $init $length $flags
  CALL set CONTROL.START_TX 1
END

PROC received index init length flags
  AHB_MEMORY AWAIT (patience + length * per_byte) (rx_ring + 8 * index) $DONE MASK $DONE
  AHB_MEMORY CHECK (rx_ring + 8 * index) (DONE | flags | length) (rx_data + apart * (index % 61))
  IF length > 0
    AHB_MEMORY CHECK_PATTERN (rx_data + apart * (index % 61)) $init $length
  END
END

PROC sent index flags
  AHB_MEMORY AWAIT $patience (tx_ring + 8 * index) $DONE MASK $DONE
  AHB_MEMORY CHECK (tx_ring + 8 * index) (DONE | flags) MASK FFFF0000
  AHB_MEMORY CHECK (tx_ring + 8 * index + 4) (tx_data + apart * (index % 61))
END

-- One packet each way through these descriptors shows that all is in order.
PROC still_works rx tx
  CALL receive $rx 40 0
  CALL send $tx 0x31 21 $WITH_EOP
  CALL partner_sends 0x32 22 EOP
  CALL partner_gets 0x31 21 EOP
  CALL received $rx 0x32 22 $WITH_EOP
  CALL sent $tx $WITH_EOP
  CALL partner_gets_nothing
END

PROC expect_irq
  UUT_PORT irq_o VAL_BECOMES $patience 0 1 &
END

PROC expect_no_irq time
  UUT_PORT irq_o VAL_ALWAYS_EQUALS $time 0 0 &
END
