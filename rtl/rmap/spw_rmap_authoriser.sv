// A ready-made answer to the target's authorisation request: one logical address, one key and one
// window of addresses. It is combinational, so tie the target's auth_ack_i high or register both.
//
// Every byte that the command would touch must lie in the window. A command of no bytes is judged
// by its address alone.
module spw_rmap_authoriser #(
  parameter bit [31:0] DataWidth = 32
) (
  input  logic [7:0]  logical_address_i,
  input  logic [7:0]  key_i,
  input  logic [39:0] window_first_i,
  input  logic [39:0] window_last_i,

  input  logic [7:0]  cmd_logical_address_i,
  input  logic [7:0]  cmd_key_i,
  input  logic        cmd_increment_i,
  input  logic [39:0] cmd_address_i,
  input  logic [23:0] cmd_length_i,

  output logic [7:0]  status_o
);

  localparam logic [7:0] Success        = 8'd0;
  localparam logic [7:0] WrongKey       = 8'd3;
  localparam logic [7:0] NotAuthorised  = 8'd10;
  localparam logic [7:0] WrongAddressee = 8'd12;

  localparam logic [1:0] LastLane = 2'(DataWidth / 8 - 1);

  // How far the last byte lies from the first. A fixed address never leaves its word.
  logic [23:0] distance, to_word_end, reach;
  assign distance    = cmd_length_i - {23'd0, cmd_length_i != 24'd0};
  assign to_word_end = {22'd0, ~cmd_address_i[1:0] & LastLane};
  assign reach       = !cmd_increment_i && cmd_length_i > to_word_end ? to_word_end : distance;

  // One bit wider, so that a run past the top of the address space is outside every window.
  logic [40:0] last;
  assign last = {1'b0, cmd_address_i} + {17'd0, reach};

  always_comb begin
    if (cmd_logical_address_i != logical_address_i) status_o = WrongAddressee;
    else if (cmd_key_i != key_i) status_o = WrongKey;
    else if (cmd_address_i < window_first_i || last > {1'b0, window_last_i}) status_o = NotAuthorised;
    else status_o = Success;
  end

endmodule
