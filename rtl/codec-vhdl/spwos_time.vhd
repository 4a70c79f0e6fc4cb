-- Holds an outgoing time-code until it is sent, and announces incoming ones.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_time is
  generic (filter : boolean);  -- tick only for the previous count plus one
  port (
    clk_i        : in  std_logic;
    rst_i        : in  std_logic;
    running_i    : in  std_logic;
    tick_i       : in  std_logic;
    code_i       : in  byte_t;
    send_valid_o : out std_logic;
    send_ready_i : in  std_logic;
    send_code_o  : out byte_t;
    rx_i         : in  rx_events_t;
    tick_o       : out std_logic;
    code_o       : out byte_t);
end entity;

architecture rtl of spwos_time is
  signal received_q : byte_t;
begin

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      if running_i = '0' then
        send_valid_o <= '0';
      elsif tick_i = '1' then
        send_valid_o <= '1';
        send_code_o  <= code_i;
      elsif send_ready_i = '1' then
        send_valid_o <= '0';
      end if;

      tick_o <= '0';
      if rst_i = '1' or (filter and running_i = '0') then
        received_q <= (others => '0');
      elsif (running_i and rx_i.time_code) = '1' then
        received_q <= rx_i.value(7 downto 0);
        if not filter or unsigned(rx_i.value(5 downto 0)) = unsigned(received_q(5 downto 0)) + 1 then
          tick_o <= '1';
        end if;
      end if;
    end if;
  end process;

  code_o <= received_q;

end architecture;
