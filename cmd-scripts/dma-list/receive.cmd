-- The two receive areas.
INDEPENDENT_CASES
INCLUDE driver.inc
CALL link_up
LET cursor = area_1

-- VALID in bits 1:0, and IN_USE in bits 3:2.
PROC areas bits
  TB WAIT 500 ns
  APB CHECK 0x00 $bits MASK F
  APB SYNC
END

TB REF LIST.RX.1 Every length around a word, with EOP and with EEP; empty packets are dropped
CALL offer 1 1000 1000
CALL areas 0x5
FOR length IN 1 2 3 4 5 6 7 8 33
  CALL partner_sends 0xF1 $length EOP
  CALL partner_sends 0 0 EOP
  CALL stored 0xF1 $length 0
  CALL raised $GOT_PACKET
  CALL partner_sends 0x0E $length EEP
  CALL stored 0x0E $length $WITH_EEP
  CALL raised (GOT_PACKET | GOT_EEP)
  CALL is 0x08 $cursor
END

TB REF LIST.RX.2 The header is written last, and the first byte is in the high bits
CALL offer 1 100 100
AHB_MEMORY[rx] WRITE $area_1 FFFFFFFF
TB_SPWR_DATA_CTRL SEND 10 us 11 22 33 44 55
TB WAIT 3 us
AHB_MEMORY[rx] CHECK $area_1 FFFFFFFF 11223344
CALL is 0x08 0
CALL is 0x04 0
TB_SPWR_DATA_CTRL SEND 10 us EOP
AHB_MEMORY[rx] AWAIT $patience $area_1 5
AHB_MEMORY[rx] CHECK (area_1 + 4) 11223344 55000000

TB REF LIST.RX.3 Past the threshold the host writes a zero header and changes area
CALL lay_out 1 12 100
CALL lay_out 2 4 100
CALL set MANAGEMENT.VALID 3
CALL areas 0x7
-- This one stops just short of the threshold.
CALL partner_sends 1 8 EOP
CALL stored 1 8 0
CALL areas 0x7
CALL partner_sends 2 30 EOP
CALL stored 2 30 0
CALL areas 0xA
AHB_MEMORY[rx] CHECK $cursor 0
CALL is 0x08 $cursor
-- Area 1 waits its turn.
CALL offer 1 0 100
CALL areas 0xB
LET cursor = area_2
CALL partner_sends 3 1 EOP
CALL stored 3 1 0
CALL areas 0x5
AHB_MEMORY[rx] CHECK $cursor 0
LET cursor = area_1
CALL partner_sends 4 2 EOP
CALL stored 4 2 0
CALL areas 0x0
CALL raised $GOT_PACKET

TB REF LIST.RX.4 Without an area the host interrupts and stalls, and loses nothing
CALL partner_sends 1 300 EOP
CALL raises $NO_AREA
TB WAIT 20 us
CALL raised $NO_AREA
CALL offer 2 400 400
LET cursor = area_2
CALL stored 1 300 0
CALL raised (NO_AREA | GOT_PACKET)
CALL is 0x04 0
-- A packet that has all arrived waits too. An empty one needs no area.
CALL partner_sends 2 100 EOP
CALL becomes MANAGEMENT.VALID 0
CALL raises (OVERRUN | NO_AREA | GOT_PACKET)
TB WAIT 2 us
CALL raised $NO_AREA
CALL offer 1 0 100
CALL stored 2 92 $CUT
LET cursor = area_1
CALL stored (PATTERN(2, 92)) 8 0
CALL raised (NO_AREA | GOT_PACKET)
CALL partner_sends 0 0 EOP
TB WAIT 2 us
CALL is 0x04 0

TB REF LIST.RX.5 A packet that overruns an area is cut, and goes on in the next
FOR length IN 17 20 50
  CALL offer 1 20 20
  CALL offer 2 0 100
  CALL partner_sends 1 $length EOP
  LET cursor = area_1
  CALL stored 1 16 $CUT
  LET cursor = area_2
  CALL stored (PATTERN(1, 16)) (length - 16) 0
  CALL areas 0x0
  CALL raised (OVERRUN | GOT_PACKET)
END

TB REF LIST.RX.6 An exact fit is cut too, whenever its marker comes; a padded last word is not
FOR wait IN 0 2
  CALL offer 1 20 20
  CALL offer 2 0 100
  TB_SPWR_DATA_CTRL TRANSMIT_DATA 10 us 01 16
  TB WAIT (wait * 1 us)
  TB_SPWR_DATA_CTRL SEND 10 us EOP
  CALL partner_sends 2 5 EOP
  LET cursor = area_1
  CALL stored 1 16 $CUT
  LET cursor = area_2
  CALL stored 2 5 0
  CALL areas 0x0
  CALL raised (OVERRUN | GOT_PACKET)
END
FOR length IN 13 14 15
  CALL offer 1 20 20
  CALL partner_sends 3 $length EOP
  LET cursor = area_1
  CALL stored 3 $length 0
  CALL areas 0x0
  CALL raised $GOT_PACKET
END

TB REF LIST.RX.7 An area with room for a header alone gets a zero header
CALL offer 1 20 20
CALL partner_sends 1 12 EOP
CALL stored 1 12 0
CALL areas 0x0
AHB_MEMORY[rx] CHECK $cursor 0
CALL offer 2 0 0
CALL areas 0x0
CALL raised $GOT_PACKET

TB REF LIST.RX.8 An AHB error invalidates both areas, and the tail goes to the next one
CALL offer 1 100 100
CALL offer 2 100 100
AHB_MEMORY[rx] WRITE $area_1 FFFFFFFF
AHB_MEMORY[rx] ERROR_AT (area_1 + 12)
CALL partner_sends 1 30 EOP
CALL raises (AHB_ERROR | NO_AREA)
CALL areas 0x0
AHB_MEMORY[rx] CHECK $area_1 FFFFFFFF
CALL offer 2 100 100
LET cursor = area_2
CALL stored (PATTERN(1, 8)) 22 0
CALL raised (NO_AREA | GOT_PACKET)
-- An error on the header loses that packet alone.
AHB_MEMORY[rx] ERROR_AT $cursor
CALL partner_sends 2 7 EOP
CALL raises $AHB_ERROR
CALL is 0x08 $cursor
AHB_MEMORY[rx] NO_ERRORS
CALL set 0x30 0
CALL offer 1 100 100
CALL partner_sends 3 9 EOP
LET cursor = area_1
CALL stored 3 9 0

TB REF LIST.RX.9 A lost link ends the packet with EEP
CALL offer 1 100 100
TB_SPWR_DATA_CTRL TRANSMIT_DATA 10 us 01 10
TB WAIT 3 us
TB_SPWR_CTRL LINKRESET 2 us
CALL stored 1 10 $WITH_EEP
CALL raised (GOT_PACKET | GOT_EEP | 0x04)
CALL partner_runs
CALL partner_sends 2 6 EOP
CALL stored 2 6 0

TB REF LIST.RX.10 Every address bit takes part in the start, the threshold and the end of each area
PROC is_left_with word
  CALL becomes MANAGEMENT.VALID 0
  AHB_MEMORY[rx] CHECK $cursor $word
  CALL is 0x08 $cursor
END
AHB_MEMORY[rx] RETRY 50
REPEAT 56 AS n
  -- The packets run across a power of two, so the bits above and below it disagree.
  LET number = 1 + n % 2
  LET edge = CALL pick_edge (5 + (n >> 1) % 27)
  LET far = CALL far_from $edge
  LET area_1 = edge - 4 * RANDOM(1, 7)
  LET area_2 = area_1
  CALL lay_out (3 - number) 0 0
  CALL set (0x14 - 4 * number) $far
  CALL offer $number 8 24
  LET cursor = base
  CALL partner_sends $n 3 EOP
  CALL stored $n 3 0
  CALL partner_sends $n 5 EOP
  CALL stored $n 5 0
  CALL is_left_with 0
  CALL set (0x10 + 4 * number) 0xFFFF_FFFC
  AHB_MEMORY[rx] WRITE (base + 24) 5EA1ED
  CALL set MANAGEMENT.VALID $number
  LET cursor = base
  CALL partner_sends $n 20 EOP
  CALL stored $n 20 $CUT
  CALL is_left_with 0x5EA1ED
END

TB REF LIST.RX.11 The longest packet each way; a longer one is cut without an overrun
REQUIRE CONFIG == 1 ELSE once is enough
CALL offer 1 0x11000 0x11000
AHB_MEMORY[tx] WAIT_STATES 0 1
AHB_MEMORY[rx] WAIT_STATES 0 1
CALL element 0 7 0xFFFF 1
CALL send_list
CALL partner_sends 5 0x10002 EOP
CALL partner_gets 7 0xFFFF EOP
CALL stored 5 0xFFFC $CUT
CALL stored (PATTERN(5, 0xFFFC)) 6 0
TB SYNC
CALL raised (GOT_PACKET | LIST_DONE)
