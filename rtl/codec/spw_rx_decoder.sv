// Turns the data wire into characters, on the recovered clock (ECSS-E-ST-50-12C 7).
//
// Every character has an even length, so the decoder takes two bits on each rising edge. Whether a
// pair starts on a rising or a falling edge depends on the levels that the peer started from; the
// first NULL settles it. A character comes out only with the next one's parity bit and flag.
//
// Reset: rst_ni, released at any time: only the first sample of each edge can change.
module spw_rx_decoder #(
    parameter bit Pipeline = 0
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       data_i,
    input  logic       halt_i,          // decode nothing more
    output logic       got_null_o,      // these three hold until reset
    output logic       parity_error_o,
    output logic       escape_error_o,
    output logic [1:0] escape_kind_o,   // the control code of the last escape error
    output logic       fct_o,           // these three last one cycle
    output logic       nchar_o,
    output logic       time_code_o,
    output logic       control_o,       // the N-Char is an end marker, and bits_o[6] means EEP
    output logic [7:0] bits_o
);
  // The first bit on the wire is bit 0.
  localparam logic [8:0] NullAndParity = 9'b0_0010_1110;
  localparam logic [1:0] Fct = 2'b00;
  localparam logic [1:0] Esc = 2'b11;

  logic rise_q, fall_q;
  logic [1:0] samples;

  // Ones cannot be mistaken for the start of a NULL.
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) rise_q <= 1'b1;
    else rise_q <= data_i;
  end

  always_ff @(negedge clk_i or negedge rst_ni) begin
    if (!rst_ni) fall_q <= 1'b1;
    else fall_q <= data_i;
  end

  if (Pipeline) begin : gen_retimed
    // Gives the decoder a whole period from the falling-edge sample, instead of half.
    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) samples <= '1;
      else samples <= {fall_q, rise_q};
    end
  end else begin : gen_direct
    assign samples = {fall_q, rise_q};
  end

  logic offset_q, last_fall_q, header_q, parity_q, escaped_q;
  logic [3:0] pairs_left_q;  // one-hot; bit 0 is a character's last pair
  logic [1:0] pair, code;
  logic lock_aligned, lock_offset, header, parity, checked, is_fct, is_esc, bad_escape;

  assign pair = offset_q ? {samples[0], last_fall_q} : samples;
  assign lock_aligned = !got_null_o && {samples[0], bits_o} == NullAndParity;
  assign lock_offset = !got_null_o && {samples, bits_o[7:1]} == NullAndParity;

  // A header is a parity bit and a flag. The previous character is still in bits_o.
  assign header = header_q || lock_aligned;
  assign parity = parity_q ^ pair[0] ^ pair[1];
  assign checked = header_q && parity;
  assign code = bits_o[7:6];
  assign is_fct = control_o && code == Fct;
  assign is_esc = control_o && code == Esc;

  assign fct_o = checked && !escaped_q && is_fct;
  assign nchar_o = checked && !escaped_q && !is_fct && !is_esc;
  assign time_code_o = checked && escaped_q && !control_o;
  assign bad_escape = checked && escaped_q && control_o && !is_fct;

  always_ff @(posedge clk_i) begin
    last_fall_q <= samples[1];
    if (bad_escape) escape_kind_o <= code;
  end

  // The reset state is the one just after a NULL, which is where decoding starts.
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      bits_o         <= '1;
      got_null_o     <= 1'b0;
      offset_q       <= 1'b0;
      header_q       <= 1'b0;
      pairs_left_q   <= '0;
      parity_q       <= 1'b0;
      control_o      <= 1'b1;
      escaped_q      <= 1'b1;
      parity_error_o <= 1'b0;
      escape_error_o <= 1'b0;
    end else begin
      bits_o <= {pair, bits_o[7:2]};
      if (lock_aligned || lock_offset) got_null_o <= 1'b1;
      if (lock_offset) offset_q <= 1'b1;
      header_q <= lock_offset || (pairs_left_q[0] && !(halt_i || parity_error_o || escape_error_o));
      pairs_left_q <= {header && !pair[1], pairs_left_q[3:2], pairs_left_q[1] || (header && pair[1])};
      parity_q <= got_null_o && !header_q && parity;
      if (header) begin
        control_o <= pair[1];
        escaped_q <= is_esc;
        if (!parity) parity_error_o <= 1'b1;
      end
      if (bad_escape) escape_error_o <= 1'b1;
    end
  end

`ifdef SPW_ASSERTIONS
  // Named, because Icarus 11 gets $onehot0 of an expression wrong.
  logic [4:0] place;
  logic [3:0] kind;

  assign place = {header_q, pairs_left_q};
  assign kind  = {fct_o, nchar_o, time_code_o, bad_escape};

  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert ($onehot0(place)) else $error("in two places of a character at once");
      assert ($onehot0(kind)) else $error("one character is of two kinds");
      assert (got_null_o || !header_q) else $error("a character before the first NULL");
      assert (!(parity_error_o && header_q)) else $error("decoding goes on after a parity error");
    end
  end
`endif
endmodule
