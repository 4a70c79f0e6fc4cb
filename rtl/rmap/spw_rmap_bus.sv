// Turns a run of bytes into Wishbone classic cycles, one for each word that the run touches.
//
// For each word it reads (if read_i), trades the word's bytes one at a time, and writes (if
// write_i). With both, that is a read-modify-write, and wb_cyc_o stays high for the whole run.
// The byte enables cover exactly the bytes of the run.
//
// While run_i is low it is idle and follows address_i and length_i. Lower run_i only while
// wb_stb_o is low; bytes gathered for an unfinished word are then dropped.
module spw_rmap_bus #(
  parameter bit [31:0] DataWidth = 32,
  parameter bit        BigEndian = 1'b1
) (
  input  logic                   clk_i,

  input  logic                   run_i,
  input  logic                   read_i,
  input  logic                   write_i,
  input  logic                   increment_i,
  input  logic [39:0]            address_i,
  input  logic [23:0]            length_i,
  output logic                   done_o,
  output logic                   failed_o,

  // While ready_o is high, step_i takes byte_o and puts byte_i in its place.
  output logic                   ready_o,
  input  logic                   step_i,
  input  logic [7:0]             byte_i,
  output logic [7:0]             byte_o,

  output logic                   wb_cyc_o,
  output logic                   wb_stb_o,
  output logic                   wb_we_o,
  output logic [39:0]            wb_adr_o,
  output logic [DataWidth/8-1:0] wb_sel_o,
  output logic [DataWidth-1:0]   wb_dat_o,
  input  logic [DataWidth-1:0]   wb_dat_i,
  input  logic                   wb_ack_i,
  input  logic                   wb_err_i
);

  localparam bit [31:0]  Lanes    = DataWidth / 8;
  localparam logic [1:0] LastLane = 2'(Lanes - 1);

  typedef enum logic [2:0] {Idle, Read, Trade, Write, Done, Failed} state_e;

  state_e      state_q;
  logic [39:0] address_q;  // of the run's first byte in this word
  logic [23:0] left_q;     // bytes not yet traded
  logic [2:0]  traded_q;   // bytes traded in this word

  // Lanes count in address order here; gen_lane maps them to the bus.
  logic [2:0] first_lane, lane;
  assign first_lane = {1'b0, address_q[1:0] & LastLane};
  assign lane       = first_lane + traded_q;

  logic word_traded, next_word, finished;
  assign word_traded = step_i && (lane == {1'b0, LastLane} || left_q == 24'd1);
  assign next_word   = write_i ? state_q == Write && wb_ack_i : word_traded;
  assign finished    = left_q == {23'd0, step_i};

  always_ff @(posedge clk_i) begin
    if (!run_i) begin
      state_q   <= Idle;
      address_q <= address_i;
      left_q    <= length_i;
      traded_q  <= 3'd0;
    end else begin
      if (step_i) begin
        left_q   <= left_q - 24'd1;
        traded_q <= traded_q + 3'd1;
      end
      if (next_word) begin
        traded_q <= 3'd0;
        if (increment_i) address_q <= {address_q[39:2], address_q[1:0] | LastLane} + 40'd1;
      end

      if (wb_stb_o && wb_err_i) state_q <= Failed;
      else if (state_q == Idle || next_word) state_q <= finished ? Done : read_i ? Read : Trade;
      else if (state_q == Read && wb_ack_i) state_q <= Trade;
      else if (word_traded) state_q <= Write;
    end
  end

  // One past the run's last lane in this word, or anything larger. Trading leaves it unchanged.
  logic [3:0] end_lane;
  assign end_lane = {1'b0, lane} + {1'b0, left_q[23:2] != 22'd0, left_q[1:0]};

  logic [DataWidth-1:0] word_q;
  assign byte_o = 8'(word_q >> {lane[1:0], 3'b000});

  for (genvar i = 0; i < Lanes; i++) begin : gen_lane
    localparam bit [31:0] BusLane = BigEndian ? Lanes - 1 - i : i;

    always_ff @(posedge clk_i) begin
      if (state_q == Read) word_q[8*i+:8] <= wb_dat_i[8*BusLane+:8];
      else if (step_i && lane == 3'(i)) word_q[8*i+:8] <= byte_i;
    end

    assign wb_dat_o[8*BusLane+:8] = word_q[8*i+:8];
    assign wb_sel_o[BusLane]      = first_lane <= 3'(i) && end_lane > 4'(i);
  end

  // run_i is in these terms so that the bus is released as soon as the target is reset.
  assign wb_stb_o = run_i && (state_q == Read || state_q == Write);
  assign wb_cyc_o = wb_stb_o || (run_i && read_i && write_i && ready_o);
  assign wb_we_o  = state_q == Write;
  assign wb_adr_o = {address_q[39:2], address_q[1:0] & ~LastLane};

  assign ready_o  = state_q == Trade;
  assign done_o   = state_q == Done;
  assign failed_o = state_q == Failed;

endmodule
