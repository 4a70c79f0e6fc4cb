-- Seeded traffic, judged by the scoreboard. Another --seed gives other packets.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
LET packets = MAX(1, FLOOR(40 / LINKS / LINKS))

TB REF R.TRAFFIC.1 All-to-all by path address
TB CLAUSE rev1:5.6.2.2.a rev1:5.6.8.1.a
CALL start
IF registers OR sends_back AND NOT own_map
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
CALL need_set_route
CALL need_links 4
CALL start
-- It uses as many kinds of entry as the router has procedures for.
LET deletes = extensions OR PROVIDED(set_deleting_route)
LET groups = extensions OR PROVIDED(set_group)
LET multicasts = own_map OR PROVIDED(set_multicast)
LET turn = 0
FOR port IN $a $b $c $d
  IF extensions
    CALL route_with (0x40 + turn) (1 << port) (turn % 2 * PRIORITY + FLOOR(turn / 2) * DELETE)
  ELSE IF turn >= 2 AND deletes
    CALL set_deleting_route (0x40 + turn) $port
  ELSE IF turn == 1 AND PROVIDED(set_priority_route)
    CALL set_priority_route (0x40 + turn) $port
  ELSE
    CALL set_route (0x40 + turn) $port
  END
  IF extensions
    TB_SPWR_CTRL[$port] LINKCLOCK FAST (MIN(MAX_RECEIVE_RATE, (47 + 51 * turn) * 1 Mb/s))
  ELSE
    TB_SPWR_CTRL[$port] LINKCLOCK FAST (rate * (0.55 + 0.15 * turn))
  END
  LET turn = turn + 1
END
IF groups
  CALL set_group 0x50 ((1 << a) | (1 << c))
END
IF multicasts
  CALL set_multicast 0x51 ((1 << b) | (1 << c) | (1 << d))
END
IF extensions
  CALL write_byte (PRESCALERS + b) 1
  -- No packet stalls for this long, so none may time out.
  CALL set_timeout 30 us
END
FOR port IN $a $b $c $d
  LET turn = 0
  FOR sink IN $a $b $c $d
    IF sink != port OR sends_back
      TB_TRAFFIC FLOW $port $sink 6 4 20 (0x40 + turn) DELETED (turn >= 2 AND deletes)
    END
    LET turn = turn + 1
  END
  IF groups AND (sends_back OR port == b OR port == d)
    TB_TRAFFIC FLOW $port $a 6 4 20 50 OR $c
  END
  IF multicasts AND (sends_back OR port == a)
    TB_TRAFFIC FLOW $port $b 4 4 20 51 ALSO $c $d
  END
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
