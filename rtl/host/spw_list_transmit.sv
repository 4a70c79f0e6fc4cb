// Reads a linked list of packets from memory, one word at a time.
module spw_list_transmit (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        start_i,
  input  logic [31:2] head_i,
  input  logic        stop_i,
  output logic [31:2] element_o,
  output logic        active_o,
  output logic        finished_o,  // pulse

  input  logic        room_i,
  output logic        push_o,      // of the word on the bus
  output logic [2:0]  bytes_o,
  output logic        last_o,

  output logic        request_o,
  output logic [31:2] address_o,
  input  logic        done_i,
  input  logic [31:0] read_data_i
);

  // The low bits of the three states that read the element are the word's index in it.
  typedef enum logic [2:0] {Count = 3'd0, Buffer = 3'd1, Next = 3'd2, Data = 3'd3, Idle = 3'd4} state_e;

  state_e      state_q;
  logic [31:2] buffer_q;
  logic [15:0] left_q;  // bytes

  assign active_o   = state_q != Idle;
  assign finished_o = state_q == Next && done_i && read_data_i[31:2] == '0;
  assign push_o     = state_q == Data && done_i;
  assign last_o     = left_q <= 16'd4;
  assign bytes_o    = last_o ? left_q[2:0] : 3'd4;
  assign request_o  = state_q == Data ? room_i : active_o;
  assign address_o  = state_q == Data ? buffer_q : element_o + 30'(state_q);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      state_q   <= Idle;
      element_o <= '0;
    end else if (stop_i) begin
      state_q <= Idle;
    end else if (start_i && !active_o) begin
      state_q   <= Count;
      element_o <= head_i;
    end else if (done_i) begin
      case (state_q)
        Count:  state_q <= read_data_i[15:0] == '0 ? Next : Buffer;
        Buffer: state_q <= Data;
        Data:   state_q <= last_o ? Next : Data;
        default: begin
          state_q   <= finished_o ? Idle : Count;
          element_o <= read_data_i[31:2];
        end
      endcase
    end
  end

  always_ff @(posedge clk_i) begin
    if (done_i) begin
      if (state_q == Count) left_q <= read_data_i[15:0];
      if (state_q == Buffer) buffer_q <= read_data_i[31:2];
      if (push_o) begin
        left_q   <= left_q - 16'd4;
        buffer_q <= buffer_q + 1'b1;
      end
    end
  end

endmodule
