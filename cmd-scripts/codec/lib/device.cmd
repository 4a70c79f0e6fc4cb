-- The standard's limits, and what is known about the device. Only its wires and FIFOs are assumed.

LET RESET_MIN      = 5.82 us     -- ErrorReset
LET RESET_MAX      = 7.22 us
LET TIMEOUT_MIN    = 11.64 us    -- ErrorWait, Started and Connecting
LET TIMEOUT_MAX    = 14.33 us
LET DISCONNECT_MIN = 727 ns
LET DISCONNECT_MAX = 1000 ns
LET READY_MIN      = RESET_MIN + TIMEOUT_MIN
LET READY_MAX      = RESET_MAX + TIMEOUT_MAX
LET START_BIT      = 100 ns

-- Timeouts that only a dead link meets, even at 2 Mb/s.
LET PATIENCE = 100 us
LET PER_CHAR = 10 us

-- The shipped codec is also held to what docs/reference/codec.md promises beyond the standard.
LET CODEC = SHIPPED_RTL
-- The link tests reach nothing but the wires, and find out how the link starts.
LET WIRES_ONLY  = DEFINED(LINK_UNDER_TEST)
LET SELF_STARTS = HAS(LINK_START)
LET AUTO_STARTS = HAS(AUTO_START) AND NOT HAS(LINK_START)

IF DEFINED(SYSCLK_PERIOD)
  LET CLOCK = SYSCLK_PERIOD
ELSE IF DEFINED(TXCLK_PERIOD)
  LET CLOCK = TXCLK_PERIOD
ELSE
  LET CLOCK = 50 ns
END
-- How long an input takes to be noticed, or an output to follow.
LET LAG = 4 * CLOCK
IF HOST_BUS == "wishbone"
  -- A round of the driver's accesses comes between an event and the status that shows it.
  LET LAG = 24 * CLOCK
END
IF DEFINED(LAG_CYCLES)
  LET LAG = LAG_CYCLES * CLOCK
END
-- A reset by a disconnect begins within this of when it is taken to.
LET LAG = LAG + WIRES_ONLY * 150 ns
-- What is added to a timer's upper limit for the way from Started to the first edge.
LET START_DELAY = 2 * LAG + 4 * START_BIT
-- The standard gives a transmitter no time limit to start or stop. This many bits is "at once".
LET PROMPT_BITS = 14
LET PROMPTLY    = 2 * LAG + PROMPT_BITS * START_BIT

LET TOP_RECEIVE_RATE = 10 Mb/s
IF DEFINED(MAX_RECEIVE_RATE)
  LET TOP_RECEIVE_RATE = MAX_RECEIVE_RATE
END

-- Such a host gets a byte only once the next character shows whether it is its packet's last.
LET HOLDS_LAST_BYTE = HOST_BUS == "axi4-stream" AND NOT WIRES_ONLY AND HAS(RX_LAST)
LET SENDS_TIME    = HAS(TICK_IN) AND HAS(TIME_IN)
LET RECEIVES_TIME = HAS(TICK_OUT) AND HAS(TIME_OUT)
LET FLAG_BITS     = 3
IF DEFINED(TIME_CODE_FLAGS)
  LET FLAG_BITS = TIME_CODE_FLAGS
END

-- "node" if it filters broadcast codes itself, and "raw" if it leaves that to the layer above.
LET CODES = "unknown"
IF DEFINED(BROADCAST_CODES)
  LET CODES = BROADCAST_CODES
  IF CODES != "node" AND CODES != "raw"
    TB CHECK OFF the value broadcast_codes in the device file must be node or raw
  END
END

-- What LINK_DISABLE must do before Run: "resets", "waits" in Ready, or "either".
LET ON_DISABLE = "either"
IF EDITION == "2008" OR DEFINED(DISABLE_AS_2008) AND DISABLE_AS_2008
  LET ON_DISABLE = "waits"
ELSE IF EDITION == "rev1"
  LET ON_DISABLE = "resets"
END

-- The configurations of a large matrix share each sweep: one takes every STRIDE-th trial.
LET ALL_TRIALS = DEFINED(LONG_RUNS)
LET STRIDE = 1 + 4 * (WIRES_ONLY AND NOT ALL_TRIALS)
IF DEFINED(SWEEP_STRIDE) AND NOT ALL_TRIALS
  LET STRIDE = SWEEP_STRIDE
END

-- Each takes trial 1, so that no case passes on none.
PROC takes_trial number
  RETURN number == 1 OR (number + CONFIG) % STRIDE == 0
END

LET EMPTIES = "unknown"
IF DEFINED(EMPTY_PACKETS)
  LET EMPTIES = EMPTY_PACKETS
  IF EMPTIES != "kept" AND EMPTIES != "dropped"
    TB CHECK OFF the value empty_packets in the device file must be kept or dropped
  END
END

-- TOP_RUN_RATE is the run rate while TXRATE is 0. Where it is not known, it is measured.
LET RATE_KNOWN   = CODEC OR DEFINED(TXRATE_BASE)
LET RATE_DIVIDED = DEFINED(TXRATE_BASE) AND HAS(TXRATE)
LET TOP_DIVIDER  = 63
LET MODE         = 0
IF CODEC
  LET MODE         = CFG_BITCLK
  LET RATE_DIVIDED = (MODE - 1) % 5 >= 2
  LET ON_SLOWCLK   = MODE % 5 == 2 OR MODE % 5 == 3
  LET TOP_DIVIDER  = (1 << CFG_RATE_NUMBITS) - 1
  LET BUFFER       = 1 << CFG_RXBUF_ADDRLEN
  IF MODE <= 5
    LET TOP_RUN_RATE = (1 + CFG_DDROUT) / SYSCLK_PERIOD
  ELSE
    LET TOP_RUN_RATE = (1 + CFG_DDROUT) / TXCLK_PERIOD
  END
  IF CFG_DISCARD_EMPTY_PKT
    LET EMPTIES = "dropped"
  ELSE
    LET EMPTIES = "kept"
  END
ELSE IF RATE_KNOWN
  LET TOP_RUN_RATE = TXRATE_BASE
END
IF RATE_KNOWN
  LET run_rate = TOP_RUN_RATE
END

-- These change as a case goes on.
LET origin   = 0 ns         -- when reset was last released
LET bit      = START_BIT    -- the device's bit period
LET peer_bit = START_BIT    -- the partner's
LET starts_before = 0       -- how often the device had started when the case began
LET troubled = FALSE        -- there has been a link error, so a status that latches may be high

-- `settle` is long enough for a character to cross the link and to be answered.
PROC update_settle
  LET settle = 500 ns + 4 * LAG + 30 * bit + 16 * peer_bit
END
CALL update_settle

-- A core with no start input is held back by its disable input.
IF NOT HAS(LINK_START) AND NOT HAS(AUTO_START) AND HAS(LINK_DISABLE)
  UUT_CTRL LINK_DISABLE ON
END
