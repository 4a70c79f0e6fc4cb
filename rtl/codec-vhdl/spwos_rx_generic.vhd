-- Generic receive front end: samples the wires once per clock, and finds at most one bit.
--
-- Reset: none. It follows the wires at all times, so no resting level looks like an edge.

library ieee;
use ieee.std_logic_1164.all;

entity spwos_rx_generic is
  port (
    clk_i    : in  std_logic;
    data_i   : in  std_logic;
    strobe_i : in  std_logic;
    valid_o  : out std_logic;
    bit_o    : out std_logic);
end entity;

architecture rtl of spwos_rx_generic is
  signal data, strobe, phase_q : std_logic;
begin

  sync : entity work.spwos_sync
    generic map (width => 2)
    port map (
      clk_i      => clk_i,
      async_i(1) => data_i,
      async_i(0) => strobe_i,
      sync_o(1)  => data,
      sync_o(0)  => strobe);

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      phase_q <= data xor strobe;
    end if;
  end process;

  valid_o <= data xor strobe xor phase_q;
  bit_o   <= data;

end architecture;
