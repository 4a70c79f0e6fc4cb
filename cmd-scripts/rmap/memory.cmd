-- The target against the memory model: slow, failing, and seen from behind.
INCLUDE include/common.cmd

PROC move_data
  TB_RMAP WRITE_PATTERN (10 * soon) $base 21 32 UNVERIFIED
  TB_RMAP WRITE_PATTERN (10 * soon) (base + 32) 65 $held
  TB_RMAP SYNC
  TB_MEMORY CHECK_PATTERN $base 21 32
  TB_MEMORY CHECK_PATTERN (base + 32) 65 $held
  TB_MEMORY LOAD_PATTERN $base 01 48
  TB_RMAP READ_PATTERN (10 * soon) $base 01 48
  IF RMAP_RMW
    TB_RMAP RMW (10 * soon) $base F0 F0 F0 F0 MASK 11 22 44 88 EXPECT 01 02 04 08
    TB_RMAP SYNC
    TB_MEMORY CHECK $base 10 20 40 80 11
  END
  TB_RMAP SYNC
END

INDEPENDENT_CASES

TB REF R.BUS.1 Bytes reach their own addresses, with any number of wait states
TB CLAUSE rmap:5.3.3.6 rmap:5.4.3.6
CALL await_link
IF HAS(MEM_ACK)
  FOR waits IN 1 2 7 40
    TB_MEMORY WAIT_STATES $waits
    CALL move_data
  END
ELSE
  REQUIRE HAS(MEM_STB) ELSE the device file does not map MEM_STB
  CALL move_data
END
IF ours
  TB_MEMORY WAIT_STATES 0
  CALL move_data
END
CALL finish

TB REF R.BUS.2 A stalled bus holds the reply back
TB CLAUSE rmap:5.3.3.6 rmap:5.4.3.6
CALL begin
TB_MEMORY STALL ON
TB_RMAP WRITE_PATTERN (10 * soon) $base E0 32 UNVERIFIED
TB WAIT (3 * quiet)
TB_MEMORY CHECK_PATTERN $base 01 48
TB_MEMORY STALL OFF
TB_RMAP READ_PATTERN $soon $base E0 32
CALL finish

TB REF R.BUS.3 A bus error in any word of a write gives status 1
TB CLAUSE rmap:5.3.3.10
CALL await_link
FOR instruction IN 0x6C 0x7C
  REPEAT (held / word) AS index
    CALL fill
    TB_MEMORY FAIL (base + index * word) (base + index * word) WRITES
    TB_RMAP WRITE_PATTERN $soon $base E0 $held INSTRUCTION $instruction STATUS 1
    CALL traffic 0 (index * word)
    TB_MEMORY CHECK_PATTERN (base + held) (PATTERN(1, held)) 16
    TB_MEMORY HEAL
  END
END
CALL finish

TB REF R.BUS.4 A bus error in any word of a read shows in the reply
TB CLAUSE rmap:5.4.3.10
CALL begin
REPEAT 4 AS index
  TB_MEMORY FAIL (base + index * word) (base + index * word) READS
  IF ours
    TB_RMAP READ_PATTERN $soon $base 01 (4 * word) CUT_REPLY (index * word)
  ELSE
    -- The header may have gone by then, and the standard leaves open what follows.
    TB_RMAP READ $soon $base (4 * word) MUST_FAIL
  END
  CALL traffic (index * word) 0
  TB_MEMORY HEAL
END
CALL finish

TB REF R.BUS.5 A bus error in either half of a read-modify-write shows in the reply
TB CLAUSE rmap:5.5.3.11
REQUIRE RMAP_RMW ELSE the target has no read-modify-write
CALL begin
FOR half IN READS WRITES
  TB_MEMORY FAIL $base $base $half
  IF ours
    TB_RMAP RMW $soon $base FF FF FF FF MASK FF FF FF FF STATUS 1
  ELSE
    -- As for a read, the reply may have begun.
    TB_RMAP RMW $soon $base FF FF FF FF MASK FF FF FF FF MUST_FAIL
  END
  CALL traffic (word * (half == "WRITES")) 0
  TB_MEMORY CHECK_PATTERN $base 01 $word
  TB_MEMORY HEAL
END
CALL finish

TB REF R.BUS.6 Every address line, and the carry into it
TB CLAUSE rmap:5.1.10
REQUIRE DEFINED(RMAP_FIRST_ADDRESS) AND DEFINED(RMAP_LAST_ADDRESS) \
  ELSE needs RMAP_FIRST_ADDRESS and RMAP_LAST_ADDRESS
CALL await_link
REPEAT 37 AS index
  LET address = RMAP_FIRST_ADDRESS + (8 << index) - 4
  IF address + 7 <= RMAP_LAST_ADDRESS
    TB_RMAP WRITE_PATTERN $soon $address (index + 1) 8 UNVERIFIED
    TB_RMAP READ_PATTERN $soon (address + 4) (PATTERN(index + 1, 4)) 4
    TB_RMAP SYNC
    TB_MEMORY CHECK_PATTERN $address (index + 1) 8
  END
END
CALL finish

TB REF R.BUS.7 A fixed address holds every address line
TB CLAUSE rmap:5.1.10
REQUIRE RMAP_FIXED AND DEFINED(RMAP_FIRST_ADDRESS) AND DEFINED(RMAP_LAST_ADDRESS) \
  ELSE needs fixed addressing, RMAP_FIRST_ADDRESS and RMAP_LAST_ADDRESS
CALL await_link
FOR address IN $RMAP_FIRST_ADDRESS (RMAP_LAST_ADDRESS + 1 - word)
  TB_RMAP WRITE_PATTERN $soon $address 01 (3 * word) UNVERIFIED FIXED
  TB_RMAP SYNC
  TB_MEMORY CHECK_PATTERN $address (PATTERN(1, 2 * word)) $word
END
CALL finish
