-- The receive FIFO, the credit that its free room earns, and the EEP that closes a cut packet.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_rx_flow is
  generic (fifo_bits : positive);
  port (
    clk_i          : in  std_logic;
    rst_i          : in  std_logic;
    connecting_i   : in  std_logic;
    running_i      : in  std_logic;
    rx_i           : in  rx_events_t;
    fcts_wanted_o  : out fct_count_t;
    fcts_sent_i    : in  fct_count_t;
    credit_error_o : out std_logic;
    read_i         : in  std_logic;
    valid_o        : out std_logic;
    nchar_o        : out nchar_t;
    half_full_o    : out std_logic);
end entity;

architecture rtl of spwos_rx_flow is
  constant eep : nchar_t := "100000001";

  signal promised_q    : unsigned(5 downto 0);  -- N-Chars that FCTs, sent or not yet, allow
  signal fcts_wanted_q : fct_count_t;
  signal in_packet_q   : std_logic;
  signal owe_eep_q     : std_logic;
  signal level         : unsigned(fifo_bits downto 0);
  signal arrived, has_credit, accepted, write, room : std_logic;
  signal nchar         : nchar_t;
begin

  -- An FCT that has not yet gone gives the other end no right to send.
  has_credit <= to_logic(promised_q /= (fcts_wanted_q - fcts_sent_i) & "000");
  arrived    <= running_i and rx_i.nchar;
  accepted   <= arrived and has_credit;
  write      <= accepted or owe_eep_q;
  nchar      <= eep when owe_eep_q = '1' else rx_i.value;

  process (clk_i)
    variable promised : unsigned(promised_q'range);
  begin
    if rising_edge(clk_i) then
      promised := promised_q;
      if accepted = '1' then
        promised    := promised - 1;
        in_packet_q <= not rx_i.value(8);
      end if;
      if (connecting_i or running_i) = '0' then
        promised      := (others => '0');
        fcts_wanted_q <= (others => '0');
      elsif promised_q <= 48 and owe_eep_q = '0'
        and resize(level, 15) + promised_q <= 2 ** fifo_bits - 8 then
        promised      := promised + 8;
        fcts_wanted_q <= fcts_wanted_q + 1;
      end if;
      promised_q <= promised;

      if running_i = '0' and in_packet_q = '1' then
        in_packet_q <= '0';
        owe_eep_q   <= '1';
      elsif room = '1' then
        owe_eep_q <= '0';
      end if;

      if rst_i = '1' then
        in_packet_q <= '0';
        owe_eep_q   <= '0';
      end if;
    end if;
  end process;

  fifo : entity work.spwos_fifo
    generic map (address_bits => fifo_bits)
    port map (
      clk_i   => clk_i,
      rst_i   => rst_i,
      write_i => write,
      ready_o => room,
      nchar_i => nchar,
      read_i  => read_i,
      valid_o => valid_o,
      nchar_o => nchar_o,
      level_o => level);

  fcts_wanted_o  <= fcts_wanted_q;
  credit_error_o <= arrived and not has_credit;
  half_full_o    <= level(fifo_bits) or level(fifo_bits - 1);

end architecture;
