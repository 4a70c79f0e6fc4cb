-- The shipped VHDL codec, sending back each packet and time-code that it gets.
library ieee;
use ieee.std_logic_1164.all;

entity echo is
  port (
    clk, rst           : in  std_logic;  -- 50 MHz
    spw_din, spw_sin   : in  std_logic;
    spw_dout, spw_sout : out std_logic);
end entity;

architecture rtl of echo is
  signal ready, valid, moves, flag, tick : std_logic;
  signal data : std_logic_vector(7 downto 0);
  signal code : std_logic_vector(7 downto 0);
begin
  moves <= ready and valid;

  codec : entity work.spwos_stream
    generic map (clk_hz => 50.0e6, rx_fifo_bits => 6, tx_fifo_bits => 4)
    port map (
      clk => clk, rxclk => '0', txclk => '0', rst => rst,
      linkstart => '1', autostart => '0', linkdis => '0', txdivcnt => x"01",
      txwrite => moves, txflag => flag, txdata => data, txrdy => ready,
      rxread => moves, rxflag => flag, rxdata => data, rxvalid => valid,
      tick_in => tick, ctrl_in => code(7 downto 6), time_in => code(5 downto 0),
      tick_out => tick, ctrl_out => code(7 downto 6), time_out => code(5 downto 0),
      spw_di => spw_din, spw_si => spw_sin, spw_do => spw_dout, spw_so => spw_sout);
end architecture;
