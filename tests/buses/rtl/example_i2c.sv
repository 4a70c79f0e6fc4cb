// I2C devices, which act only on the edges that they sample.

// Stores the bytes of a write, and gives them back to a read. It answers to address 50, and to the
// ten-bit address 2A5. Fault 1: no acknowledge of data. 2: stretches the clock by 300 cycles.
// 3: holds SCL low. 4: holds SDA low. 5: stretches the clock by 70 cycles. 6: pulls SDA low through
// the data of a write. 7: acknowledges its own data. 14: keeps SDA low after its acknowledge.
module example_i2c_slave (
    input logic       clk_i,
    input logic       rst_ni,
    input logic [7:0] fault_i,
    inout wire        scl,
    inout wire        sda
);
  typedef enum logic [2:0] {Idle, Address, LowAddress, Writing, Reading} state_e;
  state_e state_q;
  logic [7:0] memory_q[8];
  logic [7:0] shift_q;
  logic [3:0] bit_q;
  logic [2:0] index_q;
  logic [8:0] stretch_q;
  logic scl_q, sda_q, pull_q, refused_q;

  assign scl = stretch_q != 0 || fault_i == 3 ? 1'b0 : 1'bz;
  assign sda = pull_q || fault_i == 4 ? 1'b0 : 1'bz;

  always_ff @(posedge clk_i) begin
    {scl_q, sda_q} <= {scl, sda};
    if (stretch_q != 0) stretch_q <= stretch_q - 1;
    if (scl && scl_q && sda != sda_q) begin
      state_q <= sda ? Idle : Address;
      {bit_q, index_q, pull_q} <= 0;
    end else if (scl && !scl_q) begin
      {shift_q, refused_q} <= {shift_q[6:0], sda, sda};
      bit_q <= bit_q + 1;
    end else if (!scl && scl_q && state_q != Idle) begin
      pull_q <= state_q == Reading ? !memory_q[index_q][3'(7-bit_q)] : state_q == Writing && fault_i == 6;
      if (bit_q == 8) begin
        pull_q <= (state_q != Reading || fault_i == 7) && !(state_q == Writing && fault_i == 1);
        case (state_q)
          Address:
          if (shift_q[7:1] != 7'h50 && shift_q[7:1] != 7'h7A) {state_q, pull_q} <= {Idle, 1'b0};
          else state_q <= shift_q[0] ? Reading : shift_q[6] ? LowAddress : Writing;
          LowAddress: {state_q, pull_q} <= shift_q == 8'hA5 ? {Writing, 1'b1} : {Idle, 1'b0};
          default: begin
            if (state_q == Writing) memory_q[index_q] <= shift_q;
            index_q <= index_q + 1;
          end
        endcase
      end else if (bit_q == 9) begin
        bit_q <= 0;
        stretch_q <= fault_i == 2 ? 300 : fault_i == 5 ? 70 : 0;
        pull_q <= state_q == Reading && !refused_q && !memory_q[index_q][7] || fault_i == 14;
        if (refused_q) state_q <= Idle;
      end
    end
    if (!rst_ni) {state_q, pull_q, stretch_q} <= 0;
  end
endmodule

// A master that plays a tune when `play_i` rises: `bits_i` from its top bit, with a START or a STOP
// in place of each bit that `marks_i` marks. A marked 0 is a START. `heard_o` keeps what SDA carried.
module example_i2c_player (
    input  logic        clk_i,
    input  logic        play_i,
    input  logic [ 6:0] length_i,
    input  logic [63:0] bits_i,
    input  logic [63:0] marks_i,
    output logic [63:0] heard_o,
    output logic        scl_o,
    output logic        sda_oe,
    input  logic        sda_i
);
  logic [6:0] left_q;
  logic [6:0] phase_q;
  logic level, mark;

  assign level = bits_i[6'(left_q-1)];
  assign mark = marks_i[6'(left_q-1)];

  always_ff @(posedge clk_i) begin
    if (!play_i) {left_q, phase_q, scl_o, sda_oe, heard_o} <= {length_i, 7'd0, 2'b10, 64'd0};
    else if (left_q != 0) begin
      phase_q <= phase_q + 1;
      case (phase_q)
        25: sda_oe <= mark ? level : !level;
        50: scl_o <= 1;
        75: if (mark) sda_oe <= !level; else heard_o <= {heard_o[62:0], sda_i};
        99: {left_q, phase_q, scl_o} <= {left_q - 7'd1, 7'd0, mark && level};
        default: ;
      endcase
    end
  end
endmodule
