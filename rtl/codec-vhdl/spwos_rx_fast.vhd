-- Fast receive front end: samples the wires on both edges of rxclk, and hands up to `chunk` bits
-- to each clk cycle through a ring of single bits.
--
-- Reset: enable_i low, for at least six clk periods.
-- Timing: limit the paths from ring_q, like those into the synchronisers, to the rxclk period.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity spwos_rx_fast is
  generic (chunk : integer range 1 to 4);
  port (
    rxclk_i  : in  std_logic;
    data_i   : in  std_logic;
    strobe_i : in  std_logic;
    clk_i    : in  std_logic;
    enable_i : in  std_logic;
    valid_o  : out std_logic_vector(chunk - 1 downto 0);  -- filled from bit 0, the earliest
    bits_o   : out std_logic_vector(chunk - 1 downto 0));
end entity;

architecture rtl of spwos_rx_fast is
  subtype place_t is unsigned(4 downto 0);

  signal earlier, later                 : std_logic_vector(1 downto 0);  -- data, strobe
  signal rx_enable, phase_q             : std_logic;
  signal ring_q                         : std_logic_vector(2 ** place_t'length - 1 downto 0);
  signal written_q, written_and_one     : unsigned(place_t'length downto 0);
  signal half_rounded_up, half_rounded_down : place_t;
  signal read_q                         : place_t;
begin

  sampler : entity work.spwos_ddr_input
    generic map (width => 2)
    port map (
      clk_i     => rxclk_i,
      pins_i(1) => data_i,
      pins_i(0) => strobe_i,
      earlier_o => earlier,
      later_o   => later);

  enable_sync : entity work.spwos_sync
    port map (clk_i => rxclk_i, async_i(0) => enable_i, sync_o(0) => rx_enable);

  process (rxclk_i)
    variable written                    : unsigned(written_q'range);
    variable earlier_phase, later_phase : std_logic;
  begin
    if rising_edge(rxclk_i) then
      earlier_phase := earlier(1) xor earlier(0);
      later_phase   := later(1) xor later(0);
      written       := written_q;
      if earlier_phase /= phase_q then
        ring_q(to_integer(written(place_t'range))) <= earlier(1);
        written := written + 1;
      end if;
      if later_phase /= earlier_phase then
        ring_q(to_integer(written(place_t'range))) <= later(1);
        written := written + 1;
      end if;
      phase_q   <= later_phase;
      written_q <= written;
      if rx_enable = '0' then
        written_q <= (others => '0');
      end if;
    end if;
  end process;

  -- The count of bits can rise by two at once, which no Gray code carries. Its halves, rounded
  -- down and up, each rise by at most one, and their sum never runs ahead of it. So every single
  -- bit crosses, and none waits for a word to fill.
  written_and_one <= written_q + 1;

  down_crossing : entity work.spwos_gray_crossing
    generic map (width => place_t'length)
    port map (
      src_clk_i   => rxclk_i,
      src_count_i => written_q(written_q'high downto 1),
      dst_clk_i   => clk_i,
      dst_count_o => half_rounded_down);

  up_crossing : entity work.spwos_gray_crossing
    generic map (width => place_t'length)
    port map (
      src_clk_i   => rxclk_i,
      src_count_i => written_and_one(written_q'high downto 1),
      dst_clk_i   => clk_i,
      dst_count_o => half_rounded_up);

  process (clk_i)
    variable waiting : place_t;
  begin
    if rising_edge(clk_i) then
      waiting := half_rounded_down + half_rounded_up - read_q;
      valid_o <= (others => '0');
      for index in 0 to chunk - 1 loop
        bits_o(index) <= ring_q(to_integer(read_q + index));
        if waiting > index then
          valid_o(index) <= '1';
          read_q         <= read_q + index + 1;
        end if;
      end loop;
      if enable_i = '0' then
        valid_o <= (others => '0');
        read_q  <= (others => '0');
      end if;
    end if;
  end process;

end architecture;
