-- Seeded traffic, judged by the scoreboard. Another --seed gives other packets.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
LET packets = MAX(1, FLOOR(40 / LINKS / LINKS))

TB REF R.TRAFFIC.1 All-to-all by path address
TB CLAUSE rev1:5.6.2.2.a rev1:5.6.8.1.a
CALL start
IF registers
  TB_TRAFFIC ALL_TO_ALL (2 * packets) 4 (MAX(FLOOR(200 / LINKS), 12))
ELSE
  -- The standard lets a router refuse to send a packet back where it came from.
  REPEAT $LINKS AS from
    REPEAT (LINKS - 1) AS step
      LET to = (from + step + 1) % LINKS + 1
      TB_TRAFFIC FLOW (from + 1) $to (2 * packets) 4 40 $to
    END
  END
END
TB_TRAFFIC RUN (10 * patience) QUIET $moment

TB REF R.TRAFFIC.2 Logical addresses, multicasts, groups and priorities together, at unequal rates
CALL need_extensions
CALL need_links 4
CALL start
LET turn = 0
FOR port IN $a $b $c $d
  CALL route_with (0x40 + turn) (1 << port) (turn % 2 * PRIORITY + FLOOR(turn / 2) * DELETE)
  TB_SPWR_CTRL[$port] LINKCLOCK FAST (MIN(MAX_RECEIVE_RATE, (47 + 51 * turn) * 1 Mb/s))
  LET turn = turn + 1
END
CALL route_with 0x50 ((1 << a) | (1 << c)) $GROUP
CALL route_with 0x51 ((1 << b) | (1 << c) | (1 << d)) 0
CALL write_byte (PRESCALERS + b) 1
-- No packet stalls for this long, so none may time out.
CALL write_word $TIMEOUTS 30
FOR port IN $a $b $c $d
  TB_TRAFFIC FLOW $port $a 6 4 20 40
  TB_TRAFFIC FLOW $port $b 6 4 20 41
  TB_TRAFFIC FLOW $port $c 6 4 20 42 DELETED 1
  TB_TRAFFIC FLOW $port $d 6 4 20 43 DELETED 1
  TB_TRAFFIC FLOW $port $a 6 4 20 50 OR $c
  TB_TRAFFIC FLOW $port $b 4 4 20 51 ALSO $c $d
END
TB_TRAFFIC RUN (3 * patience) QUIET $moment

TB REF R.TRAFFIC.3 Under a permutation every port carries at least 95% of a link's capacity
CALL need_extensions
CALL start
-- A packet of n characters is 10 n + 4 bits with its EOP, and every eight characters the other way
-- cost an FCT of four. The path address comes in, but does not go out.
FOR length IN 32 4
  LET bits = 10 * (length + 1) + 4 + 4 * (length + 1) / 8
  REPEAT $LINKS AS i
    LET next = (i + 1) % LINKS + 1
    TB_TRAFFIC FLOW (i + 1) $next (FLOOR(640 / length)) $length $length $next \
      MIN_RATE (0.95 * 10 / byte_time * 8 * length / bits)
  END
  TB_TRAFFIC RUN $patience QUIET $moment
END
