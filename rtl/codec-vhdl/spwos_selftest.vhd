-- A synthesisable self-test. Wire spw_do to spw_di and spw_so to spw_si, on the board or in a
-- bench. It starts the link, sends packets and time-codes without end, and checks what returns.
--
-- `passed` is high once 16 packets and 16 time-codes have come back and nothing has gone wrong.
-- The three error outputs stay high until rst, which is synchronous and active high.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_selftest is
  generic (  -- as spwos_stream
    clk_hz       : real                  := 100.0e6;
    receiver     : front_end_t           := generic_front_end;
    rxclk_hz     : real                  := 0.0;
    rxchunk      : integer range 1 to 4  := 1;
    transmitter  : front_end_t           := generic_front_end;
    txclk_hz     : real                  := 0.0;
    rx_fifo_bits : integer range 3 to 14 := 6;
    tx_fifo_bits : integer range 2 to 14 := 4);
  port (
    clk        : in  std_logic;
    rxclk      : in  std_logic;
    txclk      : in  std_logic;
    rst        : in  std_logic;
    txdivcnt   : in  std_logic_vector(7 downto 0);
    running    : out std_logic;
    passed     : out std_logic;
    link_error : out std_logic;
    data_error : out std_logic;
    time_error : out std_logic;
    spw_di     : in  std_logic;
    spw_si     : in  std_logic;
    spw_do     : out std_logic;
    spw_so     : out std_logic);
end entity;

architecture rtl of spwos_selftest is
  -- Longer than a time-code and the character before it take at 2 Mb/s, so each code is back
  -- before the next is due.
  constant tick_periods : natural := periods(clk_hz, 20.0e-6);

  -- Sender and checker each step through the same endless run of packets.
  type traffic_t is record
    random : std_logic_vector(15 downto 0);
    left   : unsigned(5 downto 0);  -- data bytes before the end marker
  end record;

  constant first_traffic : traffic_t := (random => x"5A17", left => to_unsigned(1, 6));

  function nchar_of(traffic : traffic_t) return nchar_t is
  begin
    if traffic.left = 0 then
      return "10000000" & traffic.random(0);
    end if;
    return '0' & traffic.random(7 downto 0);
  end function;

  function after_one(traffic : traffic_t) return traffic_t is
    variable result : traffic_t;
  begin
    result.random := traffic.random(14 downto 0)
      & (traffic.random(15) xor traffic.random(14) xor traffic.random(12) xor traffic.random(3));
    if traffic.left = 0 then
      result.left := resize(unsigned(traffic.random(12 downto 8)), 6) + 1;
    else
      result.left := traffic.left - 1;
    end if;
    return result;
  end function;

  signal sending_q, expected_q                    : traffic_t;
  signal timer_q                                  : natural range 0 to tick_periods - 1;
  signal code_q                                   : unsigned(7 downto 0);
  signal tick_q, awaiting_q                       : std_logic;
  signal packets_q, codes_q                       : unsigned(4 downto 0);  -- stop at 16
  signal link_error_q, data_error_q, time_error_q : std_logic;

  signal is_running, tx_ready, rx_valid, rx_read, tick : std_logic;
  signal tx_nchar, rx_nchar                            : nchar_t;
  signal code                                          : byte_t;
  signal errors                                        : std_logic_vector(3 downto 0);
begin

  tx_nchar <= nchar_of(sending_q);

  -- Reading stops for two tick intervals in every eight, so that flow control has work to do.
  rx_read <= not (code_q(2) and code_q(1));

  process (clk)
  begin
    if rising_edge(clk) then
      if tx_ready = '1' then
        sending_q <= after_one(sending_q);
      end if;

      if (rx_valid and rx_read) = '1' then
        expected_q <= after_one(expected_q);
        if rx_nchar /= nchar_of(expected_q) then
          data_error_q <= '1';
        elsif rx_nchar(8) = '1' and packets_q(4) = '0' then
          packets_q <= packets_q + 1;
        end if;
      end if;

      if tick = '1' then
        awaiting_q <= '0';
        if awaiting_q = '0' or unsigned(code) /= code_q then
          time_error_q <= '1';
        elsif codes_q(4) = '0' then
          codes_q <= codes_q + 1;
        end if;
      end if;

      tick_q <= '0';
      if timer_q /= 0 then
        timer_q <= timer_q - 1;
      elsif is_running = '1' then
        timer_q    <= tick_periods - 1;
        tick_q     <= '1';
        code_q     <= code_q + 1;
        awaiting_q <= '1';
        if awaiting_q = '1' then
          time_error_q <= '1';
        end if;
      end if;

      if errors /= "0000" then
        link_error_q <= '1';
      end if;

      if rst = '1' then
        sending_q    <= first_traffic;
        expected_q   <= first_traffic;
        timer_q      <= 0;
        code_q       <= (others => '0');
        tick_q       <= '0';
        awaiting_q   <= '0';
        packets_q    <= (others => '0');
        codes_q      <= (others => '0');
        link_error_q <= '0';
        data_error_q <= '0';
        time_error_q <= '0';
      end if;
    end if;
  end process;

  codec : entity work.spwos_stream
    generic map (
      clk_hz       => clk_hz,
      receiver     => receiver,
      rxclk_hz     => rxclk_hz,
      rxchunk      => rxchunk,
      transmitter  => transmitter,
      txclk_hz     => txclk_hz,
      rx_fifo_bits => rx_fifo_bits,
      tx_fifo_bits => tx_fifo_bits)
    port map (
      clk        => clk,
      rxclk      => rxclk,
      txclk      => txclk,
      rst        => rst,
      linkstart  => '1',
      autostart  => '0',
      linkdis    => '0',
      txdivcnt   => txdivcnt,
      started    => open,
      connecting => open,
      running    => is_running,
      errdisc    => errors(0),
      errpar     => errors(1),
      erresc     => errors(2),
      errcred    => errors(3),
      txwrite    => '1',
      txflag     => tx_nchar(8),
      txdata     => tx_nchar(7 downto 0),
      txrdy      => tx_ready,
      txhalff    => open,
      rxread     => rx_read,
      rxvalid    => rx_valid,
      rxflag     => rx_nchar(8),
      rxdata     => rx_nchar(7 downto 0),
      rxhalff    => open,
      tick_in    => tick_q,
      ctrl_in    => std_logic_vector(code_q(7 downto 6)),
      time_in    => std_logic_vector(code_q(5 downto 0)),
      tick_out   => tick,
      ctrl_out   => code(7 downto 6),
      time_out   => code(5 downto 0),
      spw_di     => spw_di,
      spw_si     => spw_si,
      spw_do     => spw_do,
      spw_so     => spw_so);

  running    <= is_running;
  passed     <= packets_q(4) and codes_q(4) and not (link_error_q or data_error_q or time_error_q);
  link_error <= link_error_q;
  data_error <= data_error_q;
  time_error <= time_error_q;

end architecture;
