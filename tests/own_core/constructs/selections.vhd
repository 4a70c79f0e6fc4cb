-- Cases, loops, dynamic slices, records, and names that Verilog reserves.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package selection_types is
  type colour_t is (red, green, blue);
  type inner_t is record
    flag  : boolean;
    shade : colour_t;
    pair  : std_logic_vector(1 downto 0);
  end record;
  type bundle_t is record
    colour : colour_t;
    bits   : std_logic_vector(0 to 3);
    inner  : inner_t;
    count  : integer range -8 to 7;
  end record;
  type nibbles_t is array (1 to 2) of unsigned(3 downto 0);
end package;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.selection_types.all;

entity selections is
  port (
    clk, other_clk, rst_n, e : in  std_logic;
    a, b                     : in  std_logic_vector(7 downto 0);
    c                        : in  std_logic_vector(3 downto 0);
    w                        : in  std_logic_vector(69 downto 0);
    do, reg, wire, logic, ranges, sliced, sliced_up, inserted, inserted_up, stepped, exited,
    skipped, reversed, aggregated, chained, \odd name\ : out std_logic_vector(7 downto 0);
    picked, picked_up, picked_offset : out std_logic;
    returned : out natural range 0 to 8;
    bundle   : out bundle_t;
    nibbles  : out nibbles_t;
    empty    : out std_logic_vector(0 downto 1));
end entity;

architecture rtl of selections is
  signal n         : natural range 0 to 15;
  signal half      : natural range 0 to 7;
  signal colour    : colour_t;
  signal ascending : std_logic_vector(0 to 69);
  signal offset    : std_logic_vector(20 downto 5);
  signal chain     : std_logic_vector(7 downto 0);
  alias top_half   : std_logic_vector(3 downto 0) is a(7 downto 4);

  function first_one(bits : std_logic_vector) return natural is
  begin
    for index in bits'reverse_range loop
      if bits(index) = '1' then
        return index;
      end if;
    end loop;
    return bits'length;
  end function;
begin
  n         <= to_integer(unsigned(c));
  half      <= n / 2;
  colour    <= red when a(0) = '1' else green when a(1) = '1' else blue;
  ascending <= w;
  offset    <= a & b;

  with c select do <= a when "0000", b when "0101" | "1111", not a when others;
  with colour select reg <= a when red, b when green, x"33" when blue;
  with c(1 downto 0) select wire <= a when "00", b when "01", x"0F" when "10", x"F0" when others;

  process (a, b, c, e, n, half)
    variable v : std_logic_vector(15 downto 0);
    variable u : std_logic_vector(0 to 15);
    variable k : unsigned(7 downto 0);
  begin
    logic <= b;
    case c is
      when "0011" => logic <= a;
      when "1000" => null;
      when others => logic(3 downto 0) <= c;
    end case;
    case n is
      when 0 to 2 | 9   => ranges <= a;
      when 14 downto 11 => ranges <= b;
      when others       => ranges <= x"81";
    end case;
    v := a & b;
    v(half + 3 downto half) := c;
    v(n) := e;
    inserted <= v(11 downto 4);
    u := a & b;
    u(half to half + 3) := c;
    u(n) := e;
    inserted_up <= u(4 to 11);
    k := x"00";
    for index in 0 to 7 loop
      exit when a(index) = '1';
      k := k + 3;
    end loop;
    exited <= std_logic_vector(k);
    for index in 7 downto 0 loop
      next when b(index) = '0';
      k := k + index;
    end loop;
    skipped <= std_logic_vector(k);
    for index in a'range loop
      reversed(7 - index) <= a(index);
    end loop;
  end process;

  sliced        <= w(n + 10 downto n + 3);
  sliced_up     <= ascending(n + 2 to n + 9);
  stepped       <= w(4 * n + 7 downto 4 * n);
  picked        <= w(69 - n);
  picked_up     <= ascending(n);
  picked_offset <= offset(n + 5);
  aggregated    <= (7 => e, 3 downto 2 => a(0), 0 => 'H', others => 'L');
  chain         <= (chain(6 downto 0) xor a(6 downto 0)) & e;
  chained       <= chain;
  \odd name\    <= top_half & c;
  returned      <= first_one(a);
  bundle        <= (colour, c, (e = '1', colour, b(1 downto 0)), to_integer(signed(c)));
  nibbles       <= (unsigned(c), unsigned(top_half));
end architecture;
