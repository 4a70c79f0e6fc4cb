-- An array with an asynchronous reset, whose register GHDL's search for RAMs loses.


library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity register_file is
  port (
    clk, other_clk, rst_n, e : in  std_logic;
    a, b                     : in  std_logic_vector(7 downto 0);
    c                        : in  std_logic_vector(3 downto 0);
    w                        : in  std_logic_vector(69 downto 0);
    cleared : out std_logic_vector(7 downto 0));
end entity;

architecture rtl of register_file is
  type bytes_t is array (0 to 15) of std_logic_vector(7 downto 0);
  signal bytes : bytes_t;
begin
  process (clk, rst_n)
  begin
    if rst_n = '0' then
      bytes <= (others => x"C3");
    elsif rising_edge(clk) then
      bytes(to_integer(unsigned(c))) <= a;
    end if;
  end process;

  cleared <= bytes(to_integer(unsigned(b(3 downto 0))));
end architecture;
