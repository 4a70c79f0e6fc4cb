-- Arrays of several dimensions, which crash GHDL's search for RAMs.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity arrays is
  port (
    clk, other_clk, rst_n, e : in  std_logic;
    a, b                     : in  std_logic_vector(7 downto 0);
    c                        : in  std_logic_vector(3 downto 0);
    w                        : in  std_logic_vector(69 downto 0);
    two_dimensions, nested : out std_logic_vector(7 downto 0));
end entity;

architecture rtl of arrays is
  subtype byte_t is std_logic_vector(7 downto 0);
  type grid_t is array (0 to 3, 3 downto 0) of byte_t;
  type row_t is array (1 to 4) of byte_t;
  type rows_t is array (0 to 3) of row_t;
  signal grid        : grid_t;
  signal rows        : rows_t;
  signal here, there : natural range 0 to 15;
begin
  here  <= to_integer(unsigned(c));
  there <= to_integer(unsigned(b(3 downto 0)));

  process (clk)
  begin
    if rising_edge(clk) and e = '1' then
      grid(here / 4, here mod 4)      <= a;
      rows(here / 4)(there mod 4 + 1) <= a;
    end if;
  end process;

  two_dimensions <= grid(there mod 4, there / 4);
  nested         <= rows(there / 4)(here mod 4 + 1);
end architecture;
