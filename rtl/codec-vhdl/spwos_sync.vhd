-- Two-stage synchroniser. Swap it for your technology's.
--
-- Reset: none; the output is valid two clock edges after the input.
-- Timing: limit the path into first_q to one period of the faster clock, and keep the stages close.

library ieee;
use ieee.std_logic_1164.all;

entity spwos_sync is
  generic (width : positive := 1);
  port (
    clk_i   : in  std_logic;
    async_i : in  std_logic_vector(width - 1 downto 0);
    sync_o  : out std_logic_vector(width - 1 downto 0));
end entity;

architecture rtl of spwos_sync is
  signal first_q : std_logic_vector(width - 1 downto 0);
begin

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      first_q <= async_i;
      sync_o  <= first_q;
    end if;
  end process;

end architecture;
