-- Memories in each of the usual styles.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity memories is
  port (
    clk, other_clk, rst_n, e : in  std_logic;
    a, b                     : in  std_logic_vector(7 downto 0);
    c                        : in  std_logic_vector(3 downto 0);
    w                        : in  std_logic_vector(69 downto 0);
    read_first, write_first, asynchronous, registered_address, from_variable, after_write,
    two_clocks, two_writers, lanes, rom, registered_rom, initialised, descending,
    shared_read, with_enable : out std_logic_vector(7 downto 0);
    wide : out std_logic_vector(69 downto 0));
end entity;

architecture rtl of memories is
  subtype byte_t is std_logic_vector(7 downto 0);
  type bytes_t is array (0 to 15) of byte_t;
  type descending_t is array (19 downto 4) of byte_t;
  type wides_t is array (0 to 15) of std_logic_vector(69 downto 0);

  function squares return bytes_t is
    variable table : bytes_t;
  begin
    for index in table'range loop
      table(index) := std_logic_vector(to_unsigned(index * index + 3, 8));
    end loop;
    return table;
  end function;

  constant table : bytes_t := squares;

  signal m1, m2, m3, m4, m5, m6, m7 : bytes_t;
  signal preset     : bytes_t := squares;
  signal backwards  : descending_t := (4 => x"11", 19 => x"EE", others => x"00");
  signal wides      : wides_t;
  signal here, there, there_q : natural range 0 to 15;
  signal held       : byte_t := x"5A";
  shared variable common : bytes_t;
begin
  here  <= to_integer(unsigned(c));
  there <= to_integer(unsigned(b(3 downto 0)));

  process (clk)
    variable early, late, used : bytes_t;
  begin
    if rising_edge(clk) then
      from_variable <= early(there);
      if e = '1' then
        m1(here) <= a;
        m2(here) <= a;
        m3(here) <= a;
        m4(here) <= a;
        m5(here) <= a;
        m7(here) <= a;
        early(here) := a;
        late(here) := a;
        used(here) := a;
        common(here) := a;
        preset(here) <= a;
        wides(here) <= w;
        backwards(here + 4) <= a;
      end if;
      if w(5) = '1' then
        m5(there) <= b;
        m6(here)(3 downto 0) <= a(3 downto 0);
        held <= m7(there);
      end if;
      if w(6) = '1' then
        m6(here)(7 downto 4) <= a(7 downto 4);
      end if;
      there_q        <= there;
      read_first     <= m1(there);
      write_first    <= late(there);
      after_write    <= not used(there);
      registered_rom <= table(there);
      two_writers    <= m5(there);
      lanes          <= m6(there);
      wide           <= wides(there);
    end if;
  end process;

  process (other_clk)
  begin
    if falling_edge(other_clk) then
      two_clocks <= m4(there);
    end if;
  end process;

  process (clk)
  begin
    if falling_edge(clk) then
      shared_read <= common(there);
    end if;
  end process;

  asynchronous       <= m2(there);
  registered_address <= m3(there_q);
  rom                <= table(here);
  initialised        <= preset(there);
  descending         <= backwards(there + 4);
  with_enable        <= held;
end architecture;
