// Works through one descriptor at a time: reads it, moves its buffer in bursts, and writes it back.
module spw_ring_channel #(
  parameter bit          Receive = 1'b0,
  parameter int unsigned BurstLog2 = 3,
  parameter int unsigned FifoLog2 = 4  // at least BurstLog2
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               clear_i,      // abandons the descriptor; never during a burst

  input  logic               wanted_i,     // go on to the descriptor at pointer_i
  input  logic [31:3]        pointer_i,
  output logic               idle_o,
  output logic               disabled_o,   // pulse: the descriptor has no EN
  output logic               completed_o,  // pulse: the descriptor is written back
  output logic [21:0]        flags_o,      // its first word

  input  logic [FifoLog2:0]  available_i,  // words in the receive FIFO, or room in the transmit FIFO
  input  logic               ended_i,      // receive: the packer's state
  input  logic               eep_i,
  input  logic [1:0]         pad_i,
  output logic               word_o,       // pulse: a word of the buffer has moved
  output logic [2:0]         bytes_o,      // with word_o: how many of its bytes count
  output logic               close_o,      // pulse: the buffer is finished
  output logic               closing_o,    // the bus is to carry flags_o

  output logic               request_o,
  output logic               write_o,
  output logic [31:2]        address_o,
  output logic [BurstLog2:0] count_o,
  input  logic               beat_i,
  input  logic               done_i,
  input  logic [31:0]        read_data_i
);

  typedef enum logic [1:0] {Idle, Fetch, Move, Close} state_e;
  localparam logic [14:0] Burst = 15'(1 << BurstLog2);

  state_e      state_q;
  logic [31:2] buffer_q;
  logic [15:0] length_q;  // bytes left in the buffer
  logic [13:0] moved_q;   // words
  logic        enabled_q, wrap_q, interrupt_q, eop_q, eep_q;
  logic [14:0] left, available, burst;
  logic        moving, drained;

  // A receive buffer is never overrun by a last word that does not fit.
  assign left      = {1'b0, length_q[15:2]} + 15'(!Receive && length_q[1:0] != 2'd0);
  assign available = 15'(available_i);
  assign burst     = left < Burst ? left : Burst;
  assign moving    = state_q == Move;
  assign drained   = ended_i && available == '0;

  assign idle_o      = state_q == Idle;
  assign closing_o   = state_q == Close;
  assign disabled_o  = state_q == Fetch && done_i && !enabled_q;
  assign completed_o = closing_o && done_i;
  assign flags_o     = {eep_q, eop_q, 1'b1, interrupt_q, wrap_q, 1'b0, length_q};
  assign word_o      = moving && beat_i;
  assign bytes_o     = length_q[15:2] == '0 ? {1'b0, length_q[1:0]} : 3'd4;
  // The transmit FIFO needs room for the end marker.
  assign close_o     = moving && (drained || (left == '0 && (Receive || available != '0)));

  assign request_o = moving ? left != '0 && !drained && (available >= burst || ended_i) : !idle_o;
  assign write_o   = closing_o || (moving && Receive);
  assign address_o = moving ? buffer_q : {pointer_i, 1'b0};
  assign count_o   = (BurstLog2 + 1)'(!moving ? (closing_o ? 15'd1 : 15'd2)
                                              : available < burst ? available : burst);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) state_q <= Idle;
    else if (clear_i || disabled_o || completed_o) state_q <= Idle;
    else if (idle_o && wanted_i) state_q <= Fetch;
    else if (state_q == Fetch && done_i) state_q <= Move;
    else if (close_o) state_q <= Close;
  end

  always_ff @(posedge clk_i) begin
    if (state_q == Fetch && beat_i) begin
      moved_q  <= '0;
      buffer_q <= read_data_i[31:2];
      if (!done_i) begin
        {eep_q, eop_q} <= read_data_i[21:20];
        {interrupt_q, wrap_q, enabled_q, length_q} <= read_data_i[18:0];
      end
    end
    if (word_o) begin
      moved_q  <= moved_q + 1'b1;
      buffer_q <= buffer_q + 1'b1;
      length_q <= length_q - 16'(bytes_o);
    end
    if (close_o && Receive) begin
      length_q <= {moved_q, 2'b00} - (drained ? 16'(pad_i) : 16'd0);
      eop_q    <= drained && !eep_i;
      eep_q    <= drained && eep_i;
    end
  end

endmodule
