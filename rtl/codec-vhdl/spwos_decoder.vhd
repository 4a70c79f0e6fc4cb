-- Turns received bits into characters. A character is reported only once the parity bit and flag
-- of the next have shown it to be good. Those come at least four bits apart, so a chunk of up to
-- four bits holds at most one report.
--
-- Reset: enable_i low.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_decoder is
  generic (chunk : integer range 1 to 4);
  port (
    clk_i    : in  std_logic;
    enable_i : in  std_logic;
    valid_i  : in  std_logic_vector(chunk - 1 downto 0);
    bits_i   : in  std_logic_vector(chunk - 1 downto 0);  -- bit 0 is the earliest
    events_o : out rx_events_t);
end entity;

architecture rtl of spwos_decoder is
  -- A NULL and the parity bit after it, with the earliest bit on the right.
  constant first_null : std_logic_vector(8 downto 0) := "000101110";

  -- Control codes, with the earlier bit on the right.
  constant code_fct : std_logic_vector(1 downto 0) := "00";
  constant code_esc : std_logic_vector(1 downto 0) := "11";

  type phase_t is (hunting, in_character, stopped);

  type state_t is record
    phase   : phase_t;
    history : std_logic_vector(8 downto 0);  -- the latest bit is on the left
    to_flag : unsigned(3 downto 0);          -- bits to come before the next flag
    parity  : std_logic;                     -- of the bits since the last flag
    control : std_logic;                     -- the last flag
    escaped : std_logic;                     -- the character before this one was ESC
    events  : rx_events_t;
  end record;

  signal state_q : state_t;

  -- Acts on the character in `history`, which the next one's parity bit has already joined.
  procedure report_character(state : inout state_t) is
    variable code    : std_logic_vector(1 downto 0);
    variable escaped : std_logic;
  begin
    code          := state.history(7 downto 6);
    escaped       := state.escaped;
    state.escaped := '0';
    if state.control = '0' then
      state.events.value     := '0' & state.history(7 downto 0);
      state.events.time_code := escaped;
      state.events.nchar     := not escaped;
    elsif code = code_fct then
      state.events.fct := not escaped;
    elsif escaped = '1' then
      state.events.escape_error := '1';
      state.phase               := stopped;
    elsif code = code_esc then
      state.escaped := '1';
    else
      state.events.value := "10000000" & code(0);
      state.events.nchar := '1';
    end if;
  end procedure;

  procedure take_bit(state : inout state_t; value : std_logic) is
  begin
    if state.phase = in_character then
      if state.to_flag /= 0 then
        state.to_flag := state.to_flag - 1;
        state.parity  := state.parity xor value;
      else
        if state.parity /= value then
          report_character(state);
        else
          state.events.parity_error := '1';
          state.phase               := stopped;
        end if;
        state.control := value;
        state.parity  := '0';
        if value = '1' then
          state.to_flag := to_unsigned(3, 4);
        else
          state.to_flag := to_unsigned(9, 4);
        end if;
      end if;
    end if;
    state.history := value & state.history(8 downto 1);
    if state.phase = hunting and state.history = first_null then
      state.phase           := in_character;
      state.events.got_null := '1';
    end if;
  end procedure;
begin

  process (clk_i)
    variable state : state_t;
  begin
    if rising_edge(clk_i) then
      state                     := state_q;
      state.events.fct          := '0';
      state.events.nchar        := '0';
      state.events.time_code    := '0';
      state.events.parity_error := '0';
      state.events.escape_error := '0';
      if enable_i = '0' then
        -- While hunting, the rest stands as it will at the end of the first NULL.
        state.phase           := hunting;
        state.history         := (others => '1');
        state.to_flag         := (others => '0');
        state.parity          := '0';
        state.control         := '1';
        state.escaped         := '1';
        state.events.got_null := '0';
      else
        for index in 0 to chunk - 1 loop
          if valid_i(index) = '1' then
            take_bit(state, bits_i(index));
          end if;
        end loop;
      end if;
      state_q <= state;
    end if;
  end process;

  events_o <= state_q.events;

end architecture;
