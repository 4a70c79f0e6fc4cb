// One look-up a cycle for a run of inputs, from a copy of the routing table of their own.
//
// A packet whose outputs are free, and wanted by nobody else, gets them as its entry is read. So
// the arbiter, which grants once a cycle, sees only groups and the packets that contend.
module spw_router_lookup #(
    parameter bit [31:0] Ports  = 13,
    // The inputs served are First to First + Inputs - 1.
    parameter bit [31:0] First  = 0,
    parameter bit [31:0] Inputs = 13
) (
    input logic clk_i,
    input logic rst_i,

    input  logic [  Inputs-1:0] request_i,
    input  logic [Inputs*8-1:0] header_i,
    output logic [  Inputs-1:0] taken_o,

    // The routing table, which answers in the next cycle.
    output logic [      7:0] address_o,
    input  logic [Ports-1:0] entry_mask_i,
    input  logic             entry_group_i,
    input  logic             entry_delete_i,

    // The outputs that earlier packets hold or ask for.
    input logic [Ports-1:0] claimed_i,

    // The answer, for the input that `answered_o` marks and `input_o` numbers. While there is
    // none, `mask_o` is 0.
    output logic [       Inputs-1:0] answered_o,
    output logic [$clog2(Ports)-1:0] input_o,
    output logic [        Ports-1:0] mask_o,
    output logic                     delete_o,
    output logic                     granted_o
);
  logic [Inputs-1:0] looking;
  logic is_path_q;

  spw_router_collector #(
      .Ports(Inputs)
  ) u_headers (
      .clk_i,
      .rst_i,
      .valid_i(request_i),
      .byte_i (header_i),
      .taken_o,
      .from_o (looking),
      .byte_o (address_o)
  );

  always_ff @(posedge clk_i) begin
    answered_o <= looking;
    is_path_q  <= address_o[7:5] == '0;
    for (int index = 0; index < Inputs; index++) begin
      if (looking[index]) input_o <= $clog2(Ports)'(First + index);
    end
  end

  // The configuration port does not read while it replies, so a reply to itself would block it.
  assign mask_o = |answered_o ? entry_mask_i & ~(Ports'(First == 0 && answered_o[0])) : '0;
  assign granted_o = !entry_group_i && !(|(mask_o & claimed_i));
  assign delete_o = entry_delete_i || is_path_q;
endmodule
