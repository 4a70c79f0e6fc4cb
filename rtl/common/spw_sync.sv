// Two flip-flops that bring a level, or a Gray count, into the domain of clk_i. Every
// synchroniser in the design is this cell.
//
// Reset:  asynchronous, to 0. Tie rst_ni high for a path that must work during reset.
// Timing: limit the delay into first_q to one period of the faster clock (see spw_codec.sdc).
//
// With SPWSIM_CROSSINGS defined, a bit that has just changed arrives a cycle late at random, as it
// does when the first flip-flop goes metastable and settles to the old value.
module spw_sync #(
    parameter int Width   = 1,
    parameter bit PowerUp = 0   // the value of every bit until the first reset or clock edge
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic [Width-1:0] d_i,
    output logic [Width-1:0] q_o
);
  (* async_reg = "true" *) logic [Width-1:0] first_q = {Width{PowerUp}};
  (* async_reg = "true" *) logic [Width-1:0] second_q = {Width{PowerUp}};

`ifdef SPWSIM_CROSSINGS
  // Only the input's latest change can be near enough to the edge to upset it. Letting older
  // changes be late too would tear a correct Gray count that comes from a faster clock.
  /* verilator lint_off UNOPTFLAT */  // the latch below reads its own outputs
  logic [Width-1:0] latest = '0;
  logic [15:0] changes = '0;
  /* verilator lint_on UNOPTFLAT */
  logic [Width-1:0] before_latest = '0, dice = '0;
  logic [15:0] changes_at_last_edge = '0;
  logic [Width-1:0] late;
  logic sampling = 1'b0;  // a change made by a reset must not bring the old value back after it

  always_latch begin
    if (d_i != latest) begin
      before_latest = latest;
      latest = d_i;
      changes = changes + 1'b1;
    end
  end

  assign late = sampling && changes != changes_at_last_edge ? (d_i ^ before_latest) & dice : '0;

  always_ff @(posedge clk_i) begin
    changes_at_last_edge <= changes;
    if (changes != changes_at_last_edge) dice <= Width'({((Width + 31) / 32) {$urandom}});
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) sampling <= 1'b0;
    else sampling <= 1'b1;
  end
`endif

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      first_q  <= '0;
      second_q <= '0;
    end else begin
`ifdef SPWSIM_CROSSINGS
      first_q  <= d_i ^ late;
`else
      first_q  <= d_i;
`endif
      second_q <= first_q;
    end
  end

  assign q_o = second_q;
endmodule
