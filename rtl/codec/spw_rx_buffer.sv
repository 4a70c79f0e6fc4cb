// The receive buffer. The recovered clock writes straight into it, so it takes a full credit of
// characters at any bit rate and any read clock.
//
// That clock stops with the link, so nothing can write the EEP that closes a broken packet. The
// read side makes it instead, where a packet runs into the first character of a later connection
// or into the end of an earlier one. It needs no room, so a full buffer cannot lose it.
//
// Reset: rst_ni empties it. rx_rst_ni only marks the end of a connection.
module spw_rx_buffer #(
    parameter int AddrWidth = 5
) (
    input  logic               rst_ni,
    input  logic               rx_clk_i,
    input  logic               rx_rst_ni,     // low between connections
    input  logic               rx_write_i,
    input  logic               rx_control_i,
    input  logic [        7:0] rx_bits_i,     // as from spw_rx_decoder
    input  logic               rd_clk_i,
    input  logic               rd_read_i,
    output logic [        8:0] rd_data_o,
    output logic               rd_empty_o,
    output logic [AddrWidth:0] rd_fill_no     // the number of characters stored, inverted
);
  logic [AddrWidth:0] written_gray, written_gray_seen, written_seen, written_nq, read_d, read_q;
  /* verilator lint_off UNUSEDSIGNAL */  // the top bit counts laps
  logic [AddrWidth:0] written;
  /* verilator lint_on UNUSEDSIGNAL */
  logic used_q, used;  // this connection has stored a character
  logic [1:0] unused_for_q;
  logic head_follows, head_control;
  logic [7:0] head_bits;
  logic stored, broken, available, pop, in_packet_q, closing_q;

  always_ff @(posedge rx_clk_i or negedge rx_rst_ni) begin
    if (!rx_rst_ni) used_q <= 1'b0;
    else if (rx_write_i) used_q <= 1'b1;
  end

  spw_gray_counter #(.Width(AddrWidth + 1)) u_written (
      .clk_i  (rx_clk_i),
      .rst_ni,
      .clear_i(1'b0),
      .count_i(rx_write_i),
      .gray_o (written_gray)
  );

  spw_gray_decoder #(.Width(AddrWidth + 1)) u_written_decoder (
      .gray_i  (written_gray),
      .binary_o(written)
  );

  spw_ram #(
      .Width    (10),
      .AddrWidth(AddrWidth)
  ) u_ram (
      .wr_clk_i (rx_clk_i),
      .wr_en_i  (rx_write_i),
      .wr_addr_i(written[AddrWidth-1:0]),
      .wr_data_i({used_q, rx_control_i, rx_bits_i}),
      .rd_clk_i,
      .rd_addr_i(read_d[AddrWidth-1:0]),
      .rd_data_o({head_follows, head_control, head_bits})
  );

  spw_sync #(.Width(AddrWidth + 2)) u_written_sync (
      .clk_i(rd_clk_i),
      .rst_ni,
      .d_i  ({used_q, written_gray}),
      .q_o  ({used, written_gray_seen})
  );

  spw_gray_decoder #(.Width(AddrWidth + 1)) u_seen_decoder (
      .gray_i  (written_gray_seen),
      .binary_o(written_seen)
  );

  // Inverted values turn this subtraction, and the comparisons that follow it, into bare adders.
  assign rd_fill_no = read_q + written_nq;
  assign stored = read_q != ~written_nq;
  assign broken = in_packet_q && (stored ? !head_follows : unused_for_q[1]);
  assign available = stored && !broken;
  assign pop = rd_read_i && available && !closing_q;
  assign read_d = pop ? read_q + 1'b1 : read_q;

  assign rd_empty_o = !(available || closing_q);
  assign rd_data_o = closing_q || head_control ? {8'h80, closing_q || head_bits[6]} : {1'b0, head_bits};

  // The end of a connection must not overtake its last character, which takes a cycle longer to
  // arrive and may be a cycle late.
  always_ff @(posedge rd_clk_i) unused_for_q <= used ? '0 : {unused_for_q[0], 1'b1};

  always_ff @(posedge rd_clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      written_nq  <= '1;
      read_q      <= '0;
      in_packet_q <= 1'b0;
      closing_q   <= 1'b0;
    end else begin
      written_nq <= ~written_seen;
      read_q     <= read_d;
      closing_q  <= closing_q ? !rd_read_i : broken;
      if (rd_read_i && !rd_empty_o) in_packet_q <= !rd_data_o[8];
    end
  end

`ifdef SPW_ASSERTIONS
  always @(posedge rd_clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (~rd_fill_no <= (AddrWidth + 1)'(2 ** AddrWidth)) else $error("the buffer has overflowed");
      assert (in_packet_q || !closing_q) else $error("an EEP closes no packet");
    end
  end
`endif
endmodule
