-- A FIFO port, which the device file wires to the host signals. LINK_DISABLE disconnects it.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
CALL need_extensions
REQUIRE has_fifo_port ELSE the device file names no FIFO_PORT
LET f = 0
IF DEFINED(FIFO_PORT)
  LET f = FIFO_PORT
END

PROC host_sends bytes
  UUT_DATA_CTRL SEND $patience $bytes
  UUT_DATA_CTRL SYNC
END
PROC host_expects bytes
  UUT_DATA_CHECK EXPECT $patience $bytes
  UUT_DATA_CHECK EXPECT_NOTHING 1 us
  UUT_DATA_CHECK SYNC
END

TB REF R.FIFO.1 Packets pass both ways, with back-pressure
CALL start
UUT_DATA_CTRL TRANSMIT_PACKET $patience 00 256 $a
UUT_DATA_CTRL SEND $patience EOP EEP $a 01 EEP
TB_SPWR_DATA_CTRL[$b] TRANSMIT_PACKET $patience 80 256 $f
TB_SPWR_DATA_CTRL[$b] SEND $patience $f 02 EEP
TB WAIT (150 * byte_time)
TB_SPWR_DATA_CHECK[$a] RECEIVE_PACKET $patience 00 256
UUT_DATA_CHECK RECEIVE_PACKET $patience 80 256
CALL expect $a "01 EEP"
CALL host_expects "02 EEP"
CALL check_counter $f $PACKETS_IN 2
CALL check_counter $f $BYTES_IN 259
CALL check_counter $f $BYTES_OUT 257
CALL check_counter $f $LINK_ERRORS 0
CALL check_counter $f $BAD_ADDRESSES 0

TB REF R.FIFO.2 A packet offered straight after reset waits for the table, and the crossbar keeps its pace
UUT_DATA_CTRL SEND $patience $f 01 EOP FF 02 EOP $f 03 EOP
CALL host_expects "01 EOP 03 EOP"
LET since = NOW
UUT_DATA_CTRL TRANSMIT_PACKET $patience 01 600 $f
UUT_DATA_CHECK RECEIVE_PACKET $patience 01 600
TB SYNC
LET cycles = 600 * (Width + 2) / Width
TB MEASURE "600 bytes" (NOW - since) (cycles * SYSCLK_PERIOD) ((cycles + 25) * SYSCLK_PERIOD)

TB REF R.FIFO.3 Disconnection closes a part-received packet with EEP, and drops what follows
TB CLAUSE 10.6.2
CALL start
CALL host_sends "01 11 12"
UUT_CTRL LINK_DISABLE ON
CALL expect $a "11 12 EEP"
UUT_STATUS STAT_RUNNING VAL_NOW_EQUALS 0
CALL check_byte (PORT_STATUS + f) 0
UUT_DATA_CTRL TRANSMIT_PACKET $patience 01 40 01
CALL finish
UUT_CTRL LINK_DISABLE OFF
CALL host_sends "01 14 EOP"
CALL expect $a "14 EOP"
UUT_CTRL LINK_DISABLE ON
CALL finish
CALL check_counter $f $PACKETS_IN 2

TB REF R.FIFO.4 What is on offer at a disconnection is still taken, and the EEP waits for room
CALL start
CALL send_to $b $a "21"
UUT_DATA_CTRL SEND $patience 01
UUT_DATA_CTRL TRANSMIT_DATA $patience 01 16
TB WAIT $moment
UUT_CTRL LINK_DISABLE ON
TB WAIT 1 us
UUT_CTRL LINK_DISABLE OFF
UUT_DATA_CTRL SEND $patience 01 33 EOP
TB WAIT 1 us
CALL send $b "EOP"
CALL expect $a "21 EOP"
TB_SPWR_DATA_CHECK[$a] RECEIVE_DATA $patience 01 16
CALL expect $a "EEP 33 EOP"
UUT_DATA_CTRL TRANSMIT_PACKET $patience 01 50 01
TB WAIT 300 ns
UUT_CTRL LINK_DISABLE ON
TB_SPWR_DATA_CHECK[$a] READ_PACKET $patience 01 length marker
TB CHECK (length >= 16) it took $length bytes
CALL finish

TB REF R.FIFO.5 Disconnection closes a part-sent packet with EEP, and never blocks the router
TB CLAUSE 10.6.2
CALL start
CALL send_to $a $f "01 02"
CALL host_expects "01 02"
UUT_CTRL LINK_DISABLE ON
TB_SPWR_DATA_CTRL[$a] TRANSMIT_PACKET $patience 01 20
TB_SPWR_DATA_CTRL[$a] SEND $patience $f 03 EOP $b 04 EOP
CALL expect $b "04 EOP"
UUT_CTRL LINK_DISABLE OFF
CALL send_to $a $f "05 EOP"
CALL host_expects "EEP 05 EOP"
CALL check_counter $f $DROPPED 2
CALL check_counter $f $BYTES_OUT 3

TB REF R.FIFO.6 The control register disables the port
CALL start
CALL host_sends "01 11"
CALL write_byte (CONTROL + f) 1
CALL expect $a "11 EEP"
CALL host_sends "01 12 EOP"
CALL send_to $a $f "13 EOP"
UUT_TICK_CTRL TIMECODEIN 01
UUT_DATA_CHECK EXPECT_NOTHING 1 us
CALL check_word $TIME_CODE 0
CALL write_byte (CONTROL + f) 0
CALL host_sends "01 14 EOP"
CALL expect $a "14 EOP"
CALL finish

TB REF R.FIFO.7 Broadcast codes pass both ways, and wait while the port is not ready
CALL start
FOR code IN 0x01 0x9F 0xBF 0x80 0x02
  TB_SPWR_TICK_CHECK[$b] RECEIVE_TIMECODE $moment $code
  UUT_TICK_CHECK EXPECT_NOTHING 1 us
  UUT_TICK_CTRL TIMECODEIN $code
  TB SYNC
END
UUT_PORT fifo_in_code_ready_o VAL_NOW_EQUALS (1 << (f - 1))
FOR code IN 0x03 0x9F 0xBF 0xA0
  UUT_TICK_CHECK RECEIVE_TIMECODE $moment $code
  TB_SPWR_TICK_CTRL[$b] TIMECODEIN $code
  TB SYNC
END
TB WAIT 1 us
-- 65 codes fit: one on offer and 64 in the queue.
UUT_PORT fifo_out_code_ready_i POKE 0
REPEAT 35 AS i
  TB_SPWR_TICK_CTRL[$b] INTERRUPT (i % 32)
  TB_SPWR_TICK_CTRL[$b] ACKNOWLEDGE (i % 32)
END
TB WAIT (120 * byte_time)
UUT_STATUS TIME_OUT VAL_NOW_EQUALS 80
REPEAT 32 AS i
  UUT_TICK_CHECK RECEIVE_ACKNOWLEDGE 1 us $i
  UUT_TICK_CHECK RECEIVE_INTERRUPT 1 us ((i + 1) % 32)
END
UUT_TICK_CHECK EXPECT_NOTHING 1 us
UUT_PORT fifo_out_code_ready_i RELEASE

TB REF R.FIFO.8 A port that offers codes without pause keeps no other port's code out
CALL start
UUT_PORT fifo_in_code_i POKE (0xC0 << (8 * (f - 1)))
UUT_PORT fifo_in_code_valid_i POKE (1 << (f - 1))
REPEAT 32 AS id
  TB_SPWR_TICK_CTRL[(id % LINKS + 1)] INTERRUPT $id
END
TB WAIT (moment + 32 * byte_time)
CALL check_word (INTERRUPTS + 8) 0xFFFFFFFF
-- Each of its own codes is taken too, whichever cycle it shares with the others'.
UUT_PORT fifo_in_code_valid_i RELEASE
UUT_PORT fifo_in_code_i RELEASE
TB WAIT 1 us
REPEAT 30
  REPEAT $LINKS AS i
    TB_SPWR_TICK_CTRL[(i + 1)] TIMECODEIN C0
  END
END
REPEAT 32 AS id
  UUT_TICK_CTRL ACKNOWLEDGE $id
END
TB SYNC
CALL check_word (INTERRUPTS + 8) 0

TB REF R.FIFO.9 The outputs of the kind that a port is not stay low
CALL start
CALL send_to $a $f "FF"
UUT_PORT fifo_out_valid_o VAL_NOW_EQUALS (1 << (f - 1))
UUT_PORT fifo_out_data_o VAL_NOW_EQUALS (0xFF << (9 * (f - 1)))
UUT_PORT fifo_in_ready_o VAL_NOW_EQUALS (1 << (f - 1))
UUT_PORT fifo_out_code_valid_o VAL_NOW_EQUALS 0
UUT_PORT running_o VAL_NOW_EQUALS (every_port >> 1)
FOR wire IN dout_o sout_o
  UUT_PORT $wire READ levels
  TB CHECK (levels >> (f - 1) == 0) $wire is low
END

TB REF R.FIFO.10 A code counts only with its valid signal, and none is offered to a port that is away
CALL start
UUT_PORT fifo_in_code_i POKE (0x81 << (8 * (f - 1)))
CALL check_word (INTERRUPTS + 8) 0
UUT_PORT fifo_in_code_i RELEASE
UUT_PORT fifo_out_code_ready_i POKE 0
TB_SPWR_TICK_CTRL[$a] INTERRUPT 1
TB_SPWR_TICK_CTRL[$a] INTERRUPT 2
TB_SPWR_TICK_CTRL[$a] TIMECODEIN 01
TB WAIT $moment
UUT_PORT fifo_out_code_valid_o VAL_NOW_EQUALS (1 << (f - 1))
UUT_CTRL LINK_DISABLE ON
TB WAIT (3 * SYSCLK_PERIOD)
UUT_PORT fifo_out_code_valid_o VAL_ALWAYS_EQUALS (2 * moment) 0 0 &
TB_SPWR_TICK_CTRL[$a] INTERRUPT 3
TB_SPWR_TICK_CTRL[$a] TIMECODEIN 02
TB WAIT $moment
UUT_CTRL LINK_DISABLE OFF
