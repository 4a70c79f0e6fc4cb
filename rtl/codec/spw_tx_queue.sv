// The transmit FIFO, and what keeps its packets whole: after a link error it drops the rest of a
// part-sent packet (ECSS-E-ST-50-12C 11.4), and after a flush it ends one with an EEP.
//
// Reset: rst_ni, for both clocks.
module spw_tx_queue #(
    parameter int AddrWidth = 5
) (
    input  logic       rst_ni,
    input  logic       wr_clk_i,
    input  logic       wr_write_i,
    input  logic [8:0] wr_data_i,
    input  logic       wr_flush_i,
    output logic       wr_full_o,
    input  logic       tx_clk_i,
    input  logic       tx_running_i,
    output logic       tx_valid_o,
    output logic [8:0] tx_data_o,
    input  logic       tx_take_i      // never in two cycles running
);
  // A flush is a four-phase handshake, so a pulse of one write clock empties the whole FIFO. The
  // FIFO shows full until the handshake is over, so nothing written afterwards is lost.
  logic flush_before_q, flush_request_q, flush_done, fifo_full;
  logic flush, flushed_q;
  logic [1:0] flush_age_q;
  logic [8:0] head;
  logic empty, dropping, open_q, closing_q, spilling_q;

  assign wr_full_o = fifo_full || flush_request_q || flush_done;

  always_ff @(posedge wr_clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      flush_before_q  <= 1'b0;
      flush_request_q <= 1'b0;
    end else begin
      flush_before_q  <= wr_flush_i;
      flush_request_q <= !flush_done && (flush_request_q || (wr_flush_i && !flush_before_q));
    end
  end

  spw_sync u_flush_sync (
      .clk_i(tx_clk_i),
      .rst_ni,
      .d_i  (flush_request_q),
      .q_o  (flush)
  );

  spw_sync u_flushed_sync (
      .clk_i(wr_clk_i),
      .rst_ni,
      .d_i  (flushed_q),
      .q_o  (flush_done)
  );

  spw_async_fifo #(
      .Width    (9),
      .AddrWidth(AddrWidth)
  ) u_fifo (
      .wr_clk_i,
      .wr_rst_ni (rst_ni),
      .wr_en_i   (wr_write_i && !wr_flush_i && !wr_full_o),
      .wr_data_i,
      .wr_full_o (fifo_full),
      .rd_clk_i  (tx_clk_i),
      .rd_rst_ni (rst_ni),
      .rd_en_i   (dropping || (tx_take_i && !closing_q)),
      .rd_data_o (head),
      .rd_empty_o(empty)
  );

  assign dropping = flush || spilling_q;
  assign tx_valid_o = closing_q || (!empty && !dropping);
  assign tx_data_o = head | {closing_q, 7'b0, closing_q};

  always_ff @(posedge tx_clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      flush_age_q <= '0;
      flushed_q   <= 1'b0;
      open_q      <= 1'b0;
      closing_q   <= 1'b0;
      spilling_q  <= 1'b0;
    end else begin
      // The FIFO looks empty for a cycle after each read, and the last write may take two cycles
      // longer to arrive than the request. Three empty cycles in a row rule out both.
      flush_age_q <= {flush_age_q[0], 1'b1} & {2{flush && empty}};
      flushed_q <= flush_age_q[1] && empty;
      open_q <= tx_take_i ? !tx_data_o[8] : open_q && tx_running_i;
      closing_q <= open_q && (closing_q || flush);
      spilling_q <= !flush && (spilling_q ? empty || !head[8] : open_q && !closing_q && !tx_running_i);
    end
  end

`ifdef SPW_ASSERTIONS
  always @(posedge tx_clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert (tx_valid_o || !tx_take_i) else $error("an N-Char is taken from an empty queue");
      assert (!(spilling_q && tx_take_i)) else $error("the tail of a broken packet is sent");
      assert (!(flushed_q && flush && !empty)) else $error("a flush has left N-Chars behind");
    end
  end
`endif
endmodule
