-- The transmit FIFO, the credit that lets it drain, and the dropping of a cut packet.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_tx_flow is
  generic (
    fifo_bits : positive;
    rev1      : boolean);  -- a disable drops the rest of a packet too
  port (
    clk_i          : in  std_logic;
    rst_i          : in  std_logic;
    connecting_i   : in  std_logic;
    running_i      : in  std_logic;
    disable_i      : in  std_logic;
    got_fct_i      : in  std_logic;
    credit_error_o : out std_logic;
    write_i        : in  std_logic;
    ready_o        : out std_logic;
    nchar_i        : in  nchar_t;
    half_full_o    : out std_logic;
    send_valid_o   : out std_logic;
    send_ready_i   : in  std_logic;
    send_nchar_o   : out nchar_t);
end entity;

architecture rtl of spwos_tx_flow is
  signal credit_q                       : unsigned(5 downto 0);
  signal in_packet_q, dropping_q        : std_logic;
  signal level                          : unsigned(fifo_bits downto 0);
  signal waiting, offered, sent, remove : std_logic;
  signal nchar                          : nchar_t;
begin

  offered <= waiting and running_i and not dropping_q and to_logic(credit_q /= 0);
  sent    <= offered and send_ready_i;
  remove  <= sent or dropping_q;

  process (clk_i)
    variable credit : unsigned(credit_q'range);
  begin
    if rising_edge(clk_i) then
      credit := credit_q;
      if sent = '1' then
        credit      := credit - 1;
        in_packet_q <= not nchar(8);
      end if;
      if (connecting_i or running_i) = '0' then
        credit := (others => '0');
      elsif got_fct_i = '1' then
        credit := credit + 8;
      end if;
      credit_q <= credit;

      if running_i = '0' and in_packet_q = '1' then
        in_packet_q <= '0';
        dropping_q  <= '1';
      elsif (waiting and nchar(8)) = '1' then
        dropping_q <= '0';
      end if;

      if rst_i = '1' or (disable_i = '1' and not rev1) then
        in_packet_q <= '0';
        dropping_q  <= '0';
      end if;
    end if;
  end process;

  fifo : entity work.spwos_fifo
    generic map (address_bits => fifo_bits)
    port map (
      clk_i   => clk_i,
      rst_i   => rst_i,
      write_i => write_i,
      ready_o => ready_o,
      nchar_i => nchar_i,
      read_i  => remove,
      valid_o => waiting,
      nchar_o => nchar,
      level_o => level);

  credit_error_o <= (connecting_i or running_i) and got_fct_i and to_logic(credit_q > 48);
  half_full_o    <= level(fifo_bits) or level(fifo_bits - 1);
  send_valid_o   <= offered;
  send_nchar_o   <= nchar;

end architecture;
