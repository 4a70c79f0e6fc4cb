-- The steps of `spwsim explore`. Each leaves both channels idle, at `next_rx` and `next_tx`.
INCLUDE driver.inc
INCLUDE ../dma-common/explore.inc
LET entries = 1 << RingLog2

PROC move_to rx tx
  LET next_rx = rx % entries
  LET next_tx = tx % entries
  -- A receive channel that is still active reads the new place as soon as data comes.
  CALL end_ring $rx_ring $next_rx
  CALL set RX_POINTER (rx_ring + 8 * next_rx)
  CALL set TX_POINTER (tx_ring + 8 * next_tx)
END

PROC begin
  CALL start
  CALL move_to 0 0
END

-- Moves both pointers to near the end of their rings.
PROC near_the_end rx tx
  CALL move_to (entries - 1 - rx) (entries - 1 - tx)
END

PROC queue_rx capacity
  LET last_rx = next_rx
  LET next_rx = (next_rx + 1) % entries
  CALL end_ring $rx_ring $next_rx
  CALL offer_rx $last_rx $capacity 0
  CALL set CONTROL.START_RX 1
END

PROC queue_tx init length flags
  LET last_tx = next_tx
  LET next_tx = (next_tx + 1) % entries
  CALL end_ring $tx_ring $next_tx
  CALL offer_tx $last_tx $init $length $flags
  CALL set CONTROL.START_TX 1
END

PROC sent_last flags
  TB_SPWR_DATA_CHECK SYNC
  CALL sent $last_tx $flags
  CALL becomes STATUS.TX_ACTIVE 0
END

PROC flag_for ending
  LET flag = WITH_EOP + (ending == "EEP") * (WITH_EEP - WITH_EOP)
END

-- A packet from two descriptors, of which the first has `percent` of it.
PROC sends init length percent ending stall
  LET first = FLOOR(length * percent / 100)
  CALL flag_for $ending
  CALL queue_tx $init $first 0
  CALL queue_tx (PATTERN(init, first)) (length - first) $flag
  CALL pause $stall
  CALL partner_gets $init $length $ending
  CALL sent_last $flag
END

-- A packet into two descriptors, which come late.
PROC receives init length percent ending stall
  LET first = FLOOR((length - 1) * percent / 100) & 0xFFFC
  CALL flag_for $ending
  CALL partner_sends $init $length $ending
  CALL pause $stall
  CALL queue_rx $first
  CALL received $last_rx $init $first 0
  CALL queue_rx (length - first + 4)
  CALL received $last_rx (PATTERN(init, first)) (length - first) $flag
END

-- Packets both ways at once, and a time-code among them.
PROC duplex init out in count code
  LET first_rx = next_rx
  REPEAT $count AS n
    CALL partner_sends (init ^ n) (in + n) EOP
    CALL partner_gets (init ^ n ^ 0xFF) (out + n) EOP
    CALL queue_rx (in + n + 4)
    CALL queue_tx (init ^ n ^ 0xFF) (out + n) $WITH_EOP
  END
  TB_SPWR_TICK_CHECK RECEIVE_TIMECODE 50 us $code
  CALL set 0x0C (0x1_0000 | (code << 8))
  REPEAT $count AS n
    CALL received ((first_rx + n) % entries) (init ^ n) (in + n) $WITH_EOP
  END
  CALL sent_last $WITH_EOP
END

PROC cancels init length delay
  CALL queue_tx $init $length $WITH_EOP
  CALL pause $delay
  CALL set CONTROL.CANCEL_TX 1
  CALL set TX_POINTER (tx_ring + 8 * next_tx)
  CALL queue_tx $init (length + 1) $WITH_EOP
  CALL partner_gets_after_recall $init $length
  CALL sent_last $WITH_EOP
END

PROC resets_dma init length delay
  CALL queue_rx (length + 4)
  CALL partner_begins $init $length
  CALL pause $delay
  CALL set CONTROL.RESET_DMA 1
  CALL move_to $next_rx $next_tx
  -- A packet that began before the burst under way had ended would be dropped too.
  CALL pause 20000
  CALL receives (init ^ 0xFF) 9 0 EOP 0
END

PROC loses_link init out in delay
  CALL queue_rx (in + 4)
  CALL partner_begins $init $in
  CALL queue_tx $init $out $WITH_EOP
  CALL partner_gets_first $init
  CALL pause $delay
  CALL break_link
  CALL partner_gets_rest $init $out
  AHB_MEMORY AWAIT (20 * patience) (rx_ring + 8 * last_rx) $DONE MASK $DONE
  AHB_MEMORY READ (rx_ring + 8 * last_rx) word
  LET got = word & 0xFFFF
  TB CHECK (got > 0 AND got <= in AND (word & WITH_EEP OR got == in)) the descriptor is $word
  CALL received $last_rx $init $got (word & (WITH_EOP | WITH_EEP))
  CALL sent_last $WITH_EOP
  -- The partner may have had no room for an FCT until now.
  CALL becomes STATUS.LINK 3
END

PROC bus waits retries splits losses
  AHB_MEMORY WAIT_STATES 0 $waits
  AHB_MEMORY RETRY $retries
  AHB_MEMORY SPLIT $splits
  AHB_MEMORY LOSE_GRANT $losses
END

PROC divide_rate scaler
  CALL set SCALER $scaler
END
