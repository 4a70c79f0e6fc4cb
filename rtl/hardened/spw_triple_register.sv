// A register in three copies. q_o is the majority of each bit. Feed q_o back to d_i to hold a value:
// an upset copy is then mended at the next clock edge. The copies change in the same direction, so
// q_o has no glitches and can be a clock, a reset or the input of a synchroniser.
//
// Synthesis must not merge the copies. `keep` tells Yosys so; add your own tool's attribute here.
//
// Reset: asynchronous, to ResetValue. Tie rst_ni high for none.
module spw_triple_register #(
    parameter int               Width      = 1,
    parameter bit               Falling    = 0,  // on the falling edge of clk_i
    parameter logic [Width-1:0] ResetValue = '0,
    parameter bit               HasPowerUp = 0,
    parameter logic [Width-1:0] PowerUp    = '0  // the value until the first reset or clock edge
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic [Width-1:0] d_i,
    output logic [Width-1:0] q_o
);
  logic [Width-1:0] a_q, b_q, c_q;

  if (HasPowerUp) begin : gen_power_up
    initial a_q = PowerUp;
    initial b_q = PowerUp;
    initial c_q = PowerUp;
  end

  // Not always_ff, which would forbid the initial values above.
  if (Falling) begin : gen_falling
    (* keep *)
    always @(negedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        a_q <= ResetValue;
        b_q <= ResetValue;
        c_q <= ResetValue;
      end else begin
        a_q <= d_i;
        b_q <= d_i;
        c_q <= d_i;
      end
    end
  end else begin : gen_rising
    (* keep *)
    always @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        a_q <= ResetValue;
        b_q <= ResetValue;
        c_q <= ResetValue;
      end else begin
        a_q <= d_i;
        b_q <= d_i;
        c_q <= d_i;
      end
    end
  end

  assign q_o = (a_q & b_q) | (a_q & c_q) | (b_q & c_q);
endmodule
