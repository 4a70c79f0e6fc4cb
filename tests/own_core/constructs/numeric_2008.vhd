-- The operators that VHDL-2008 adds.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity numeric_2008 is
  port (
    clk, other_clk, rst_n, e : in std_logic;
    a, b : in std_logic_vector(7 downto 0);
    c : in std_logic_vector(3 downto 0);
    w : in std_logic_vector(69 downto 0);
    y0, y1, y2, y3, y4, y5, y16, y17, y18, y19 : out std_logic;
    y6, y7, y21, y22, y24, y27 : out std_logic_vector(7 downto 0);
    y8, y12, y13 : out unsigned(7 downto 0);
    y9, y10, y11, y23 : out signed(7 downto 0);
    y14, y15, y25, y26 : out integer;
    y20 : out boolean;
    y28 : out std_logic_vector(11 downto 0);
    y29 : out signed(3 downto 0));
end entity;

architecture rtl of numeric_2008 is
  signal sa, sb, divisor : signed(7 downto 0) := x"01";
  signal ua, ub : unsigned(7 downto 0) := x"01";
  signal uc : unsigned(3 downto 0);
  signal sc : signed(3 downto 0);
  signal uw : unsigned(69 downto 0);
  signal sw : signed(69 downto 0);
  signal ia : integer range -128 to 127;
  signal ib : integer range -128 to 127 := 1;
  signal ic : integer range -8 to 7;
  signal n : natural range 0 to 15;
begin
  y0 <= and a;
  y1 <= or a;
  y2 <= xor a;
  y3 <= nand a;
  y4 <= nor a;
  y5 <= xnor a;
  y6 <= a and e;
  y7 <= e xor a;
  y8 <= ua + e;
  y9 <= sa - e;
  y10 <= minimum(sa, sc);
  y11 <= maximum(sa, sb);
  y12 <= minimum(ua, uc);
  y13 <= maximum(ua, ub);
  y14 <= minimum(ia, ic);
  y15 <= maximum(ia, n);
  y16 <= ua ?= ub;
  y17 <= sa ?< sb;
  y18 <= ua ?>= uc;
  y19 <= a ?= "1-0-----";
  y20 <= ?? e;
  y21 <= a sll n;
  y22 <= a srl n;
  y23 <= sa sra n;
  y24 <= a ror n;
  y25 <= find_leftmost(ua, '1');
  y26 <= find_rightmost(ua, '1');
  y27 <= (c, c);
  y28 <= 12d"300" xor (a & c);
  y29 <= resize(sa, sc);
  sa <= signed(a);
  sb <= signed(b);
  divisor <= signed(b or x"01");
  ua <= unsigned(a);
  ub <= unsigned(b or x"01");
  uc <= unsigned(c);
  sc <= signed(c);
  uw <= unsigned(w);
  sw <= signed(w);
  ia <= to_integer(sa);
  ib <= to_integer(divisor);
  ic <= to_integer(sc);
  n <= to_integer(uc);
end architecture;
