-- Samples inputs on both clock edges and presents both samples after a rising one.
-- Swap it for your technology's DDR input register, and put it in the I/O cells.
--
-- Reset: none. Each sample passes two flip-flops, to let metastability settle.

library ieee;
use ieee.std_logic_1164.all;

entity spwos_ddr_input is
  generic (width : positive);
  port (
    clk_i     : in  std_logic;
    pins_i    : in  std_logic_vector(width - 1 downto 0);
    earlier_o : out std_logic_vector(width - 1 downto 0);
    later_o   : out std_logic_vector(width - 1 downto 0));
end entity;

architecture rtl of spwos_ddr_input is
  signal rising_q, falling_q : std_logic_vector(width - 1 downto 0);
begin

  process (clk_i)
  begin
    if falling_edge(clk_i) then
      falling_q <= pins_i;
    end if;
  end process;

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      rising_q  <= pins_i;
      earlier_o <= rising_q;
      later_o   <= falling_q;
    end if;
  end process;

end architecture;
