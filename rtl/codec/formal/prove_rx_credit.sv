// Outstanding credit never passes 56, no FCT takes it past the cap, and the receive buffer always
// has room for all of it. Any number of N-Chars may arrive between two edges of the read clock,
// any of them may be discarded, and the fill level may show them up to two cycles late.
module prove_rx_credit #(
    parameter bit Pipeline  = 0,
    parameter int AddrWidth = 5
) (
    input logic               clk_i,
    input logic               enable_i,
    input logic [        4:0] max_fcts_i,
    input logic [        5:0] arrived_i,
    input logic [        5:0] stored_i,
    input logic               read_i,
    input logic [AddrWidth:0] fill_seen_i
);
  localparam int Size = 2 ** AddrWidth;

  logic [2:0] age_q = '0;  // the count of N-Chars must be at rest for three cycles before a start
  logic [AddrWidth+1:0] fill_q = '0;
  logic [5:0] stored_q = '0;
  logic [5:0] stored_before_q = '0;
  logic [5:0] arrived_q = '0;
  logic [5:0] arrived_before_q = '0;
  logic [5:0] nchars_q = '0;
  logic [4:0] max_fcts_q, max_fcts_before_q;
  logic [2:0] granted_gray, granted, granted_q;
  logic [6:0] outstanding_q, outstanding;  // the standard's own count
  logic enable, grant;

  assign enable = enable_i && age_q == '1;
  assign granted = granted_gray ^ (granted_gray >> 1) ^ (granted_gray >> 2);
  assign grant = granted != granted_q;
  assign outstanding = outstanding_q + 8 * grant;

  spw_rx_credit #(
      .Pipeline (Pipeline),
      .AddrWidth(AddrWidth)
  ) u_credit (
      .clk_i,
      .clear_i  (!enable),
      .max_fcts_i,
      .fill_ni  (~fill_seen_i),
      .nchars_i (nchars_q ^ (nchars_q >> 1)),
      .granted_o(granted_gray)
  );

  // Lowering enable_i ends a connection; the buffer keeps what it holds.
  always_ff @(posedge clk_i) begin
    age_q             <= enable || age_q != '1 ? {age_q[1:0], 1'b1} : '0;
    fill_q            <= fill_q + stored_i - read_i;
    arrived_q         <= arrived_i;
    arrived_before_q  <= arrived_q;
    stored_q          <= stored_i;
    stored_before_q   <= stored_q;
    nchars_q          <= enable ? nchars_q + arrived_i : '0;
    granted_q         <= enable ? granted : '0;
    outstanding_q     <= enable ? outstanding - arrived_i : '0;
    max_fcts_q        <= max_fcts_i;
    max_fcts_before_q <= max_fcts_q;
  end

  always_comb begin
    assume (arrived_i <= (enable ? outstanding : 0));
    assume (stored_i <= arrived_i);
    assume (!read_i || fill_q != 0);
    assume (fill_seen_i <= Size && fill_seen_i + stored_q + stored_before_q + 0 >= fill_q);

    assert (fill_q <= Size);
    if (age_q != '0) begin
      assert (outstanding_q <= 56 && outstanding <= 56);
      if (age_q == '1) assert (outstanding + arrived_q + arrived_before_q <= 56);
      assert (outstanding + fill_q <= Size);
      assert (outstanding[5:0] == 6'({granted, 3'b000} - nchars_q));
      if (grant) assert (outstanding <= 8 * (Pipeline ? max_fcts_before_q : max_fcts_q));
    end
  end
endmodule
