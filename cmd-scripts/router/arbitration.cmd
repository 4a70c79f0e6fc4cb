-- Who gets an output, and when.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
CALL need_links 4

TB REF R.ARB.1 An output belongs to one packet until its end, and holds up no other
TB CLAUSE rev1:5.6.2.2.a rev1:5.6.8.7.d rev1:5.6.8.7.g rev1:5.6.8.7.h
CALL start
CALL send_to $a $d "11"
CALL expect $d "11"
CALL send_to $b $d "21 22 EOP"
CALL send_to $c $a "31 EOP"
CALL expect $a "31 EOP"
CALL expect_nothing $d
CALL send $a "12 EOP"
CALL expect $d "12 EOP 21 22 EOP"
CALL finish

TB REF R.ARB.2 Waiting packets are served in order of arrival
TB CLAUSE rev1:5.6.8.8.a rev1:5.6.8.8.b rev1:5.6.8.8.d
CALL need_registers
REQUIRE NOT in_turn ELSE the arbiter is round-robin
CALL start
PROC queue_up holder first second third
  CALL send_to $holder $d "00"
  CALL send_to $first $d "01 EOP"
  CALL send_to $second $d "02 EOP"
  CALL send_to $third $d "03 EOP"
  TB_SPWR_DATA_CTRL[$holder] SEND $patience EOP $d 04 EOP
  CALL expect $d "00 EOP 01 EOP 02 EOP 03 EOP 04 EOP"
END
CALL queue_up $a $d $c $b
CALL queue_up $b $a $c $d
CALL queue_up $d $b $a $c
CALL queue_up $c $d $a $b
CALL finish

TB REF R.ARB.3 Round-robin serves the inputs in turn, whenever they asked
TB CLAUSE rev1:5.6.8.8.a rev1:5.6.8.8.b rev1:5.6.8.8.d
CALL need_registers
REQUIRE in_turn ELSE the arbiter serves in order of arrival
CALL start
CALL send_to $a $d "10"
FOR port IN $d $c $b
  TB_SPWR_DATA_CTRL[$port] SEND $patience $d $port 01 EOP $d $port 02 EOP
  TB WAIT $moment
END
TB_SPWR_DATA_CTRL[$a] SEND $patience EOP $d $a 01 EOP $d $a 02 EOP
CALL expect $d "10 EOP"
FOR round IN 1 2
  FOR port IN $b $c $d $a
    TB_SPWR_DATA_CHECK[$d] EXPECT $patience $port $round EOP
  END
END
CALL finish

TB REF R.ARB.4 No input starves when all send to one output
TB CLAUSE rev1:5.6.8.8.c
CALL start
-- A packet waits for the one or two ahead of it in its own buffer, each behind one of every other input.
REPEAT (LINKS - 1) AS i
  TB_TRAFFIC FLOW (i + 1) $d (4 + FLOOR(40 / LINKS)) 30 30 $d MAX_LATENCY ((3 * LINKS * 32 + 60) * byte_time)
END
TB_TRAFFIC RUN (LINKS * patience) QUIET $moment

TB REF R.ARB.5 Multicasts that cross do not deadlock
TB CLAUSE rev1:5.6.8.10.c
CALL need_registers
CALL start
CALL route 0x40 ((1 << b) | (1 << c))
CALL route 0x41 ((1 << c) | (1 << d))
CALL route 0x42 ((1 << d) | (1 << b) | (1 << a))
FOR port IN $a $b $c $d
  TB_TRAFFIC FLOW $port $b 2 4 70 40 ALSO $c
  TB_TRAFFIC FLOW $port $c 2 4 70 41 ALSO $d
  TB_TRAFFIC FLOW $port $d 2 4 70 42 ALSO $b $a
END
TB_TRAFFIC RUN (2 * patience) QUIET $moment

TB REF R.ARB.6 Unicasts do not starve a multicast
TB CLAUSE rev1:5.6.8.8.c
CALL need_registers
CALL start
CALL route 0x40 ((1 << b) | (1 << c))
TB_TRAFFIC FLOW $b $b 14 40 60 $b
TB_TRAFFIC FLOW $c $c 14 40 60 $c
TB_TRAFFIC FLOW $a $b 3 40 40 40 ALSO $c MAX_LATENCY (250 * byte_time)
TB_TRAFFIC RUN $patience QUIET $moment

TB REF R.ARB.7 Only the first packet in line keeps its outputs from those behind it
CALL need_extensions
REQUIRE NOT in_turn ELSE the arbiter is round-robin
CALL start
CALL route 0x40 ((1 << a) | (1 << b))
CALL route 0x41 ((1 << a) | (1 << c))
CALL send_to $a $a "11"
CALL send_to $c 0x40 "31 EOP"
CALL send_to $b 0x41 "21 EOP"
CALL send_to $d $c "41 EOP"
CALL expect $c "41 EOP"
CALL send_to $d $b "42 EOP"
CALL expect_nothing $b
CALL send $a "EOP"
CALL expect $a "11 EOP 40 31 EOP 41 21 EOP"
CALL expect $b "40 31 EOP 42 EOP"
CALL expect $c "41 21 EOP"
CALL finish

TB REF R.ARB.8 A packet with priority goes ahead of those that have waited longer
CALL need_extensions
CALL start
CALL route_with 0x40 (1 << d) $PRIORITY
PROC overtake holder first second urgent
  CALL send_to $holder $d "00"
  CALL send_to $first $d "01 EOP"
  CALL send_to $second $d "01 EOP"
  CALL send_to $urgent 0x40 "EOP"
  CALL send $holder "EOP"
  CALL expect $d "00 EOP 40 EOP 01 EOP 01 EOP"
END
CALL overtake $a $b $c $d
CALL overtake $b $d $c $a
CALL overtake $d $a $c $b
CALL overtake $a $d $b $c
CALL finish

TB REF R.ARB.9 The first in line keeps its outputs at each priority
CALL need_extensions
REQUIRE NOT in_turn ELSE the arbiter is round-robin
CALL start
CALL route_with 0x40 ((1 << a) | (1 << b)) $PRIORITY
CALL route 0x41 ((1 << a) | (1 << c))
CALL send_to $a $a "11"
FOR output IN $b $c
  CALL send_to $b 0x41 "21 EOP"
  CALL send_to $c 0x40 "31 EOP"
  CALL send_to $d $output "42 EOP"
  CALL expect_nothing $output
  TB_SPWR_DATA_CTRL[$a] SEND $patience EOP $a 11
  CALL expect $a "11 EOP 40 31 EOP 41 21 EOP"
  CALL expect $b "40 31 EOP"
  CALL expect $c "41 21 EOP"
  CALL expect $output "42 EOP"
END
