-- The receive channel.
INDEPENDENT_CASES
INCLUDE driver.inc
CALL start

TB REF RING.RX.1 Every length around a word and a burst, with EOP and with EEP
FOR length IN 0 1 2 3 4 5 6 7 8 (4 * burst - 1) (4 * burst) (4 * burst + 1) (8 * burst + 3)
  CALL receive 0 (length + 4) (WRAP | WITH_EOP | WITH_EEP)
  CALL partner_sends 0xF1 $length EOP
  CALL received 0 0xF1 $length (WRAP | WITH_EOP)
  CALL is STATUS.GOT_PACKET 1
  CALL set STATUS.GOT_PACKET 1
  CALL receive 0 (length + 4) (WRAP | IE)
  CALL partner_sends 0x0E $length EEP
  CALL received 0 0x0E $length (WRAP | IE | WITH_EEP)
  CALL is STATUS.GOT_PACKET 1
  CALL set STATUS.GOT_PACKET 1
END

TB REF RING.RX.2 The first byte is in the high bits, and the last word is padded with zeros
REPEAT 3 AS n
  CALL receive $n 12 0
END
TB_SPWR_DATA_CTRL SEND 10 us 11 22 33 44 FF EEP  FF FF FF FF FF FF EEP  FF FF FF FF FF FF FF EEP
AHB_MEMORY AWAIT $patience (rx_ring + 16) (DONE | WITH_EEP | 7)
AHB_MEMORY CHECK $rx_data 11223344 FF000000
AHB_MEMORY CHECK (rx_data + apart + 4) FFFF0000
AHB_MEMORY CHECK (rx_data + 2 * apart + 4) FFFFFF00

TB REF RING.RX.3 A packet spans descriptors, and no buffer is overrun
CALL offer_rx 0 4 0
CALL offer_rx 1 0 0
CALL offer_rx 2 43 0
CALL offer_rx 3 100 0
CALL receive 4 8 0
CALL partner_sends 1 151 EOP
CALL received 0 1 4 0
CALL received 1 0 0 0
CALL received 2 (PATTERN(1, 4)) 40 0
CALL is STATUS.GOT_PACKET 0
CALL received 3 (PATTERN(1, 44)) 100 0
CALL received 4 (PATTERN(1, 144)) 7 $WITH_EOP
CALL is RX_POINTER (rx_ring + 40)

TB REF RING.RX.4 After an exact fit, a late marker lands in an empty descriptor and an early one does not
CALL offer_rx 0 16 0
CALL receive 1 16 0
TB_SPWR_DATA_CTRL TRANSMIT_DATA 10 us 01 16
CALL received 0 1 16 0
CALL is STATUS.RX_EMPTY 0
TB_SPWR_DATA_CTRL SEND 10 us EEP
CALL received 1 0 0 $WITH_EEP
CALL partner_sends 2 8 EOP
TB WAIT 3 us
CALL receive 2 8 0
CALL received 2 2 8 $WITH_EOP
-- The end of the packet is in the FIFO, but not in this buffer.
CALL partner_sends 3 7 EOP
TB WAIT 3 us
CALL offer_rx 3 4 0
CALL receive 4 4 0
CALL received 3 3 4 0
CALL received 4 (PATTERN(3, 4)) 3 $WITH_EOP

TB REF RING.RX.5 The channel stops at a descriptor without EN, but only when there is data for it
CALL is 0x04 0x4003
CALL set 0x00 0x44
TB WAIT 2 us
CALL is 0x04 0x4043
AHB_MEMORY COUNT TRANSFERS count
TB CHECK (count == 0) no descriptor is read before there is data
CALL partner_sends 1 3 EOP
CALL becomes 0x04 0x0003
CALL is RX_POINTER $rx_ring
-- It does not look again until it is started.
CALL offer_rx 0 8 0
TB WAIT 2 us
AHB_MEMORY CHECK $rx_ring (EN | 8)
AHB_MEMORY HOLD_AT $rx_ring WRITES
CALL set CONTROL.START_RX 1
AHB_MEMORY AWAIT_HOLD $patience
CALL is STATUS.RX_EMPTY 0
AHB_MEMORY RELEASE
CALL received 0 1 3 $WITH_EOP
CALL is 0x04 0x6043

TB REF RING.RX.6 The ring wraps at its end, and the index carries through every bit
REPEAT $RingLog2 AS bit
  LET index = (2 << bit) - 1
  CALL set RX_POINTER (rx_ring + 8 * index)
  CALL receive $index 8 0
  CALL partner_sends $bit 5 EOP
  CALL received $index $bit 5 $WITH_EOP
  CALL is RX_POINTER (rx_ring + 8 * ((index + 1) % (1 << RingLog2)))
END
CALL offer_rx 0 8 0
CALL offer_rx 1 8 $WRAP
CALL partner_sends 9 15 EOP
CALL received 1 (PATTERN(9, 8)) 7 (WRAP | WITH_EOP)
CALL is RX_POINTER $rx_ring

TB REF RING.RX.7 Without descriptors the FIFO fills, the link stalls, and nothing is lost
LET size = 4 << RxFifoLog2
LET length = size + 8 * burst + 200
CALL partner_sends 1 $length EOP
TB WAIT (length * 11 / MAX_RECEIVE_RATE)
TB_WIRE_STATUS NCHARS_IN READ count
TB CHECK (count >= size AND count < length) $count characters were taken
CALL is STATUS.LINK 3
CALL receive 0 (length + 4) 0
CALL received 0 1 $length $WITH_EOP

TB REF RING.RX.8 A lost link ends the packet with EEP
CALL receive 0 100 0
TB_SPWR_DATA_CTRL TRANSMIT_DATA 10 us 01 10
TB WAIT 3 us
TB_SPWR_CTRL LINKRESET 2 us
CALL received 0 1 10 $WITH_EEP
CALL partner_runs
CALL still_works 1 0

TB REF RING.RX.9 The largest buffer, in each direction
REQUIRE CONFIG == 1 ELSE once is enough
AHB_MEMORY WAIT_STATES 0 1
CALL offer_rx 0 0xFFFC 0
CALL receive 1 4 0
CALL send 0 7 0xFFFF $WITH_EOP
CALL partner_sends 5 0xFFFF EOP
CALL partner_gets 7 0xFFFF EOP
CALL received 0 5 0xFFFC 0
CALL received 1 (PATTERN(5, 0xFFFC)) 3 $WITH_EOP

TB REF RING.RX.10 A start is not lost while a descriptor without EN is being read
REPEAT 12 AS delay
  AHB_MEMORY HOLD_AT (rx_ring + 4) READS
  CALL set 0x00 0x44
  CALL partner_sends $delay 2 EOP
  AHB_MEMORY AWAIT_HOLD $patience
  CALL offer_rx 0 4 $WRAP
  APB WRITE 0x00 44
  TB WAIT (delay * SYSCLK_PERIOD / 2)
  AHB_MEMORY RELEASE
  CALL received 0 $delay 2 (WRAP | WITH_EOP)
END

TB REF RING.RX.11 The bus is left alone until there is a whole burst to store
CALL receive 0 (16 * burst) 0
REPEAT (2 * burst) AS word
  TB_SPWR_DATA_CTRL TRANSMIT_DATA 10 us (PATTERN(1, 4 * word)) 4
  TB WAIT (1 us + 2 * burst * SYSCLK_PERIOD)
  AHB_MEMORY COUNT TRANSFERS count
  TB CHECK (count == 2 + burst * FLOOR((word + 1) / burst)) $count transfers after word $word
END
