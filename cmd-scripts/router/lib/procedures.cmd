-- How the suite configures a router and reads its status; docs/reference/router-suite.md describes each procedure.
-- A device's `procedures` take the place of the defaults, which are for the shipped register map.
-- A case starts with the `need_` of each one that it calls.

DEFAULT PROC start_ports
  IF HAS(LINK_START) AND NOT registers
    UUT_CTRL LINK_START ON
  ELSE IF HAS(AUTO_START) AND NOT registers
    UUT_CTRL AUTO_START ON
  END
END

PROC need_set_route
  IF NOT own_map
    REQUIRE PROVIDED(set_route) ELSE it needs the procedure `set_route address port`
  END
END
DEFAULT PROC set_route address port
  CALL need_set_route
  CALL route $address (1 << port)
END

PROC need_set_deleting_route
  IF NOT extensions
    REQUIRE PROVIDED(set_deleting_route) ELSE it needs the procedure `set_deleting_route address port`
  END
END
DEFAULT PROC set_deleting_route address port
  CALL need_set_deleting_route
  CALL route_with $address (1 << port) $DELETE
END

PROC need_set_priority_route
  IF NOT extensions
    REQUIRE PROVIDED(set_priority_route) ELSE it needs the procedure `set_priority_route address port`
  END
END
DEFAULT PROC set_priority_route address port
  CALL need_set_priority_route
  CALL route_with $address (1 << port) $PRIORITY
END

PROC need_set_multicast
  IF NOT own_map
    REQUIRE PROVIDED(set_multicast) ELSE it needs the procedure `set_multicast address mask`
  END
END
DEFAULT PROC set_multicast address mask
  CALL need_set_multicast
  CALL route $address $mask
END

PROC need_set_group
  IF NOT extensions
    REQUIRE PROVIDED(set_group) ELSE it needs the procedure `set_group address mask`
  END
END
DEFAULT PROC set_group address mask
  CALL need_set_group
  CALL route_with $address $mask $GROUP
END

PROC need_set_timeout
  IF NOT extensions
    REQUIRE PROVIDED(set_timeout) ELSE it needs the procedure `set_timeout period`
  END
END
DEFAULT PROC set_timeout period
  CALL need_set_timeout
  CALL write_word $TIMEOUTS (CEIL(period / 1 us))
  RETURN CEIL(period / 1 us) * 1 us
END

PROC need_set_time_masters
  IF NOT own_map
    REQUIRE PROVIDED(set_time_masters) ELSE it needs the procedure `set_time_masters mask`
  END
END
DEFAULT PROC set_time_masters mask
  CALL need_set_time_masters
  CALL write_word $TIME_MASTER $mask
END

PROC need_set_interrupt_timer
  IF NOT extensions
    REQUIRE PROVIDED(set_interrupt_timer) ELSE it needs the procedure `set_interrupt_timer period`
  END
END
DEFAULT PROC set_interrupt_timer period
  CALL need_set_interrupt_timer
  CALL write_word $INTERRUPTS (CEIL(period / 1 us))
  RETURN CEIL(period / 1 us) * 1 us
END

PROC need_set_interrupt_ports
  IF NOT extensions
    REQUIRE PROVIDED(set_interrupt_ports) ELSE it needs the procedure `set_interrupt_ports mask`
  END
END
DEFAULT PROC set_interrupt_ports mask
  CALL need_set_interrupt_ports
  CALL write_word (INTERRUPTS + 4) $mask
END

PROC need_set_disabled
  IF NOT own_map
    REQUIRE PROVIDED(set_disabled) ELSE it needs the procedure `set_disabled port state`
  END
END
DEFAULT PROC set_disabled port state
  CALL need_set_disabled
  CALL write_byte (CONTROL + port) $state
END

PROC need_set_rate
  IF NOT extensions
    REQUIRE PROVIDED(set_rate) ELSE it needs the procedure `set_rate port wanted`
  END
END
DEFAULT PROC set_rate port wanted
  CALL need_set_rate
  LOCAL divisor = CEIL(LinkClockMHz * 1 Mb/s / wanted)
  CALL write_byte (PRESCALERS + port) (divisor - 1)
  RETURN LinkClockMHz * 1 Mb/s / divisor
END

PROC need_read_running
  IF NOT own_map
    REQUIRE PROVIDED(read_running) ELSE it needs the procedure `read_running port`
  END
END
DEFAULT PROC read_running port
  CALL need_read_running
  LOCAL status = CALL read_bytes (PORT_STATUS + port) 1
  RETURN status & 1
END

PROC need_read_time_code
  IF NOT own_map
    REQUIRE PROVIDED(read_time_code) ELSE it needs the procedure `read_time_code`
  END
END
DEFAULT PROC read_time_code
  CALL need_read_time_code
  RETURN CALL read_bytes $TIME_CODE 1
END

PROC need_read_link_errors
  IF NOT extensions
    REQUIRE PROVIDED(read_link_errors) ELSE it needs the procedure `read_link_errors port`
  END
END
DEFAULT PROC read_link_errors port
  CALL need_read_link_errors
  RETURN CALL read_bytes (COUNTERS + 32 * port + 4 * LINK_ERRORS) 4
END

PROC need_read_bad_addresses
  IF NOT extensions
    REQUIRE PROVIDED(read_bad_addresses) ELSE it needs the procedure `read_bad_addresses port`
  END
END
DEFAULT PROC read_bad_addresses port
  CALL need_read_bad_addresses
  RETURN CALL read_bytes (COUNTERS + 32 * port + 4 * BAD_ADDRESSES) 4
END

PROC need_read_timeouts
  IF NOT extensions
    REQUIRE PROVIDED(read_timeouts) ELSE it needs the procedure `read_timeouts port`
  END
END
DEFAULT PROC read_timeouts port
  CALL need_read_timeouts
  RETURN CALL read_bytes (COUNTERS + 32 * port + 4 * TIMED_OUT) 4
END
