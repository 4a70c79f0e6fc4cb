// Takes one byte a cycle from the ports that offer one, round-robin, so that none waits for more
// than Ports-1 others. The byte and its origin appear in the next cycle.
module spw_router_collector #(
    parameter bit [31:0] Ports = 13
) (
    input  logic               clk_i,
    input  logic               rst_i,
    input  logic [  Ports-1:0] valid_i,
    input  logic [Ports*8-1:0] byte_i,
    output logic [  Ports-1:0] taken_o,
    // One bit set, or none while there is no byte.
    output logic [  Ports-1:0] from_o,
    output logic [        7:0] byte_o
);
  // The ports above the one served last, which come first.
  logic [Ports-1:0] above_q;
  logic [Ports-1:0] candidates;

  assign candidates = |(valid_i & above_q) ? valid_i & above_q : valid_i;
  assign taken_o = candidates & -candidates;

  function automatic logic [7:0] taken_byte(input logic [Ports-1:0] taken);
    taken_byte = '0;
    for (int port = 0; port < Ports; port++) taken_byte |= byte_i[port*8+:8] & {8{taken[port]}};
  endfunction

  always_ff @(posedge clk_i) begin
    from_o <= taken_o;
    if (|valid_i) begin
      byte_o  <= taken_byte(taken_o);
      above_q <= candidates ^ -candidates;
    end
    if (rst_i) begin
      from_o  <= '0;
      above_q <= '0;
    end
  end
endmodule
