-- A user's procedures. Its names are those of the suite's own values, which must come to no harm.
LET a = 0x100000
LET moment = 0x110000

PROC write_register address value
  TB_RMAP[$d] WRITE $patience $address (value & 255) (value >> 8 & 255) (value >> 16 & 255) (value >> 24)
  TB_RMAP[$d] SYNC
END
PROC write_byte address value
  TB_RMAP[$d] WRITE $patience $address $value
  TB_RMAP[$d] SYNC
END
PROC read_byte address
  TB_RMAP[$d] READ_VALUE $patience $address 1 b
  RETURN b
END
PROC set_entry address mask flags
  CALL write_register (4 * address) $mask
  CALL write_register (a + 4 * address) $flags
END

PROC set_route address port
  CALL set_entry $address (1 << port) 0
END
PROC set_deleting_route address port
  CALL set_entry $address (1 << port) 2
END
PROC set_priority_route address port
  CALL set_entry $address (1 << port) 4
END
PROC set_multicast address mask
  CALL set_entry $address $mask 0
END
PROC set_group address mask
  CALL set_entry $address $mask 1
END
PROC set_timeout period
  CALL write_register $moment (CEIL(period / 1 us))
  RETURN CEIL(period / 1 us) * 1 us
END
PROC set_time_masters mask
  CALL write_register 0x40000 $mask
END
PROC set_interrupt_timer period
  CALL write_register 0x120000 (CEIL(period / 1 us))
  RETURN CEIL(period / 1 us) * 1 us
END
PROC set_interrupt_ports mask
  CALL write_register 0x120004 $mask
END
PROC set_disabled port state
  CALL write_byte (0x10000 + port) $state
END
PROC set_rate port wanted
  CALL write_byte (0x50000 + port) (CEIL(100 Mb/s / wanted) - 1)
  RETURN 100 Mb/s / CEIL(100 Mb/s / wanted)
END
PROC read_running port
  LET c = CALL read_byte (0x20000 + port)
  RETURN c & 1
END
PROC read_time_code
  RETURN CALL read_byte 0x30000
END
PROC read_link_errors port
  RETURN CALL read_byte (0x130010 + 32 * port)
END
PROC read_bad_addresses port
  RETURN CALL read_byte (0x130014 + 32 * port)
END
PROC read_timeouts port
  RETURN CALL read_byte (0x130018 + 32 * port)
END
