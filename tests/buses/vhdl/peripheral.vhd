-- Registers on a simple bus whose ports are records, two UART wires, and a 96-bit stream stage.
library ieee;
use ieee.std_logic_1164.all;

package peripheral_pkg is
  type request_t is record
    rd, wr : std_logic;
    addr   : std_logic_vector(1 downto 0);
    wdata  : std_logic_vector(15 downto 0);
  end record;
end package;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.peripheral_pkg.all;

entity peripheral is
  port (
    clk, rst_n : in  std_logic;
    sbi        : in  request_t;
    sbi_rdata  : out std_logic_vector(15 downto 0);
    a_rx, b_rx : in  std_logic;
    a_tx, b_tx : out std_logic;
    in_data    : in  std_logic_vector(95 downto 0);
    in_valid   : in  std_logic;
    out_data   : out std_logic_vector(95 downto 0);
    out_valid  : out std_logic);
end entity;

architecture rtl of peripheral is
  type words_t is array (0 to 3) of std_logic_vector(15 downto 0);
  signal words : words_t;
begin
  sbi_rdata <= words(to_integer(unsigned(sbi.addr))) when sbi.rd = '1' else (others => '0');

  process (clk, rst_n)
  begin
    if rst_n = '0' then
      words     <= (others => (others => '0'));
      a_tx      <= '1';
      b_tx      <= '1';
      out_data  <= (others => '0');
      out_valid <= '0';
    elsif rising_edge(clk) then
      if sbi.wr = '1' then
        words(to_integer(unsigned(sbi.addr))) <= sbi.wdata;
      end if;
      a_tx      <= b_rx;
      b_tx      <= a_rx;
      out_valid <= in_valid;
      if in_valid = '1' then
        out_data <= in_data;
      end if;
    end if;
  end process;
end architecture;
