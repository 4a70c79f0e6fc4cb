-- Payload both ways at once: 32 packets of 1024 bytes each way, with a wait state on every transfer.
INDEPENDENT_CASES
INCLUDE driver.inc

TB REF LIST.RATE.1 At 200 Mb/s and 60 MHz, at least 18 MB/s each way
REQUIRE CONFIG == 1 ELSE the figure is for the default build
CALL link_up
AHB_MEMORY[tx] WAIT_STATES 1
AHB_MEMORY[rx] WAIT_STATES 1
CALL offer 1 40000 40000
LET cursor = area_1
LET began = NOW
REPEAT 32 AS n
  CALL element $n $n 1024 (n == 31)
  CALL partner_sends (n + 100) 1024 EOP
  CALL partner_gets $n 1024 EOP
END
CALL send_list
REPEAT 32 AS n
  CALL stored (n + 100) 1024 0
END
TB SYNC
-- The time runs until both directions are done, so the figure holds for each.
TB MEASURE "MB/s of payload each way" (32 * 1024 * 1 us / (NOW - began)) 18 20
