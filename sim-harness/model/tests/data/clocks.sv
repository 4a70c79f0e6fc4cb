// Uses its clocks in each way that a scheduler must get right. Every register shows in an output.
module clocks (
    input  logic        rising, twin, both, gated, unused, rst_n, din, sin,
    input  logic [ 3:0] action,
    output logic [63:0] state,
    output logic [ 3:0] through
);
  logic [7:0] on_rise, on_twin, on_fall, on_gate, on_wire_rise, on_wire_fall;
  logic clear;
  wire gate = gated & action[0];
  wire recovered = din ^ sin;

  always_ff @(posedge rising or negedge rst_n)
    if (!rst_n) on_rise <= 0;
    else on_rise <= on_rise + on_twin + 8'(through);
  always_ff @(posedge twin) on_twin <= on_rise ^ on_wire_fall;
  always_ff @(negedge both) on_fall <= on_fall + on_rise;
  always_ff @(posedge twin) clear <= on_rise[7];
  always_ff @(posedge gate) on_gate <= on_gate + on_fall;
  always_ff @(posedge recovered) on_wire_rise <= {on_wire_rise[6:0], din};
  always_ff @(negedge recovered or posedge clear)
    if (clear) on_wire_fall <= 1;
    else on_wire_fall <= on_wire_fall + on_wire_rise;

  always_comb begin
    through = action + on_gate[3:0];
    if (din) through = ~through;
  end

  // More edges than one word holds.
  logic [69:0] echoes;
  for (genvar i = 0; i < 70; i++) begin : g_derived
    logic clock, echo;
    always_ff @(posedge rising) clock <= ^(on_rise & 8'(i + 1));
    always_ff @(posedge clock) echo <= !echo;
    assign echoes[i] = echo;
  end

  assign state = {on_rise, on_twin, on_fall, on_gate, on_wire_rise, on_wire_fall, 9'b0, gate, echoes[69:64]}
               + echoes[63:0];
endmodule
