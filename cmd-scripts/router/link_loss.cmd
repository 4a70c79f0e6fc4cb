-- Links that are down, or that fail in the middle of a packet.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
CALL need_links 4

TB REF R.LOSS.1 An input lost in mid-packet ends it with EEP, and frees the output
TB CLAUSE 10.6.2
CALL start
CALL send_to $a $c "01 02"
CALL send_to $b $c "21 EOP"
CALL take_down $a
CALL expect $c "01 02 EEP 21 EOP"
CALL bring_up $a
-- The partner drops the rest of its own broken packet.
TB_SPWR_DATA_CTRL[$a] SEND $patience EOP $c 03 EOP
CALL expect $c "03 EOP"
CALL finish

TB REF R.LOSS.2 An input lost at full speed gives a true start of the packet
TB CLAUSE 10.6.2
CALL start
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 150 $c
TB WAIT (RANDOM(200, 500) * byte_time / 10)
TB_SPWR_CTRL[$a] PARITYERROR ON
TB_SPWR_DATA_CHECK[$c] READ_PACKET $patience 01 length marker
TB CHECK (marker == "EEP" AND length > 5 AND length < 150) cut short after $length bytes
TB_SPWR_CTRL[$a] PARITYERROR OFF
TB WAIT 5 us
CALL bring_up $a
CALL send_to $a $c "03 EOP"
CALL expect $c "03 EOP"
CALL finish

TB REF R.LOSS.3 An output lost in mid-packet drops the tail, even once the link is back
TB CLAUSE 10.6.2
CALL start
CALL send_to $a $c "01 02"
CALL take_down $c
CALL expect $c "01 02 EEP"
IF own_map
  CALL bring_up $c
  TB_SPWR_DATA_CTRL[$a] SEND $patience 03 04 EOP $c 05 EOP
ELSE
  -- Another port may restart only once it has dropped the tail.
  TB_SPWR_CTRL[$c] LINKDISABLE OFF
  TB WAIT 60 us
  CALL send $a "03 04 EOP"
  CALL bring_up $c
  CALL send_to $a $c "05 EOP"
END
CALL expect $c "05 EOP"
CALL finish

TB REF R.LOSS.4 A blocked output that is lost lets its source go, and keeps nothing for later
TB CLAUSE 10.6.2
CALL need_dropping
CALL start
-- Another router may keep whole packets that are queued for the link, so it gets only the long one.
REPEAT (1 + own_map) AS round
  LET length = 300 - 292 * round
  REPEAT (FLOOR(300 / length))
    TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 $length $c
  END
  TB_SPWR_DATA_CTRL[$a] SEND $patience $b 77 EOP
  TB WAIT (150 * byte_time)
  TB_SPWR_CTRL[$c] LINKDISABLE ON
  TB_SPWR_CTRL[$c] LINKRESET 1 us
  CALL expect $b "77 EOP"
  CALL bring_up $c
  CALL send_to $a $c "05 EOP"
  CALL expect $c "05 EOP"
END
CALL finish

TB REF R.LOSS.5 A packet that starts while its output is down is dropped whole
CALL need_dropping
CALL start
CALL take_down $c
TB_SPWR_DATA_CTRL[$a] SEND $patience $c 01 EOP $c 02 03
CALL bring_up $c
TB_SPWR_DATA_CTRL[$a] SEND $patience 04 EOP $c 05 EOP
CALL expect $c "05 EOP"
IF extensions
  CALL check_counter $c $DROPPED 2
  CALL check_counter $c $PACKETS_OUT 1
  CALL check_counter $c $BYTES_OUT 1
END
CALL finish

TB REF R.LOSS.6 One output of a multicast is lost, and the others get all of it
TB CLAUSE rev1:5.6.8.10.d
CALL need_set_multicast
CALL need_dropping
CALL start
CALL set_multicast 0x40 ((1 << b) | (1 << c))
CALL send_to $a 0x40 "01"
CALL take_down $b
CALL send $a "02 EOP"
CALL expect $b "40 01 EEP"
CALL expect $c "40 01 02 EOP"
IF extensions
  CALL check_counter $b $DROPPED 1
  CALL check_counter $c $DROPPED 0
END
CALL finish
