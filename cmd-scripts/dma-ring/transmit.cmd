-- The transmit channel.
INDEPENDENT_CASES
INCLUDE driver.inc
CALL use_rings
-- More than the host, the codec and the partner can hold between them.
LET long = (4 << TxFifoLog2) + 300

TB REF RING.TX.1 Every length around a word and a burst, with EOP and with EEP
CALL link_up
FOR length IN 0 1 2 3 4 5 6 7 8 (4 * burst - 1) (4 * burst) (4 * burst + 1) (8 * burst + 3)
  CALL partner_gets 0xF1 $length EOP
  CALL send 0 0xF1 $length (WRAP | WITH_EOP)
  CALL sent 0 (WRAP | WITH_EOP)
  CALL becomes STATUS.TX_ACTIVE 0
  CALL partner_gets 0x0E $length EEP
  CALL send 0 0x0E $length (WRAP | IE | WITH_EEP)
  CALL sent 0 (WRAP | IE | WITH_EEP)
  CALL becomes STATUS.TX_ACTIVE 0
END
CALL partner_gets_nothing

TB REF RING.TX.2 A packet spans descriptors, of which the last may be empty
CALL link_up
CALL offer_tx 0 1 3 0
CALL offer_tx 1 0 0 0
CALL offer_tx 2 (PATTERN(1, 3)) 50 0
CALL offer_tx 3 0 0 $WITH_EOP
CALL send 4 9 1 (WITH_EOP | WITH_EEP)
CALL partner_gets 1 53 EOP
CALL partner_gets 9 1 EEP
CALL sent 1 0
CALL partner_gets_nothing
CALL is TX_POINTER (tx_ring + 40)

TB REF RING.TX.3 The ring wraps at its end, and the index carries through every bit
CALL link_up
REPEAT $RingLog2 AS bit
  LET index = (2 << bit) - 1
  CALL set TX_POINTER (tx_ring + 8 * index)
  CALL send $index $bit 5 $WITH_EOP
  CALL partner_gets $bit 5 EOP
  CALL becomes STATUS.TX_ACTIVE 0
  CALL is TX_POINTER (tx_ring + 8 * ((index + 1) % (1 << RingLog2)))
END

TB REF RING.TX.4 A start is not lost while a descriptor without EN is being read
CALL link_up
REPEAT 12 AS delay
  AHB_MEMORY HOLD_AT (tx_ring + 4) READS
  CALL set 0x00 0x84
  AHB_MEMORY AWAIT_HOLD $patience
  CALL is 0x04 0x4083
  CALL offer_tx 0 $delay 2 (WRAP | WITH_EOP)
  APB WRITE 0x00 84
  TB WAIT (delay * SYSCLK_PERIOD / 2)
  AHB_MEMORY RELEASE
  CALL partner_gets $delay 2 EOP
  CALL sent 0 (WRAP | WITH_EOP)
  CALL becomes STATUS.TX_ACTIVE 0
END

TB REF RING.TX.5 Data waits for the link, and a full FIFO loses nothing
-- The first descriptor's data exactly fills the FIFO, so its marker has to wait.
CALL offer_tx 0 1 (4 << TxFifoLog2) $WITH_EEP
CALL send 1 2 $long $WITH_EOP
TB WAIT (1 us + (3 << TxFifoLog2) * SYSCLK_PERIOD)
AHB_MEMORY COUNT TRANSFERS count
TB CHECK (count == 2 + (1 << TxFifoLog2)) $count transfers fill the FIFO
CALL link_up
TB WAIT (long * 11 * TXCLK_PERIOD)
CALL is STATUS.TX_ACTIVE 1
CALL partner_gets 1 (4 << TxFifoLog2) EEP
CALL partner_gets 2 $long EOP
CALL sent 1 $WITH_EOP

TB REF RING.TX.6 Cancel empties the FIFO while the link is down
CALL send 0 1 5 $WITH_EOP
CALL sent 0 $WITH_EOP
CALL send 1 2 $long $WITH_EOP
TB WAIT 5 us
CALL set 0x00 0x100
CALL is STATUS.TX_ACTIVE 0
CALL link_up
CALL partner_gets_nothing
CALL is TX_POINTER (tx_ring + 8)
CALL still_works 0 1

TB REF RING.TX.7 Cancel ends a part-sent packet with EEP, at any moment, and leaves reception alone
CALL link_up
CALL receive 0 2000 0
CALL partner_sends 3 1999 EOP
AHB_MEMORY WAIT_STATES 0 3
REPEAT 16 AS delay
  CALL send 0 $delay $long $WITH_EOP
  TB WAIT (5 us + burst * 8 * SYSCLK_PERIOD + delay * 3 * SYSCLK_PERIOD)
  CALL set CONTROL.CANCEL_TX 1
  CALL partner_gets_part $delay $long
  AHB_MEMORY CHECK $tx_ring (EN | WITH_EOP | long)
END
CALL received 0 3 1999 $WITH_EOP
CALL still_works 1 0

TB REF RING.TX.8 Cancel while characters are flowing
CALL link_up
REPEAT 20 AS delay
  CALL send 0 $delay $long $WITH_EOP
  TB_WIRE_STATUS NCHARS READ before
  TB_WIRE_STATUS NCHARS VAL_BECOMES $patience 0 (before + 1)
  TB WAIT (delay * SYSCLK_PERIOD)
  CALL set CONTROL.CANCEL_TX 1
  CALL partner_gets_part $delay $long
END
CALL still_works 0 0

TB REF RING.TX.9 A start straight after a cancel waits for the burst under way
CALL link_up
AHB_MEMORY HOLD_AT $tx_data READS
CALL send 0 1 100 $WITH_EOP
AHB_MEMORY AWAIT_HOLD $patience
CALL set CONTROL.CANCEL_TX 1
CALL set TX_POINTER (tx_ring + 8)
CALL send 1 2 10 $WITH_EOP
TB WAIT 1 us
AHB_MEMORY RELEASE
CALL partner_gets 2 10 EOP
CALL partner_gets_nothing

TB REF RING.TX.10 After a lost link the rest of the packet is dropped, and the next one is whole
CALL link_up
CALL offer_tx 0 1 $long $WITH_EOP
CALL send 1 2 30 $WITH_EOP
TB WAIT (10 us + burst * 2 * SYSCLK_PERIOD)
TB_SPWR_CTRL LINKDISABLE ON
CALL partner_gets_part 1 $long
CALL sent 0 $WITH_EOP
TB_SPWR_CTRL LINKDISABLE OFF
CALL partner_gets 2 30 EOP
CALL partner_gets_nothing

-- Takes the link down from this end. The partner's FIFO keeps what it has.
PROC disable
  CALL set CONTROL.DISABLE 1
  TB WAIT 3 us
END

PROC enable
  CALL set CONTROL.DISABLE 0
  CALL becomes STATUS.LINK 3
END

TB REF RING.TX.11 DISABLE keeps the rest of the packet, which then goes as a packet of its own
CALL link_up
FOR length IN $long 70
  -- The partner is not reading, so the link stalls with nothing on its way.
  CALL offer_tx 0 1 $length $WITH_EOP
  CALL offer_tx 1 2 30 (WRAP | WITH_EOP)
  CALL set CONTROL.START_TX 1
  TB WAIT (10 us + burst * 2 * SYSCLK_PERIOD)
  CALL disable
  CALL partner_gets_part 1 $length
  CALL enable
  CALL partner_gets (PATTERN(1, got)) (length - got) EOP
  CALL partner_gets 2 30 EOP
  CALL partner_gets_nothing
END

TB REF RING.TX.12 DISABLE at any moment loses only what is on the wires; a lost link drops just the tail
CALL link_up
REPEAT 16 AS delay
  CALL offer_tx 0 1 30 $WITH_EOP
  CALL offer_tx 1 2 3 (WRAP | WITH_EOP)
  TB_WIRE_STATUS NCHARS READ before
  CALL set CONTROL.START_TX 1
  TB_WIRE_STATUS NCHARS VAL_BECOMES $patience 0 (before + 2 + FLOOR(delay / 2))
  TB WAIT (delay * 3 * TXCLK_PERIOD)
  IF delay % 2
    CALL disable
    CALL partner_gets_part 1 30
    CALL enable
    TB_SPWR_STATUS RXFIFO_RDY VAL_BECOMES $patience 0 1
    TB_SPWR_STATUS RXFIFO_DATA READ word
    LET lost = (word == 2 * PATTERN(1, got + 1)) + 2 * (word == 2 * PATTERN(1, got + 2))
    CALL partner_gets (PATTERN(1, got + lost)) (30 - got - lost) EOP
  ELSE
    TB_SPWR_DATA_CTRL TRANSMIT_BYTE ESC ESC
    CALL partner_gets_part 1 30
  END
  CALL partner_gets 2 3 EOP
  CALL partner_gets_nothing
END

TB REF RING.TX.13 Dropping goes on in Run until a marker that is yet to be written, or DISABLE, or a cancel
CALL link_up
FOR ending IN marker disable cancel
  CALL send 0 1 3 $WRAP
  TB WAIT 3 us
  CALL bounce_link
  CALL partner_gets 1 3 EEP
  CALL send 0 2 20 $WRAP
  CALL partner_gets_nothing
  IF ending == "marker"
    CALL bounce_link
    CALL send 0 3 2 (WRAP | WITH_EEP)
    CALL partner_gets_nothing
  ELSE IF ending == "disable"
    CALL disable
    CALL enable
  ELSE
    CALL set CONTROL.CANCEL_TX 1
  END
  CALL send 0 4 5 (WRAP | WITH_EOP)
  CALL partner_gets 4 5 EOP
  CALL partner_gets_nothing
END

TB REF RING.TX.14 A packet that has not begun to leave is whole after the link is back, however it went
CALL link_up
FOR way IN lost disabled
  FOR begun IN 0 1
    -- The partner's FIFO holds 64. The first packet fills it, or leaves room for one byte of the second.
    CALL bounce_link
    CALL offer_tx 0 1 (63 - begun) $WITH_EOP
    CALL offer_tx 1 2 3 $WITH_EOP
    CALL offer_tx 2 3 20 (WRAP | WITH_EOP)
    CALL set CONTROL.START_TX 1
    TB_WIRE_STATUS NCHARS VAL_BECOMES $patience 0 40
    TB WAIT 1 us
    IF way == "lost"
      TB_SPWR_CTRL LINKDISABLE ON
    ELSE
      CALL disable
    END
    TB WAIT 3 us
    TB_SPWR_CTRL LINKDISABLE OFF
    CALL partner_gets 1 (63 - begun) EOP
    IF begun
      CALL partner_gets 2 1 EEP
    END
    CALL enable
    IF NOT begun OR way != "lost"
      CALL partner_gets (PATTERN(2, begun)) (3 - begun) EOP
    END
    CALL partner_gets 3 20 EOP
    CALL partner_gets_nothing
  END
END

TB REF RING.TX.15 A cancel empties what DISABLE has kept, whether it comes with DISABLE or after it
CALL link_up
FOR length IN $long 68
  FOR control IN 0x114 0x14
    CALL set TX_POINTER $tx_ring
    CALL send 0 1 $length $WITH_EOP
    TB WAIT (10 us + burst * 2 * SYSCLK_PERIOD)
    CALL set 0x00 $control
    TB WAIT 3 us
    CALL set 0x00 (control ^ 0x100)
    CALL partner_gets_part 1 $length
    CALL enable
    CALL partner_gets_nothing
  END
END
CALL use_rings
CALL still_works 0 0

TB REF RING.TX.16 A cancel in Run does not recall a packet that has left the FIFO, even if the link then drops
CALL link_up
CALL offer_tx 0 1 63 $WITH_EOP
CALL send 1 2 3 $WITH_EOP
TB_WIRE_STATUS NCHARS VAL_BECOMES $patience 0 40
TB WAIT 1 us
CALL set CONTROL.CANCEL_TX 1
TB_SPWR_CTRL LINKDISABLE ON
TB WAIT 3 us
TB_SPWR_CTRL LINKDISABLE OFF
CALL partner_gets 1 63 EOP
CALL partner_gets 2 3 EOP
CALL partner_gets_nothing

TB REF RING.TX.17 A tail that DISABLE has kept has not begun to leave, so a lost link does not drop it
CALL link_up
CALL send 0 1 3 0
TB WAIT 3 us
CALL disable
CALL partner_gets 1 3 EEP
CALL enable
CALL partner_runs
CALL bounce_link
CALL send 1 2 5 $WITH_EOP
CALL partner_gets 2 5 EOP

TB REF RING.TX.18 A packet that is queued while a cancel's EEP still waits for credit is whole
CALL link_up
CALL send 0 1 $long $WITH_EOP
TB WAIT (10 us + burst * 2 * SYSCLK_PERIOD)
CALL set CONTROL.CANCEL_TX 1
CALL send 0 2 7 $WITH_EOP
CALL sent 0 $WITH_EOP
CALL partner_gets_part 1 $long
CALL partner_gets 2 7 EOP
CALL partner_gets_nothing

TB REF RING.TX.19 A link that is lost as a packet begins sends it whole or cuts it, and never sends just its tail
CALL link_up
REPEAT 14 AS delay
  CALL offer_tx 0 1 12 $WITH_EOP
  CALL offer_tx 1 1 3 (WRAP | WITH_EOP)
  CALL set CONTROL.START_TX 1
  TB WAIT (2 * delay * SYSCLK_PERIOD)
  TB_SPWR_CTRL INJECT ESC ESC
  TB_SPWR_DATA_CHECK READ_PACKET $patience 01 got marker
  IF got != 3 OR marker != "EOP"
    TB CHECK (got == 12 OR marker == "EEP") the first packet has $got bytes and $marker
    CALL partner_gets 1 3 EOP
  END
  CALL partner_gets_nothing
END

TB REF RING.TX.20 A write-back that outlasts a cancel moves the pointer on, unless software has written it since
CALL link_up
FOR next IN 5 1 5 1
  CALL set TX_POINTER $tx_ring
  AHB_MEMORY HOLD_AT $tx_ring WRITES
  CALL send 0 1 3 $WITH_EOP
  CALL partner_gets 1 3 EOP
  AHB_MEMORY AWAIT_HOLD $patience
  TB SYNC
  CALL set CONTROL.CANCEL_TX 1
  IF next != 1
    CALL set TX_POINTER (tx_ring + 8 * next)
  END
  CALL send $next 2 4 $WITH_EOP
  TB WAIT 1 us
  AHB_MEMORY RELEASE
  CALL sent 0 $WITH_EOP
  CALL partner_gets 2 4 EOP
  CALL sent $next $WITH_EOP
  CALL becomes STATUS.TX_ACTIVE 0
  CALL is TX_POINTER (tx_ring + 8 * (next + 1))
END
