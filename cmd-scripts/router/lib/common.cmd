-- What the router scripts share. docs/reference/router-suite.md lists the values that a device file can give.

LET registers = DEFINED(HAS_REGISTERS) AND HAS_REGISTERS
LET extensions = SHIPPED_RTL
IF DEFINED(HAS_EXTENSIONS)
  LET extensions = HAS_EXTENSIONS
END
LET own_map = registers OR extensions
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
-- What the standard leaves open. The edition of 2008 lets a router refuse to send a packet back.
LET sends_back = own_map OR EDITION == "rev1"
IF DEFINED(LOOPS_BACK)
  LET sends_back = LOOPS_BACK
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
-- The unit of the periods that cases ask of timers.
LET tick = moment / 2
IF extensions
  LET tick = 1 us
END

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

PROC read_bytes address count
  LOCAL value
  TB_RMAP[$d] READ_VALUE $patience $address $count value LITTLE_ENDIAN
  RETURN value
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
  IF NOT registers
    REQUIRE SHIPPED_RTL ELSE it is about the shipped router's registers
    REQUIRE registers ELSE the device file does not set HAS_REGISTERS
  END
END

PROC need_extensions
  REQUIRE extensions ELSE the device file does not set HAS_EXTENSIONS
END

PROC need_dropping
  IF NOT own_map
    REQUIRE DEFINED(DROPS_WHILE_DOWN) AND DROPS_WHILE_DOWN \
      ELSE the value DROPS_WHILE_DOWN does not say that a port whose link is down drops packets
  END
END

INCLUDE procedures.cmd

-- Starts every link.
PROC start
  CALL start_ports
  REPEAT $LINKS AS i
    TB_SPWR_CTRL[(i + 1)] LINKCLOCK FAST $rate
    TB_SPWR_CTRL[(i + 1)] LINKSTART ON
    TB_RMAP[(i + 1)] DEFAULTS TARGET $own_address KEY $own_key PATH 00 REPLY_PATH (i + 1)
  END
  REPEAT $LINKS AS i
    CALL running (i + 1)
  END
  TB WAIT 3 us
  -- Cases stall packets on purpose, and a router may come out of reset with a time-out.
  IF PROVIDED(set_timeout) AND NOT extensions
    CALL set_timeout 0 us
  END
END

-- Sets a time-out of at least so many ticks, and returns its period.
PROC use_timeout ticks
  LOCAL period = CALL set_timeout (ticks * tick)
  LET patience = MAX(patience, 3 * period)
  RETURN period
END

-- Reads whatever byte comes next, and returns it.
PROC next_byte port
  LOCAL word
  TB_SPWR_STATUS[$port] RXFIFO_RDY VAL_BECOMES $patience 0 1
  TB_SPWR_STATUS[$port] RXFIFO_DATA READ word
  CALL expect $port "XX"
  RETURN word >> 1
END

-- Returns which of two ports has had something, and the first if neither has.
PROC taker one other
  LOCAL has_come
  TB WAIT (2 * moment)
  TB_SPWR_STATUS[$other] RXFIFO_RDY READ has_come
  RETURN one + has_come * (other - one)
END
