// Brings a setting of several bits, which changes seldom, into the domain of clk_i. A value is
// taken only when two samples in a row agree, so a mix of old and new bits never comes out.
//
// Reset:  none. q_o follows d_i within five cycles.
// Timing: as spw_sync. Changes of d_i must be two cycles apart.
module spw_sync_word #(
    parameter int Width = 2
) (
    input  logic             clk_i,
    input  logic [Width-1:0] d_i,
    output logic [Width-1:0] q_o
);
  logic [Width-1:0] sample;
  logic [Width-1:0] previous_q = '0;
  logic [Width-1:0] word_q = '0;

  spw_sync #(.Width(Width)) u_sync (
      .clk_i,
      .rst_ni(1'b1),
      .d_i,
      .q_o   (sample)
  );

  always_ff @(posedge clk_i) begin
    previous_q <= sample;
    if (sample == previous_q) word_q <= sample;
  end

  assign q_o = word_q;
endmodule
