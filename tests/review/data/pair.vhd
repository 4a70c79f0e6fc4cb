-- Carries a count, in a record, from a fast clock to a slow one: in Gray code (right) or in binary (wrong).
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity carrier is
  port (clk : in std_logic; sent : in unsigned(7 downto 0); received : out unsigned(7 downto 0));
end entity;

architecture rtl of carrier is
  signal first : unsigned(7 downto 0) := (others => '0');
begin
  process (clk)
  begin
    if rising_edge(clk) then
      first    <= sent;
      received <= first;
    end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity pair is
  generic (gray : boolean);
  port (fast, slow, rst_n : in std_logic; torn, started : out std_logic);
end entity;

architecture rtl of pair is
  type state is record
    count, sent : unsigned(7 downto 0);
    running     : std_logic;
  end record;
  signal r                : state;
  signal received, before : unsigned(7 downto 0);
  signal settled          : std_logic_vector(4 downto 0);
begin
  process (fast, rst_n)
  begin
    if rst_n = '0' then
      r <= (x"00", x"00", '0');
    elsif rising_edge(fast) then
      r <= (r.count + 1, r.count, '1');
      if gray then
        r.sent <= r.count xor shift_right(r.count, 1);
      end if;
    end if;
  end process;

  link : entity work.carrier port map (slow, r.sent, received);

  process (slow, rst_n)
    variable seen : unsigned(7 downto 0);
  begin
    if rst_n = '0' then
      settled <= (others => '0');
      before  <= x"00";
      torn    <= '0';
    elsif rising_edge(slow) then
      seen := received;
      for index in 6 downto 0 loop
        if gray then
          seen(index) := seen(index) xor seen(index + 1);
        end if;
      end loop;
      before  <= seen;
      settled <= settled(3 downto 0) & r.running;
      if settled(4) = '1' and (seen - before < 5 or seen - before > 8) then
        torn <= '1';
      end if;
    end if;
  end process;

  started <= settled(4);
end architecture;
