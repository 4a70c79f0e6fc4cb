-- Each command with each fault. Codes 2 and 3 are reads, 7 is read-modify-write, 8 to 11 are
-- unverified writes and 12 to 15 verified ones.
INCLUDE include/common.cmd
INCLUDE include/faulty.cmd
INDEPENDENT_CASES

TB REF R.ERR.1 A wrong key gives status 3
TB CLAUSE rmap:5.1.5 rmap:5.3.3.5.2 rmap:5.4.3.5.2 rmap:5.5.3.5.2 rmap:5.6 rmap:5.1.17
REQUIRE RMAP_CHECKS_KEY ELSE the target takes any key
CALL begin
FOR code IN 2 3 7 8 9 10 11 12 13 14 15
  REPEAT 8 AS bit
    CALL choose $code
    LET f_key = f_key ^ 1 << bit
    CALL refused 3
  END
END
CALL finish

TB REF R.ERR.2 A wrong target logical address gives status 12
TB CLAUSE rmap:5.1.2 rmap:5.3.3.5.3 rmap:5.4.3.5.3 rmap:5.5.3.5.3 rmap:5.6 rmap:5.1.17
REQUIRE RMAP_CHECKS_LOGICAL_ADDRESS ELSE the target takes any logical address
CALL begin
FOR code IN 2 3 7 8 9 10 11 12 13 14 15
  REPEAT 8 AS bit
    CALL choose $code
    LET f_target = f_target ^ 1 << bit
    -- Many targets answer to the default address as well as their own.
    IF f_target >= 0x20 AND f_target != 0xFE OR ours
      CALL refused 12
    END
  END
END
CALL finish

TB REF R.ERR.3 Another protocol's packet is discarded
TB CLAUSE rmap:5.1.3
CALL begin
FOR code IN 2 3 7 8 9 10 11 12 13 14 15
  REPEAT 8 AS bit
    CALL choose $code
    LET f_protocol = 1 ^ 1 << bit
    CALL refused $NO_ANSWER
  END
END
CALL finish

TB REF R.ERR.4 A header with a wrong CRC is discarded
TB CLAUSE rmap:5.1.12 rmap:5.3.3.4.5 rmap:5.4.3.4.5 rmap:5.5.3.4.5
CALL begin
FOR code IN 2 3 7 8 9 10 11 12 13 14 15
  REPEAT 8 AS bit
    CALL choose $code
    LET f_flips = 8 * 15 + bit
    CALL refused $NO_ANSWER
  END
END
CALL finish

TB REF R.ERR.5 A header with any one bit wrong is discarded
TB CLAUSE rmap:5.1.12 rmap:5.3.3.4.5
CALL begin
REPEAT (8 * 20) AS bit
  CALL choose 11
  CALL add_reply_path
  LET f_flips = bit
  -- These two bits move the CRC, and the byte that takes its place could match by chance.
  IF bit != 16 AND bit != 17
    CALL refused $NO_ANSWER
  END
END
CALL finish

TB REF R.ERR.6 An unused command code gives status 2
TB CLAUSE rmap:5.3.3.4.7 rmap:5.4.3.4.7 rmap:5.5.3.4.7 rmap:5.6 rmap:5.1.17
CALL begin
FOR code IN 0 1 4 5 6
  FOR carried IN 0 8
    CALL choose $code
    LET is_offered = 1
    LET f_carried = carried
    LET f_cut = 16 + carried
    CALL refused 2
  END
END
CALL finish

TB REF R.ERR.7 A reply is discarded, and a reserved packet type is never carried out
TB CLAUSE rmap:5.7.1.3 rmap:5.3.3.4.6 rmap:5.4.3.4.6 rmap:5.5.3.4.6
CALL begin
FOR code IN 2 3 7 8 9 10 11 12 13 14 15
  CALL choose $code
  LET f_instruction = code << 2
  CALL refused $NO_ANSWER
  FOR type IN 0x80 0xC0
    LET f_instruction = type | code << 2
    IF ours OR NOT code & 2
      CALL refused $NO_ANSWER
    ELSE
      TB_RMAP WRITE_PATTERN $quiet $f_address E0 $f_carried INSTRUCTION $f_instruction \
        LENGTH $f_length STATUS 2 OPTIONAL
      CALL still_filled
    END
  END
END
CALL finish

TB REF R.ERR.8 Any one bit wrong in the data or its CRC gives status 4
TB CLAUSE rmap:5.1.15 rmap:5.3.3.6 rmap:5.5.3.4 rmap:5.6 rmap:5.1.17
CALL begin
FOR code IN 7 8 9 10 11 12 13 14 15
  CALL choose $code
  REPEAT (8 * (size - header)) AS bit
    -- Every bit for the commands that are answered and increment, and one a byte for the rest.
    IF code & 3 == 3 OR bit % 9 == 0
      LET f_flips = 8 * header + bit
      CALL broken 4
    END
  END
END
CALL finish

TB REF R.ERR.9 Bytes after the end of a command give status 6
TB CLAUSE rmap:5.3.3.6 rmap:5.5.3.4 rmap:5.4.3.4.8
CALL begin
FOR code IN 2 3 7 8 9 10 11 12 13 14 15
  FOR extra IN "00" "01" "FF 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12 13"
    CALL choose $code
    LET f_extra = extra
    -- A target may take the last byte for the CRC, and find that wrong first.
    IF NOT ours AND NOT is_read
      LET f_or_status = 4
    END
    CALL broken 6
  END
END
CALL finish

TB REF R.ERR.10 A verified write that overflows the buffer gives status 9
TB CLAUSE rmap:5.3.3.6.3 rmap:5.6 rmap:5.1.17
REQUIRE RMAP_VERIFIES ELSE the target leaves verified writes to its user
REQUIRE DEFINED(RMAP_VERIFY_BYTES) AND RMAP_VERIFY_BYTES + word <= RMAP_SIZE \
  ELSE needs RMAP_VERIFY_BYTES, and more memory than that
CALL begin
LET length = RMAP_VERIFY_BYTES + word - RMAP_UNALIGNED * (word - 1)
FOR instruction IN 0x70 0x74 0x78 0x7C
  IF instruction & 0x08 AND (RMAP_FIXED OR instruction & 4)
    TB_RMAP WRITE_PATTERN (soon + length * per_byte) $base E0 $length INSTRUCTION $instruction STATUS 9
  ELSE IF NOT instruction & 0x08
    TB_RMAP WRITE_PATTERN (soon + length * per_byte) $base E0 $length INSTRUCTION $instruction
  END
  TB_RMAP READ_PATTERN (soon + length * per_byte) $base 01 48
  CALL traffic 48 0
END
CALL finish

TB REF R.ERR.11 A read-modify-write of a wrong length gives status 11
TB CLAUSE rmap:5.5.3.4.13 rmap:5.6 rmap:5.1.17
REQUIRE RMAP_RMW ELSE the target has no read-modify-write
CALL begin
FOR length IN 1 3 5 7 9 10 12 16 24 40 72 136
  CALL choose 7
  LET f_length = length
  LET f_carried = length
  LET f_cut = header + length + 1
  IF NOT RMAP_UNALIGNED AND length % (2 * word) != 0
    LET f_or_status = 10
  END
  CALL refused 11
END
CALL finish

TB REF R.ERR.12 A command that reaches outside the window gives status 10
TB CLAUSE rmap:5.3.3.5.4 rmap:5.4.3.5.4 rmap:5.5.3.5.4 rmap:5.6 rmap:5.1.17
REQUIRE DEFINED(RMAP_FIRST_ADDRESS) AND DEFINED(RMAP_LAST_ADDRESS) \
  ELSE needs RMAP_FIRST_ADDRESS and RMAP_LAST_ADDRESS
CALL begin
FOR code IN 2 3 7 8 9 10 11 12 13 14 15
  CALL choose $code
  LET covered = f_length / (1 + is_rmw)
  FOR address IN (RMAP_FIRST_ADDRESS - word) (RMAP_LAST_ADDRESS + 1) (RMAP_LAST_ADDRESS + 1 - word)
    LET f_address = address
    LET inside = address >= RMAP_FIRST_ADDRESS AND address <= RMAP_LAST_ADDRESS
    IF address >= 0 AND address < 1 << 40 AND (NOT inside OR code & 1 AND covered > word)
      CALL refused 10
    END
  END
END
TB_RMAP READ $soon $RMAP_FIRST_ADDRESS $word
TB_RMAP READ $soon (RMAP_LAST_ADDRESS + 1 - word) $word
CALL finish

TB REF R.ERR.13 A refusal takes the reply path too
TB CLAUSE rmap:5.1.6 rmap:5.1.16
CALL begin
FOR code IN 7 11 15
  CALL choose $code
  CALL add_reply_path
  LET f_flips = 8 * (size - 1)
  CALL broken 4
END
CALL finish

TB REF R.ERR.14 A verified write with a fault in its data stores none of it
TB CLAUSE rmap:5.3.3.6
REQUIRE RMAP_VERIFIES ELSE the target leaves verified writes to its user, whose logic is not tested here
CALL begin
TB_RMAP WRITE_PATTERN $soon $base E0 $held BAD_DATA_CRC STATUS 4
CALL still_filled
TB_RMAP WRITE_PATTERN $soon $base E0 $held END EEP STATUS 7
CALL still_filled
CALL finish
