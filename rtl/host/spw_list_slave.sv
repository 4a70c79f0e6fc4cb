// The AHB slave that takes packets to send: a byte count, then the data, at any address.
module spw_list_slave (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        abort_i,       // the next word is a count again
  input  logic        dma_mode_i,
  input  logic        running_i,
  output logic        read_o,        // pulses: why a transfer got ERROR
  output logic        wrong_mode_o,
  output logic        link_down_o,

  input  logic        room_i,
  output logic        push_o,        // of the word on the bus
  output logic [2:0]  bytes_o,
  output logic        last_o,

  input  logic        hsel_i,
  input  logic        transfer_i,    // HTRANS is NONSEQ or SEQ
  input  logic        hwrite_i,
  input  logic [3:0]  hmaster_i,
  input  logic [15:0] count_i,       // the low half of HWDATA
  input  logic        hready_i,
  output logic        hreadyout_o,
  output logic [1:0]  hresp_o,
  output logic [15:0] hsplit_o
);

  localparam logic [1:0] Okay = 2'b00, Error = 2'b01, Split = 2'b11;

  logic [15:0] left_q;          // bytes
  logic        data_q;          // the first cycle of a data phase
  logic        write_q;
  logic [3:0]  master_q, split_master_q;
  logic        split_q;         // the slave is kept for split_master_q
  logic        waiting_q;       // that master has not been called back yet
  logic [1:0]  refusal, second_cycle_q;
  logic        intruder, accepted, call_back;

  assign read_o       = data_q && !write_q;
  assign wrong_mode_o = data_q && write_q && dma_mode_i;
  assign link_down_o  = data_q && write_q && !running_i;
  assign intruder     = split_q && master_q != split_master_q;

  assign refusal = !data_q ? Okay
                 : !write_q || dma_mode_i || !running_i || intruder ? Error
                 : room_i ? Okay : Split;
  assign hreadyout_o = refusal == Okay;
  assign hresp_o     = refusal | second_cycle_q;
  assign accepted    = data_q && hreadyout_o;
  assign call_back   = waiting_q && room_i && second_cycle_q == Okay;

  assign push_o  = accepted && left_q != '0;
  assign last_o  = left_q <= 16'd4;
  assign bytes_o = last_o ? left_q[2:0] : 3'd4;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      left_q         <= '0;
      data_q         <= 1'b0;
      split_q        <= 1'b0;
      waiting_q      <= 1'b0;
      second_cycle_q <= Okay;
      hsplit_o       <= '0;
    end else begin
      data_q         <= hsel_i && transfer_i && hready_i;
      second_cycle_q <= refusal;
      hsplit_o       <= call_back ? 16'd1 << split_master_q : '0;
      if (data_q && !intruder) split_q <= refusal == Split;
      waiting_q <= refusal == Split || (waiting_q && !call_back);

      if (abort_i) left_q <= '0;
      else if (accepted) left_q <= push_o ? left_q - 16'(bytes_o) : count_i;
    end
  end

  always_ff @(posedge clk_i) begin
    write_q  <= hwrite_i;
    master_q <= hmaster_i;
    if (refusal == Split) split_master_q <= master_q;
  end

endmodule
