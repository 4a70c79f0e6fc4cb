// Feeds the codec, and decides what becomes of a packet's tail when the link is lost.
//
// Left to itself the codec always drops that tail, but under this host's DISABLE it must stay. So
// each character is kept here until the codec has spent credit on it. After a lost link the codec
// is flushed, and gets again what is to be sent.
//
// Timing: tx_credit_i is on tx_clk_i. Both crossings end in spw_sync.
module spw_ring_sender (
  input  logic       clk_i,
  input  logic       tx_clk_i,
  input  logic       rst_ni,
  input  logic       running_i,    // straight from a flip-flop
  input  logic       disable_i,
  input  logic       cancel_i,     // while the link is down, drops what is held and what comes

  input  logic       write_i,
  input  logic [8:0] char_i,
  output logic       ready_o,

  input  logic       codec_ready_i,
  output logic       codec_write_o,
  output logic [8:0] codec_char_o,
  output logic       codec_flush_o,
  input  logic [2:0] tx_credit_i   // modulo 8, which an FCT does not change
);

  // ---- Counting the characters sent ----

  logic [3:0] tx_sent, sent, noted;
  logic [2:0] tx_credit_q;
  logic       tx_running, tx_spent_q, unnoted;

  // The credit also falls when the link stops. This cycle of delay lets tx_running fall first.
  always_ff @(posedge tx_clk_i) begin
    tx_credit_q <= tx_credit_i;
    tx_spent_q  <= tx_credit_q != tx_credit_i;
  end

  spw_sync u_running_sync (.clk_i(tx_clk_i), .rst_ni, .d_i(running_i), .q_o(tx_running));

  spw_gray_counter #(.Width(4)) u_sent (
    .clk_i  (tx_clk_i),
    .rst_ni,
    .clear_i(1'b0),
    .count_i(tx_spent_q && tx_running),
    .gray_o (tx_sent)
  );

  spw_sync #(.Width(4)) u_sent_sync (.clk_i, .rst_ni, .d_i(tx_sent), .q_o(sent));

  spw_gray_counter #(.Width(4)) u_noted (
    .clk_i,
    .rst_ni,
    .clear_i(1'b0),
    .count_i(unnoted),
    .gray_o (noted)
  );

  assign unnoted = sent != noted;

  // ---- The characters not yet sent ----

  logic [8:0] chars_q[8];
  logic [3:0] written_d, written_q, fed_q, oldest_d, oldest_q;
  logic       running_q, dropping_q;
  logic       open_q;  // the last character to leave was not an end marker
  logic       live, purge, settled, leave, feeding;

  assign live    = running_i && !disable_i;
  assign purge   = cancel_i && !live;
  assign feeding = live && !dropping_q;
  // The flush takes longer than the last count does to cross, and the codec shows full meanwhile.
  assign settled = codec_ready_i && !unnoted;
  assign leave   = oldest_q != written_q && (unnoted || (dropping_q && open_q && settled));

  assign written_d = written_q + 4'(write_i);
  assign oldest_d  = purge ? written_d : oldest_q + 4'(leave);
  assign ready_o   = (written_q ^ oldest_q) != 4'b1000;

  assign codec_flush_o = running_q && !running_i;
  assign codec_write_o = feeding && codec_ready_i && fed_q != written_q;
  assign codec_char_o  = chars_q[fed_q[2:0]];

  always_ff @(posedge clk_i) begin
    if (write_i) chars_q[written_q[2:0]] <= char_i;
    fed_q     <= feeding ? fed_q + 4'(codec_write_o) : oldest_d;
    running_q <= running_i;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      written_q  <= '0;
      oldest_q   <= '0;
      open_q     <= 1'b0;
      dropping_q <= 1'b0;
    end else begin
      written_q  <= written_d;
      oldest_q   <= oldest_d;
      dropping_q <= !disable_i && (codec_flush_o || (dropping_q && (open_q || !settled)));
      // A tail that is kept counts as a packet of its own.
      if (purge || !(running_i || running_q || dropping_q)) open_q <= 1'b0;
      else if (leave) open_q <= !chars_q[oldest_q[2:0]][8];
    end
  end

endmodule
