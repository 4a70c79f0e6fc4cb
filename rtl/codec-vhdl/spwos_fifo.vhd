-- A FIFO of 2 ** address_bits N-Chars. The oldest shows on nchar_o while valid_o is high.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_fifo is
  generic (address_bits : positive);
  port (
    clk_i   : in  std_logic;
    rst_i   : in  std_logic;
    write_i : in  std_logic;  -- ignored while ready_o is low
    ready_o : out std_logic;
    nchar_i : in  nchar_t;
    read_i  : in  std_logic;  -- ignored while valid_o is low
    valid_o : out std_logic;
    nchar_o : out nchar_t;
    level_o : out unsigned(address_bits downto 0));
end entity;

architecture rtl of spwos_fifo is
  signal write_q, read_q, read_d, level : unsigned(address_bits downto 0);
  signal valid_q, writing               : std_logic;
begin

  level   <= write_q - read_q;
  writing <= write_i and not level(address_bits);
  read_d  <= read_q + 1 when (read_i and valid_q) = '1' else read_q;

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      if writing = '1' then
        write_q <= write_q + 1;
      end if;
      read_q <= read_d;
      -- A character written on this edge reaches the read port only on the next.
      valid_q <= to_logic(read_d /= write_q);
      if rst_i = '1' then
        write_q <= (others => '0');
        read_q  <= (others => '0');
        valid_q <= '0';
      end if;
    end if;
  end process;

  ram : entity work.spwos_ram
    generic map (address_bits => address_bits, width => nchar_t'length)
    port map (
      clk_i           => clk_i,
      write_i         => writing,
      write_address_i => write_q(address_bits - 1 downto 0),
      write_word_i    => nchar_i,
      read_address_i  => read_d(address_bits - 1 downto 0),
      read_word_o     => nchar_o);

  ready_o <= not level(address_bits);
  valid_o <= valid_q;
  level_o <= level;

end architecture;
