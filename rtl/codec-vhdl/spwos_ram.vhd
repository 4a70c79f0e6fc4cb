-- One-clock RAM with a registered read port. Swap it for your technology's.
--
-- Reset: none. What is read from an address in the cycle that writes it is never used.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity spwos_ram is
  generic (address_bits : positive; width : positive);
  port (
    clk_i           : in  std_logic;
    write_i         : in  std_logic;
    write_address_i : in  unsigned(address_bits - 1 downto 0);
    write_word_i    : in  std_logic_vector(width - 1 downto 0);
    read_address_i  : in  unsigned(address_bits - 1 downto 0);
    read_word_o     : out std_logic_vector(width - 1 downto 0));
end entity;

architecture rtl of spwos_ram is
  type words_t is array (0 to 2 ** address_bits - 1) of std_logic_vector(width - 1 downto 0);
  signal words_q : words_t;
begin

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      if write_i = '1' then
        words_q(to_integer(write_address_i)) <= write_word_i;
      end if;
      read_word_o <= words_q(to_integer(read_address_i));
    end if;
  end process;

end architecture;
