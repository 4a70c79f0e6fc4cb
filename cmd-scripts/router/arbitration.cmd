-- Who gets an output, and when.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
CALL need_links 4

PROC need_arbitration order
  IF own_map AND NOT DEFINED(ARBITRATION)
    REQUIRE in_turn == (order == "round-robin") ELSE the router arbitrates in another order
  ELSE
    REQUIRE DEFINED(ARBITRATION) ELSE the value ARBITRATION does not give the order: arrival, round-robin or other
    IF ARBITRATION != "arrival" AND ARBITRATION != "round-robin" AND ARBITRATION != "other"
      TB CHECK OFF the value ARBITRATION in the device file must be arrival, round-robin or other
    END
    REQUIRE ARBITRATION == order ELSE the router arbitrates in another order
  END
END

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
CALL need_arbitration arrival
CALL start
-- Port `d` takes its place in the line only if it may send to itself.
PROC join_line port bytes
  IF port != d OR sends_back
    CALL send_to $port $d $bytes
  END
END
PROC served port bytes
  IF port != d OR sends_back
    CALL expect $d $bytes
  END
END
PROC queue_up holder first second third
  CALL send_to $holder $d "00"
  CALL join_line $first "01 EOP"
  CALL join_line $second "02 EOP"
  CALL join_line $third "03 EOP"
  TB_SPWR_DATA_CTRL[$holder] SEND $patience EOP $d 04 EOP
  CALL expect $d "00 EOP"
  CALL served $first "01 EOP"
  CALL served $second "02 EOP"
  CALL served $third "03 EOP"
  CALL expect $d "04 EOP"
END
CALL queue_up $a $d $c $b
CALL queue_up $b $a $c $d
IF sends_back
  CALL queue_up $d $b $a $c
END
CALL queue_up $c $d $a $b
CALL finish

TB REF R.ARB.3 Round-robin serves the inputs in turn, whenever they asked
TB CLAUSE rev1:5.6.8.8.a rev1:5.6.8.8.b rev1:5.6.8.8.d
CALL need_arbitration "round-robin"
CALL start
CALL send_to $a $d "10"
FOR port IN $d $c $b
  IF port != d OR sends_back
    TB_SPWR_DATA_CTRL[$port] SEND $patience $d $port 01 EOP $d $port 02 EOP
    TB WAIT $moment
  END
END
TB_SPWR_DATA_CTRL[$a] SEND $patience EOP $d $a 01 EOP $d $a 02 EOP
CALL expect $d "10 EOP"
IF own_map
  FOR round IN 1 2
    FOR port IN $b $c $d $a
      TB_SPWR_DATA_CHECK[$d] EXPECT $patience $port $round EOP
    END
  END
ELSE
  -- The turns may go round in any order, but no input has a second while `b` or `c` waits for its first.
  LET served = 0
  REPEAT (6 + 2 * sends_back)
    LET port = CALL next_byte $d
    LET again = served >> port & 1
    TB_SPWR_DATA_CHECK[$d] EXPECT $patience (1 + again) EOP
    TB_SPWR_DATA_CHECK[$d] SYNC
    TB CHECK (NOT again OR served >> b & served >> c & 1) port $port has a second turn only after the others' first
    LET served = served | 1 << port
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
CALL need_set_multicast
CALL start
CALL set_multicast 0x40 ((1 << b) | (1 << c))
CALL set_multicast 0x41 ((1 << c) | (1 << d))
CALL set_multicast 0x42 ((1 << d) | (1 << b) | (1 << a))
FOR port IN $a $b $c $d
  IF sends_back OR port == a OR port == d
    TB_TRAFFIC FLOW $port $b 2 4 70 40 ALSO $c
  END
  IF sends_back OR port == a OR port == b
    TB_TRAFFIC FLOW $port $c 2 4 70 41 ALSO $d
  END
  IF sends_back OR port == c
    TB_TRAFFIC FLOW $port $d 2 4 70 42 ALSO $b $a
  END
END
TB_TRAFFIC RUN (2 * patience) QUIET $moment

TB REF R.ARB.6 Unicasts do not starve a multicast
TB CLAUSE rev1:5.6.8.8.c
CALL need_set_multicast
CALL start
CALL set_multicast 0x40 ((1 << b) | (1 << c))
TB_TRAFFIC FLOW (c + sends_back * (b - c)) $b 14 40 60 $b
TB_TRAFFIC FLOW (b + sends_back * (c - b)) $c 14 40 60 $c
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
CALL need_set_priority_route
CALL start
CALL set_priority_route 0x40 $d
PROC overtake holder first second urgent
  CALL send_to $holder $d "00"
  CALL send_to $first $d "01 EOP"
  CALL send_to $second $d "01 EOP"
  CALL send_to $urgent 0x40 "EOP"
  CALL send $holder "EOP"
  CALL expect $d "00 EOP 40 EOP 01 EOP 01 EOP"
END
IF sends_back
  CALL overtake $a $b $c $d
  CALL overtake $b $d $c $a
  CALL overtake $d $a $c $b
  CALL overtake $a $d $b $c
ELSE
  CALL overtake $a $b $b $c
  CALL overtake $b $c $c $a
  CALL overtake $c $a $a $b
END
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
