// The output side of a port: unpacks words from the crossbar, and keeps the stream well formed.
//
// Every packet is followed by an EEP of the output's own. After a complete packet that would be an
// empty packet, and those are never sent; after a time-out it closes the part already sent.
module spw_router_output #(
    parameter bit [31:0] Width = 2
) (
    input logic clk_i,
    input logic rst_i,

    // The crossbar. A word is sent only in the cycle after `ready_o` was high.
    output logic               ready_o,
    input  logic               send_i,
    input  logic [  Width-1:0] filled_i,
    input  logic [Width*9-1:0] word_i,
    input  logic               release_i,

    // Characters to the port. While it is not connected they are dropped, whatever `tx_ready_i`.
    input  logic       connected_i,
    output logic       tx_valid_o,
    output logic [8:0] tx_data_o,
    input  logic       tx_ready_i,

    // Events for the counters.
    output logic sent_byte_o,
    output logic sent_packet_o,
    output logic dropped_packet_o
);
  localparam logic [8:0] Eep = 9'h101;

  logic [Width*9-1:0] word_q;
  logic [Width-1:0] filled_q;
  logic close_q;  // the packet's input has let go
  logic open_q;  // the port has had the start of a packet, and not its end
  logic drop_q;  // the link was lost during this packet
  logic cut_q;  // the port is owed an EEP for a packet that the lost link cut short
  logic is_end, unwanted, sent, done, closed;

  assign ready_o = !filled_q[0] && !close_q;
  assign is_end = !filled_q[0] || word_q[8];
  assign unwanted = drop_q || !connected_i || (is_end && !open_q);

  assign tx_valid_o = cut_q || (!ready_o && !unwanted);
  assign tx_data_o = filled_q[0] && !cut_q ? word_q[8:0] : Eep;
  assign sent = tx_valid_o && tx_ready_i && !cut_q;
  assign done = sent || unwanted;
  assign closed = close_q && !filled_q[0] && done;

  assign sent_byte_o = sent && !is_end;
  assign sent_packet_o = sent && is_end;
  assign dropped_packet_o = closed && drop_q;

  always_ff @(posedge clk_i) begin
    if (send_i) begin
      word_q   <= word_i;
      filled_q <= filled_i;
    end else if (done) begin
      word_q   <= word_q >> 9;
      filled_q <= filled_q >> 1;
    end

    if (sent) open_q <= !is_end;
    if (tx_ready_i) cut_q <= 1'b0;

    if (!connected_i && (open_q || filled_q[0])) drop_q <= 1'b1;
    if (!connected_i && open_q) begin
      open_q <= 1'b0;
      cut_q  <= 1'b1;
    end

    if (closed) begin
      close_q <= 1'b0;
      drop_q  <= 1'b0;
    end
    if (release_i) close_q <= 1'b1;

    if (rst_i) begin
      filled_q <= '0;
      close_q <= 1'b0;
      open_q <= 1'b0;
      drop_q <= 1'b0;
      cut_q <= 1'b0;
    end
  end
endmodule
