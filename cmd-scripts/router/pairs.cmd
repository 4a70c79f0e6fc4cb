-- Each input with each output, the FIFO port and the configuration port among them.
INDEPENDENT_CASES
INCLUDE lib/common.cmd
INCLUDE lib/any_port.cmd
CALL need_links 4

-- Only the shipped configuration port is known to answer what `offer` asks.
LET inputs = tried + extensions

-- Turn `tried` stands for the configuration port. Sets `input`, and two other inputs.
PROC choose_inputs turn
  LET chosen = CALL choose $turn
  LET input = chosen * (turn < tried)
  LET holder = CALL choose (turn + 1)
  LET other = CALL choose (turn + 2)
END

-- Sets `output`, and two other outputs.
PROC choose_outputs turn
  LET chosen = CALL choose $turn
  LET output = chosen * (turn < tried)
  LET second = CALL choose (turn + 1)
  LET third = CALL choose (turn + 2)
END

-- Gives port n the logical address 40 + n.
PROC name_ports entry_flags
  REPEAT $tried AS o
    LET chosen = CALL choose $o
    IF extensions
      CALL route_with (0x40 + chosen) (1 << chosen) $entry_flags
    ELSE
      CALL set_route (0x40 + chosen) $chosen
    END
  END
END

TB REF R.PAIR.1 Each output holds each input back while it is not read, and loses nothing
TB CLAUSE rev1:5.6.8.7.f
CALL start
REPEAT (tried - 1 + sends_back) AS round
  LET step = round + 1 - sends_back
  REPEAT $tried AS i
    CALL choose_outputs ((i + step) % tried)
    LET chosen = CALL choose $i
    CALL put_pattern $chosen $output (16 * step + i) 110
  END
  TB WAIT (105 * byte_time)
  REPEAT $tried AS i
    LET chosen = CALL choose (i + step)
    CALL get_pattern $chosen (16 * step + i) 110
  END
  TB SYNC
END
CALL finish_everywhere

TB REF R.PAIR.2 An output that is not read holds up no input but its own
CALL need_set_route
CALL start
CALL name_ports 0
REPEAT $tried AS o
  CALL choose_outputs $o
  FOR blocked IN $second $third
    CALL put_pattern $blocked $output 1 100
    TB WAIT (100 * byte_time)
    REPEAT $inputs AS i
      CALL choose_inputs $i
      IF input != blocked AND (input != second OR sends_back)
        CALL offer $input (0x40 + second) $output
        CALL delivered $input (0x40 + second) $second
      END
    END
    IF second == f
      UUT_DATA_CHECK SYNC
    ELSE
      TB_SPWR_DATA_CHECK[$second] SYNC
    END
    CALL get_pattern $output 1 100
    TB SYNC
  END
END

TB REF R.PAIR.3 The first packet in line keeps each of its outputs from a later one, and no others
CALL need_extensions
CALL start
CALL name_ports 0
REPEAT (tried + 1) AS o
  CALL choose_outputs $o
  -- With round-robin, only priority makes sure of the first place.
  CALL route_with 0x70 ((1 << output) | (1 << second)) (in_turn * PRIORITY)
  -- Under Rev.1 the configuration port is in no multicast.
  REPEAT ((tried + (output != 0)) * (NOT has_rev1 OR output != 0 AND second != 0)) AS i
    CALL choose_inputs $i
    CALL hold $holder $second
    CALL offer $input 0x70 $other
    CALL offer $other (0x40 + third) 0
    CALL delivered $other (0x40 + third) $third
    TB SYNC
    IF output == 0
      CALL offer 0 (0x40 + third) $other
      CALL get_nothing $third $gap
      TB WAIT $gap
      CALL delivered 0 (0x40 + third) $third
    ELSE
      CALL offer $other (0x40 + output) 0
      CALL delivered $input 0x70 $output
      CALL delivered $other (0x40 + output) $output
    END
    CALL let_go $holder $second
    CALL delivered $input 0x70 $second
    TB SYNC
  END
END
CALL finish_everywhere

TB REF R.PAIR.4 A line of all the inputs is served in the order in which it formed
CALL need_extensions
REQUIRE NOT in_turn ELSE the arbiter is round-robin
CALL start
CALL name_ports 0
REPEAT $tried AS o
  CALL choose_outputs $o
  FOR step IN 1 (tried - 1)
    CALL hold $output $output
    -- The line is formed, and then checked.
    FOR checking IN 0 1
      REPEAT (tried - 1) AS place_in_line
        LET chosen = CALL choose (o + step * (place_in_line + 1))
        FOR input IN 0 $chosen
          IF input != 0 OR place_in_line == (o + step) % (tried - 1)
            IF checking
              CALL delivered $input (0x40 + output) $output
            ELSE
              CALL offer $input (0x40 + output) $chosen
            END
          END
        END
      END
      IF NOT checking
        CALL let_go $output $output
      END
    END
    TB SYNC
  END
END

TB REF R.PAIR.5 Each input's packets take priority and header deletion from their entries
CALL need_extensions
CALL start
CALL route 0x40 (1 << a)
CALL route_with 0x41 (1 << a) $PRIORITY
CALL route_with 0x42 (1 << a) $DELETE
REPEAT (tried + 1) AS i
  CALL choose_inputs $i
  LET chosen = CALL choose (i + 3)
  CALL hold $holder $a
  CALL offer $other 0x40 0
  CALL offer $input 0x41 $chosen
  CALL let_go $holder $a
  CALL delivered $input 0x41 $a
  CALL delivered $other 0x40 $a
  CALL offer $input 0x42 $chosen
  IF input == 0
    CALL get $a "01 0C 00 XX 00 00 00 00 00 00 XX 00"
  ELSE
    CALL get $a $input
  END
  CALL get $a EOP
  TB SYNC
END

TB REF R.PAIR.6 From each input, a group takes one of two ports while the other is busy
CALL need_set_group
CALL start
REPEAT $tried AS o
  CALL choose_outputs $o
  CALL set_group 0x70 ((1 << output) | (1 << second))
  LET lower = MIN(output, second)
  LET higher = MAX(output, second)
  IF extensions
    -- The lower one, while both are free.
    REPEAT $inputs AS i
      CALL choose_inputs $i
      CALL offer $input 0x70 $other
      CALL delivered $input 0x70 $lower
      TB SYNC
      CALL hold $holder $lower
      CALL offer $input 0x70 $other
      CALL delivered $input 0x70 $higher
      TB SYNC
      CALL let_go $holder $lower
    END
  ELSE
    LET fourth = CALL choose (o + 3)
    FOR input IN $third $fourth
      FOR busy IN $lower $higher
        CALL hold (third + fourth - input) $busy
        CALL offer $input 0x70 0
        CALL delivered $input 0x70 (lower + higher - busy)
        TB SYNC
        CALL let_go (third + fourth - input) $busy
        TB SYNC
      END
    END
  END
  TB SYNC
END
CALL finish_everywhere

TB REF R.PAIR.7 From each input, a group times out while its member is down, and not while it is busy
CALL need_extensions
CALL start
CALL name_ports $GROUP
CALL write_word $TIMEOUTS 1
REPEAT (tried + 1) AS i
  CALL choose_inputs $i
  CALL write_word (TIMEOUTS + 4) (1 << input)
  REPEAT $tried AS o
    CALL choose_outputs $o
    CALL hold $holder $output
    CALL offer $input (0x40 + output) $other
    TB WAIT 1.2 us
    CALL let_go $holder $output
    CALL delivered $input (0x40 + output) $output
    TB SYNC
  END
END
CALL write_word (TIMEOUTS + 4) $every_port
REPEAT $tried AS o
  CALL choose_outputs $o
  CALL disconnect $output
  REPEAT (tried + 1) AS i
    CALL choose_inputs $i
    IF input != output
      CALL offer $input (0x40 + output) $second
    END
  END
  TB WAIT 2 us
  CALL reconnect $output
END
CALL finish_everywhere
CALL write_word $TIMEOUTS 0
REPEAT (tried + 1) AS i
  CALL choose_inputs $i
  CALL check_counter $input $TIMED_OUT (tried - (input != 0))
END

TB REF R.PAIR.8 A packet whose output nobody holds or wants has it without waiting for the arbiter
CALL need_extensions
CALL need_route_outputs
CALL start
CALL name_ports 0
PROC watch_at_once from to span
  LET route_output = CALL name_route_output $from
  UUT_PORT $route_output READ shown
  LET shown = ((shown >> 40) + 1) % 256 << 40 | 1 << to
  UUT_PORT $route_output VAL_ALWAYS_NOT_EQUALS $span 0 (shown | 1 << 32) &
  UUT_PORT $route_output VAL_BECOMES $span 0 (shown | 2 << 32) &
END
PROC goes_at_once from to asker
  CALL watch_at_once $from $to (gap + (from == 0) * (1 us + 18 * byte_time))
  CALL offer $from (0x40 + to) $asker
  CALL delivered $from (0x40 + to) $to
  TB SYNC
END
REPEAT (tried + 1) AS i
  CALL choose_inputs $i
  REPEAT $tried AS o
    CALL choose_outputs $o
    CALL goes_at_once $input $output $other
    CALL goes_at_once $other $output 0
    CALL hold $holder $second
    CALL offer $input (0x40 + second) $other
    CALL goes_at_once $other $output 0
    CALL let_go $holder $second
    CALL delivered $input (0x40 + second) $second
    TB SYNC
  END
END
-- Twice round, so that every other input's last packet was for the configuration port too.
REPEAT (2 * tried) AS i
  LET chosen = CALL choose $i
  CALL watch_at_once $chosen 0 $gap
  CALL put $chosen "00 EOP"
  TB SYNC
END

TB REF R.PAIR.9 Of any two inputs, the one ahead in line goes first, and while blocked lets the other by
CALL need_extensions
CALL start
CALL name_ports 0
CALL route_with 0x70 (1 << b) $GROUP
REPEAT (tried + 1) AS i
  REPEAT $tried AS step
    LET j = (i + step + 1) % (tried + 1)
    LET holder = 0
    REPEAT $tried AS k
      IF k != i AND k != j
        LET asker = holder
        LET holder = CALL choose $k
      END
    END
    LET chosen = CALL choose $i
    LET ahead = chosen * (i < tried)
    LET chosen = CALL choose $j
    LET behind = chosen * (j < tried)
    IF in_turn
      -- Being served sends an input to the back, whenever it asks next.
      CALL offer $ahead 0x70 $asker
      CALL delivered $ahead 0x70 $b
      CALL offer $behind 0x70 $asker
      CALL delivered $behind 0x70 $b
      CALL hold $holder $a
      CALL offer $behind (0x40 + a) $asker
      CALL offer $ahead (0x40 + a) $asker
    ELSE
      CALL hold $holder $a
      CALL offer $ahead (0x40 + a) $asker
      CALL offer $behind 0x70 $asker
      CALL delivered $behind 0x70 $b
      TB SYNC
      CALL offer $behind (0x40 + a) $asker
    END
    CALL let_go $holder $a
    CALL delivered $ahead (0x40 + a) $a
    CALL delivered $behind (0x40 + a) $a
    TB SYNC
  END
END

TB REF R.PAIR.10 Whichever output a multicast waits for, it keeps all its others
CALL need_extensions
CALL start
CALL name_ports $DELETE
LET all_tried = 0
REPEAT $tried AS o
  LET chosen = CALL choose $o
  LET all_tried = all_tried | 1 << chosen
END
CALL route_with 0x70 $all_tried (in_turn * PRIORITY)
REPEAT (tried + 1) AS i
  CALL choose_inputs $i
  REPEAT $tried AS o
    CALL choose_outputs $o
    CALL hold $holder $output
    CALL offer $input 0x70 $other
    -- Two later packets, from two inputs, try the two outputs next to the busy one.
    LET before = CALL choose (o + tried - 1)
    LET last = CALL choose (i + 3)
    CALL put $other (0x40 + second)
    CALL put $last (0x40 + before)
    CALL put $other "55 EOP"
    CALL put $last "55 EOP"
    TB WAIT $gap
    CALL let_go $holder $output
    REPEAT $tried AS k
      LET chosen = CALL choose $k
      CALL delivered $input 0x70 $chosen
    END
    CALL get $second "55 EOP"
    CALL get $before "55 EOP"
    TB SYNC
  END
END

TB REF R.PAIR.11 Headers that are looked up in the same cycle never share an output
CALL need_extensions
CALL start
CALL name_ports $DELETE
REPEAT $tried AS o
  REPEAT (tried - 1) AS step
    LET output = CALL choose $o
    LET chosen = CALL choose (o + step + 1)
    CALL route_with 0x70 ((1 << output) | (1 << chosen)) $DELETE
    -- Two partners send in step, or half a NULL apart; an empty packet changes the one to the other.
    REPEAT 4 AS round
      CALL put $a "70 55 EOP"
      CALL put $c (0x40 + output)
      CALL put $c "55 EOP"
      CALL get $output "55 EOP 55 EOP"
      CALL get $chosen "55 EOP"
      IF round != 1
        CALL put $c EOP
      END
      TB SYNC
    END
  END
END
CALL finish_everywhere
