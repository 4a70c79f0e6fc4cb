# The configurations of the RMAP target: each bus width with a large and a small verify buffer.
# Each entry overrides the keys of rtl/rmap/device.yaml. The values tell the suite what to expect.
format: 1
configurations:
  - id: 1
  - id: 2
    parameters: {DataWidth: 16}
    values: {RMAP_WORD_BYTES: 2}
  - id: 3
    parameters: {DataWidth: 8}
    values: {RMAP_WORD_BYTES: 1}

  # Little-endian, with memory in the extended address space
  - id: 4
    parameters: {VerifyBufferBytes: 4, BigEndian: 1'b0}
    values:
      RMAP_VERIFY_BYTES: 4
      MEMORY_BIG_ENDIAN: 0
      RMAP_LAST_ADDRESS: 0xFFFFFFFFFF
      RMAP_BASE: 0x5AFFFF0000

  # A buffer that is no power of two, another address and key, and a narrow window
  - id: 5
    parameters: {DataWidth: 16, VerifyBufferBytes: 100, BigEndian: 1'b0}
    values:
      RMAP_WORD_BYTES: 2
      RMAP_VERIFY_BYTES: 100
      MEMORY_BIG_ENDIAN: 0
      RMAP_LOGICAL_ADDRESS: 0x42
      RMAP_KEY: 0xA5
      RMAP_FIRST_ADDRESS: 0x4000
      RMAP_LAST_ADDRESS: 0x7FFF
      RMAP_BASE: 0x4000
      RMAP_SIZE: 0x4000

  # The smallest: a slow clock, and no double data rate output
  - id: 6
    parameters: {DataWidth: 8, VerifyBufferBytes: 2, DoubleDataRate: 1'b0}
    clocks: {SYSCLK: 50 MHz}
    values:
      RMAP_WORD_BYTES: 1
      RMAP_VERIFY_BYTES: 2
      RMAP_REPLY_TIME: 8 us
      RMAP_SUSTAINED_RATE: 50 Mb/s

  # The default, but with counters so narrow that a script can take each through all its values
  - id: 7
    parameters: {CounterWidth: 4}
