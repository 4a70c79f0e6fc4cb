-- The transmit list and the transmit slave.
INDEPENDENT_CASES
INCLUDE driver.inc

TB REF LIST.DMA.1 A list of every length around a word; a count of 0 is skipped
CALL link_up
LET index = 0
FOR length IN 0 1 2 3 4 5 6 7 8 0 9 133 260
  CALL element $index (index + 1) $length (length == 260)
  IF length > 0
    CALL partner_gets (index + 1) $length EOP
  END
  LET index = index + 1
END
CALL send_list
CALL raises $LIST_DONE
APB CHECK 0x00 40 MASK F0
CALL is 0x24 0
CALL partner_gets_nothing

TB REF LIST.DMA.2 Progress shows; a second head and a change of mode do not disturb a list
CALL link_up
CALL element 0 1 5 0
CALL element 1 2 300 1
CALL send_list
TB WAIT 10 us
CALL is 0x24 (list + 16)
APB CHECK 0x00 C0 MASK F0
CALL is 0x04 0
CALL set 0x24 $list
CALL set MANAGEMENT.DMA_MODE 0
AHB NEXT_RESPONSE ERROR
AHB WRITE 0 4
AHB SYNC
CALL partner_gets 1 5 EOP
CALL partner_gets 2 300 EOP
CALL partner_gets_nothing
CALL raised (LIST_DONE | WRONG_MODE)
CALL set 0x24 $list
CALL raised $WRONG_MODE
CALL partner_gets_nothing

TB REF LIST.DMA.3 Every bit of a link counts
CALL link_up
REPEAT 30 AS bit
  AHB_MEMORY[tx] WRITE $list 0 0 (4 << bit)
  AHB_MEMORY[tx] WRITE (4 << bit) 1 (list + 12) 0
  AHB_MEMORY[tx] WRITE (list + 12) (bit << 24)
  CALL send_list
  CALL partner_gets $bit 1 EOP
  CALL raises $LIST_DONE
END

TB REF LIST.DMA.4 Abort ends a part-sent packet with EEP, and the bit stays until that is queued
CALL link_up
CALL element 0 1 300 1
CALL send_list
TB WAIT 10 us
CALL set MANAGEMENT.ABORT 1
TB WAIT 1 us
APB CHECK 0x00 50 MASK F0
APB SYNC
CALL partner_gets_part 1 300
CALL is MANAGEMENT.ABORT 0
CALL raised 0
CALL list_still_works

TB REF LIST.DMA.5 Abort at any moment, on a slow bus
CALL link_up
AHB_MEMORY[tx] WAIT_STATES 0 12
REPEAT 24 AS delay
  CALL element 0 $delay 300 1
  TB_WIRE_STATUS NCHARS READ before
  CALL send_list
  TB_WIRE_STATUS NCHARS VAL_BECOMES $patience 0 (before + 1)
  TB WAIT (delay * SYSCLK_PERIOD)
  CALL abort
  CALL partner_gets_part $delay 300
END
CALL list_still_works

TB REF LIST.DMA.6 Abort waits for the transfer under way, and recalls all while the link is down
CALL set_clocks
CALL element 0 1 300 1
AHB_MEMORY[tx] HOLD_AT (tx_data + 8)
CALL send_list
AHB_MEMORY[tx] AWAIT_HOLD $patience
CALL set MANAGEMENT.ABORT 1
TB WAIT 1 us
CALL is MANAGEMENT.ABORT 1
AHB_MEMORY[tx] RELEASE
CALL becomes MANAGEMENT.ABORT 0
CALL link_up
CALL partner_gets_nothing
CALL list_still_works

TB REF LIST.DMA.7 An AHB error at each kind of transfer stops the list
CALL link_up
FOR place IN $list (list + 4) $tx_data (tx_data + 8) (list + 8)
  CALL element 0 1 22 1
  AHB_MEMORY[tx] ERROR_AT $place
  CALL send_list
  CALL raises $AHB_ERROR
  CALL is MANAGEMENT.DMA_ACTIVE 0
  CALL is 0x24 $list
  TB WAIT 2 us
  AHB_MEMORY[tx] NO_ERRORS
  CALL abort
  IF place == tx_data + 8
    CALL partner_gets 1 8 EEP
  ELSE IF place == list + 8
    CALL partner_gets 1 22 EOP
  END
  CALL list_still_works
END

TB REF LIST.DMA.8 After a lost link the rest of the packet is dropped, and the next one is whole
CALL link_up
CALL element 0 1 300 0
CALL element 1 2 30 1
CALL send_list
TB WAIT 10 us
TB_SPWR_CTRL LINKDISABLE ON
CALL partner_gets_part 1 300
CALL becomes TX_LIST (list + 16)
TB_SPWR_CTRL LINKDISABLE OFF
CALL partner_gets 2 30 EOP
CALL partner_gets_nothing

TB REF LIST.DMA.9 Elements and data run across every power of two, also when a transfer is repeated
CALL link_up
AHB_MEMORY[tx] RETRY 50
REPEAT 56 AS n
  LET edge = CALL pick_edge (4 + (n >> 1))
  LET far = CALL far_from $edge
  LET list = far
  LET tx_data = edge - 8
  IF n % 2
    LET list = edge - 4 * RANDOM(1, 2)
    LET tx_data = far
  END
  CALL element 0 $n 15 1
  AHB_MEMORY[tx] HOLD_AT $tx_data
  CALL send_list
  CALL is 0x24 $list
  AHB_MEMORY[tx] RELEASE
  CALL partner_gets $n 15 EOP
  CALL raises $LIST_DONE
END

TB REF LIST.DMA.10 Each high bit of a count counts on its own, in a list and through the slave
CALL link_up
REPEAT 24 AS n
  LET length = (16 << (n >> 1)) + 3 * (n % 2)
  CALL element 0 $n $length 1
  AHB_MEMORY[tx] HOLD_AT (tx_data + 8)
  CALL send_list
  AHB_MEMORY[tx] AWAIT_HOLD $patience
  TB WAIT 500 ns
  CALL set MANAGEMENT.ABORT 1
  AHB_MEMORY[tx] RELEASE
  CALL partner_gets $n 8 EEP
  TB SYNC
  CALL set MANAGEMENT.DMA_MODE 0
  AHB WRITE 0 $length
  AHB WRITE_PATTERN 0 $n 8
  TB WAIT 1 us
  CALL abort
  CALL partner_gets $n 8 EEP
END

TB REF LIST.DMA.11 The FIFO holds four words, and a list that starts while an abort's EEP waits is whole
CALL set_clocks
CALL element 0 1 300 1
CALL send_list
TB WAIT 3 us
AHB_MEMORY[tx] COUNT TRANSFERS count
TB CHECK (count == 2 + 4) $count transfers fill the FIFO
CALL link_up
TB WAIT 10 us
CALL set MANAGEMENT.ABORT 1
CALL element 0 2 7 1
CALL send_list
CALL raises $LIST_DONE
CALL partner_gets_part 1 300
CALL partner_gets 2 7 EOP
CALL partner_gets_nothing

TB REF LIST.SLAVE.1 Every length, singly and in bursts; a count of 0 is ignored
CALL link_up
AHB WRITE 0 FFFF0000
AHB WRITE 4 5
AHB WRITE 0 11223344
AHB WRITE 8 55667788
TB_SPWR_DATA_CHECK EXPECT 10 us 11 22 33 44 55 EOP
FOR length IN 1 2 3 4 5 6 7 8 9 133 260 1025
  CALL send_through_slave (length & 0xFF) $length
  CALL partner_gets (length & 0xFF) $length EOP
END
AHB BUSY 30
AHB LOSE_GRANT 20
REPEAT 20 AS init
  LET length = RANDOM(1, 60)
  CALL send_through_slave $init $length
  CALL partner_gets $init $length EOP
END
TB SYNC
CALL partner_gets_nothing
AHB COUNT SPLITS count
TB CHECK (count > 100) $count transfers were split
CALL raised 0

TB REF LIST.SLAVE.2 A read, the wrong mode and a link that is down get ERROR, and send nothing
CALL set_clocks
AHB NEXT_RESPONSE ERROR
AHB WRITE 0 4
AHB SYNC
CALL raised $LINK_DOWN
AHB NEXT_RESPONSE ERROR
AHB READ 0
AHB SYNC
CALL raised $SLAVE_READ
CALL link_up
AHB NEXT_RESPONSE ERROR
AHB READ 0
AHB SYNC
CALL raised $SLAVE_READ
CALL set MANAGEMENT.DMA_MODE 1
AHB NEXT_RESPONSE ERROR
AHB WRITE 0 4
AHB SYNC
CALL raised $WRONG_MODE
AHB NEXT_RESPONSE ERROR
AHB READ 0
AHB SYNC
CALL raised $SLAVE_READ
CALL set MANAGEMENT.DMA_MODE 0
-- Nor does a transfer to another slave count.
UUT_PORT hsel_i POKE 0
AHB WRITE 0 4
AHB SYNC
UUT_PORT hsel_i RELEASE
CALL send_through_slave 1 6
CALL partner_gets 1 6 EOP
CALL partner_gets_nothing

TB REF LIST.SLAVE.3 A full FIFO splits; other masters get ERROR until the first has come back
CALL link_up
FOR master IN 5 10 0 15
  AHB MASTER $master
  CALL is STATUS.FIFO_FULL 0
  LET words = CALL fill_through_slave
  APB CHECK 0x3C 20000 MASK 20000
  AHB NEXT_RESPONSE SPLIT
  AHB WRITE 0 0
  REPEAT 4 AS bit
    AHB MASTER (master ^ (1 << bit))
    AHB NEXT_RESPONSE ERROR
    AHB WRITE 0 FFFFFFFF
  END
  AHB SYNC
  UUT_PORT hsplit_o VAL_ALWAYS_EQUALS 1 us 0 0
  REPEAT 160
    TB_SPWR_DATA_CHECK EXPECT $patience 00
  END
  TB_SPWR_DATA_CHECK EXPECT $patience EOP
  UUT_PORT hsplit_o VAL_BECOMES 10 us 0 (1 << master)
  TB WAIT (1.5 * SYSCLK_PERIOD)
  UUT_PORT hsplit_o VAL_ALWAYS_EQUALS 2 us 0 0
  AHB NEXT_RESPONSE ERROR
  AHB WRITE 0 FFFFFFFF
  AHB MASTER $master
  REPEAT (40 - words)
    AHB WRITE 0 0
  END
  TB SYNC
END
CALL raised 0

TB REF LIST.SLAVE.4 After a lost link, an abort makes the next word a count again
CALL link_up
AHB WRITE 0 100
AHB WRITE_PATTERN 0 01 8
TB WAIT 3 us
TB_SPWR_CTRL LINKDISABLE ON
CALL partner_gets 1 8 EEP
CALL becomes MANAGEMENT.STATE 0
AHB NEXT_RESPONSE ERROR
AHB WRITE 0 0
AHB SYNC
CALL abort
TB_SPWR_CTRL LINKDISABLE OFF
CALL becomes MANAGEMENT.STATE 5
CALL send_through_slave 2 9
CALL partner_gets 2 9 EOP
CALL partner_gets_nothing

TB REF LIST.SLAVE.5 The longest packet, while two arrive whose counts have every bit between them
REQUIRE CONFIG == 1 ELSE once is enough
CALL link_up
AHB BUSY 30
CALL send_through_slave 7 0xFFFF
CALL partner_gets 7 0xFFFF EOP
CALL offer 2 0x11000 0x11000
LET cursor = area_2
CALL partner_sends 5 0xA6A9 EOP
CALL partner_sends 6 0x5D56 EOP
CALL stored 5 0xA6A9 0
CALL stored 6 0x5D56 0

TB REF LIST.SLAVE.6 Each of the 16 masters is called back on its own line
CALL link_up
REPEAT 16 AS master
  AHB MASTER $master
  UUT_PORT hsplit_o VAL_BECOMES 10 us 0 (1 << master) &
  CALL send_through_slave $master 48
  CALL partner_gets $master 48 EOP
  TB SYNC
END
