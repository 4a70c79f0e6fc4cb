-- Carries a count to another clock. The count may rise by at most one per source clock.
--
-- Reset: none. When the count jumps, ignore the output for one source and two destination clocks.
-- Timing: as spwos_sync.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity spwos_gray_crossing is
  generic (width : positive);
  port (
    src_clk_i   : in  std_logic;
    src_count_i : in  unsigned(width - 1 downto 0);
    dst_clk_i   : in  std_logic;
    dst_count_o : out unsigned(width - 1 downto 0));
end entity;

architecture rtl of spwos_gray_crossing is
  signal src_gray_q, dst_gray : std_logic_vector(width - 1 downto 0);
begin

  process (src_clk_i)
  begin
    if rising_edge(src_clk_i) then
      src_gray_q <= std_logic_vector(src_count_i xor shift_right(src_count_i, 1));
    end if;
  end process;

  sync : entity work.spwos_sync
    generic map (width => width)
    port map (clk_i => dst_clk_i, async_i => src_gray_q, sync_o => dst_gray);

  process (dst_gray)
    variable binary : std_logic;
  begin
    binary := '0';
    for index in dst_gray'range loop
      binary             := binary xor dst_gray(index);
      dst_count_o(index) <= binary;
    end loop;
  end process;

end architecture;
