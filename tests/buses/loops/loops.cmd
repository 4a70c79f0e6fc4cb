-- AXI4-Stream, Wishbone and the memories. A case that breaks a rule passes only if just its own alert comes.
INCLUDE ../faults.cmd
INDEPENDENT_CASES

PROC expect text
  TB EXPECT_ALERT ERROR MATCHING $text
END

-- Changes a wire, and lets a clock edge see it.
PROC step port value
  UUT_PORT $port POKE $value
  TB WAIT 10 ns
END

-- Holds a strobe high through the first edge at which `answer` has that level.
PROC offer strobe answer level
  UUT_PORT $strobe POKE 1
  UUT_PORT $answer VAL_BECOMES 1 us 0 $level
  UUT_PORT clk_i VAL_BECOMES 1 us 0 0
  UUT_PORT clk_i VAL_BECOMES 1 us 0 1
  TB WAIT 1 ns
  UUT_PORT $strobe POKE 0
END

PROC write_burst address beats size kind
  UUT_PORT set_awaddr POKE $address
  UUT_PORT set_awlen POKE (beats - 1)
  UUT_PORT set_awsize POKE $size
  UUT_PORT set_awburst POKE $kind
  CALL offer set_awvalid set_awready 1
END

PROC write_beat data strobes last
  UUT_PORT set_wdata POKE $data
  UUT_PORT set_wstrb POKE $strobes
  UUT_PORT set_wlast POKE $last
  CALL offer set_wvalid set_wready 1
END

TB REF stream.packets Every length, with stalls on both sides
AXI_STREAM_TX CONFIGURE valid_low_at_word_idx MULTIPLE_RANDOM
AXI_STREAM_TX CONFIGURE valid_low_duration RANDOM
AXI_STREAM_RX CONFIGURE ready_low_at_word_idx MULTIPLE_RANDOM
AXI_STREAM_RX CONFIGURE ready_low_duration RANDOM
AXI_STREAM_RX START_MONITOR TO_SCOREBOARD watched
REPEAT 13 AS n
  AXI_STREAM_TX TRANSMIT RANDOM (n + 1) EXPECT_IN watched
  AXI_STREAM_RX RECEIVE (n + 1)
END
TB REF stream.first_byte_is_lowest
AXI_STREAM_TX TRANSMIT 01 02 03 ID 2 USER 1
UUT_PORT out_tvalid VAL_BECOMES 20 ns 0 1
UUT_PORT out_tdata CHECK_VALUE 030201
UUT_PORT out_tkeep CHECK_VALUE 7
AXI_STREAM_RX EXPECT 01 XX 03 ID 2 USER 1
TB REF stream.differences
CALL expect "expected tid 01, got 00"
CALL expect "expected tuser 01, got 00"
CALL expect "item 1: expected 03, got 02"
CALL expect "tlast came before the last byte"
CALL expect "the packet goes on"
REPEAT 5
  AXI_STREAM_TX TRANSMIT 01 02
END
AXI_STREAM_RX EXPECT 01 02 ID 1
AXI_STREAM_RX EXPECT 01 02 USER 1
AXI_STREAM_RX EXPECT 01 03
AXI_STREAM_RX EXPECT 01 02 03
AXI_STREAM_RX EXPECT 01
TB REF stream.valid_waits_for_ready
CALL fault 6 ERROR "TVALID must not wait for TREADY"
AXI_STREAM_TX TRANSMIT 01
AXI_STREAM_RX RECEIVE
TB REF stream.no_last
CALL fault 7 ERROR "tlast, which was not on the last byte"
AXI_STREAM_TX TRANSMIT 01
AXI_STREAM_RX EXPECT 01
TB REF stream.valid_falls
CALL expect "tvalid must stay high until tready"
CALL step in_tvalid 1
CALL step in_tvalid 0
TB REF stream.word_moves
CALL expect "a word must hold still"
CALL step in_tvalid 1
CALL step in_tdata 1
TB REF stream.reserved_byte
CALL expect "tstrb must be low"
CALL step in_tstrb 1
CALL step in_tvalid 1
TB REF stream.valid_in_reset
CALL expect "tvalid must be low in reset"
CALL step reset_i 1
CALL step in_tvalid 1
TB WAIT 100 ns
CALL step reset_i 0

TB REF wishbone.access With and without retries
WISHBONE START_MONITOR TO_SB ONLY read
FOR fault IN 0 3
  UUT_PORT fault_i POKE $fault
  WISHBONE WRITE 2 (0x1234 + fault)
  WISHBONE WRITE 2 ABCD BYTE_ENABLE 2
  SCOREBOARD[wb] ADD_EXPECTED (0xAB34 + fault)
  WISHBONE CHECK 2 (0xAB34 + fault)
  WISHBONE SYNC
END
TB REF wishbone.no_answer
CALL fault 1 FAILURE "waiting for ack"
WISHBONE READ 0
TB REF wishbone.error
CALL fault 2 ERROR "expected ack, got err"
WISHBONE NEXT_RESPONSE ERROR
WISHBONE READ 0
WISHBONE READ 0
TB REF wishbone.lingering_ack
CALL fault 4 WARNING "with no request to answer"
WISHBONE WRITE 1 55
WISHBONE CHECK 1 55
TB REF wishbone.two_answers
CALL fault 5 ERROR "only one of ack, err and rty"
WISHBONE NEXT_RESPONSE ERROR
WISHBONE READ 0
TB REF wishbone.strobe_alone
CALL expect "stb must not be high without cyc"
CALL step tap_stb 1
TB REF wishbone.request_moves
CALL expect "a request must hold still"
CALL step tap_stall 1
CALL step tap_cyc 1
CALL step tap_stb 1
CALL step tap_adr 1
TB REF wishbone.second_ack
CALL step tap_cyc 1
CALL step tap_stb 1
CALL step tap_stb 0
CALL step tap_ack 1
CALL expect "with no request to answer"
TB WAIT 10 ns

TB REF memory.one_for_all What one bus writes, the others read, with the lowest byte first
AXI_MEMORY WAIT_STATES 0 3
AVALON_MEMORY[ALL] WAIT_STATES 0 3
AXI_MEMORY FILL 100 01 9
AXI_LITE CHECK 100 8E47231108040201
AVALON_MM[mm] CHECK 104 8E472311
AVALON_MM[plain] CHECK 81 0804
TB SYNC
AVALON_MEMORY CHECK_PATTERN 100 01 7
AXI_LITE WRITE 100 FFFFFFFFFFFFFFFF BYTE_ENABLE 81
AXI_LITE SYNC
AVALON_MM[mm] WRITE 104 AAAAAAAA BYTE_ENABLE 2
AVALON_MM[plain] WRITE 81 BBCC
TB SYNC
SRAM CHECK 100 BBCC02FF FF47AA11
CALL expect "expected 08040201"
AXI_MEMORY CHECK_PATTERN 100 01 4
TB REF memory.errors
AXI_MEMORY ERROR_AT 104
AVALON_MEMORY ERROR_AT 104 READS
TB EXPECT_ALERT TB_FAILURE 2 MATCHING "got SLVERR"
CALL expect "got SLAVEERROR"
AXI_LITE WRITE 100 1
AXI_LITE READ 100
AXI_LITE READ 108
AVALON_MM READ 104
TB REF memory.hold
AXI_MEMORY HOLD_AT 4 WRITES
AXI_LITE WRITE 0 5
AXI_MEMORY AWAIT_HOLD 1 us
TB WAIT 300 ns
AXI_MEMORY COUNT TRANSFERS done
TB CHECK (done == 0)
AXI_MEMORY RELEASE
AXI_MEMORY AWAIT 100 ns 0 5
TB REF memory.beyond
CALL expect "within the memory's 4 GiB"
AXI_LITE READ 100000000

TB REF axi.write_bursts INCR from an unaligned address, WRAP, and FIXED with narrow beats
UUT_PORT set_awid POKE 3
CALL write_burst 0x12 2 2 1
CALL write_beat 0x11111111 0xC 0
CALL write_beat 0x22222222 0xF 1
UUT_PORT set_bvalid CHECK_VALUE 1
UUT_PORT set_bid CHECK_VALUE 3
CALL write_burst 0x24 2 2 2
CALL write_beat 0x33333333 0xF 0
CALL write_beat 0x44444444 0xF 1
CALL write_burst 0x29 2 0 0
CALL write_beat 0x5500 2 0
CALL write_beat 0x6600 2 1
AXI_MEMORY CHECK 10 11110000 22222222
AXI_MEMORY CHECK 20 44444444 33333333 00006600
TB REF axi.read_burst Each beat holds until it is taken
AXI_MEMORY WRITE 10 A B C D
UUT_PORT set_araddr POKE 18
UUT_PORT set_arlen POKE 3
UUT_PORT set_arburst POKE 2
UUT_PORT set_arid POKE 1
CALL offer set_arvalid set_arready 1
FOR word IN 12 13 10 11
  TB WAIT 30 ns
  UUT_PORT set_rdata CHECK_VALUE $word
  UUT_PORT set_rid CHECK_VALUE 1
  UUT_PORT set_rlast CHECK_VALUE (word == 11)
  CALL offer set_rready set_rvalid 1
END
UUT_PORT set_rvalid CHECK_VALUE 0
TB REF axi.boundary
CALL write_burst 0xFF8 2 2 1
CALL expect "must not cross a 4 kB boundary"
CALL write_burst 0xFF8 3 2 1
TB REF axi.too_wide
CALL expect "must not be wider than the bus"
CALL write_burst 0 1 3 1
TB REF axi.long_fixed
CALL expect "at most 16 beats"
CALL write_burst 0 17 2 0
TB REF axi.wrap_length
CALL expect "2, 4, 8 or 16 beats"
CALL write_burst 0 3 2 2
TB REF axi.wrap_alignment
CALL expect "must start at an aligned address"
CALL write_burst 2 2 2 2
TB REF axi.reserved_burst
CALL expect "the reserved one"
CALL write_burst 0 1 2 3
TB REF axi.early_last
CALL expect "wlast must be high on the last beat, and on no other: beat 1 of 2"
CALL write_burst 0 2 2 1
CALL write_beat 0 0 1
TB REF axi.no_last
CALL expect "wlast must be high on the last beat, and on no other: beat 1 of 1"
CALL write_burst 0 1 2 1
CALL write_beat 0 0 0
TB REF axi.strobes
CALL expect "wstrb must be low"
CALL write_burst 2 1 2 1
CALL write_beat 0 0xE 1
TB REF axi.valid_falls
CALL expect "arvalid must stay high until arready"
CALL step set_arvalid 1
CALL step set_arvalid 0
TB REF axi.data_moves
CALL expect "must hold still while wvalid waits"
CALL step set_wvalid 1
CALL step set_wdata 1
TB REF axi.valid_in_reset
CALL expect "awvalid must be low in reset"
CALL step reset_i 1
CALL step set_awvalid 1
TB WAIT 100 ns
CALL step reset_i 0

TB REF avalon.bursts Only the first word of a write burst has the address
UUT_PORT pull_address POKE 20
UUT_PORT pull_burstcount POKE 3
FOR word IN 7 8 9
  UUT_PORT pull_writedata POKE $word
  CALL offer pull_write pull_waitrequest 0
  UUT_PORT pull_address POKE 24
END
AVALON_MEMORY CHECK 20 7 8 9
UUT_PORT pull_burstcount POKE 2
CALL offer pull_read pull_waitrequest 0
FOR word IN 8 9
  UUT_PORT pull_readdatavalid CHECK_VALUE 1
  UUT_PORT pull_readdata CHECK_VALUE $word
  TB WAIT 10 ns
END
UUT_PORT pull_readdatavalid CHECK_VALUE 0
TB REF avalon.empty_burst
CALL expect "burstcount must be at least 1"
CALL offer pull_read pull_waitrequest 0
TB REF avalon.unaligned
CALL expect "must be aligned to the data bus"
AVALON_MM READ 2
TB REF avalon.read_in_a_burst
CALL expect "a read must not come inside a write burst"
UUT_PORT pull_burstcount POKE 2
CALL offer pull_write pull_waitrequest 0
CALL step pull_read 1
TB REF avalon.read_and_write
CALL expect "must not be high together"
UUT_PORT pull_write POKE 1
CALL step pull_read 1
TB REF avalon.read_falls
CALL expect "must stay high until the command is taken"
CALL step pull_read 1
CALL step pull_read 0
TB REF avalon.command_moves
CALL expect "a command must hold still"
CALL step pull_read 1
CALL step pull_burstcount 1

TB REF sram.latency
SRAM WRITE 0 22221111 44443333
FOR latency IN 1 3
  SRAM CONFIGURE read_latency $latency
  UUT_PORT use_addr POKE $latency
  CALL step use_re 1
  UUT_PORT use_re POKE 0
  IF latency == 3
    TB WAIT 10 ns
    UUT_PORT use_rdata CHECK_VALUE 2222
    TB WAIT 10 ns
  END
  UUT_PORT use_rdata CHECK_VALUE (0x1111 * (latency + 1))
  TB WAIT 50 ns
END
SRAM CONFIGURE holds_read_data false
TB WAIT 20 ns
UUT_PORT use_rdata VAL_NOT_EQUALS 4444
TB REF sram.without_latency
SRAM CONFIGURE read_latency 0
SRAM WRITE 4 44443333
UUT_PORT use_addr POKE 3
TB WAIT 1 ns
UUT_PORT use_rdata CHECK_VALUE 4444
UUT_PORT use_wdata POKE ABCD
UUT_PORT use_be POKE 2
CALL step use_we 1
UUT_PORT use_rdata CHECK_VALUE AB44
SRAM CHECK 4 AB443333
