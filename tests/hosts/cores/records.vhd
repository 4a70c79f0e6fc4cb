library ieee;
use ieee.std_logic_1164.all;

package records_pkg is
  type wires_t is array (0 to 1) of std_logic;  -- data, then strobe
  type to_link_t is record
    link_start, tx_write, rx_read, fault : std_logic;
    tx_data : std_logic_vector(8 downto 0);
  end record;
  type from_link_t is record
    tx_ready, rx_valid : std_logic;
    rx_data : std_logic_vector(8 downto 0);
  end record;
end;

library ieee;
use ieee.std_logic_1164.all;
use work.records_pkg.all;

entity records is
  port (clk, rst : in std_logic; host_i : in to_link_t; host_o : out from_link_t;
        wires_i : in wires_t; wires_o : out wires_t);
end;

architecture rtl of records is
  signal flag : std_logic;
begin
  host_o.rx_data(8) <= flag and not host_i.fault;
  codec : entity work.spwos_stream generic map (clk_hz => 20.0e6, rx_fifo_bits => 4, tx_fifo_bits => 2)
    port map (clk => clk, rxclk => '0', txclk => '0', rst => rst, linkstart => host_i.link_start,
      autostart => '0', linkdis => '0', txdivcnt => x"01", tick_in => '0', ctrl_in => "00", time_in => "000000",
      txwrite => host_i.tx_write, txflag => host_i.tx_data(8), txdata => host_i.tx_data(7 downto 0),
      rxread => host_i.rx_read, txrdy => host_o.tx_ready, rxvalid => host_o.rx_valid, rxflag => flag,
      rxdata => host_o.rx_data(7 downto 0),
      spw_di => wires_i(0), spw_si => wires_i(1), spw_do => wires_o(0), spw_so => wires_o(1));
end;
