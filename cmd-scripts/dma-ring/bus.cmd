-- Bus errors, resets in mid-transfer, and traffic on a hostile bus.
INDEPENDENT_CASES
INCLUDE driver.inc
CALL start

PROC halts
  CALL becomes STATUS.AHB_ERROR 1
  AHB_MEMORY COUNT TRANSFERS before
  CALL set 0x04 0xFFFF_FFFF
  CALL set 0x00 0xC4
  TB WAIT 3 us
  APB CHECK 0x04 0103 MASK 3FFF
  APB SYNC
  AHB_MEMORY COUNT TRANSFERS after
  TB CHECK (after == before) the bus is left alone after an error
  AHB_MEMORY NO_ERRORS
  CALL set 0x00 0x06
  CALL becomes 0x04 0x4003
END

TB REF RING.BUS.1 An error at each kind of receive transfer halts both channels until a DMA reset
FOR place IN 0 1 2 3 4
  IF place < 2
    AHB_MEMORY ERROR_AT (rx_ring + 4 * place) READS
  ELSE IF place < 4
    AHB_MEMORY ERROR_AT (rx_data + 4 * (place - 2)) WRITES
  ELSE
    AHB_MEMORY ERROR_AT $rx_ring WRITES
  END
  CALL receive 0 64 $IE
  CALL partner_sends 1 22 EOP
  CALL halts
  AHB_MEMORY CHECK $rx_ring (EN | IE | 64)
  CALL is RX_POINTER $rx_ring
  CALL still_works 0 0
  CALL use_rings
END

TB REF RING.BUS.2 The same for transmit; the DMA reset ends a part-sent packet with EEP
FOR place IN 0 1 2 3 4
  IF place < 2
    AHB_MEMORY ERROR_AT (tx_ring + 4 * place) READS
  ELSE IF place < 4
    AHB_MEMORY ERROR_AT (tx_data + 4 * (place - 2)) READS
  ELSE
    AHB_MEMORY ERROR_AT $tx_ring WRITES
  END
  CALL send 0 1 22 (IE | WITH_EOP)
  CALL halts
  IF place == 3
    CALL partner_gets 1 4 EEP
  ELSE IF place == 4
    CALL partner_gets 1 22 EOP
  END
  CALL is TX_POINTER $tx_ring
  CALL still_works 0 0
  CALL use_rings
END

TB REF RING.BUS.3 A DMA reset drops the packet that has begun, through its marker, and keeps the next
REPEAT 12 AS delay
  CALL receive 0 4000 $WRAP
  CALL partner_sends 1 (150 + 8 * burst) EOP
  CALL partner_sends 2 9 EOP
  TB WAIT (2 us + delay * SYSCLK_PERIOD)
  CALL set CONTROL.RESET_DMA 1
  CALL is STATUS.RX_ACTIVE 0
  CALL receive 0 40 $WRAP
  CALL received 0 2 9 (WRAP | WITH_EOP)
END

TB REF RING.BUS.4 A reset during a descriptor's write-back lets it finish, and raises nothing
FOR ring IN $rx_ring $tx_ring
  AHB_MEMORY HOLD_AT $ring WRITES
  IF ring == rx_ring
    CALL receive 0 8 $IE
    CALL partner_sends 1 3 EOP
  ELSE
    CALL send 0 1 3 (IE | WITH_EOP)
    CALL partner_gets 1 3 EOP
  END
  AHB_MEMORY AWAIT_HOLD $patience
  TB SYNC
  CALL set CONTROL.RESET_DMA 1
  AHB_MEMORY RELEASE
  AHB_MEMORY AWAIT $patience $ring $DONE MASK $DONE
  TB WAIT 1 us
  CALL is 0x04 0x4003
  CALL is RX_POINTER $rx_ring
  CALL is TX_POINTER $tx_ring
END
CALL still_works 0 0

TB REF RING.BUS.5 A core reset in mid-burst keeps the bus rules and drops the link
FOR place IN $rx_data $tx_data
  CALL receive 0 4000 0
  CALL send 0 1 4000 $WITH_EOP
  IF place == rx_data
    AHB_MEMORY HOLD_AT $place WRITES
  ELSE
    AHB_MEMORY HOLD_AT (place + 16) READS
  END
  TB_SPWR_DATA_CTRL TRANSMIT_DATA $patience 01 (4 * burst + 6)
  AHB_MEMORY AWAIT_HOLD $patience
  TB SYNC
  TB WAIT 8 us
  CALL set 0x00 0x1
  TB WAIT 1 us
  AHB_MEMORY RELEASE
  TB_SPWR_CTRL LINKRESET 2 us
  TB WAIT (2 us + 2 * burst * SYSCLK_PERIOD)
  CALL is 0x04 0x4000
  CALL is RX_POINTER 0
  CALL start
  CALL still_works 0 0
  CALL use_rings
END

TB REF RING.BUS.6 Bursts are as long as allowed, and busy channels take turns
AHB_MEMORY GRANT OFF
-- With buffers that start on a 1 kB boundary, no burst is split.
LET rx_data = rx_data + 12
LET tx_data = tx_data + 12
LET tx_burst = MIN(burst, 1 << TxFifoLog2)
CALL receive 0 (16 * burst) 0
CALL partner_sends 1 (16 * burst) EOP
CALL send 0 2 (16 * tx_burst) $WITH_EOP
CALL partner_gets 2 (16 * tx_burst) EOP
TB WAIT (2 us + 200 * burst / MAX_RECEIVE_RATE)
AHB_MEMORY WAIT_STATES 4
AHB_MEMORY HOLD_AT (rx_data + 4 * burst) WRITES
AHB_MEMORY GRANT ON
AHB_MEMORY AWAIT_HOLD $patience
AHB_MEMORY COUNT TRANSFERS count
TB CHECK (count >= 4 + burst + tx_burst AND count <= 4 + burst + 2 * tx_burst) $count transfers before the second receive burst
AHB_MEMORY RELEASE
CALL sent 0 $WITH_EOP
AHB_MEMORY COUNT LONGEST_BURST count
TB CHECK (count == burst) the longest burst has $count words

-- The partner's queues and the buffers are the scoreboard: every byte is compared, in order.
PROC random_traffic rounds
  REPEAT $rounds
    REPEAT 4 AS n
      LET length = RANDOM(0, 3) * RANDOM(0, 60)
      LET init = RANDOM(0, 255)
      LET first = RANDOM(0, length)
      CALL offer_tx (2 * n) $init $first 0
      CALL offer_tx (2 * n + 1) (PATTERN(init, first)) (length - first) (WITH_EOP | (n == 3) * WRAP)
      CALL partner_gets $init $length EOP

      LET length = RANDOM(1, 3) * RANDOM(1, 60)
      LET first = RANDOM(0, length - 1) & 0xFFFC
      CALL offer_rx (2 * n) $first 0
      CALL offer_rx (2 * n + 1) (length - first + RANDOM(4, 20)) ((n == 3) * WRAP)
      CALL partner_sends (init ^ 0xFF) $length EOP
      AHB_MEMORY WRITE (0x100 + 16 * n) (init ^ 0xFF) $length $first
    END
    CALL set 0x00 0xC4
    REPEAT 4 AS n
      AHB_MEMORY READ (0x100 + 16 * n) init
      AHB_MEMORY READ (0x104 + 16 * n) length
      AHB_MEMORY READ (0x108 + 16 * n) first
      CALL received (2 * n) $init $first 0
      CALL received (2 * n + 1) (PATTERN(init, first)) (length - first) (WITH_EOP | (n == 3) * WRAP)
    END
    CALL sent 7 (WITH_EOP | WRAP)
    CALL becomes STATUS.TX_ACTIVE 0
    TB SYNC
  END
  CALL partner_gets_nothing
END

TB REF RING.BUS.7 Full-duplex random traffic
CALL random_traffic 8

TB REF RING.BUS.8 The same with wait states, RETRY, SPLIT and lost grants
AHB_MEMORY WAIT_STATES 0 3
AHB_MEMORY RETRY 10
AHB_MEMORY SPLIT 10
AHB_MEMORY LOSE_GRANT 10
CALL random_traffic 12
FOR what IN WAIT_STATES RETRIES SPLITS LOST_GRANTS
  AHB_MEMORY COUNT $what count
  TB CHECK (count > 50) $count $what
END

TB REF RING.BUS.9 A DMA reset as the marker arrives drops that packet alone
REPEAT 32 AS delay
  TB_SPWR_DATA_CTRL SEND 5 us 01 02
  TB WAIT 1 us
  TB_SPWR_DATA_CTRL SEND 5 us EOP
  TB WAIT (delay * SYSCLK_PERIOD / 2)
  CALL set 0x00 0x06
  CALL receive 0 8 $WRAP
  CALL partner_sends $delay 5 EOP
  CALL received 0 $delay 5 (WRAP | WITH_EOP)
END

TB REF RING.BUS.10 A start straight after a DMA reset waits for the burst under way, in each channel
FOR place IN $tx_data $rx_data
  AHB_MEMORY HOLD_AT $place
  IF place == tx_data
    CALL send 0 1 (12 * burst) $WITH_EOP
  ELSE
    CALL receive 0 (16 * burst) 0
    CALL partner_sends 1 (12 * burst) EOP
  END
  AHB_MEMORY AWAIT_HOLD $patience
  TB WAIT (1 us + 120 * burst / MAX_RECEIVE_RATE)
  CALL set CONTROL.RESET_DMA 1
  CALL set RX_POINTER (rx_ring + 8)
  CALL set TX_POINTER (tx_ring + 8)
  CALL receive 1 12 $WRAP
  CALL send 1 2 10 (WRAP | WITH_EOP)
  CALL end_ring $tx_ring 0
  AHB_MEMORY RELEASE
  TB WAIT 1 us
  CALL partner_sends 3 9 EOP
  CALL partner_gets 2 10 EOP
  CALL received 1 3 9 (WRAP | WITH_EOP)
  CALL partner_gets_nothing
END

TB REF RING.BUS.11 The reset pin ends whatever is under way
FOR state IN held halted cancelled
  CALL receive 0 4000 $IE
  CALL send 0 1 4000 $WITH_EOP
  TB_SPWR_DATA_CTRL TRANSMIT_DATA $patience 01 (4 * burst + 7)
  TB WAIT 6 us
  IF state == "cancelled"
    CALL set 0x00 0x06
  ELSE
    IF state == "held"
      AHB_MEMORY HOLD_AT (rx_data + 4 * burst)
    ELSE
      AHB_MEMORY ERROR_AT (rx_data + 4 * burst)
    END
    TB_SPWR_DATA_CTRL TRANSMIT_DATA $patience 01 (4 * burst)
  END
  TB WAIT 4 us
  UUT_CTRL RST 200 ns
  AHB_MEMORY RELEASE
  AHB_MEMORY NO_ERRORS
  TB_SPWR_CTRL LINKRESET 2 us
  UUT_PORT hbusreq_o VAL_ALWAYS_EQUALS 2 us 0 0
  CALL is 0x04 0x4000
  CALL start
  CALL still_works 0 0
  CALL use_rings
END
