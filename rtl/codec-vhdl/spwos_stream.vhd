-- An oversampling SpaceWire codec with a FIFO stream interface. See docs/reference/codec-vhdl.md.
--
-- Host signals are synchronous to the rising edge of clk, and so is rst, which is active high.
-- Reset empties the FIFOs; the loss of the link does not.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_stream is
  generic (
    clk_hz       : real                  := 100.0e6;
    receiver     : front_end_t           := generic_front_end;
    rxclk_hz     : real                  := 0.0;     -- fast receiver only
    rxchunk      : integer range 1 to 4  := 1;       -- fast receiver only: bits per clk
    transmitter  : front_end_t           := generic_front_end;
    txclk_hz     : real                  := 0.0;     -- fast transmitter only
    rx_fifo_bits : integer range 3 to 14 := 11;      -- log2 of the depth
    tx_fifo_bits : integer range 2 to 14 := 11;
    time_filter  : boolean               := false;   -- tick only for the previous count plus one
    rev1         : boolean               := false);  -- follow Rev.1, not the edition of 2008
  port (
    clk        : in  std_logic;
    rxclk      : in  std_logic;
    txclk      : in  std_logic;
    rst        : in  std_logic;
    -- Link control and status
    linkstart  : in  std_logic;
    autostart  : in  std_logic;
    linkdis    : in  std_logic;
    txdivcnt   : in  std_logic_vector(7 downto 0);
    started    : out std_logic;
    connecting : out std_logic;
    running    : out std_logic;
    errdisc    : out std_logic;
    errpar     : out std_logic;
    erresc     : out std_logic;
    errcred    : out std_logic;
    -- Transmit FIFO
    txwrite    : in  std_logic;
    txflag     : in  std_logic;
    txdata     : in  std_logic_vector(7 downto 0);
    txrdy      : out std_logic;
    txhalff    : out std_logic;
    -- Receive FIFO
    rxread     : in  std_logic;
    rxvalid    : out std_logic;
    rxflag     : out std_logic;
    rxdata     : out std_logic_vector(7 downto 0);
    rxhalff    : out std_logic;
    -- Time-codes
    tick_in    : in  std_logic;
    ctrl_in    : in  std_logic_vector(1 downto 0);
    time_in    : in  std_logic_vector(5 downto 0);
    tick_out   : out std_logic;
    ctrl_out   : out std_logic_vector(1 downto 0);
    time_out   : out std_logic_vector(5 downto 0);
    -- The wires
    spw_di     : in  std_logic;
    spw_si     : in  std_logic;
    spw_do     : out std_logic;
    spw_so     : out std_logic);
end entity;

architecture rtl of spwos_stream is
  function bits_per_clock return positive is
  begin
    if receiver = fast_front_end then
      return rxchunk;
    end if;
    return 1;
  end function;

  function transmit_hz return real is
  begin
    if transmitter = fast_front_end then
      return txclk_hz;
    end if;
    return clk_hz;
  end function;

  constant chunk        : positive             := bits_per_clock;
  constant slow_divider : unsigned(7 downto 0) := start_divider(transmit_hz);

  signal rx_enable, is_connecting, is_running : std_logic;
  signal rx_valid, rx_bits                    : std_logic_vector(chunk - 1 downto 0);
  signal rx                                   : rx_events_t;
  signal request                              : tx_request_t;
  signal reply                                : tx_reply_t;
  signal disconnected, credit_error           : std_logic;
  signal rx_credit_error, tx_credit_error     : std_logic;
  signal fct_begun, at_run_rate               : std_logic;
  signal tx_nchar, rx_nchar                   : nchar_t;
  signal code_in, code_out                    : byte_t;
begin

  assert clk_hz >= 20.0e6 report "clk must be at least 20 MHz" severity failure;

  generic_receiver : if receiver = generic_front_end generate
    front_end : entity work.spwos_rx_generic
      port map (
        clk_i    => clk,
        data_i   => spw_di,
        strobe_i => spw_si,
        valid_o  => rx_valid(0),
        bit_o    => rx_bits(0));
  end generate;

  fast_receiver : if receiver = fast_front_end generate
    assert rxclk_hz >= clk_hz report "rxclk must be at least as fast as clk" severity failure;
    assert 3.0 * rxclk_hz + 4.0 * clk_hz <= 150.0e-9 * clk_hz * rxclk_hz
      report "clk and rxclk are too slow to report a disconnect within 1 us" severity failure;

    front_end : entity work.spwos_rx_fast
      generic map (chunk => chunk)
      port map (
        rxclk_i  => rxclk,
        data_i   => spw_di,
        strobe_i => spw_si,
        clk_i    => clk,
        enable_i => rx_enable,
        valid_o  => rx_valid,
        bits_o   => rx_bits);
  end generate;

  decoder : entity work.spwos_decoder
    generic map (chunk => chunk)
    port map (
      clk_i    => clk,
      enable_i => rx_enable,
      valid_i  => rx_valid,
      bits_i   => rx_bits,
      events_o => rx);

  link : entity work.spwos_link
    generic map (clk_hz => clk_hz, rev1 => rev1)
    port map (
      clk_i          => clk,
      rst_i          => rst,
      start_i        => linkstart,
      auto_start_i   => autostart,
      disable_i      => linkdis,
      rx_edge_i      => rx_valid(0),
      rx_i           => rx,
      null_sent_i    => reply.null_sent,
      fct_begun_i    => fct_begun,
      credit_error_i => credit_error,
      rx_enable_o    => rx_enable,
      tx_enable_o    => request.enable,
      started_o      => started,
      connecting_o   => is_connecting,
      running_o      => is_running,
      disconnect_o   => disconnected);

  rx_flow : entity work.spwos_rx_flow
    generic map (fifo_bits => rx_fifo_bits)
    port map (
      clk_i          => clk,
      rst_i          => rst,
      connecting_i   => is_connecting,
      running_i      => is_running,
      rx_i           => rx,
      fcts_wanted_o  => request.fcts_wanted,
      fcts_sent_i    => reply.fcts_sent,
      credit_error_o => rx_credit_error,
      read_i         => rxread,
      valid_o        => rxvalid,
      nchar_o        => rx_nchar,
      half_full_o    => rxhalff);

  tx_flow : entity work.spwos_tx_flow
    generic map (fifo_bits => tx_fifo_bits, rev1 => rev1)
    port map (
      clk_i          => clk,
      rst_i          => rst,
      connecting_i   => is_connecting,
      running_i      => is_running,
      disable_i      => linkdis,
      got_fct_i      => rx.fct,
      credit_error_o => tx_credit_error,
      write_i        => txwrite,
      ready_o        => txrdy,
      nchar_i        => tx_nchar,
      half_full_o    => txhalff,
      send_valid_o   => request.nchar_valid,
      send_ready_i   => reply.nchar_ready,
      send_nchar_o   => request.nchar);

  time_codes : entity work.spwos_time
    generic map (filter => time_filter, rev1 => rev1)
    port map (
      clk_i        => clk,
      rst_i        => rst,
      running_i    => is_running,
      tick_i       => tick_in,
      code_i       => code_in,
      send_valid_o => request.time_valid,
      send_ready_i => reply.time_ready,
      send_code_o  => request.time_code,
      rx_i         => rx,
      tick_o       => tick_out,
      code_o       => code_out);

  -- Run may begin while the first FCT is on the wires, which must still go at the start rate.
  fct_begun       <= to_logic(reply.fcts_sent /= 0);
  at_run_rate     <= is_running and (reply.fct_sent or to_logic(not rev1));
  request.divider <= unsigned(txdivcnt) when at_run_rate = '1' else slow_divider;

  generic_transmitter : if transmitter = generic_front_end generate
    front_end : entity work.spwos_encoder
      port map (
        clk_i     => clk,
        request_i => request,
        reply_o   => reply,
        data_o    => spw_do,
        strobe_o  => spw_so);
  end generate;

  fast_transmitter : if transmitter = fast_front_end generate
    assert txclk_hz >= clk_hz and txclk_hz <= 5.0 * clk_hz
      report "txclk must be one to five times as fast as clk" severity failure;

    front_end : entity work.spwos_tx_fast
      generic map (txclk_hz => txclk_hz)
      port map (
        clk_i     => clk,
        request_i => request,
        reply_o   => reply,
        txclk_i   => txclk,
        data_o    => spw_do,
        strobe_o  => spw_so);
  end generate;

  process (clk)
  begin
    if rising_edge(clk) then
      errdisc <= is_running and disconnected;
      errpar  <= is_running and rx.parity_error;
      erresc  <= is_running and rx.escape_error;
      errcred <= is_running and credit_error;
    end if;
  end process;

  credit_error <= rx_credit_error or tx_credit_error;
  connecting   <= is_connecting;
  running      <= is_running;
  tx_nchar     <= txflag & txdata;
  rxflag       <= rx_nchar(8);
  rxdata       <= rx_nchar(7 downto 0);
  code_in      <= ctrl_in & time_in;
  ctrl_out     <= code_out(7 downto 6);
  time_out     <= code_out(5 downto 0);

end architecture;
