-- The steps of `spwsim explore` that need the routing table. Port numbers wrap around.
INCLUDE common.cmd
-- A scenario may slow any link to 2 Mb/s.
LET patience = 2 ms

-- Runs flows that have this many packets in all.
PROC run_flows packets longest
  TB_TRAFFIC RUN (1 ms + packets * (longest + 2) * 8 us) QUIET 60 us
END

PROC address_port_0
  TB_RMAP[$d] DEFAULTS TARGET $own_address KEY $own_key PATH 00 REPLY_PATH $d
END

PROC pick first offset
  LET one = first % LINKS + 1
  LET other = (first + offset) % LINKS + 1
END

-- Two inputs send to one logical address.
PROC logical address first offset to strip urgent packets longest
  CALL pick $first $offset
  CALL route_with $address (2 << (to % LINKS)) (strip * DELETE + urgent * PRIORITY)
  TB_TRAFFIC FLOW $one (to % LINKS + 1) $packets 4 $longest $address DELETED $strip
  TB_TRAFFIC FLOW $other (to % LINKS + 1) $packets 4 $longest $address DELETED $strip
  CALL run_flows (2 * packets) $longest
END

-- A multicast and a group share two outputs with a flow by path address.
PROC share first offset from urgent packets longest
  CALL pick $first $offset
  IF one != other
    CALL route_with 0x50 ((1 << one) | (1 << other)) ((urgent == 1) * PRIORITY)
    CALL route_with 0x51 ((1 << one) | (1 << other)) (GROUP + (urgent == 2) * PRIORITY)
    TB_TRAFFIC FLOW (from % LINKS + 1) $one $packets 4 $longest 50 ALSO $other
    TB_TRAFFIC FLOW ((from + 1) % LINKS + 1) $one $packets 4 $longest 51 OR $other
    TB_TRAFFIC FLOW ((from + 2) % LINKS + 1) $other $packets 4 $longest $other
    CALL run_flows (3 * packets) $longest
  END
END

-- A packet with no route, and an empty one, go nowhere and leave the next one alone.
PROC discards first offset length
  CALL pick $first $offset
  TB_SPWR_DATA_CTRL[$one] TRANSMIT_PACKET $patience 01 $length FF
  TB_SPWR_DATA_CTRL[$one] SEND $patience EOP $other EOP $other 5A EOP
  CALL expect $other "5A EOP"
END

-- A source stalls in mid-packet for longer than the time-out.
PROC times_out first offset length
  CALL pick $first $offset
  CALL write_word $TIMEOUTS 100
  TB_SPWR_DATA_CTRL[$one] SEND $patience $other
  TB_SPWR_DATA_CTRL[$one] TRANSMIT_DATA $patience 01 $length
  TB_SPWR_DATA_CHECK[$other] RECEIVE_DATA $patience 01 $length
  CALL expect $other "EEP"
  TB_SPWR_DATA_CTRL[$one] SEND $patience 77 EOP $other 5A EOP
  CALL expect $other "5A EOP"
  CALL write_word $TIMEOUTS 0
END

PROC divide_rate port prescaler
  CALL write_byte (PRESCALERS + port % LINKS + 1) $prescaler
END
