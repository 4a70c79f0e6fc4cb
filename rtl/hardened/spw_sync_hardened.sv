// Three synchronisers and a vote after them, so that no logic comes between two stages. If they
// settle differently, the vote gives the old value or the new one, as a single spw_sync would.
//
// Synthesis must not merge the three. `keep_hierarchy` tells Yosys so.
//
// Reset and timing: as spw_sync.
module spw_sync_hardened #(
    parameter int Width   = 1,
    parameter bit PowerUp = 0
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic [Width-1:0] d_i,
    output logic [Width-1:0] q_o
);
  logic [Width-1:0] a, b, c;

  (* keep_hierarchy *)
  spw_sync #(.Width(Width), .PowerUp(PowerUp)) u_a (.clk_i, .rst_ni, .d_i, .q_o(a));
  (* keep_hierarchy *)
  spw_sync #(.Width(Width), .PowerUp(PowerUp)) u_b (.clk_i, .rst_ni, .d_i, .q_o(b));
  (* keep_hierarchy *)
  spw_sync #(.Width(Width), .PowerUp(PowerUp)) u_c (.clk_i, .rst_ni, .d_i, .q_o(c));

  assign q_o = (a & b) | (a & c) | (b & c);
endmodule
