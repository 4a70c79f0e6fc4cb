-- Treats codec ports, the FIFO port and the configuration port alike. Include it after common.cmd.

-- The ports to try: `a` to `d`, and `f` if the device file names a FIFO port.
LET f = -1
LET tried = 4
IF DEFINED(FIFO_PORT)
  LET f = FIFO_PORT
  LET tried = 5
END

-- Returns one of those ports, counting round and round.
PROC choose turn
  LOCAL place = turn % tried
  RETURN (place == 0) * a + (place == 1) * b + (place == 2) * c + (place == 3) * d + (place == 4) * f
END

-- A few bytes reach the router in this time.
LET gap = 0.6 us + 6 * byte_time

PROC put port bytes
  IF port == f
    UUT_DATA_CTRL SEND $patience $bytes
  ELSE
    TB_SPWR_DATA_CTRL[$port] SEND $patience $bytes
  END
END

PROC get port bytes
  IF port == f
    UUT_DATA_CHECK EXPECT $patience $bytes
  ELSE
    TB_SPWR_DATA_CHECK[$port] EXPECT $patience $bytes
  END
END

PROC get_nothing port time
  IF port == f
    UUT_DATA_CHECK EXPECT_NOTHING $time
  ELSE
    TB_SPWR_DATA_CHECK[$port] EXPECT_NOTHING $time
  END
END

PROC put_pattern port address first length
  IF port == f
    UUT_DATA_CTRL TRANSMIT_PACKET $patience $first $length $address
  ELSE
    TB_SPWR_DATA_CTRL[$port] TRANSMIT_PACKET $patience $first $length $address
  END
END

PROC get_pattern port first length
  IF port == f
    UUT_DATA_CHECK RECEIVE_PACKET $patience $first $length
  ELSE
    TB_SPWR_DATA_CHECK[$port] RECEIVE_PACKET $patience $first $length
  END
END

-- Sends an RMAP read of no bytes, and leaves its reply to go to a logical address.
PROC ask port address
  LOCAL crc = 0
  CALL put $port 0
  FOR byte IN $own_address 1 0x4C $own_key $address 0 0 0 0 0 0 0 0 0 0
    CALL put $port $byte
    LET crc = crc ^ byte
    REPEAT 8
      LET crc = (crc >> 1) ^ (crc & 1) * 0xE0
    END
  END
  CALL put $port $crc
  CALL put $port EOP
END

-- Has a short packet for a logical address come in at `input`. For input 0 that is a reply, which
-- port `asker` asks for.
PROC offer input address asker
  IF input == 0
    CALL ask $asker $address
    TB WAIT (1 us + 18 * byte_time)
  ELSE
    CALL put $input $address
    CALL put $input $input
    CALL put $input EOP
  END
  TB WAIT $gap
END

-- That packet comes out of `output`.
PROC delivered input address output
  CALL get $output $address
  IF input == 0
    CALL get $output "01 0C 00 XX 00 00 00 00 00 00 XX 00"
  ELSE
    CALL get $output $input
  END
  CALL get $output EOP
END

-- A packet from `input` takes `output`, and stays open.
PROC hold input output
  CALL put $input $output
  CALL put $input "EE"
  CALL get $output "EE"
  TB SYNC
END

PROC let_go input output
  CALL put $input EOP
  CALL get $output EOP
END

PROC disconnect port
  IF port == f
    UUT_CTRL LINK_DISABLE ON
  ELSE
    CALL take_down $port
  END
END

PROC reconnect port
  IF port == f
    UUT_CTRL LINK_DISABLE OFF
  ELSE
    CALL bring_up $port
  END
END

PROC finish_everywhere
  TB SYNC
  IF f > 0
    UUT_DATA_CHECK EXPECT_NOTHING $moment
  END
  CALL finish
END

-- Returns the signal that shows an input's part of `routes_o`.
PROC name_route_output input
  LOCAL number
  FOR signal IN ROUTE_0 ROUTE_1 ROUTE_2 ROUTE_3 ROUTE_4 ROUTE_5
    IF number == input
      RETURN signal
    END
    LET number = number + 1
  END
END

PROC need_route_outputs
  REQUIRE has_fifo_port ELSE only the configuration with a FIFO port maps ROUTE_0 to ROUTE_5
END
