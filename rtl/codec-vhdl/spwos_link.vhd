-- The link state machine and its timers (ECSS-E-ST-50-12C 8.5, Rev.1 5.5.7).
--
-- Reset: synchronous, active high; one clock is enough.

library ieee;
use ieee.std_logic_1164.all;
use work.spwos_pkg.all;

entity spwos_link is
  generic (
    clk_hz : real;
    rev1   : boolean);
  port (
    clk_i          : in  std_logic;
    rst_i          : in  std_logic;
    start_i        : in  std_logic;
    auto_start_i   : in  std_logic;
    disable_i      : in  std_logic;
    rx_edge_i      : in  std_logic;  -- a bit has arrived
    rx_i           : in  rx_events_t;
    null_sent_i    : in  std_logic;
    fct_begun_i    : in  std_logic;  -- in Connecting: the transmitter has taken an FCT
    credit_error_i : in  std_logic;
    rx_enable_o    : out std_logic;
    tx_enable_o    : out std_logic;
    started_o      : out std_logic;
    connecting_o   : out std_logic;
    running_o      : out std_logic;
    disconnect_o   : out std_logic);
end entity;

architecture rtl of spwos_link is
  constant reset_periods : natural := periods(clk_hz, 6.4e-6);
  constant wait_periods  : natural := periods(clk_hz, 12.8e-6);

  -- Two periods short of 850 ns: the longest silence that is borne and the moment of the report
  -- differ by the front end's delay, and both must lie between 727 and 1000 ns.
  constant silence_periods : natural := periods(clk_hz, 850.0e-9) - 2;

  type state_t is (error_reset, error_wait, ready, started, connecting, run);

  signal state_q, state_d         : state_t;
  signal timer_q                  : natural range 0 to wait_periods - 1;
  signal silence_q                : natural range 0 to silence_periods - 1;
  signal seen_edge_q, got_fct_q   : std_logic;
  signal rx_enable_q, tx_enable_q : std_logic;  -- registered, because they cross to other clocks
  signal disconnected             : std_logic;
begin

  disconnected <= seen_edge_q and not rx_edge_i and to_logic(silence_q = 0);

  process (state_q, timer_q, rst_i, start_i, auto_start_i, disable_i, rx_i, null_sent_i,
           fct_begun_i, got_fct_q, credit_error_i, disconnected)
    variable line_error, too_early, expired, enabled : boolean;
  begin
    line_error := (disconnected or rx_i.parity_error or rx_i.escape_error) = '1';
    too_early  := (rx_i.nchar or rx_i.time_code) = '1';
    expired    := timer_q = 0;
    enabled    := (not disable_i and (start_i or (auto_start_i and rx_i.got_null))) = '1';
    state_d    <= state_q;
    case state_q is
      when error_wait =>
        if line_error or too_early or rx_i.fct = '1' then
          state_d <= error_reset;
        elsif expired then
          state_d <= ready;
        end if;
      when ready =>
        if line_error or too_early or rx_i.fct = '1' then
          state_d <= error_reset;
        elsif enabled then
          state_d <= started;
        end if;
      when started =>
        if line_error or too_early or rx_i.fct = '1' or expired then
          state_d <= error_reset;
        elsif (rx_i.got_null and null_sent_i) = '1' then
          state_d <= connecting;
        end if;
      when connecting =>
        if line_error or too_early or expired or credit_error_i = '1' then
          state_d <= error_reset;
        elsif (rx_i.fct or got_fct_q) = '1' and (fct_begun_i = '1' or not rev1) then
          state_d <= run;
        end if;
      when run =>
        if line_error or (credit_error_i or disable_i) = '1' then
          state_d <= error_reset;
        end if;
      when others =>
        if expired then
          state_d <= error_wait;
        end if;
    end case;
    if rst_i = '1' or (rev1 and disable_i = '1') then
      state_d <= error_reset;
    end if;
  end process;

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      state_q     <= state_d;
      rx_enable_q <= to_logic(state_d /= error_reset);
      tx_enable_q <= to_logic(state_d = started or state_d = connecting or state_d = run);
      got_fct_q   <= to_logic(rev1 and state_q = connecting) and (got_fct_q or rx_i.fct);

      if rst_i = '1' or (state_d = error_reset and state_q /= error_reset) then
        timer_q <= reset_periods - 1;
      elsif state_d /= state_q then
        timer_q <= wait_periods - 1;
      elsif timer_q /= 0 then
        timer_q <= timer_q - 1;
      end if;

      if rx_enable_q = '0' then
        seen_edge_q <= '0';
      elsif rx_edge_i = '1' then
        seen_edge_q <= '1';
        silence_q   <= silence_periods - 1;
      elsif silence_q /= 0 then
        silence_q <= silence_q - 1;
      end if;
    end if;
  end process;

  rx_enable_o  <= rx_enable_q;
  tx_enable_o  <= tx_enable_q;
  started_o    <= to_logic(state_q = started);
  connecting_o <= to_logic(state_q = connecting);
  running_o    <= to_logic(state_q = run);
  disconnect_o <= disconnected;

end architecture;
