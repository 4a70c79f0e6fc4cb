-- Both directions at once. The partner's queues and the areas are the scoreboard: every byte is
-- compared, in order.
INDEPENDENT_CASES
INCLUDE driver.inc
CALL link_up

PROC random_traffic rounds
  REPEAT $rounds AS round
    -- The threshold lies in the last of the six packets, so that each round ends its area.
    LET total = 0
    REPEAT 6 AS n
      LET init = RANDOM(0, 255)
      LET length = RANDOM(1, 3) * RANDOM(1, 60)
      CALL element $n $init $length (n == 5)
      CALL partner_gets $init $length EOP
      LET length = RANDOM(1, 3) * RANDOM(1, 60)
      CALL partner_sends (init ^ 0xFF) $length EOP
      AHB_MEMORY[rx] WRITE (0x100 + 8 * n) (init ^ 0xFF) $length
      LET threshold = total
      LET total = total + 4 + 4 * CEIL(length / 4)
    END
    CALL offer (1 + round % 2) $threshold (total + 4)
    LET cursor = base
    CALL send_list
    REPEAT 6 AS n
      AHB_MEMORY[rx] READ (0x100 + 8 * n) init
      AHB_MEMORY[rx] READ (0x104 + 8 * n) length
      CALL stored $init $length 0
    END
    CALL becomes MANAGEMENT.VALID 0
    AHB_MEMORY[rx] CHECK $cursor 0
    TB SYNC
    CALL becomes MANAGEMENT.DMA_ACTIVE 0
  END
  CALL partner_gets_nothing
  APB CHECK 0x04 (GOT_PACKET | LIST_DONE) MASK (0x1FFFF ^ NO_AREA)
END

TB REF LIST.BUS.1 Full-duplex random traffic
CALL random_traffic 6

TB REF LIST.BUS.2 The same with wait states, RETRY, SPLIT and lost grants
FOR side IN tx rx
  AHB_MEMORY[$side] WAIT_STATES 0 3
  AHB_MEMORY[$side] RETRY 10
  AHB_MEMORY[$side] SPLIT 10
  AHB_MEMORY[$side] LOSE_GRANT 10
END
CALL random_traffic 8
FOR side IN tx rx
  FOR what IN WAIT_STATES RETRIES SPLITS LOST_GRANTS
    AHB_MEMORY[$side] COUNT $what count
    TB CHECK (count > 50) $count $what on $side
  END
END

TB REF LIST.BUS.3 The reset pin ends whatever is under way
FOR state IN listing aborting split
  CALL offer 1 100 100
  CALL offer 2 100 100
  AHB_MEMORY[rx] HOLD_AT (area_1 + 8)
  TB_SPWR_DATA_CTRL TRANSMIT_DATA $patience 01 15
  IF state == "split"
    LET words = CALL fill_through_slave
    AHB NEXT_RESPONSE SPLIT
    AHB WRITE 0 0
    AHB SYNC
  ELSE
    CALL element 0 1 300 1
    AHB_MEMORY[tx] HOLD_AT (tx_data + 76)
    CALL send_list
    AHB_MEMORY[tx] AWAIT_HOLD $patience
    TB WAIT 3 us
    CALL set MANAGEMENT.ABORT (state == "aborting")
  END
  UUT_CTRL RST 200 ns
  AHB_MEMORY[rx] RELEASE
  AHB_MEMORY[tx] RELEASE
  TB_SPWR_CTRL LINKRESET 2 us
  UUT_PORT hsplit_o VAL_ALWAYS_EQUALS 2 us 0 0 &
  UUT_PORT rx_hbusreq_o VAL_ALWAYS_EQUALS 2 us 0 0 &
  UUT_PORT tx_hbusreq_o VAL_ALWAYS_EQUALS 2 us 0 0
  APB CHECK 0x00 0 MASK FFFF1FFF
  FOR address IN 0x04 0x08 0x24
    CALL is $address 0
  END
  CALL link_up
  AHB MASTER 3
  CALL send_through_slave 2 9
  CALL partner_gets 2 9 EOP
  CALL offer 1 0 100
  LET cursor = area_1
  CALL partner_sends 3 6 EOP
  CALL stored 3 6 0
  AHB MASTER 0
  TB SYNC
END
