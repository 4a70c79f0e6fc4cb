-- The VHDL codec's default configuration, sending pattern bytes to itself at 50 Mb/s and checking
-- them. It has no link partner to simulate, which favours GHDL.

library ieee;
use ieee.std_logic_1164.all;

entity vhdl_traffic is
  generic (bytes : positive := 1000);
end entity;

architecture bench of vhdl_traffic is
  signal clk, done                             : std_logic := '0';
  signal rst                                   : std_logic := '1';
  signal data, strobe, txrdy, rxvalid, rxflag : std_logic;
  signal sending, expected, received           : std_logic_vector(7 downto 0) := x"01";

  function after_one(byte : std_logic_vector(7 downto 0)) return std_logic_vector is
  begin
    return byte(6 downto 0) & (byte(7) xor byte(5) xor byte(4) xor byte(3));
  end function;
begin
  clk <= not clk after 5 ns when done = '0';
  rst <= '0' after 100 ns;

  codec : entity work.spwos_stream
    port map (
      clk => clk, rxclk => '0', txclk => '0', rst => rst,
      linkstart => '1', autostart => '0', linkdis => '0', txdivcnt => x"01",
      txwrite => '1', txflag => '0', txdata => sending, txrdy => txrdy,
      rxread => '1', rxvalid => rxvalid, rxflag => rxflag, rxdata => received,
      tick_in => '0', ctrl_in => "00", time_in => "000000",
      spw_di => data, spw_si => strobe, spw_do => data, spw_so => strobe);

  process (clk)
    variable count : natural := 0;
  begin
    if rising_edge(clk) and rst = '0' then
      if txrdy = '1' then
        sending <= after_one(sending);
      end if;
      if rxvalid = '1' then
        assert rxflag = '0' and received = expected report "wrong byte" severity failure;
        expected <= after_one(expected);
        count    := count + 1;
        if count = bytes then
          done <= '1';
          std.textio.write(std.textio.output, integer'image(now / 1 ns) & " ns" & LF);
        end if;
      end if;
    end if;
  end process;
end architecture;
