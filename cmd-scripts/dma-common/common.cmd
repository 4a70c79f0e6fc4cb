-- What the suites of both DMA hosts share.

-- Long enough for any one step, if it gets `per_byte` more for each byte that it moves.
LET patience = 150 us
LET per_byte = 400 ns

-- Register accesses that are over before the script goes on.
PROC set register value
  APB WRITE $register $value
  APB SYNC
END

-- The two reads are an odd number of cycles apart, so a bit that flips at every edge shows.
PROC is register value
  APB CHECK $register $value
  APB INSERT_DELAY 1
  APB CHECK $register $value
  APB SYNC
END

PROC becomes register value
  APB POLL_UNTIL $register $value MAX_POLLS 0 TIMEOUT $patience
  APB SYNC
END

PROC partner_sends init length marker
  IF length > 0
    TB_SPWR_DATA_CTRL TRANSMIT_DATA (patience + length * per_byte) $init $length
  END
  TB_SPWR_DATA_CTRL SEND $patience $marker
END

PROC partner_gets init length marker
  IF length > 0
    TB_SPWR_DATA_CHECK RECEIVE_DATA (patience + length * per_byte) $init $length
  END
  TB_SPWR_DATA_CHECK EXPECT $patience $marker
END

PROC partner_gets_nothing
  TB_SPWR_DATA_CHECK EXPECT_NOTHING 5 us
  TB_SPWR_DATA_CHECK SYNC
END

-- The partner gets the start of a packet of `length` bytes, and then EEP.
PROC partner_gets_part init length
  TB_SPWR_DATA_CHECK READ_PACKET (patience + length * per_byte) $init got marker
  TB CHECK (marker == "EEP" AND got > 0 AND got < length) a cut packet: $got bytes and $marker
END

PROC partner_runs
  TB_SPWR_STATUS STATE VAL_BECOMES 60 us 0 Run
END

-- Takes the link down from the other end, and waits until it is back.
PROC bounce_link
  TB_SPWR_CTRL LINKDISABLE ON
  TB WAIT 3 us
  TB_SPWR_CTRL LINKDISABLE OFF
  CALL partner_runs
  TB WAIT 3 us
END

-- Returns a random address at which a count carries into this bit.
PROC pick_edge bit
  RETURN (RANDOM(0, 0xFFFF_FFFF) >> bit | 1) << bit
END

-- Returns a random 8-byte aligned address that is nowhere near this one.
PROC far_from edge
  RETURN (edge + RANDOM(0x100_0000, 0xFF00_0000)) & 0xFFFF_FFF8
END

-- Drives the register bus directly, and keeps it so until `release_apb`.
PROC force_apb select enable write address data
  UUT_PORT clk_i WAIT_RISING_EDGES 1 MARGIN (SYSCLK_PERIOD / 2)
  UUT_PORT psel_i POKE $select
  UUT_PORT penable_i POKE $enable
  UUT_PORT pwrite_i POKE $write
  UUT_PORT paddr_i POKE $address
  UUT_PORT pwdata_i POKE $data
END

PROC release_apb
  CALL force_apb 0 0 0 0 0
  UUT_PORT psel_i RELEASE
  UUT_PORT penable_i RELEASE
  UUT_PORT pwrite_i RELEASE
  UUT_PORT paddr_i RELEASE
  UUT_PORT pwdata_i RELEASE
END

-- All that comes close to writing this register: another slave's write, a setup cycle and a read.
PROC almost_write address data
  CALL force_apb 0 1 1 $address $data
  CALL force_apb 1 0 1 $address $data
  CALL force_apb 1 1 0 $address $data
  CALL release_apb
END

-- Writes to every address that is not one of the first `registers` words. Each must read 0.
PROC write_elsewhere registers data
  REPEAT 256 AS address
    IF address % 4 OR address >= 4 * registers
      APB WRITE $address $data
      APB CHECK $address 0
    END
  END
  APB SYNC
END
