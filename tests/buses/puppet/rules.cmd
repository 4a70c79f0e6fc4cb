-- One planted fault for each rule that a checker holds. A case passes only if just its own alert comes.
INDEPENDENT_CASES

PROC expect level text
  TB EXPECT_ALERT $level MATCHING $text
END

-- Changes a wire, and lets a clock edge see it.
PROC step port value
  UUT_PORT $port POKE $value
  TB WAIT 10 ns
END

-- A START, two bits, a repeated START, a bit, a STOP and a START, with these times in nanoseconds.
PROC i2c start_hold low data_setup high start_setup stop_setup free
  TB WAIT 10 us
  UUT_PORT i2c_sda POKE 0
  TB WAIT (start_hold * 1 ns)
  FOR bit IN 1 0 1
    UUT_PORT i2c_scl POKE 0
    TB WAIT ((low - data_setup) * 1 ns)
    UUT_PORT i2c_sda POKE $bit
    TB WAIT (data_setup * 1 ns)
    UUT_PORT i2c_scl POKE 1
    TB WAIT (high * 1 ns)
  END
  UUT_PORT i2c_scl POKE 0
  TB WAIT 6 us
  UUT_PORT i2c_scl POKE 1
  TB WAIT (start_setup * 1 ns)
  UUT_PORT i2c_sda POKE 0
  TB WAIT 5 us
  UUT_PORT i2c_scl POKE 0
  TB WAIT 5 us
  UUT_PORT i2c_scl POKE 1
  TB WAIT (stop_setup * 1 ns)
  UUT_PORT i2c_sda POKE 1
  TB WAIT (free * 1 ns)
  UUT_PORT i2c_sda POKE 0
  TB WAIT 1 us
END

TB REF axi.legal
CALL step axi_wvalid 1
CALL step axi_wready 1
UUT_PORT axi_wvalid POKE 0
UUT_PORT axi_arvalid POKE 1
CALL step axi_arready 1
UUT_PORT axi_awvalid POKE 1
CALL step axi_awready 1
UUT_PORT axi_awvalid POKE 0
UUT_PORT axi_arvalid POKE 0
UUT_PORT axi_bvalid POKE 1
CALL step axi_rvalid 1
UUT_PORT axi_bready POKE 1
CALL step axi_rready 1
UUT_PORT axi_bvalid POKE 0
CALL step axi_rdata 5
CALL step axi_rvalid 0
TB CHECK ON "no alert"

TB REF axi.awvalid_falls
CALL expect ERROR "awvalid must stay high until awready"
CALL step axi_awvalid 1
CALL step axi_awvalid 0

TB REF axi.awaddr_moves
CALL expect ERROR "awaddr must hold still"
CALL step axi_awvalid 1
CALL step axi_awaddr 2

TB REF axi.wvalid_falls
CALL expect ERROR "wvalid must stay high until wready"
CALL step axi_wvalid 1
CALL step axi_wvalid 0

TB REF axi.wstrb_moves
CALL expect ERROR "wstrb must hold still"
CALL step axi_wvalid 1
CALL step axi_wstrb 2

TB REF axi.arvalid_falls
CALL expect ERROR "arvalid must stay high until arready"
CALL step axi_arvalid 1
CALL step axi_arvalid 0

TB REF axi.araddr_moves
CALL expect ERROR "araddr must hold still"
CALL step axi_arvalid 1
CALL step axi_araddr 2

TB REF axi.bvalid_falls
CALL expect ERROR "bvalid must stay high until bready"
UUT_PORT axi_awvalid POKE 1
UUT_PORT axi_awready POKE 1
UUT_PORT axi_wvalid POKE 1
CALL step axi_wready 1
UUT_PORT axi_awvalid POKE 0
UUT_PORT axi_wvalid POKE 0
CALL step axi_bvalid 1
CALL step axi_bvalid 0

TB REF axi.bresp_moves
CALL expect ERROR "bresp must hold still"
UUT_PORT axi_awvalid POKE 1
UUT_PORT axi_awready POKE 1
UUT_PORT axi_wvalid POKE 1
CALL step axi_wready 1
UUT_PORT axi_awvalid POKE 0
UUT_PORT axi_wvalid POKE 0
CALL step axi_bvalid 1
CALL step axi_bresp 2

TB REF axi.rvalid_falls
CALL expect ERROR "rvalid must stay high until rready"
UUT_PORT axi_arvalid POKE 1
CALL step axi_arready 1
UUT_PORT axi_arvalid POKE 0
CALL step axi_rvalid 1
CALL step axi_rvalid 0

TB REF axi.rresp_moves
CALL expect ERROR "rresp must hold still"
UUT_PORT axi_arvalid POKE 1
CALL step axi_arready 1
UUT_PORT axi_arvalid POKE 0
CALL step axi_rvalid 1
CALL step axi_rresp 2

TB REF axi.response_before_data
CALL expect TB_FAILURE "bvalid is high before the request"
UUT_PORT axi_awvalid POKE 1
CALL step axi_awready 1
UUT_PORT axi_awvalid POKE 0
CALL step axi_bvalid 1

TB REF axi.second_response
CALL expect TB_FAILURE "rvalid is high before the request"
UUT_PORT axi_arvalid POKE 1
CALL step axi_arready 1
UUT_PORT axi_arvalid POKE 0
UUT_PORT axi_rvalid POKE 1
CALL step axi_rready 1
TB WAIT 10 ns

TB REF axi.exclusive
CALL expect ERROR "rresp must not be EXOKAY"
UUT_PORT axi_arvalid POKE 1
CALL step axi_arready 1
UUT_PORT axi_arvalid POKE 0
UUT_PORT axi_rvalid POKE 1
CALL step axi_rresp 1

TB REF axi.valid_in_reset
CALL expect ERROR "rvalid must be low in reset"
UUT_PORT reset_i POKE 1
CALL step axi_rvalid 1
TB WAIT 60 ns
UUT_PORT reset_i POKE 0
CALL step axi_rvalid 0

TB REF axi.reset_ends_a_request
CALL step axi_arvalid 1
CALL step reset_i 1
CALL step axi_arvalid 0
CALL step reset_i 0
TB CHECK ON "no alert"

TB REF avalon.legal
UUT_PORT mm_read POKE 1
CALL step mm_waitrequest 1
CALL step mm_waitrequest 0
UUT_PORT mm_read POKE 0
UUT_PORT mm_write POKE 1
CALL step mm_readdatavalid 1
UUT_PORT mm_write POKE 0
UUT_PORT mm_readdatavalid POKE 0
CALL step mm_writeresponsevalid 1
CALL step mm_writeresponsevalid 0
TB CHECK ON "no alert"

TB REF avalon.read_falls
CALL expect ERROR "must stay high until the command is taken"
UUT_PORT mm_read POKE 1
CALL step mm_waitrequest 1
CALL step mm_read 0

TB REF avalon.data_moves
CALL expect ERROR "a command must hold still"
UUT_PORT mm_write POKE 1
CALL step mm_waitrequest 1
CALL step mm_writedata 1

TB REF avalon.read_and_write
CALL expect ERROR "read and write must not be high together"
UUT_PORT mm_read POKE 1
CALL step mm_write 1

TB REF avalon.unasked_write_response
CALL expect ERROR "with no write under way"
CALL step mm_writeresponsevalid 1

TB REF avalon.early_write_response
CALL expect WARNING "at least a cycle after the write"
UUT_PORT mm_write POKE 1
CALL step mm_writeresponsevalid 1

TB REF avalon.order
CALL expect ERROR "in the order of their commands"
CALL step mm_write 1
UUT_PORT mm_write POKE 0
CALL step mm_read 1
UUT_PORT mm_read POKE 0
CALL step mm_readdatavalid 1

TB REF avalon.two_responses
CALL expect ERROR "readdatavalid and writeresponsevalid must not be high together"
CALL step mm_read 1
UUT_PORT mm_read POKE 0
CALL step mm_write 1
UUT_PORT mm_write POKE 0
UUT_PORT mm_readdatavalid POKE 1
CALL step mm_writeresponsevalid 1

TB REF stream.interleaved_channels
UUT_PORT st_valid POKE 1
UUT_PORT st_ready POKE 1
CALL step st_sop 1
CALL step st_channel 1
UUT_PORT st_sop POKE 0
UUT_PORT st_eop POKE 1
CALL step st_empty 1
CALL step st_channel 0
CALL step st_valid 0
TB CHECK ON "no alert"

TB REF stream.valid_falls
CALL expect ERROR "valid must stay high until ready"
UUT_PORT st_valid POKE 1
CALL step st_sop 1
CALL step st_valid 0

TB REF stream.end_moves
CALL expect ERROR "end_of_packet must hold still"
UUT_PORT st_valid POKE 1
CALL step st_sop 1
CALL step st_eop 1

TB REF stream.no_start
CALL expect ERROR "no start_of_packet"
UUT_PORT st_valid POKE 1
CALL step st_ready 1

TB REF stream.second_start
CALL expect ERROR "start_of_packet inside a packet"
UUT_PORT st_valid POKE 1
UUT_PORT st_ready POKE 1
CALL step st_sop 1
TB WAIT 10 ns

TB REF stream.empty
CALL expect ERROR "leaves no whole item"
UUT_PORT st_valid POKE 1
UUT_PORT st_ready POKE 1
UUT_PORT st_sop POKE 1
UUT_PORT st_eop POKE 1
CALL step st_empty 2

TB REF stream.channel
CALL expect ERROR "over max_channel"
UUT_PORT st_valid POKE 1
UUT_PORT st_ready POKE 1
UUT_PORT st_sop POKE 1
CALL step st_channel 3

TB REF stream.error
CALL expect ERROR "data_error marks a word"
UUT_PORT st_valid POKE 1
UUT_PORT st_ready POKE 1
UUT_PORT st_sop POKE 1
CALL step st_error 1

TB REF sbi.address_moves
CALL expect ERROR "an access must hold still until ready"
CALL step sbi_rd 1
CALL step sbi_addr 1

TB REF sbi.read_and_write
CALL expect ERROR "rd and wr must not be high together"
UUT_PORT sbi_rd POKE 1
CALL step sbi_wr 1

TB REF apb.legal
CALL step apb_psel 1
CALL step apb_penable 1
CALL step apb_pready 1
UUT_PORT apb_penable POKE 0
CALL step apb_paddr 4
CALL step apb_penable 1
UUT_PORT apb_psel POKE 0
CALL step apb_penable 0
TB CHECK ON "no alert"

TB REF apb.no_setup
CALL expect ERROR "PENABLE is high without a setup cycle"
UUT_PORT apb_psel POKE 1
CALL step apb_penable 1

TB REF apb.early_end
CALL expect ERROR "low before PREADY"
CALL step apb_psel 1
CALL step apb_penable 1
CALL step apb_psel 0

TB REF apb.address_moves
CALL expect ERROR "the address, direction or data changed"
CALL step apb_psel 1
UUT_PORT apb_penable POKE 1
CALL step apb_paddr 4

TB REF apb.protection_moves
CALL expect ERROR "PPROT changed"
CALL step apb_psel 1
UUT_PORT apb_penable POKE 1
CALL step apb_pprot 1

TB REF apb.strobes_in_a_read
CALL expect ERROR "PSTRB must be low in a read"
UUT_PORT apb_psel POKE 1
CALL step apb_pstrb 1

TB REF ahb.legal
CALL step ahb_htrans 2
UUT_PORT ahb_htrans POKE 0
CALL step ahb_hreadyout 0
CALL step ahb_hresp 1
CALL step ahb_hreadyout 1
CALL step ahb_hresp 0
TB CHECK ON "no alert"

TB REF ahb.idle_waits
CALL expect ERROR "IDLE and BUSY must get OKAY"
TB WAIT 10 ns
CALL step ahb_hreadyout 0

TB REF ahb.short_error
CALL expect ERROR "ERROR must take two cycles"
CALL step ahb_htrans 2
UUT_PORT ahb_htrans POKE 0
CALL step ahb_hresp 1

TB REF ahb.long_error
CALL expect ERROR "the second cycle of ERROR"
CALL step ahb_htrans 2
UUT_PORT ahb_htrans POKE 0
UUT_PORT ahb_hresp POKE 1
CALL step ahb_hreadyout 0
TB WAIT 10 ns

TB REF ahb.stalls_between_commands
CALL expect ERROR "between transfers"
CALL step ahb_stalls_i 1

TB REF i2c.sda_driven_high
CALL expect ERROR "SDA is open-drain"
CALL step sda_high_i 1

TB REF i2c.scl_driven_high
CALL expect ERROR "SCL is open-drain"
CALL step scl_high_i 1

TB REF i2c.empty_message
CALL expect ERROR "a STOP must not come straight after a START"
TB WAIT 10 ns
CALL step i2c_sda 0
CALL step i2c_sda 1

TB REF i2c.least_times
CALL i2c 4000 4700 250 5300 4700 4000 4700
TB CHECK ON "no alert"

TB REF i2c.start_hold
CALL expect ERROR "tHD;STA"
CALL i2c 3900 4700 250 5300 4700 4000 4700

TB REF i2c.low
CALL expect ERROR "tLOW"
CALL i2c 4000 4600 250 5400 4700 4000 4700

TB REF i2c.data_setup
CALL expect ERROR "tSU;DAT"
CALL i2c 4000 4700 200 5300 4700 4000 4700

TB REF i2c.high
CALL expect ERROR "tHIGH"
CALL expect ERROR "the period of SCL"
CALL i2c 4000 6100 250 3900 4700 4000 4700

TB REF i2c.period
CALL expect ERROR "the period of SCL"
CALL i2c 4000 4700 250 5200 4700 4000 4700

TB REF i2c.start_setup
CALL expect ERROR "tSU;STA"
CALL i2c 4000 4700 250 5300 4600 4000 4700

TB REF i2c.stop_setup
CALL expect ERROR "tSU;STO"
CALL i2c 4000 4700 250 5300 4700 3900 4700

TB REF i2c.bus_free
CALL expect ERROR "tBUF"
CALL i2c 4000 4700 250 5300 4700 4000 4600

TB REF i2c.own_times The bench's master keeps the times of each mode
FOR bit IN 10000 2500 1000
  I2C[slave] CONFIGURE i2c_bit_time (bit * 1 ns)
  I2C[slave] MASTER_QUICK_COMMAND 50 NO_ACK
  UUT_PORT slave_sda_i AWAIT_VALUE 0 1 us 0
  LET start = NOW
  UUT_PORT slave_scl_i AWAIT_VALUE 0 10 us 0
  TB MEASURE "START hold" (NOW - start) (bit * 0.4 ns) (bit * 1 ns)
  I2C[slave] SYNC
END

-- The START ends at 5 us. Then the second bit, a 1, is low from 15 us and high from 20 us.
TB REF i2c.late_data
CALL expect ERROR "tVD;DAT"
CALL expect ERROR "only the sender may drive SDA"
I2C[slave] MASTER_QUICK_COMMAND 70 NO_ACK
TB WAIT 19 us
UUT_PORT sda_low_i POKE 1
TB WAIT 7 us
UUT_PORT sda_low_i POKE 0

TB REF i2c.data_moves_in_a_bit
CALL expect ERROR "SDA must hold still while SCL is high"
I2C[slave] MASTER_QUICK_COMMAND 70 NO_ACK
TB WAIT 21 us
CALL step sda_low_i 1
CALL step sda_low_i 0
