-- Every bit of an address and of a length.
INDEPENDENT_CASES
INCLUDE driver.inc
CALL start

TB REF RING.WIDTH.1 Rings lie anywhere, and buffers run across every power of two, also when a transfer is repeated
AHB_MEMORY RETRY 60
REPEAT 50 AS n
  LET edge = CALL pick_edge (7 + n % 25)
  LET far = CALL far_from $edge
  LET rx_ring = far
  LET tx_ring = far
  LET rx_data = (edge - 4 * RANDOM(1, burst + 2)) & 0xFFFF_FFFF
  LET tx_data = rx_data
  LET length = 8 * burst + 7
  LET first = far >> (RingLog2 + 3) << (RingLog2 + 3)
  AHB_MEMORY WRITE $first 0 0
  CALL use_rings
  CALL receive 0 (length + 1) $WRAP
  CALL partner_sends $n $length EOP
  CALL received 0 $n $length (WRAP | WITH_EOP)
  CALL send 0 (n + 100) $length (WRAP | WITH_EOP)
  CALL partner_gets (n + 100) $length EOP
  CALL sent 0 (WRAP | WITH_EOP)
  CALL becomes STATUS.TX_ACTIVE 0
  CALL is RX_POINTER $first
  CALL is TX_POINTER $first
  TB SYNC
END

TB REF RING.WIDTH.2 Each high bit of a length counts on its own
REPEAT 9 AS n
  LET length = 128 << n
  CALL receive 0 $length $WRAP
  CALL partner_sends $n 21 EOP
  CALL received 0 $n 21 (WRAP | WITH_EOP)
  AHB_MEMORY HOLD_AT (tx_data + 8) READS
  CALL send 0 $n $length (WRAP | WITH_EOP)
  AHB_MEMORY AWAIT_HOLD $patience
  TB WAIT 1 us
  CALL set CONTROL.CANCEL_TX 1
  AHB_MEMORY RELEASE
  CALL partner_gets $n 8 EEP
  TB SYNC
END
