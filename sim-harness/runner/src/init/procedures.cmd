-- How the suite configures this router and reads its status. Each procedure that you fill in, and take
-- the `-- ` off, lets more cases run; docs/reference/router-suite.md has the details. The addresses are examples.
-- A procedure returns once its work is done. A mask has bit n for port n.

-- All links are in Run. TB_RMAP[$d] sends from the last port to path 0, with the device file's values
-- LogicalAddress and Key. If the router sends replies straight back, they need no reply path: start each of
-- these two with a line such as `TB_RMAP[$d] DEFAULTS KEY 02 PATH 00`.
PROC write_register address value
  TB_RMAP[$d] WRITE $patience $address (value >> 24 & 255) (value >> 16 & 255) (value >> 8 & 255) (value & 255)
  TB_RMAP[$d] SYNC
END

PROC read_register address
  LOCAL value
  TB_RMAP[$d] READ_VALUE $patience $address 4 value
  RETURN value
END

-- -- Packets for this logical address go to that port, with the address kept.
-- PROC set_route address port
--   CALL write_register (4 * address) (1 << port)
-- END

-- -- The same with the address deleted, and the same ahead of other packets.
-- PROC set_deleting_route address port
--   CALL write_register (4 * address) (1 << port | 1 << 29)
-- END
-- PROC set_priority_route address port
--   CALL write_register (4 * address) (1 << port | 1 << 30)
-- END

-- -- They go to any one port of the mask that is free, or to all of them.
-- PROC set_group address mask
--   CALL write_register (4 * address) $mask
-- END
-- PROC set_multicast address mask
--   CALL write_register (4 * address) (mask | 1 << 28)
-- END

-- -- Stuck packets time out on every port, or never for a period of 0. Round up, and return the real period.
-- PROC set_timeout period
--   CALL write_register 0x400 (CEIL(period / 1 us))
--   RETURN CEIL(period / 1 us) * 1 us
-- END

-- -- Only these ports' time-codes count.
-- PROC set_time_masters mask
--   CALL write_register 0x404 $mask
-- END

-- -- All ports relay interrupts and acknowledgements, with this timer. Round up, and return the real period.
-- PROC set_interrupt_timer period
--   CALL write_register 0x408 (CEIL(period / 1 us))
--   RETURN CEIL(period / 1 us) * 1 us
-- END
-- -- Only these ports take and send them.
-- PROC set_interrupt_ports mask
--   CALL write_register 0x40C $mask
-- END

-- -- A state of 1 disables the port's link, and 0 lets it start again.
-- PROC set_disabled port state
--   CALL write_register (0x500 + 4 * port) $state
-- END

-- -- The port sends at about this rate in Run. Return the real rate.
-- PROC set_rate port wanted
--   CALL write_register (0x600 + 4 * port) (CEIL(100 Mb/s / wanted) - 1)
--   RETURN 100 Mb/s / CEIL(100 Mb/s / wanted)
-- END

-- -- The last time-code.
-- PROC read_time_code
--   RETURN CALL read_register 0x410
-- END

-- -- Each of these returns 0 for no, and anything else for yes: a flag or a count.
-- PROC read_running port
--   RETURN CALL read_register (0x700 + 4 * port)
-- END
-- PROC read_link_errors port
--   RETURN CALL read_register (0x800 + 4 * port)
-- END
-- PROC read_bad_addresses port
--   RETURN CALL read_register (0x900 + 4 * port)
-- END
-- PROC read_timeouts port
--   RETURN CALL read_register (0xA00 + 4 * port)
-- END
