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
