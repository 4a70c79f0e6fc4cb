INCLUDE ../faults.cmd
INDEPENDENT_CASES

TB REF sbi.access Writes, reads and checks, with and without wait states
FOR delay IN 0 3 10
  UUT_PORT delay_i POKE $delay
  SBI WRITE 03 (0xCAFE0000 + delay)
  SBI CHECK 03 (0xCAFE0000 + delay)
  SBI CHECK 03 CAFE1234 MASK FFFF0000
  SBI READ 03 INTO word
  TB CHECK (word == 0xCAFE0000 + delay)
END

TB REF sbi.pace One cycle an access, driven at the falling edge
SBI WRITE 0 1
SBI SYNC
LET start = NOW
SBI WRITE 0 1 2 3 4
UUT_PORT sbi_wr AWAIT_VALUE 2.5 ns 2.6 ns 1
SBI SYNC
TB MEASURE four (NOW - start) 40 ns 40 ns

TB REF sbi.setup_and_hold
SBI CONFIGURE bfm_sync SYNC_WITH_SETUP_AND_HOLD
SBI CONFIGURE setup_time 1 ns
SBI CONFIGURE hold_time 4 ns
SBI WRITE 2 77
UUT_PORT sbi_wr AWAIT_VALUE 0 30 ns 1
UUT_PORT clk_i AWAIT_CHANGE 1 ns 1.1 ns
UUT_PORT sbi_wr AWAIT_VALUE 4 ns 4.1 ns 0
SBI CHECK 2 77
TB EXPECT_ALERT TB_FAILURE MATCHING "half the clock_period"
SBI CONFIGURE hold_time 6 ns
SBI WRITE 2 77

TB REF sbi.fixed_wait
UUT_PORT delay_i POKE 2
SBI WRITE 1 55
SBI CONFIGURE use_fixed_wait_cycles_read true
SBI CONFIGURE fixed_wait_cycles_read 2
SBI CHECK 1 55
SBI CONFIGURE fixed_wait_cycles_read 1
SBI CHECK 1 0 MSG "too early for the data"

TB REF sbi.poll
SBI POLL_UNTIL 10 5 MAX_POLLS 6
TB EXPECT_ALERT ERROR MATCHING "gave up after 3 polls"
SBI POLL_UNTIL 10 FF MAX_POLLS 3
TB EXPECT_ALERT ERROR MATCHING "gave up after 10 polls"
SBI POLL_UNTIL 10 FF TIMEOUT 100 ns

TB REF sbi.mismatch
TB EXPECT_ALERT ERROR MATCHING "expected 02, got 01"
SBI WRITE 0 1
SBI CHECK 0 2

TB REF sbi.strictness
SBI WRITE 0 A
SBI CHECK 0 LIKE 1-10
SBI POLL_UNTIL 10 LIKE 1-1
TB EXPECT_ALERT ERROR 2 MATCHING "got 1010"
SBI CHECK 0 LIKE -10
TB EXPECT_ALERT TB_ERROR MATCHING "only under MATCH_STD"
SBI CHECK 0 LIKE HLHL
SBI CONFIGURE match_strictness MATCH_STD
SBI CHECK 0 LIKE HLHL
SBI CHECK 0 LIKE HLHH

TB REF sbi.ready_never_comes
CALL fault 1 FAILURE "waiting for ready"
SBI WRITE 0 0

TB REF sbi.ready_one_cycle_late
UUT_PORT delay_i POKE B
TB EXPECT_ALERT FAILURE MATCHING "timed out after 10 cycles"
SBI WRITE 0 0

TB REF sbi.unselected_data
CALL fault B WARNING "rdata must be 0 while cs is low"
SBI WRITE 0 0
TB WAIT 50 ns

TB REF sbi.lowered_timeout The comparison is made when the data comes, and fails if none does
SBI CONFIGURE max_wait_cycles_severity WARNING
SBI WRITE 0 1
SBI SYNC
UUT_PORT delay_i POKE D
TB EXPECT_ALERT WARNING 2 MATCHING "timed out after 10 cycles"
TB EXPECT_ALERT ERROR MATCHING "expected 02, got 01"
SBI CHECK 0 2
SBI SYNC
CALL fault 1 ERROR "nothing was compared"
SBI CHECK 0 1

TB REF sbi.clock_margin
SBI CONFIGURE clock_period 11 ns
SBI CONFIGURE clock_period_margin 1 ns
SBI WRITE 0 0
SBI CONFIGURE clock_period_margin 0.9 ns
TB EXPECT_ALERT TB_ERROR MATCHING "period is 10 ns"
SBI WRITE 0 0

TB REF sbi.monitors Both see the same, one on the harness's clock and one on a port
SBI[simple] START_MONITOR TO_SB
SBI[tap] START_MONITOR TO_SB ONLY read
SCOREBOARD[simple] ADD_EXPECTED 11 22 22
SCOREBOARD[tap] ADD_EXPECTED 22
UUT_PORT delay_i POKE 2
SBI WRITE 4 11 22
SBI CHECK 4 22

TB REF axi.access
AXI_LITE START_MONITOR TO_SB
SCOREBOARD[axi] ADD_EXPECTED 0123456789ABCDEF FFFFFFFFFFFFFFFF FF23456789ABCDFF
AXI_LITE WRITE 08 0123456789ABCDEF
AXI_LITE WRITE 08 FFFFFFFFFFFFFFFF BYTE_ENABLE 81
AXI_LITE CHECK 08 FF23456789ABCDFF

TB REF axi.protection
AXI_LITE WRITE 0 0
AXI_LITE CHECK 80 2
AXI_LITE CONFIGURE protection_setting PRIVILEGED_SECURE_INSTRUCTION
AXI_LITE WRITE 0 0
AXI_LITE CHECK 80 5

TB REF axi.stages Data may come well before or after its address
FOR setting IN num_aw_pipe_stages num_w_pipe_stages num_b_pipe_stages num_ar_pipe_stages num_r_pipe_stages
  LET start = NOW
  LET word = RANDOM(0, 0xFFFFFFFF)
  AXI_LITE CONFIGURE $setting 30
  AXI_LITE WRITE 10 $word
  AXI_LITE CHECK 10 $word
  AXI_LITE CONFIGURE $setting 1
  AXI_LITE SYNC
  TB MEASURE $setting (NOW - start) 360 ns 380 ns
END

TB REF axi.no_awready
CALL fault 1 TB_FAILURE "waiting for awready"
AXI_LITE WRITE 0 0
TB REF axi.no_wready
CALL fault 2 TB_FAILURE "waiting for wready"
AXI_LITE WRITE 0 0
TB REF axi.no_bvalid
CALL fault 3 TB_FAILURE "waiting for bvalid"
AXI_LITE WRITE 0 0
TB REF axi.no_arready
CALL fault 4 TB_FAILURE "waiting for arready"
AXI_LITE READ 0
TB REF axi.no_rvalid
CALL fault 5 TB_FAILURE "waiting for rvalid"
AXI_LITE READ 0

TB REF axi.response
UUT_PORT fault_i POKE 6
TB EXPECT_ALERT TB_FAILURE 2 MATCHING "expected the response OKAY, got SLVERR"
AXI_LITE WRITE 0 0
AXI_LITE READ 0
AXI_LITE CONFIGURE expected_response SLVERR
AXI_LITE WRITE 0 0

TB REF axi.early_response
CALL fault F TB_FAILURE "bvalid is high before"
CALL fault F TB_FAILURE "rvalid is high before"
AXI_LITE WRITE 0 0
AXI_LITE READ 0

TB REF axi.valid_waits_for_ready
UUT_PORT fault_i POKE D
TB EXPECT_ALERT TB_FAILURE 2 MATCHING "VALID must not wait for READY"
AXI_LITE WRITE 0 0
AXI_LITE READ 0
TB REF axi.data_moves
CALL fault 9 ERROR "rdata must hold still while rvalid waits for rready"
AXI_LITE READ 0
TB REF axi.valid_falls The message is not that of the timeout which follows
CALL fault A ERROR "rvalid must stay high until rready"
AXI_LITE READ 0

TB REF axi.lowered_response The data is still compared
AXI_LITE WRITE 0 1
AXI_LITE SYNC
AXI_LITE CONFIGURE expected_response_severity WARNING
CALL fault 6 WARNING "got SLVERR"
TB EXPECT_ALERT ERROR MATCHING "expected 02, got 01"
AXI_LITE CHECK 0 2

TB REF avalon.pipeline Reads overlap up to the depth of the pipeline, and come back in order
REPEAT 12 AS word
  AVALON_MM WRITE $word (word * 0x01010101)
END
AVALON_MM START_MONITOR TO_SB ONLY read
FOR depth IN 1 5 7
  AVALON_MM CONFIGURE num_pipeline_stages $depth
  AVALON_MM RESET 2
  REPEAT 12 AS word
    SCOREBOARD[mm] ADD_EXPECTED (word * 0x01010101)
    AVALON_MM CHECK $word (word * 0x01010101)
  END
  AVALON_MM SYNC
  UUT_PORT most_in_flight_o CHECK_VALUE $depth
END

TB REF avalon.without_pipeline
AVALON_MM CONFIGURE use_read_pipeline false
AVALON_MM WRITE 1 11223344
AVALON_MM WRITE 1 AABBCCDD BYTE_ENABLE 3
AVALON_MM CHECK 1 1122CCDD
AVALON_MM POLL_UNTIL 1 1122CCDD
AVALON_MM SYNC
UUT_PORT most_in_flight_o CHECK_VALUE 1

TB REF avalon.wait_states
UUT_PORT pipelined_i POKE 0
UUT_PORT delay_i POKE 3
AVALON_MM CONFIGURE use_readdatavalid false
AVALON_MM CONFIGURE use_begintransfer true
AVALON_MM WRITE 2 12345678
AVALON_MM CHECK 2 12345678
AVALON_MM CONFIGURE use_waitrequest false
AVALON_MM CONFIGURE num_wait_states_write 3
AVALON_MM CONFIGURE num_wait_states_read 3
AVALON_MM WRITE 2 9ABCDEF0
AVALON_MM CHECK 2 9ABCDEF0
AVALON_MM SYNC
UUT_PORT begins_o CHECK_VALUE 4

TB REF avalon.lock
AVALON_MM LOCK
AVALON_MM SYNC
UUT_PORT mm_lock CHECK_VALUE 1
AVALON_MM UNLOCK
AVALON_MM SYNC
UUT_PORT mm_lock CHECK_VALUE 0

TB REF avalon.waitrequest_stuck
CALL fault 1 TB_FAILURE "waiting for waitrequest"
AVALON_MM WRITE 0 0
TB REF avalon.no_readdatavalid
CALL fault 2 TB_FAILURE "waiting for readdatavalid"
AVALON_MM READ 0
TB REF avalon.response
CALL fault 3 ERROR "got SLAVEERROR"
AVALON_MM READ 0
TB REF avalon.unasked
CALL fault 4 ERROR "readdatavalid is high with no read under way"
AVALON_MM WRITE 0 0
TB WAIT 200 ns
TB REF avalon.no_latency
CALL fault 5 ERROR "at least a cycle after the read is taken"
AVALON_MM READ 0
