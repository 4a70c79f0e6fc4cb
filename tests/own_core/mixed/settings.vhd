-- Shows each of its generics on a port.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
library helpers;
use helpers.kinds.all;

entity Settings is
  generic (
    Width    : positive := 4;
    Offset   : integer := 0;
    Ratio    : real := 1.0;
    Enabled  : boolean := false;
    Level    : std_logic := '0';
    Label_Of : string := "x";
    Speed    : speed_t := slow;
    Pattern  : std_logic_vector(11 downto 0) := x"000";
    Loose    : bit_vector := "1";
    Delay    : time := 1 ns);
  port (
    Clk     : in  std_logic;
    Request : in  request_t;
    Sum     : out std_logic_vector(Width - 1 downto 0);
    Shown   : out std_logic_vector(47 downto 0));
end entity;

architecture rtl of Settings is
begin
  process (Clk)
  begin
    if rising_edge(Clk) and Request.valid then
      Sum <= std_logic_vector(resize(Request.value, Width) + unsigned(to_signed(Offset, Width)));
    end if;
  end process;

  Shown(47 downto 40) <= std_logic_vector(to_unsigned(integer(Ratio * 16.0), 8));
  Shown(39 downto 32) <= std_logic_vector(to_unsigned(character'pos(Label_Of(Label_Of'right)), 8));
  Shown(31 downto 24) <= std_logic_vector(to_unsigned(Delay / 1 ns, 8));
  Shown(23 downto 12) <= Pattern;
  Shown(11 downto 8)  <= std_logic_vector(to_unsigned(Loose'length, 4));
  Shown(7 downto 4)   <= std_logic_vector(to_unsigned(speed_t'pos(Speed), 4));
  Shown(3 downto 1)   <= "001" when Enabled else "000";
  Shown(0)            <= Level;
end architecture;
