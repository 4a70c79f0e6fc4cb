-- Fast transmitter: the encoder on a clock of its own. Time-codes, FCTs and N-Chars cross
-- separately, so their priority is settled at the wires and none queues behind another.
--
-- N-Chars alternate between two slots. Refilling one takes up to 3 clk and 4 txclk periods, and
-- two data characters last 20 bits, so data flows without NULLs up to txclk = 5 * clk.
--
-- Reset: request_i.enable low, for at least six clk periods.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_tx_fast is
  generic (txclk_hz : real);
  port (
    clk_i     : in  std_logic;
    request_i : in  tx_request_t;
    reply_o   : out tx_reply_t;
    txclk_i   : in  std_logic;
    data_o    : out std_logic;
    strobe_o  : out std_logic);
end entity;

architecture rtl of spwos_tx_fast is
  type nchars_t is array (0 to 1) of nchar_t;

  -- On clk.
  signal rst            : std_logic;
  signal fill_q         : std_logic_vector(0 to 1);  -- one-hot: the slot to fill next
  signal offered, empty : std_logic_vector(0 to 1);
  signal nchar_ready    : std_logic;

  -- On txclk.
  signal tx_rst           : std_logic;
  signal tx_request       : tx_request_t;
  signal tx_reply         : tx_reply_t;
  signal tx_drain_q       : std_logic_vector(0 to 1);  -- one-hot: the slot to send next
  signal tx_full, tx_take : std_logic_vector(0 to 1);
  signal tx_nchars        : nchars_t;
  signal tx_divider_valid : std_logic;
  signal tx_divider       : byte_t;
begin

  rst    <= not request_i.enable;
  tx_rst <= not tx_request.enable;

  enable_sync : entity work.spwos_sync
    port map (clk_i => txclk_i, async_i(0) => request_i.enable, sync_o(0) => tx_request.enable);

  null_sync : entity work.spwos_sync
    port map (clk_i => clk_i, async_i(0) => tx_reply.null_sent, sync_o(0) => reply_o.null_sent);

  fct_sync : entity work.spwos_sync
    port map (clk_i => clk_i, async_i(0) => tx_reply.fct_sent, sync_o(0) => reply_o.fct_sent);

  wanted_crossing : entity work.spwos_gray_crossing
    generic map (width => fct_count_t'length)
    port map (
      src_clk_i   => clk_i,
      src_count_i => request_i.fcts_wanted,
      dst_clk_i   => txclk_i,
      dst_count_o => tx_request.fcts_wanted);

  sent_crossing : entity work.spwos_gray_crossing
    generic map (width => fct_count_t'length)
    port map (
      src_clk_i   => txclk_i,
      src_count_i => tx_reply.fcts_sent,
      dst_clk_i   => clk_i,
      dst_count_o => reply_o.fcts_sent);

  divider_slot : entity work.spwos_slot
    generic map (width => byte_t'length)
    port map (
      src_clk_i   => clk_i,
      src_rst_i   => rst,
      src_valid_i => '1',
      src_ready_o => open,
      src_word_i  => std_logic_vector(request_i.divider),
      dst_clk_i   => txclk_i,
      dst_rst_i   => tx_rst,
      dst_valid_o => tx_divider_valid,
      dst_ready_i => '1',
      dst_word_o  => tx_divider);

  time_slot : entity work.spwos_slot
    generic map (width => byte_t'length)
    port map (
      src_clk_i   => clk_i,
      src_rst_i   => rst,
      src_valid_i => request_i.time_valid,
      src_ready_o => reply_o.time_ready,
      src_word_i  => request_i.time_code,
      dst_clk_i   => txclk_i,
      dst_rst_i   => tx_rst,
      dst_valid_o => tx_request.time_valid,
      dst_ready_i => tx_reply.time_ready,
      dst_word_o  => tx_request.time_code);

  nchar_slots : for index in 0 to 1 generate
    offered(index) <= request_i.nchar_valid and fill_q(index);
    tx_take(index) <= tx_reply.nchar_ready and tx_drain_q(index);

    slot : entity work.spwos_slot
      generic map (width => nchar_t'length)
      port map (
        src_clk_i   => clk_i,
        src_rst_i   => rst,
        src_valid_i => offered(index),
        src_ready_o => empty(index),
        src_word_i  => request_i.nchar,
        dst_clk_i   => txclk_i,
        dst_rst_i   => tx_rst,
        dst_valid_o => tx_full(index),
        dst_ready_i => tx_take(index),
        dst_word_o  => tx_nchars(index));
  end generate;

  nchar_ready         <= empty(0) when fill_q(0) = '1' else empty(1);
  reply_o.nchar_ready <= nchar_ready;

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      if rst = '1' then
        fill_q <= "10";
      elsif (request_i.nchar_valid and nchar_ready) = '1' then
        fill_q <= not fill_q;
      end if;
    end if;
  end process;

  tx_request.nchar_valid <= tx_full(0) when tx_drain_q(0) = '1' else tx_full(1);
  tx_request.nchar       <= tx_nchars(0) when tx_drain_q(0) = '1' else tx_nchars(1);

  process (txclk_i)
  begin
    if rising_edge(txclk_i) then
      if (tx_request.nchar_valid and tx_reply.nchar_ready) = '1' then
        tx_drain_q <= not tx_drain_q;
      end if;
      if tx_divider_valid = '1' then
        tx_request.divider <= unsigned(tx_divider);
      end if;
      if tx_rst = '1' then
        tx_drain_q         <= "10";
        tx_request.divider <= start_divider(txclk_hz);
      end if;
    end if;
  end process;

  encoder : entity work.spwos_encoder
    port map (
      clk_i     => txclk_i,
      request_i => tx_request,
      reply_o   => tx_reply,
      data_o    => data_o,
      strobe_o  => strobe_o);

end architecture;
