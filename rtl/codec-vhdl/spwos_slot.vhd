-- Carries one word at a time to another clock, with valid and ready on both sides.
--
-- Reset: synchronous on each side. Hold both resets together for three periods of the slower clock.
-- Timing: limit the paths from word_q, like those into the synchronisers, to the faster period.

library ieee;
use ieee.std_logic_1164.all;

entity spwos_slot is
  generic (width : positive);
  port (
    src_clk_i   : in  std_logic;
    src_rst_i   : in  std_logic;
    src_valid_i : in  std_logic;
    src_ready_o : out std_logic;
    src_word_i  : in  std_logic_vector(width - 1 downto 0);
    dst_clk_i   : in  std_logic;
    dst_rst_i   : in  std_logic;
    dst_valid_o : out std_logic;
    dst_ready_i : in  std_logic;
    dst_word_o  : out std_logic_vector(width - 1 downto 0));
end entity;

architecture rtl of spwos_slot is
  signal word_q               : std_logic_vector(width - 1 downto 0);
  signal filled_q, dst_filled : std_logic;  -- toggles when a word goes in
  signal taken_q, src_taken   : std_logic;  -- follows it when the word comes out
begin

  process (src_clk_i)
  begin
    if rising_edge(src_clk_i) then
      if src_rst_i = '1' then
        filled_q <= '0';
      elsif src_valid_i = '1' and filled_q = src_taken then
        filled_q <= not filled_q;
        word_q   <= src_word_i;
      end if;
    end if;
  end process;

  process (dst_clk_i)
  begin
    if rising_edge(dst_clk_i) then
      if dst_rst_i = '1' then
        taken_q <= '0';
      elsif dst_ready_i = '1' then
        taken_q <= dst_filled;
      end if;
    end if;
  end process;

  filled_sync : entity work.spwos_sync
    port map (clk_i => dst_clk_i, async_i(0) => filled_q, sync_o(0) => dst_filled);

  taken_sync : entity work.spwos_sync
    port map (clk_i => src_clk_i, async_i(0) => taken_q, sync_o(0) => src_taken);

  src_ready_o <= filled_q xnor src_taken;
  dst_valid_o <= dst_filled xor taken_q;
  dst_word_o  <= word_q;

end architecture;
