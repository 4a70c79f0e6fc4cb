INCLUDE ../faults.cmd
INDEPENDENT_CASES

-- Has the player send a tune of that many symbols.
PROC play length bits marks
  UUT_PORT play_i POKE 0
  UUT_PORT length_i POKE $length
  UUT_PORT bits_i POKE $bits
  UUT_PORT marks_i POKE $marks
  TB WAIT 100 ns
  UUT_PORT play_i POKE 1
END

-- A START, an address byte, one more byte with that ninth bit, and a STOP.
PROC play_byte address byte ninth
  CALL play 20 (address << 11 | 1 << 10 | byte << 2 | ninth << 1 | 1) (1 << 19 | 1)
END

TB REF uart.formats
FOR parity IN ODD EVEN NONE
  FOR stop IN 1 1.5 2
    UART CONFIGURE parity $parity
    UART CONFIGURE num_stop_bits $stop
    UART CONFIGURE num_data_bits (7 + (stop > 1))
    LET start = NOW
    UART_TX TRANSMIT 00 7F 55
    UART_RX EXPECT 00 7F 55
    UART SYNC
    LET frame = (8 + (stop > 1) + (parity != "NONE") + stop) * 1 us
    TB MEASURE frames (NOW - start) (3 * frame) (3 * frame)
  END
END

TB REF uart.idle_low
UART CONFIGURE idle_state 0
TB WAIT 1 us
UUT_PORT uart_rx CHECK_VALUE 0
UART_TX TRANSMIT C3
UART_RX EXPECT C3

TB REF uart.random
UART_TX START_MONITOR TO_SCOREBOARD sent
UART_RX START_MONITOR TO_BUFFER 1
UART_TX TRANSMIT RANDOM 20 EXPECT_IN sent
UART_RX RECEIVE 20 INTO bytes
TB BUFFER_GET 1 seen
TB CHECK (bytes == seen AND LENGTH(bytes) == 20)

TB REF uart.expect_among_others
UART_TX TRANSMIT 01 02 03 04 05 06
UART_RX EXPECT 03 MAX_RECEPTIONS 3
TB EXPECT_ALERT ERROR MATCHING "expected 06, got 05"
UART_RX EXPECT 06 MAX_RECEPTIONS 2
TB EXPECT_ALERT ERROR MATCHING "timed out after 30 us"
UART_RX EXPECT 07 MAX_RECEPTIONS 0 TIMEOUT 30 us

TB REF uart.injection
TB EXPECT_ALERT ERROR 3 MATCHING "parity error in"
TB EXPECT_ALERT ERROR 3 MATCHING "stop bit error in"
UART_TX TRANSMIT 01 PARITY_ERROR
UART_TX TRANSMIT 02 STOP_BIT_ERROR
FOR setting IN parity_bit_error_prob stop_bit_error_prob
  UART_TX CONFIGURE $setting 1
  UART_TX TRANSMIT 03 04
  UART_TX CONFIGURE $setting 0
END
UART_RX EXPECT 01 02 03 04 03 04

TB REF uart.odds About a quarter of the frames are broken
TB SET_ALERT_ATTENTION ERROR IGNORE
UART_TX CONFIGURE parity_bit_error_prob 0.25
UART_TX TRANSMIT RANDOM 100
UART_RX RECEIVE 100
UART SYNC
TB SET_ALERT_ATTENTION ERROR REGARD
TB GET_ALERT_COUNTER ERROR IGNORE broken
TB CHECK_VALUE_IN_RANGE $broken 8 45

TB REF uart.bad_parity
CALL fault 1 ERROR "parity error"
UART_TX TRANSMIT 5A
UART_RX EXPECT 5A
TB REF uart.bad_stop_bit
CALL fault 2 ERROR "stop bit error"
UART_TX TRANSMIT 5A
UART_RX EXPECT 5A
TB REF uart.bad_start_bit
CALL fault 6 ERROR "start bit error"
UART_TX TRANSMIT 5A
UART_RX EXPECT 5A
TB REF uart.glitch
UART_RX CONFIGURE bit_rate_checker_enable true
UART_RX CONFIGURE bit_rate_checker_min_period 0.95 us
UART_TX TRANSMIT 55
UART_RX EXPECT 55
UART SYNC
CALL fault 3 ERROR "two edges are 10 ns apart"
UART_TX TRANSMIT 00
UART_RX EXPECT 00
TB REF uart.rate Two per cent off is within the tolerance, and four is not
UART_TX CONFIGURE bit_time 1.02 us
UART_TX TRANSMIT 55
UART_RX EXPECT 55
UART SYNC
TB EXPECT_ALERT ERROR MATCHING "each edge must fall on a bit boundary"
UART_TX CONFIGURE bit_time 1.04 us
UART_TX TRANSMIT 55
UART_RX EXPECT 55
TB REF uart.short_stop_bits
UART_RX CONFIGURE num_stop_bits 2
UART_TX TRANSMIT 55
UART_TX INSERT_DELAY 0.7 us
UART_TX TRANSMIT 55
TB EXPECT_ALERT ERROR MATCHING "the stop bits must last their whole time"
UART_RX EXPECT 55 55
TB REF uart.glitch_without_the_rate_checker
CALL fault 3 ERROR "UART rule"
UART_TX TRANSMIT 00
UART_RX EXPECT 00
TB REF uart.error_that_nothing_receives
UART_TX TRANSMIT 01
UART_TX TRANSMIT 02 PARITY_ERROR
TB EXPECT_ALERT ERROR MATCHING "in a frame of 02 that no command received"
UART_RX EXPECT 01
TB WAIT 30 us
TB REF uart.lowered_timeout
UART_RX CONFIGURE timeout_severity WARNING
TB EXPECT_ALERT WARNING MATCHING "timed out"
TB EXPECT_ALERT ERROR MATCHING "nothing was compared"
UART_RX EXPECT 01
TB REF uart.silence
CALL fault 4 ERROR "timed out after 100 us"
UART_TX TRANSMIT 5A
UART_RX EXPECT 5A
TB REF uart.misuse
TB EXPECT_ALERT TB_ERROR MATCHING "not longer than a frame"
UART_RX EXPECT 00 TIMEOUT 11 us
TB EXPECT_ALERT FAILURE MATCHING "does not fit in 7 bits"
UART_TX CONFIGURE num_data_bits 7
UART_TX TRANSMIT 80
UART SYNC
TB EXPECT_ALERT FAILURE MATCHING "not idle"
UUT_PORT uart_rx POKE 0
UART_TX TRANSMIT 00

TB REF i2c.master
I2C START_MONITOR TO_SB
SCOREBOARD[master] ADD_EXPECTED 11 22 33 11 22 33 11 22
I2C MASTER_TRANSMIT 50 11 22 33 HOLD_LINE
I2C MASTER_CHECK 50 11 22 33
I2C MASTER_RECEIVE 50 2 INTO bytes
TB CHECK (ITEM(bytes, 1) == 0x22)
I2C MASTER_QUICK_COMMAND 50
I2C MASTER_QUICK_COMMAND 51 NO_ACK

TB REF i2c.ten_bits
I2C CONFIGURE enable_10_bits_addressing true
I2C MASTER_TRANSMIT 2A5 C3 3C
I2C MASTER_CHECK 2A5 C3 3C
I2C MASTER_QUICK_COMMAND 2A4 NO_ACK

TB REF i2c.short_stretch
UUT_PORT fault_i POKE 5
I2C MASTER_TRANSMIT 50 96
I2C MASTER_CHECK 50 96

TB REF i2c.address_refused
TB EXPECT_ALERT FAILURE MATCHING "address 51 was not acknowledged"
I2C MASTER_TRANSMIT 51 00
TB EXPECT_ALERT FAILURE MATCHING "address 50 was acknowledged"
I2C MASTER_QUICK_COMMAND 50 NO_ACK
TB EXPECT_ALERT WARNING MATCHING "reserved"
I2C MASTER_QUICK_COMMAND 03 NO_ACK
TB REF i2c.data_refused
CALL fault 1 FAILURE "byte 0 was not acknowledged"
I2C MASTER_TRANSMIT 50 00
TB REF i2c.long_stretch
CALL fault 2 FAILURE "stretched"
I2C MASTER_QUICK_COMMAND 50
TB REF i2c.scl_stuck
CALL fault 3 FAILURE "waiting for scl to rise"
I2C MASTER_TRANSMIT 50 00
TB REF i2c.sda_stuck
CALL fault 4 FAILURE "waiting for sda to rise"
I2C MASTER_TRANSMIT 50 00

TB REF i2c.slave_drives_data
CALL fault 6 ERROR "only the sender may drive SDA"
I2C MASTER_TRANSMIT 50 FF
TB REF i2c.slave_acknowledges_itself
CALL fault 7 ERROR "must let SDA go for the acknowledge"
I2C MASTER_RECEIVE 50 1
TB REF i2c.slave_blocks_the_stop
CALL fault E FAILURE "must let SDA go for the STOP"
I2C MASTER_QUICK_COMMAND 50
TB REF i2c.lowered_acknowledge
I2C CONFIGURE acknowledge_severity WARNING
TB EXPECT_ALERT WARNING MATCHING "not acknowledged"
TB EXPECT_ALERT ERROR MATCHING "nothing was compared"
I2C MASTER_CHECK 51 00

TB REF i2c.slave
I2C[slave] SLAVE_CHECK 96
CALL play_byte 0xA0 0x96 1
I2C[slave] SYNC
UUT_PORT heard_o CHECK_VALUE (0xA0 << 10 | 0x96 << 1)
I2C[slave] SLAVE_TRANSMIT 69
CALL play_byte 0xA1 0xFF 1
I2C[slave] SYNC
UUT_PORT heard_o CHECK_VALUE (0xA1 << 10 | 0x69 << 1 | 1)
I2C[slave] SLAVE_QUICK_CHECK 1
CALL play 11 (0xA1 << 2 | 3) (1 << 10 | 1)

TB REF i2c.slave_repeated_start
I2C[slave] SLAVE_RECEIVE 1 TO_SB
I2C[slave] SLAVE_TRANSMIT 5A
SCOREBOARD[slave] ADD_EXPECTED 07
CALL play 39 ((0xA0 << 10 | 1 << 9 | 0x07 << 1 | 1) << 20 | 0xA1 << 11 | 0x7FF) (1 << 38 | 1 << 19 | 1)
I2C[slave] SYNC
UUT_PORT heard_o CHECK_VALUE (0x5A << 1 | 1) MASK 3FF

TB REF i2c.slave_ten_bits
I2C[slave] CONFIGURE enable_10_bits_addressing true
I2C[slave] CONFIGURE slave_mode_address 0x2A5
I2C[slave] SLAVE_TRANSMIT 5A
CALL play 39 ((0xF4 << 10 | 1 << 9 | 0xA5 << 1 | 1) << 20 | 0xF5 << 11 | 0x7FF) (1 << 38 | 1 << 19 | 1)
I2C[slave] SYNC
UUT_PORT heard_o CHECK_VALUE (0x5A << 1 | 1) MASK 3FF

TB REF i2c.slave_wrong_address
TB EXPECT_ALERT FAILURE MATCHING "expected the address 50, got 51"
I2C[slave] SLAVE_CHECK 00
CALL play_byte 0xA2 0 1
TB REF i2c.slave_wrong_direction
TB EXPECT_ALERT FAILURE MATCHING "direction bit"
I2C[slave] SLAVE_CHECK 00
CALL play_byte 0xA1 0 1
TB REF i2c.slave_last_byte_acknowledged
TB EXPECT_ALERT FAILURE MATCHING "but was acknowledged"
I2C[slave] SLAVE_TRANSMIT 00
CALL play_byte 0xA1 0xFF 0
TB REF i2c.slave_more_than_expected
TB EXPECT_ALERT ERROR MATCHING "the master goes on"
I2C[slave] SLAVE_QUICK_CHECK 0
CALL play_byte 0xA0 0 1
TB REF i2c.slave_less_than_expected
TB EXPECT_ALERT ERROR MATCHING "ended the transfer early"
I2C[slave] SLAVE_CHECK 00 00
CALL play_byte 0xA0 0 1
TB REF i2c.slave_clock_stops
TB EXPECT_ALERT FAILURE MATCHING "waiting for scl"
I2C[slave] SLAVE_CHECK 00
CALL play 4 0 8
TB REF i2c.slave_no_start
TB EXPECT_ALERT FAILURE MATCHING "to make a START"
I2C[slave] SLAVE_CHECK 00
