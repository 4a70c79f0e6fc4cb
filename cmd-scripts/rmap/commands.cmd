-- Commands without a fault.
INCLUDE include/common.cmd
INDEPENDENT_CASES

TB REF R.CMD.1 Each incrementing write stores its bytes and no others
TB CLAUSE rmap:5.3.1 rmap:5.3.2 rmap:5.3.3.6 rmap:5.3.3.6.14 rmap:5.3.3.8 rmap:5.1.4 rmap:5.1.13
CALL await_link
FOR instruction IN 0x64 0x6C 0x74 0x7C
  CALL fill
  TB_RMAP WRITE_PATTERN $soon (base + 16) E0 $held INSTRUCTION $instruction
  TB_RMAP READ_PATTERN $soon (base + 16) E0 $held
  TB_RMAP READ_PATTERN $soon $base 01 16
  TB_RMAP READ_PATTERN $soon (base + 16 + held) (PATTERN(1, 16 + held)) 16
  CALL traffic (held + 32) $held
END
CALL finish

TB REF R.CMD.2 A write to a fixed address leaves its last word there
TB CLAUSE rmap:5.3.3.6.14
REQUIRE RMAP_FIXED ELSE the target has no fixed addressing
CALL await_link
FOR instruction IN 0x60 0x68 0x70 0x78
  CALL fill
  TB_RMAP WRITE_PATTERN $soon (base + 16) E0 $held INSTRUCTION $instruction
  TB_RMAP READ_PATTERN $soon (base + 16) (PATTERN(0xE0, held - word)) $word
  TB_RMAP READ_PATTERN $soon $base 01 16
  TB_RMAP READ_PATTERN $soon (base + 16 + word) (PATTERN(1, 16 + word)) 16
  CALL traffic (word + 32) $held
END
CALL finish

TB REF R.CMD.3 A read from a fixed address repeats its word
TB CLAUSE rmap:5.4.3.6
REQUIRE RMAP_FIXED ELSE the target has no fixed addressing
CALL begin
TB_RMAP READ $soon $base 8 FIXED EXPECT 01 (PATTERN(1, 1 % word)) (PATTERN(1, 2 % word)) \
  (PATTERN(1, 3 % word)) (PATTERN(1, 4 % word)) (PATTERN(1, 5 % word)) (PATTERN(1, 6 % word)) \
  (PATTERN(1, 7 % word))
CALL traffic 8 0
CALL finish

TB REF R.CMD.4 Read-modify-write returns the old bytes and merges the new
TB CLAUSE rmap:5.5.1 rmap:5.5.2 rmap:5.5.3.6 rmap:5.5.3.7 rmap:5.5.3.9 rmap:5.1.14
REQUIRE RMAP_RMW ELSE the target has no read-modify-write
CALL begin
TB_RMAP WRITE $soon $base 00 FF 55 AA UNVERIFIED
TB_RMAP RMW $soon $base FF 00 33 0F MASK 0F F0 FF 00 EXPECT 00 FF 55 AA
TB_RMAP RMW $soon $base 5A A5 C3 3C MASK F0 0F 00 FF EXPECT 0F 0F 33 AA
TB_RMAP READ $soon $base 8 EXPECT 5F 05 33 3C 11 23 47 8E
CALL traffic 16 12
CALL finish

TB REF R.CMD.5 Every length at every alignment
TB CLAUSE rmap:5.1.11 rmap:5.3.3.6
REQUIRE RMAP_UNALIGNED ELSE the target takes only whole words
CALL await_link
REPEAT 4 AS offset
  FOR length IN 1 2 3 4 5 6 7 8 9
    FOR instruction IN 0x6C 0x7C
      IF instruction == 0x6C OR length <= held
        LET at = 8 + offset
        CALL fill
        TB_RMAP WRITE_PATTERN $soon (base + at) E0 $length INSTRUCTION $instruction
        TB_RMAP READ_PATTERN $soon (base + at) E0 $length
        TB_RMAP READ_PATTERN $soon $base 01 $at
        TB_RMAP READ_PATTERN $soon (base + at + length) (PATTERN(1, at + length)) 8
        CALL traffic (length + at + 8) $length
      END
    END
  END
END
CALL finish

TB REF R.CMD.6 Read-modify-write of one to four bytes at every alignment
TB CLAUSE rmap:5.5.1 rmap:5.5.2 rmap:5.5.3.6 rmap:5.5.3.7 rmap:5.5.3.9 rmap:5.1.14
REQUIRE RMAP_RMW AND RMAP_UNALIGNED ELSE needs read-modify-write of any size
CALL await_link
REPEAT 4 AS offset
  LET at = base + 8 + offset
  TB_RMAP WRITE $soon (at - 1) 11 22 33 44 55 66 UNVERIFIED
  TB_RMAP RMW $soon $at FF          MASK 0F          EXPECT 22
  TB_RMAP RMW $soon $at 80 00       MASK C0 03       EXPECT 2F 33
  TB_RMAP RMW $soon $at 00 FF 81    MASK 01 80 F1    EXPECT AF 30 44
  TB_RMAP RMW $soon $at 12 34 56 78 MASK F0 0F 3C FF EXPECT AE B0 85 55
  TB_RMAP READ $soon (at - 1) 6 EXPECT 11 1E B4 95 78 66
  CALL traffic 16 16
END
CALL finish

TB REF R.CMD.7 Commands of no bytes succeed and touch nothing
TB CLAUSE rmap:5.1.11 rmap:5.3.3.6
REQUIRE RMAP_ZERO_LENGTH ELSE RMAP_ZERO_LENGTH does not say that the target takes them
CALL begin
FOR instruction IN 0x60 0x64 0x68 0x6C 0x70 0x74 0x78 0x7C 0x48 0x4C 0x5C
  IF (RMAP_FIXED OR instruction & 4) AND (RMAP_RMW OR instruction != 0x5C)
    TB_RMAP WRITE $soon (base + 16) INSTRUCTION $instruction
  END
END
TB_RMAP WRITE $soon (base + 16) BAD_DATA_CRC STATUS 4
TB_RMAP WRITE $soon (base + 16) UNVERIFIED BAD_DATA_CRC STATUS 4
TB_RMAP WRITE $soon (base + 16) CUT 16 STATUS 5
TB_RMAP WRITE $soon (base + 16) UNVERIFIED EXTRA 00 STATUS 6
CALL still_filled
CALL finish

TB REF R.CMD.8 Reply paths of every length, without their leading zeros
TB CLAUSE rmap:5.1.6 rmap:5.1.16
CALL begin
FOR path IN "1F" "01 02" "01 00 03" "01 02 03 00" "80 02 03 04 05" "40 00 00 00 00 00" \
    "20 02 03 04 05 06 07" "10 02 03 04 05 06 07 08" "08 02 03 04 05 06 07 08 09" \
    "04 02 03 04 05 06 07 08 09 0A" "02 FF FE FD FC FB FA F9 F8 F7 F6" \
    "FF 02 03 04 05 06 07 08 09 0A 0B 0C"
  TB_RMAP READ_PATTERN $soon $base 01 8 REPLY_PATH $path
  TB_RMAP WRITE_PATTERN $soon $base 01 $held REPLY_PATH $path
END
FOR field IN "00 00 00 00 00 00 00 00 00 00 00 09" "00 00 00 00 00 07 00 00"
  TB_RMAP READ_PATTERN $soon $base 01 8 REPLY_ADDRESS $field
END
CALL finish

TB REF R.CMD.9 The reply copies every bit of the initiator and the transaction identifier
TB CLAUSE rmap:5.1.7 rmap:5.1.8
CALL begin
REPEAT 16 AS bit
  TB_RMAP READ_PATTERN $soon $base 01 4 ID (1 << bit) INITIATOR (0x20 | 1 << bit % 8)
  TB_RMAP WRITE_PATTERN $soon $base 01 $held ID (0xFFFF ^ 1 << bit) INITIATOR (0xFF ^ 1 << bit % 8)
END
CALL finish

TB REF R.CMD.10 A verified write fills the buffer
TB CLAUSE rmap:5.3.3.6
REQUIRE DEFINED(RMAP_VERIFY_BYTES) AND RMAP_VERIFY_BYTES <= RMAP_SIZE \
  ELSE needs RMAP_VERIFY_BYTES, and that much memory
CALL await_link
LET long = soon + RMAP_VERIFY_BYTES * per_byte
-- The pattern repeats every 256 bytes, which would hide a fault in the buffer's upper address bits.
TB_RMAP RANDOM $long 12 $base (MAX(RMAP_VERIFY_BYTES, 8)) FAULTS 0 LONGEST $RMAP_VERIFY_BYTES \
  WORD $word VERIFY_BUFFER $RMAP_VERIFY_BYTES UNALIGNED OFF ZERO_LENGTH OFF RMW OFF FIXED OFF
TB_RMAP WRITE_PATTERN $long $base 5A $RMAP_VERIFY_BYTES
IF RMAP_VERIFIES
  TB_RMAP WRITE_PATTERN $long $base 77 $RMAP_VERIFY_BYTES BAD_DATA_CRC STATUS 4
END
TB_RMAP READ_PATTERN $long $base 5A $RMAP_VERIFY_BYTES
CALL finish

TB REF R.CMD.11 An unverified write and a read of all the memory, up to 64 KiB and a word
TB CLAUSE rmap:5.1.11 rmap:5.4.1 rmap:5.4.2 rmap:5.4.3.6 rmap:5.4.3.8
CALL await_link
LET length = MIN(RMAP_SIZE, 0x10000 + word)
TB_RMAP WRITE_PATTERN (soon + length * per_byte) $base 3C $length UNVERIFIED
TB_RMAP READ_PATTERN (soon + length * per_byte) $base 3C $length
CALL traffic $length $length
CALL finish

TB REF R.CMD.12 Commands sent back to back are served in order
TB CLAUSE rmap:5.3.3.8 rmap:5.4.3.8
CALL begin
TB_RMAP IN_FLIGHT 32
REPEAT 40 AS round
  TB_RMAP WRITE_PATTERN (20 * soon) $base $round $held NO_REPLY
  TB_RMAP READ_PATTERN (20 * soon) $base $round $held
  TB_RMAP WRITE_PATTERN (20 * soon) $base (round + 100) 16 UNVERIFIED
  TB_RMAP READ_PATTERN (20 * soon) $base (round + 100) 16
END
CALL finish

TB REF R.CMD.13 Empty packets between commands are ignored
TB CLAUSE rmap:5.3.3.4.2 rmap:5.4.3.4.2 rmap:5.5.3.4.2
CALL begin
TB_SPWR_DATA_CTRL TRANSMIT_EMPTY $soon 2 5
TB SYNC
CALL still_filled
CALL finish

TB REF R.CMD.14 A reply address of only zeros gives the path 00
TB CLAUSE rmap:5.1.6 rmap:5.1.16
CALL begin
FOR field IN "00 00 00 00" "00 00 00 00 00 00 00 00" "00 00 00 00 00 00 00 00 00 00 00 00"
  TB_RMAP READ_PATTERN $soon $base 01 8 REPLY_ADDRESS $field
END
CALL finish

TB REF R.CMD.15 Verified writes of a word more than each power of two
TB CLAUSE rmap:5.1.11 rmap:5.3.3.6
REQUIRE DEFINED(RMAP_VERIFY_BYTES) ELSE needs RMAP_VERIFY_BYTES
CALL await_link
REPEAT 11 AS power
  LET length = (4 << power) + word
  IF length <= MIN(RMAP_VERIFY_BYTES, RMAP_SIZE)
    TB_RMAP WRITE_PATTERN (soon + length * per_byte) $base $power $length
    TB_RMAP READ_PATTERN (soon + length * per_byte) $base $power $length
  END
END
CALL finish
