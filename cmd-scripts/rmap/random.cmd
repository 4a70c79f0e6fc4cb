-- Seeded random commands, held against the reference model. Another --seed gives other commands.
INCLUDE include/common.cmd

PROC random_commands count longest
  LET buffer = 0xFFFFFF
  IF DEFINED(RMAP_VERIFY_BYTES)
    LET buffer = RMAP_VERIFY_BYTES
  ELSE
    LET longest = held
  END
  TB_RMAP RANDOM (20 * soon) $count $base 128 LONGEST $longest WORD $word VERIFY_BUFFER $buffer \
    UNALIGNED $RMAP_UNALIGNED ZERO_LENGTH $RMAP_ZERO_LENGTH RMW $RMAP_RMW FIXED $RMAP_FIXED \
    VERIFIES $RMAP_VERIFIES WRONG_KEY $RMAP_CHECKS_KEY WRONG_TARGET $RMAP_CHECKS_LOGICAL_ADDRESS
  CALL finish
END

INDEPENDENT_CASES

TB REF R.RND.1 Random commands, one at a time
TB CLAUSE rmap:5.3.3.6 rmap:5.4.3.6
CALL await_link
CALL random_commands 600 24

TB REF R.RND.2 Random commands, eight in flight
TB CLAUSE rmap:5.3.3.6 rmap:5.4.3.6
CALL await_link
TB_RMAP IN_FLIGHT 8
CALL random_commands 1000 120

TB REF R.RND.3 Random commands on a bus with random wait states
TB CLAUSE rmap:5.3.3.6 rmap:5.4.3.6
CALL await_link
TB_MEMORY WAIT_STATES (1 - ours) 12
TB_RMAP IN_FLIGHT 4
CALL random_commands 600 24

TB REF R.RND.4 Random commands while the replies back up
TB CLAUSE rmap:5.3.3.6 rmap:5.4.3.6
CALL await_link
UUT_CTRL TXRATE 3
TB_RMAP IN_FLIGHT 16
CALL random_commands 400 24
