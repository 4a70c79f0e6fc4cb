// Grants the peer credit, eight N-Chars at a time, while the receive buffer has room for all that
// is outstanding (ECSS-E-ST-50-12C 8.3). It runs on the buffer's read clock.
//
// Reset: none but clear_i.
module spw_rx_credit #(
    parameter bit Pipeline  = 0,
    parameter int AddrWidth = 5
) (
    input  logic               clk_i,
    input  logic               clear_i,
    input  logic [        4:0] max_fcts_i,  // the most FCTs that may be outstanding
    input  logic [AddrWidth:0] fill_ni,     // characters in the buffer, inverted
    input  logic [        5:0] nchars_i,    // Gray count of N-Chars received, synchronised
    output logic [        5:0] outstanding_o,
    output logic [        2:0] granted_o    // Gray count of FCTs to send
);
  localparam int SumWidth = (AddrWidth > 5 ? AddrWidth : 5) + 2;

  logic [5:0] nchars, nchars_q, nchars_late_q, headroom;
  logic [2:0] granted;
  logic [SumWidth:0] room_sum;
  logic under_cap, has_room, may_grant, grant;

  spw_gray_decoder #(.Width(6)) u_nchars_decoder (
      .gray_i  (nchars_i),
      .binary_o(nchars)
  );

  spw_gray_decoder #(.Width(3)) u_granted_decoder (
      .gray_i  (granted_o),
      .binary_o(granted)
  );

  // A character must show in the fill level before it stops being outstanding, or its place would
  // be granted twice. The fill level takes a cycle, and may be a cycle late.
  always_ff @(posedge clk_i) begin
    nchars_q      <= nchars;
    nchars_late_q <= nchars_q;
  end

  // 56 less the outstanding N-Chars.
  assign headroom = {nchars_late_q[5:3] + ~granted, nchars_late_q[2:0]};
  assign outstanding_o = clear_i ? '0 : 6'd56 - headroom;

  // A buffer of up to 32 is itself a tighter limit than 56.
  assign under_cap = max_fcts_i > {2'b00, ~headroom[5:3]} && (AddrWidth <= 5 || headroom[5:3] != '0);

  // outstanding + 8 + fill <= size, as one addition with a carry in.
  assign room_sum = (SumWidth + 1)'({headroom, 1'b1}) + (SumWidth + 1)'({fill_ni, 1'b1});
  assign has_room = room_sum >= (SumWidth + 1)'(2 * (64 + 2 ** AddrWidth));
  assign may_grant = under_cap && has_room;

  if (Pipeline) begin : gen_registered
    // The sums are a cycle old here, so a grant waits to see the one before it. As an `if`, this
    // also leaves an unknown first value behind.
    always_ff @(posedge clk_i) begin
      if (grant) grant <= 1'b0;
      else grant <= may_grant;
    end
  end else begin : gen_direct
    assign grant = may_grant;
  end

  spw_gray_counter #(.Width(3)) u_granted (
      .clk_i,
      .rst_ni (1'b1),
      .clear_i,
      .count_i(grant),
      .gray_o (granted_o)
  );

`ifdef SPW_ASSERTIONS
  logic [AddrWidth:0] fill;

  assign fill = ~fill_ni;

  always @(posedge clk_i) begin
    if (!clear_i) begin
      assert (outstanding_o <= 56) else $error("more than 56 N-Chars are outstanding");
      assert (!may_grant || int'(outstanding_o) + 8 + int'(fill) <= 2 ** AddrWidth)
      else $error("credit is granted without room");
    end
  end
`endif
endmodule
