-- Chooses the next character by priority and sends it in data-strobe code. Run from the system
-- clock, this is the whole generic transmitter.
--
-- Reset: request_i.enable low. Strobe falls first and data a clock later, never both together.
-- Timing: put data_q and strobe_q in the I/O cells.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.spwos_pkg.all;

entity spwos_encoder is
  port (
    clk_i     : in  std_logic;
    request_i : in  tx_request_t;
    reply_o   : out tx_reply_t;
    data_o    : out std_logic;
    strobe_o  : out std_logic);
end entity;

architecture rtl of spwos_encoder is
  signal wait_q           : unsigned(7 downto 0);           -- clocks before the next bit
  signal left_q           : unsigned(3 downto 0);           -- bits still in shift_q
  signal shift_q          : std_logic_vector(12 downto 0);  -- the next bit is on the right
  signal parity_q         : std_logic;                      -- of the last data or control bits
  signal begun_q          : std_logic;
  signal null_sent_q      : std_logic;
  signal fct_sent_q       : std_logic;
  signal fcts_sent_q      : fct_count_t;
  signal data_q, strobe_q : std_logic;
  signal choosing         : std_logic;
  signal fct_due          : std_logic;

  function parity_of(byte : byte_t) return std_logic is
    variable parity : std_logic := '0';
  begin
    for index in byte'range loop
      parity := parity xor byte(index);
    end loop;
    return parity;
  end function;
begin

  choosing <= to_logic(wait_q = 0 and left_q = 0);
  fct_due  <= to_logic(fcts_sent_q /= request_i.fcts_wanted);

  process (clk_i)
    variable bits : std_logic_vector(13 downto 0);
  begin
    if rising_edge(clk_i) then
      if request_i.enable /= '1' then
        wait_q      <= (others => '0');
        left_q      <= (others => '0');
        parity_q    <= '0';
        begun_q     <= '0';
        null_sent_q <= '0';
        fct_sent_q  <= '0';
        fcts_sent_q <= (others => '0');
        strobe_q    <= '0';
        if strobe_q = '0' then
          data_q <= '0';
        end if;
      elsif wait_q /= 0 then
        wait_q <= wait_q - 1;
      else
        wait_q <= request_i.divider;
        bits   := '0' & shift_q;
        if left_q /= 0 then
          left_q <= left_q - 1;
        else
          -- The link asks for nothing until null_sent, so the first character is a NULL.
          begun_q     <= '1';
          null_sent_q <= begun_q;
          fct_sent_q  <= fct_sent_q or to_logic(fcts_sent_q /= 0);
          parity_q    <= '0';
          if request_i.time_valid = '1' then
            bits     := request_i.time_code & "01111" & parity_q;
            left_q   <= to_unsigned(13, 4);
            parity_q <= parity_of(request_i.time_code);
          elsif fct_due = '1' then
            bits(3 downto 0) := "001" & parity_q;
            left_q           <= to_unsigned(3, 4);
            fcts_sent_q      <= fcts_sent_q + 1;
          elsif request_i.nchar_valid = '0' then
            bits(7 downto 0) := "0010111" & parity_q;
            left_q           <= to_unsigned(7, 4);
          elsif request_i.nchar(8) = '1' then
            bits(3 downto 0) := not request_i.nchar(0) & request_i.nchar(0) & '1' & parity_q;
            left_q           <= to_unsigned(3, 4);
            parity_q         <= '1';
          else
            bits(9 downto 0) := request_i.nchar(7 downto 0) & '0' & not parity_q;
            left_q           <= to_unsigned(9, 4);
            parity_q         <= parity_of(request_i.nchar(7 downto 0));
          end if;
        end if;
        shift_q  <= bits(13 downto 1);
        data_q   <= bits(0);
        strobe_q <= strobe_q xor (data_q xnor bits(0));
      end if;
    end if;
  end process;

  reply_o.null_sent   <= null_sent_q;
  reply_o.fct_sent    <= fct_sent_q;
  reply_o.fcts_sent   <= fcts_sent_q;
  reply_o.time_ready  <= choosing;
  reply_o.nchar_ready <= choosing and not request_i.time_valid and not fct_due;
  data_o              <= data_q;
  strobe_o            <= strobe_q;

end architecture;
