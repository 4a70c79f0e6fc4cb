-- One procedure that sends any command with any fault. `choose` makes a good command, a case then
-- changes some of the f_ values, and `attempt` sends it.

LET NO_ANSWER = -1

-- The code is bits 5:2 of the instruction: write, verify, reply, increment.
PROC choose code
  LET is_read = code == 2 OR code == 3
  LET is_rmw = code == 7
  LET is_streamed = code >= 8 AND (code < 12 OR NOT RMAP_VERIFIES)
  LET is_offered = (RMAP_RMW OR NOT is_rmw) AND (RMAP_FIXED OR code & 1)
  LET f_instruction = 0x40 | code << 2
  LET f_length = 8
  IF code >= 12
    LET f_length = held
  END
  LET f_carried = f_length * (code >= 7)
  LET f_address = base + 16
  LET f_target = RMAP_LOGICAL_ADDRESS
  LET f_key = RMAP_KEY
  LET f_protocol = 1
  LET f_path = ""
  LET f_flips = ""
  LET f_extra = ""
  LET f_end = "EOP"
  LET f_or_status = ""
  LET header = 16
  LET size = header + (f_carried + 1) * (code >= 7)
  LET f_cut = size
END

PROC add_reply_path
  LET f_path = "05 00 07"
  LET f_instruction = f_instruction | 1
  LET header = header + 4
  LET size = size + 4
  LET f_cut = size
END

PROC attempt status
  IF status == NO_ANSWER OR NOT f_instruction & 0x08
    TB_RMAP WRITE_PATTERN $quiet $f_address E0 $f_carried SILENT \
      INSTRUCTION $f_instruction LENGTH $f_length TARGET $f_target KEY $f_key PROTOCOL $f_protocol \
      REPLY_PATH $f_path FLIP $f_flips CUT $f_cut EXTRA $f_extra END $f_end
  ELSE
    TB_RMAP WRITE_PATTERN $soon $f_address E0 $f_carried STATUS $status $f_or_status \
      INSTRUCTION $f_instruction LENGTH $f_length TARGET $f_target KEY $f_key PROTOCOL $f_protocol \
      REPLY_PATH $f_path FLIP $f_flips CUT $f_cut EXTRA $f_extra END $f_end
  END
END

-- A fault in the header: no command may touch memory.
PROC refused status
  IF is_offered
    CALL attempt $status
    CALL still_filled
  END
END

-- After a fault behind the header, an unverified write may have changed its own bytes. No other
-- command may have changed any.
PROC harmless
  IF is_streamed
    TB_RMAP READ_PATTERN $soon $base 01 16
    TB_RMAP READ_PATTERN $soon (base + 24) (PATTERN(1, 24)) 24
    CALL fill
  ELSE
    CALL still_filled
  END
END

PROC broken status
  IF is_offered
    CALL attempt $status
    CALL harmless
  END
END
