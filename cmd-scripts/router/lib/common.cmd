-- What the router scripts share. docs/router.md lists the values that a device file can give.

LET registers = DEFINED(HAS_REGISTERS) AND HAS_REGISTERS
LET extensions = SHIPPED_RTL
IF DEFINED(HAS_EXTENSIONS)
  LET extensions = HAS_EXTENSIONS
END
-- The shipped router with its Rev1 parameter.
LET has_rev1 = FALSE
IF extensions AND DEFINED(Rev1)
  LET has_rev1 = Rev1
END
-- Its absence is a fact about the router, and no gap in the device file.
LET has_fifo_port = FALSE
IF DEFINED(FIFO_PORT)
  LET has_fifo_port = TRUE
END
LET in_turn = FALSE
IF DEFINED(RoundRobin)
  LET in_turn = RoundRobin
END
LET own_address = 0xFE
IF DEFINED(LogicalAddress)
  LET own_address = LogicalAddress
END
LET own_key = 1
IF DEFINED(Key)
  LET own_key = Key
END
LET port_count = LINKS + 1
IF DEFINED(Ports)
  LET port_count = Ports
END
LET every_port = (1 << port_count) - 1

-- The slower direction of a link sets every wait. `moment` lets a short packet cross the router.
LET rate = 10 Mb/s
IF DEFINED(MAX_RECEIVE_RATE)
  LET rate = MIN(MAX_RECEIVE_RATE, 100 Mb/s)
END
LET byte_time = 1 us
IF DEFINED(LinkClockMHz)
  LET byte_time = MAX(10 / rate, 10 us / LinkClockMHz)
END
LET moment = 2 us + 20 * byte_time
LET patience = 60 us + 1500 * byte_time

-- Four ports, from both ends of the range. `d` also carries the RMAP commands.
LET a = 1
LET b = MIN(2, LINKS)
LET c = MAX(LINKS - 1, 1)
LET d = LINKS

-- The modules of the register map, and the numbers of the counters.
LET TABLE = 0x000000
LET CONTROL = 0x010000
LET PORT_STATUS = 0x020000
LET TIME_CODE = 0x030000
LET TIME_MASTER = 0x040000
LET PRESCALERS = 0x050000
LET FLAGS = 0x100000
LET TIMEOUTS = 0x110000
LET INTERRUPTS = 0x120000
LET COUNTERS = 0x130000
LET LINK_CONTROL = 0x140000
LET LINK_STATUS = 0x150000
LET INTERRUPT_MASKS = 0x160000
LET GROUP = 1
LET DELETE = 2
LET PRIORITY = 4
LET BYTES_IN = 0
LET BYTES_OUT = 1
LET PACKETS_IN = 2
LET PACKETS_OUT = 3
LET LINK_ERRORS = 4
LET BAD_ADDRESSES = 5
LET TIMED_OUT = 6
LET DROPPED = 7

PROC running port
  TB_SPWR_STATUS[$port] STATE VAL_BECOMES 100 us 0 Run
END

-- Starts every link.
PROC start
  IF HAS(LINK_START) AND NOT registers
    UUT_CTRL LINK_START ON
  END
  REPEAT $LINKS AS i
    TB_SPWR_CTRL[(i + 1)] LINKCLOCK FAST $rate
    TB_SPWR_CTRL[(i + 1)] LINKSTART ON
    TB_RMAP[(i + 1)] DEFAULTS TARGET $own_address KEY $own_key PATH 00 REPLY_PATH (i + 1)
  END
  REPEAT $LINKS AS i
    CALL running (i + 1)
  END
  TB WAIT 3 us
END

PROC take_down port
  TB_SPWR_CTRL[$port] LINKDISABLE ON
  TB WAIT 6 us
END

PROC bring_up port
  TB_SPWR_CTRL[$port] LINKDISABLE OFF
  CALL running $port
  TB WAIT 3 us
END

PROC send port bytes
  TB_SPWR_DATA_CTRL[$port] SEND $patience $bytes
END

-- Sends an address and then `bytes`, and lets them reach the router.
PROC send_to port address bytes
  TB_SPWR_DATA_CTRL[$port] SEND $patience $address $bytes
  TB WAIT $moment
END

-- Waits for `bytes`.
PROC expect port bytes
  TB_SPWR_DATA_CHECK[$port] EXPECT $patience $bytes
  TB_SPWR_DATA_CHECK[$port] SYNC
END

PROC expect_nothing port
  TB_SPWR_DATA_CHECK[$port] EXPECT_NOTHING $moment
  TB_SPWR_DATA_CHECK[$port] SYNC
END

-- Waits for every command, and then checks that nothing more arrives anywhere.
PROC finish
  TB SYNC
  REPEAT $LINKS AS i
    TB_SPWR_DATA_CHECK[(i + 1)] EXPECT_NOTHING $moment
  END
  TB SYNC
END

PROC write_word address value
  TB_RMAP[$d] WRITE $patience $address (value & 255) ((value >> 8) & 255) ((value >> 16) & 255) (value >> 24)
  TB_RMAP[$d] SYNC
END

PROC check_word address value
  TB_RMAP[$d] READ $patience $address 4 \
    EXPECT (value & 255) ((value >> 8) & 255) ((value >> 16) & 255) (value >> 24)
  TB_RMAP[$d] SYNC
END

PROC write_byte address value
  TB_RMAP[$d] WRITE $patience $address $value
  TB_RMAP[$d] SYNC
END

PROC check_byte address value
  TB_RMAP[$d] READ $patience $address 1 EXPECT $value
  TB_RMAP[$d] SYNC
END

PROC route address mask
  CALL write_word (TABLE + 4 * address) $mask
END

PROC route_with address mask entry_flags
  CALL route $address $mask
  CALL write_word (FLAGS + 4 * address) $entry_flags
END

PROC check_counter port kind count
  CALL check_word (COUNTERS + 32 * port + 4 * kind) $count
END

PROC need_links count
  REQUIRE LINKS >= count ELSE it needs more ports than this router has
END

PROC need_registers
  REQUIRE registers ELSE the device file does not set HAS_REGISTERS
END

PROC need_extensions
  REQUIRE extensions ELSE the device file does not set HAS_EXTENSIONS
END
