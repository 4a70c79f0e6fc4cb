-- The operators of Synopsys's packages.

library ieee;
use ieee.std_logic_1164.all;
use ieee.std_logic_arith.all;
use ieee.std_logic_unsigned.all;
use ieee.std_logic_misc.all;

entity synopsys is
  port (
    clk, other_clk, rst_n, e : in std_logic;
    a, b : in std_logic_vector(7 downto 0);
    c : in std_logic_vector(3 downto 0);
    w : in std_logic_vector(69 downto 0);
    y0, y1, y2, y3, y17, y18 : out std_logic_vector(7 downto 0);
    y4, y13, y14, y15 : out std_logic_vector(11 downto 0);
    y5, y6, y7, y8, y9, y10, y20, y25 : out boolean;
    y11 : out integer;
    y12, y16 : out std_logic_vector(3 downto 0);
    y19, y22 : out signed(7 downto 0);
    y21 : out signed(8 downto 0);
    y23 : out std_logic_vector(15 downto 0);
    y24 : out unsigned(3 downto 0);
    y26 : out std_logic_vector(7 downto 0);
    difference : out signed(7 downto 0);
    unequal : out boolean);
end entity;

architecture rtl of synopsys is
begin
  y0 <= a + b;
  y1 <= a - 1;
  y2 <= a + e;
  y3 <= c + a;
  y4 <= a * c;
  y5 <= a < c;
  y6 <= a = 3;
  y7 <= a = c;
  y8 <= a /= c;
  y9 <= a >= 300;
  y10 <= c = 17;
  y11 <= conv_integer(a);
  y12 <= conv_std_logic_vector(conv_integer(a), 4);
  y13 <= conv_std_logic_vector(conv_integer(signed(a)), 12);
  y14 <= ext(a, 12);
  y15 <= sxt(a, 12);
  y16 <= sxt(a, 4);
  y17 <= shl(a, c);
  y18 <= shr(a, c);
  y19 <= shr(signed(a), unsigned(c));
  y20 <= signed(a) < unsigned(b);
  y21 <= signed(a) + unsigned(b);
  y22 <= abs signed(a);
  y23 <= signed(a) * signed(b);
  y24 <= conv_unsigned(signed(a), 4);
  y25 <= signed(a) > -2;
  y26 <= unsigned(a) + 1;
  difference <= 5 - signed(a);
  unequal <= unsigned(c) /= 29;
end architecture;
