-- The steps of `spwsim explore`. Each leaves nothing to send, and no area valid.
INCLUDE driver.inc
INCLUDE ../dma-common/explore.inc

PROC list_ends
  CALL becomes MANAGEMENT.DMA_ACTIVE 0
END

PROC queue_list init length count
  REPEAT $count AS n
    CALL element $n (init ^ n) (length + n) (n + 1 == count)
  END
  CALL send_list
END

PROC partner_gets_list init length count
  REPEAT $count AS n
    CALL partner_gets (init ^ n) (length + n) EOP
  END
END

PROC sends init length count stall
  CALL queue_list $init $length $count
  CALL pause $stall
  CALL partner_gets_list $init $length $count
  TB SYNC
  CALL list_ends
END

PROC writes_slave init length busy losses
  CALL set MANAGEMENT.DMA_MODE 0
  AHB BUSY $busy
  AHB LOSE_GRANT $losses
  CALL send_through_slave $init $length
  CALL partner_gets $init $length EOP
END

-- Offers an area that its first packet ends.
PROC offer_for_one number room
  CALL offer $number 0 (room + 4)
  LET cursor = base
END

-- A packet into areas of `words` words each, of which the first comes late.
PROC receives init length words ending stall
  CALL partner_sends $init $length $ending
  CALL pause $stall
  LET room = 4 * words
  REPEAT (CEIL(length / room)) AS n
    CALL offer_for_one (1 + n % 2) $room
    IF length - n * room >= room
      CALL stored (PATTERN(init, n * room)) $room $CUT
    ELSE
      CALL stored (PATTERN(init, n * room)) (length - n * room) ((ending == "EEP") * WITH_EEP)
    END
    CALL becomes MANAGEMENT.VALID 0
  END
  -- The marker of an exact fit must have come before the next step breaks the link.
  TB SYNC
  TB WAIT 10 us
END

-- Packets both ways at once, and a time-code among them.
PROC duplex init out in count code
  LET total = 0
  REPEAT $count AS n
    CALL partner_sends (init ^ n ^ 0xFF) (in + n) EOP
    LET threshold = total
    LET total = total + 4 + 4 * CEIL((in + n) / 4)
  END
  CALL offer 1 $threshold (total + 4)
  LET cursor = base
  CALL queue_list $init $out $count
  CALL partner_gets_list $init $out $count
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE 50 us $code
  CALL set TIME.SEND $code
  CALL set MANAGEMENT.SEND_TICK 1
  REPEAT $count AS n
    CALL stored (init ^ n ^ 0xFF) (in + n) 0
  END
  CALL becomes MANAGEMENT.VALID 0
  TB SYNC
  CALL list_ends
END

PROC aborts init length delay
  CALL queue_list $init $length 1
  CALL pause $delay
  CALL set MANAGEMENT.ABORT 1
  -- The EEP cannot be queued until the partner reads.
  APB POLL_UNTIL MANAGEMENT.ABORT 0 MAX_POLLS 0 TIMEOUT $patience
  AHB_MEMORY[tx] FILL (tx_data + apart) $init (length + 1)
  AHB_MEMORY[tx] WRITE (list + 16) (length + 1) (tx_data + apart) 0
  APB WRITE TX_LIST (list + 16)
  CALL partner_gets_after_recall $init $length
  TB SYNC
  CALL list_ends
END

PROC loses_link init out in delay
  CALL offer_for_one 2 (4 * CEIL(in / 4) + 4)
  CALL partner_begins $init $in
  CALL queue_list $init $out 1
  CALL partner_gets_first $init
  CALL pause $delay
  CALL break_link
  CALL partner_gets_rest $init $out
  CALL becomes MANAGEMENT.VALID 0
  AHB_MEMORY[rx] READ $cursor word
  LET got = word & 0xFFFF
  TB CHECK (got > 0 AND got <= in AND (word & WITH_EEP OR got == in)) the header is $word
  CALL stored $init $got (word & WITH_EEP)
  CALL list_ends
END

PROC bus side waits retries splits losses
  AHB_MEMORY[$side] WAIT_STATES 0 $waits
  AHB_MEMORY[$side] RETRY $retries
  AHB_MEMORY[$side] SPLIT $splits
  AHB_MEMORY[$side] LOSE_GRANT $losses
END

PROC divide_rate divider
  CALL set MANAGEMENT.RUN_DIVIDER $divider
END
