-- Back-to-back commands keep the link full. The rate counts ten bits for each byte of the busier
-- direction, headers included.
INCLUDE include/common.cmd

PROC start_clock
  TB_SPWR_CTRL LINKCLOCK FAST $RMAP_SUSTAINED_RATE
  CALL await_link
  TB_RMAP WRITE_PATTERN $long $base 01 $length UNVERIFIED
  TB_RMAP IN_FLIGHT 16
  TB SYNC
  LET start = NOW
END

PROC stop_clock name overhead
  TB_RMAP SYNC
  -- A target may be faster than it declares: its replies go at a rate of its own.
  LOCAL rate = rounds * (length + overhead) * 10 / (NOW - start)
  TB MEASURE $name $rate (RMAP_SUSTAINED_RATE * 0.95) (MAX(2 * rate, RMAP_SUSTAINED_RATE))
  TB_RMAP READ_PATTERN $long $base 01 $length
  CALL finish
END

PROC plan bytes
  LET length = MIN(bytes, RMAP_SIZE)
  LET rounds = CEIL(32768 / (length + 16))
  LET long = soon + 16 * length * per_byte
END

INDEPENDENT_CASES

TB REF R.RATE.1 Unverified writes keep up with the link
REQUIRE DEFINED(RMAP_SUSTAINED_RATE) ELSE needs RMAP_SUSTAINED_RATE
CALL plan 1024
CALL start_clock
REPEAT $rounds
  TB_RMAP WRITE_PATTERN $long $base 01 $length UNVERIFIED
END
CALL stop_clock "unverified writes" 17

TB REF R.RATE.2 Reads keep up with the link
REQUIRE DEFINED(RMAP_SUSTAINED_RATE) ELSE needs RMAP_SUSTAINED_RATE
CALL plan 1024
CALL start_clock
REPEAT $rounds
  TB_RMAP READ_PATTERN $long $base 01 $length
END
CALL stop_clock "reads" 13

TB REF R.RATE.3 Verified writes of the largest size keep up with the link
REQUIRE DEFINED(RMAP_SUSTAINED_RATE) AND DEFINED(RMAP_VERIFY_BYTES) \
  ELSE needs RMAP_SUSTAINED_RATE and RMAP_VERIFY_BYTES
CALL plan $RMAP_VERIFY_BYTES
CALL start_clock
REPEAT $rounds
  TB_RMAP WRITE_PATTERN $long $base 01 $length
END
CALL stop_clock "verified writes" 17
