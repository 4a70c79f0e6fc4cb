-- Types and helpers shared by the oversampling SpaceWire codec.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package spwos_pkg is

  -- Which receiver or transmitter is built.
  type front_end_t is (generic_front_end, fast_front_end);

  subtype byte_t is std_logic_vector(7 downto 0);

  -- Bit 8 is the control flag. With it set, bit 0 picks EOP (0) or EEP (1).
  subtype nchar_t is std_logic_vector(8 downto 0);

  -- A running count of FCTs. At most seven are ever on their way, so three bits tell how many.
  subtype fct_count_t is unsigned(2 downto 0);

  -- What the decoder has found. All but got_null last one cycle.
  type rx_events_t is record
    got_null     : std_logic;
    fct          : std_logic;
    nchar        : std_logic;
    time_code    : std_logic;
    value        : nchar_t;  -- the N-Char, or the time-code in bits 7 to 0
    parity_error : std_logic;
    escape_error : std_logic;
  end record;

  -- What the link asks of the transmitter.
  type tx_request_t is record
    enable      : std_logic;
    divider     : unsigned(7 downto 0);  -- a bit lasts this many clock periods, plus one
    fcts_wanted : fct_count_t;
    time_valid  : std_logic;
    time_code   : byte_t;
    nchar_valid : std_logic;
    nchar       : nchar_t;
  end record;

  -- The transmitter's answer. An item moves on an edge with its valid and ready both high.
  type tx_reply_t is record
    null_sent   : std_logic;
    fct_sent    : std_logic;  -- the first FCT has gone, to its last bit
    fcts_sent   : fct_count_t;
    time_ready  : std_logic;
    nchar_ready : std_logic;
  end record;

  function to_logic(condition : boolean) return std_logic;

  -- The number of clock periods nearest to a time in seconds.
  function periods(clock_hz : real; seconds : real) return natural;

  -- The divider that comes nearest to the 10 Mb/s start rate.
  function start_divider(clock_hz : real) return unsigned;

end package;

package body spwos_pkg is

  function to_logic(condition : boolean) return std_logic is
  begin
    if condition then
      return '1';
    end if;
    return '0';
  end function;

  function periods(clock_hz : real; seconds : real) return natural is
  begin
    return integer(clock_hz * seconds);
  end function;

  function start_divider(clock_hz : real) return unsigned is
    constant ratio : natural := periods(clock_hz, 100.0e-9);
  begin
    assert clock_hz >= 9.0e6 * real(ratio) and clock_hz <= 11.0e6 * real(ratio)
      report "the transmit clock cannot be divided to within 10% of 10 Mb/s" severity failure;
    return to_unsigned(ratio - 1, 8);
  end function;

end package body;
