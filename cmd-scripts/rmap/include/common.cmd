-- What every RMAP case starts with: the target's description, a running link, and procedures.
-- docs/reference/rmap-suite.md explains the values that a device file can give.

IF NOT DEFINED(RMAP_LOGICAL_ADDRESS)
  LET RMAP_LOGICAL_ADDRESS = 0xFE
END
IF NOT DEFINED(RMAP_KEY)
  LET RMAP_KEY = 0
END
IF NOT DEFINED(RMAP_BASE)
  LET RMAP_BASE = 0
END
IF NOT DEFINED(RMAP_SIZE)
  LET RMAP_SIZE = 256
END
IF NOT DEFINED(RMAP_WORD_BYTES)
  LET RMAP_WORD_BYTES = 4
END
IF NOT DEFINED(RMAP_UNALIGNED)
  LET RMAP_UNALIGNED = 0
END
IF NOT DEFINED(RMAP_ZERO_LENGTH)
  LET RMAP_ZERO_LENGTH = 0
END
IF NOT DEFINED(RMAP_RMW)
  LET RMAP_RMW = 1
END
IF NOT DEFINED(RMAP_FIXED)
  LET RMAP_FIXED = 1
END
IF NOT DEFINED(RMAP_VERIFIES)
  LET RMAP_VERIFIES = 1
END
IF NOT DEFINED(RMAP_CHECKS_KEY)
  LET RMAP_CHECKS_KEY = 1
END
IF NOT DEFINED(RMAP_CHECKS_LOGICAL_ADDRESS)
  LET RMAP_CHECKS_LOGICAL_ADDRESS = 1
END
IF NOT DEFINED(RMAP_REPLY_TIME)
  LET RMAP_REPLY_TIME = 100 us
END

LET ours = SHIPPED_RTL
IF DEFINED(SPW_RMAP_NODE)
  LET ours = TRUE
END
LET base = RMAP_BASE
LET word = RMAP_WORD_BYTES
-- The length of a verified write that surely fits.
LET held = 8
IF DEFINED(RMAP_VERIFY_BYTES)
  LET held = MIN(8, RMAP_VERIFY_BYTES)
END
-- How long to listen for a reply that must not come, and to wait for a short one that must.
-- The first also bounds the sending of such a command, which has at most 50 bytes.
IF DEFINED(MAX_RECEIVE_RATE)
  LET quiet = MAX(RMAP_REPLY_TIME, 550 / MAX_RECEIVE_RATE)
ELSE
  LET quiet = MAX(RMAP_REPLY_TIME, 55 us)
END
LET soon = 50 * RMAP_REPLY_TIME
-- The time to allow for each byte of a long command.
LET per_byte = 5 us

PROC await_link
  TB_SPWR_STATUS STATE VAL_BECOMES 200 us 0 Run
END

IF HAS(AUTO_START)
  UUT_CTRL AUTO_START ON
ELSE IF HAS(LINK_START)
  UUT_CTRL LINK_START ON
END
IF DEFINED(MAX_RECEIVE_RATE)
  TB_SPWR_CTRL LINKCLOCK FAST (MIN(MAX_RECEIVE_RATE, 200 Mb/s))
END
TB_SPWR_CTRL LINKSTART ON
TB_RMAP DEFAULTS TARGET $RMAP_LOGICAL_ADDRESS KEY $RMAP_KEY INITIATOR 67

-- The bytes that the bus has carried since the last call. Another target may read ahead, so only
-- the shipped one is held to them.
PROC traffic read written
  TB_RMAP SYNC
  IF ours
    TB_MEMORY CHECK_TRAFFIC $read $written
  END
END

-- The first 48 bytes of memory hold the pattern from 01.
PROC fill
  TB_RMAP WRITE_PATTERN $soon $base 01 48 UNVERIFIED
  TB_RMAP SYNC
  IF ours
    TB_MEMORY CLEAR_TRAFFIC
  END
END

PROC still_filled
  CALL traffic 0 0
  TB_RMAP READ_PATTERN $soon $base 01 48
  CALL traffic 48 0
END

PROC begin
  CALL await_link
  CALL fill
END

-- The target still answers, and has nothing more to say.
PROC finish
  TB_RMAP WRITE_PATTERN $soon $base C3 8 UNVERIFIED
  TB_RMAP READ_PATTERN $soon $base C3 8
  TB_RMAP SYNC
  TB_SPWR_DATA_CHECK EXPECT_NOTHING $quiet
END
