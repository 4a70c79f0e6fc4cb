-- Payload both ways at once: 32 packets of 1024 bytes each way, with a wait state on every transfer.
INDEPENDENT_CASES
INCLUDE driver.inc

TB REF RING.RATE.1 At 200 Mb/s and 60 MHz, at least 18 MB/s each way
REQUIRE CONFIG == 1 ELSE the figure is for the default build
CALL start
AHB_MEMORY WAIT_STATES 1
REPEAT 32 AS n
  CALL offer_rx $n 1028 0
  CALL offer_tx $n $n 1024 $WITH_EOP
END
CALL end_ring $tx_ring 32
LET began = NOW
CALL set 0x00 0xC4
REPEAT 32 AS n
  CALL partner_sends (n + 100) 1024 EOP
  CALL partner_gets $n 1024 EOP
END
REPEAT 32 AS n
  CALL received $n (n + 100) 1024 $WITH_EOP
END
TB SYNC
-- The time runs until both directions are done, so the figure holds for each.
TB MEASURE "MB/s of payload each way" (32 * 1024 * 1 us / (NOW - began)) 18 20
