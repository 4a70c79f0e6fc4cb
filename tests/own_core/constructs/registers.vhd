-- Initial values, resets and clock edges.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity registers is
  port (
    clk, other_clk, rst_n, e : in  std_logic;
    a, b                     : in  std_logic_vector(7 downto 0);
    c                        : in  std_logic_vector(3 downto 0);
    w                        : in  std_logic_vector(69 downto 0);
    counted, by_variable, never_assigned, part_assigned, with_reset, set_or_reset, loaded, not_reset,
    falling, by_wait, by_event, on_derived_clock, reset_from_start, late_reset, concurrent,
    both_edges : out std_logic_vector(7 downto 0);
    on_port    : out std_logic_vector(7 downto 0) := x"3C";
    wide       : out std_logic_vector(69 downto 0);
    ranged     : out integer range -5 to 100);
end entity;

architecture rtl of registers is
  signal count_q        : unsigned(7 downto 0) := x"A5";
  signal fixed          : std_logic_vector(7 downto 0) := x"69";
  signal partly         : std_logic_vector(7 downto 0) := x"F0";
  signal wide_q         : std_logic_vector(69 downto 0) := "10" & x"123456789ABCDEF01";
  signal number_q       : integer range -5 to 100 := -4;
  signal half_q, stop_q : std_logic := '0';
  signal held_q         : std_logic := '1';
  signal set_q          : std_logic := '0';
begin
  process (clk)
    variable total : unsigned(7 downto 0) := x"80";
  begin
    if rising_edge(clk) then
      count_q     <= count_q + 1;
      total       := total + unsigned(a);
      by_variable <= std_logic_vector(total);
      wide_q      <= wide_q(0) & wide_q(69 downto 1);
      half_q      <= not half_q;
      set_q       <= c(0) and c(1);
      if count_q = 0 then
        on_port  <= a;
        held_q   <= '0';
        number_q <= to_integer(signed(c(2 downto 0)));
      end if;
    end if;
  end process;

  process (clk, rst_n)
  begin
    if rst_n = '0' then
      with_reset <= x"96";
    elsif rising_edge(clk) then
      with_reset <= a;
      not_reset  <= b;
    end if;
  end process;

  process (clk, rst_n, set_q)
  begin
    if rst_n = '0' then
      set_or_reset <= x"00";
    elsif set_q = '1' then
      set_or_reset <= x"FF";
    elsif rising_edge(clk) then
      set_or_reset <= a;
    end if;
  end process;

  process (other_clk, e, b)
  begin
    if e = '1' then
      loaded <= b;
    elsif rising_edge(other_clk) then
      loaded <= a;
    end if;
  end process;

  -- This reset is on from time zero and its clock never runs, so Verilog would see no edge at all.
  process (stop_q, held_q)
  begin
    if held_q = '1' then
      reset_from_start <= x"7E";
    elsif rising_edge(stop_q) then
      reset_from_start <= a;
    end if;
  end process;
  stop_q <= half_q and w(1) and not w(1) when held_q = '1' else '0';

  process (clk, rst_n)
  begin
    if rising_edge(clk) then
      late_reset <= a;
    end if;
    if rst_n = '0' then
      late_reset <= x"18";
    end if;
  end process;

  process (clk)
  begin
    if falling_edge(clk) then
      falling <= a;
    end if;
  end process;

  process
  begin
    wait until rising_edge(clk);
    by_wait <= b;
  end process;

  process (clk)
  begin
    if clk'event and clk = '1' and e = '1' then
      by_event <= a;
    end if;
  end process;

  process (half_q)
  begin
    if rising_edge(half_q) then
      on_derived_clock <= std_logic_vector(count_q);
    end if;
  end process;

  process (clk)
  begin
    if rising_edge(clk) then
      both_edges <= a;
    elsif falling_edge(clk) then
      both_edges <= b;
    end if;
  end process;

  concurrent         <= a after 1 ns when rising_edge(other_clk);
  partly(3 downto 0) <= c;
  counted            <= std_logic_vector(count_q);
  never_assigned     <= fixed;
  part_assigned      <= partly;
  wide               <= wide_q;
  ranged             <= number_q;
end architecture;
