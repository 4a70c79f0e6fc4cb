-- Packets that stop short.
INCLUDE include/common.cmd
INCLUDE include/faulty.cmd

PROC cut_at_every_byte marker status
  LET f_end = marker
  REPEAT $size AS last
    LET f_cut = last + 1
    IF f_cut < header OR f_cut == header AND marker == "EEP"
      CALL refused $NO_ANSWER
    ELSE IF f_cut < size OR marker == "EEP"
      CALL broken $status
    END
  END
END

PROC cut_every_command marker status
  CALL begin
  FOR code IN 2 3 7 8 9 10 11 12 13 14 15
    CALL choose $code
    IF code & 3 == 3
      CALL cut_at_every_byte $marker $status
      CALL add_reply_path
    END
    CALL cut_at_every_byte $marker $status
  END
  CALL finish
END

PROC mend_link
  TB_SPWR_STATUS STATE VAL_BECOMES $soon 0 ErrorReset
  TB_SPWR_CTRL CUT OFF
  CALL await_link
END

-- The wires freeze in the middle of that byte of the command. The target's codec ends what it has
-- received with EEP, and the reply to that may be lost with the link.
PROC lose_link_in byte
  -- The flow control tokens for the last reply would shift the count of bits.
  TB WAIT $quiet
  TB_SPWR_CTRL CUT ON AFTER (10 * byte + 5)
  TB SYNC
  IF ours AND byte > header + 1
    TB_RMAP WRITE_PATTERN $soon $f_address E0 $f_carried INSTRUCTION $f_instruction \
      LENGTH $f_length STATUS 7
  ELSE
    TB_RMAP WRITE_PATTERN (quiet + 30 us) $f_address E0 $f_carried INSTRUCTION $f_instruction \
      LENGTH $f_length STATUS 7 OPTIONAL
  END
  CALL mend_link
  CALL harmless
END

INDEPENDENT_CASES

TB REF R.CUT.1 EOP after each byte of each command: silence in the header, and status 5 behind it
TB CLAUSE rmap:5.3.3.4.2 rmap:5.4.3.4.2 rmap:5.5.3.4.2 rmap:5.3.3.6 rmap:5.5.3.4
CALL cut_every_command EOP 5

TB REF R.CUT.2 EEP after each byte of each command: silence through the header, and status 7 behind it
TB CLAUSE rmap:5.3.3.6 rmap:5.5.3.4 rmap:5.3.3.4.3 rmap:5.4.3.4.3 rmap:5.5.3.4.3
CALL cut_every_command EEP 7

TB REF R.CUT.3 The link fails in each byte of a command
TB CLAUSE rmap:5.3.3.4.3 rmap:5.4.3.4.3 rmap:5.5.3.4.3
CALL begin
FOR code IN 3 7 11 15
  CALL choose $code
  REPEAT (size * is_offered) AS byte
    CALL lose_link_in $byte
  END
END
CALL finish

TB REF R.CUT.4 The link fails in a long reply, whose rest is dropped
TB CLAUSE rmap:5.4.3.8
CALL await_link
LET length = MIN(RMAP_SIZE, 1024)
TB_RMAP WRITE_PATTERN (soon + length * per_byte) $base 01 $length UNVERIFIED
TB SYNC
-- The reply stops for want of credit, and so is sure to be under way.
TB_SPWR_CTRL WITHHOLD_FCTS ON
TB SYNC
TB_RMAP READ_PATTERN (soon + length * per_byte) $base 01 $length CUT_REPLY 56
TB WAIT (2 * quiet)
TB_SPWR_CTRL CUT ON
TB_SPWR_CTRL WITHHOLD_FCTS OFF
CALL mend_link
TB_RMAP READ_PATTERN (soon + length * per_byte) $base 01 $length
CALL finish

TB REF R.CUT.5 A command may pause after any byte
TB CLAUSE rmap:5.3.3.6 rmap:5.4.3.6
CALL begin
TB_SPWR_CTRL LINKCLOCK FAST 5 Mb/s
FOR code IN 3 7 11 15
  CALL choose $code
  IF is_offered
    CALL attempt 0
  END
END
TB_RMAP READ_PATTERN $soon (base + 16) E0 8
CALL finish

TB REF R.CUT.6 A reply waits for credit, and holds up the commands behind it
TB CLAUSE rmap:5.3.3.8 rmap:5.4.3.8
CALL begin
TB_SPWR_CTRL WITHHOLD_FCTS ON
TB_RMAP IN_FLIGHT 16
REPEAT 4 AS round
  TB_RMAP READ_PATTERN (10 * soon) $base 01 48 REPLY_PATH 01 02 03
  TB_RMAP WRITE_PATTERN (10 * soon) $base 01 $held
END
TB WAIT (5 * quiet)
TB_SPWR_CTRL WITHHOLD_FCTS OFF
CALL finish
