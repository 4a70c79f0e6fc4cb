-- Holds an outgoing time-code until it is sent, and announces incoming ones.
--
-- With both generics this is a Rev.1 node without interrupts (5.6.4): one register holds the last
-- time-code sent or received, only a reset clears it, and other broadcast codes are dropped.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_time is
  generic (
    filter : boolean;  -- tick only for the previous count plus one
    rev1   : boolean);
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
  constant is_node : boolean := filter and rev1;

  signal last_q           : byte_t;
  signal offered, arrived : std_logic;
begin

  offered <= running_i and tick_i and to_logic(not is_node or code_i(7 downto 6) = "00");
  arrived <= running_i and rx_i.time_code and to_logic(not is_node or rx_i.value(7 downto 6) = "00");

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      if running_i = '0' then
        send_valid_o <= '0';
      elsif offered = '1' then
        send_valid_o <= '1';
        send_code_o  <= code_i;
      elsif send_ready_i = '1' then
        send_valid_o <= '0';
      end if;

      tick_o <= '0';
      if rst_i = '1' or (filter and not rev1 and running_i = '0') then
        last_q <= (others => '0');
      elsif arrived = '1' then
        last_q <= rx_i.value(7 downto 0);
        if not filter or unsigned(rx_i.value(5 downto 0)) = unsigned(last_q(5 downto 0)) + 1 then
          tick_o <= '1';
        end if;
      elsif is_node and offered = '1' then
        last_q <= code_i;
      end if;
    end if;
  end process;

  code_o <= last_q;

end architecture;
