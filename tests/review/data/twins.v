// Small designs that each have one fault in a crossing, which Mended takes out.
`define PORTS #(parameter Mended = 0) (input a, input b, input rst_n, input [7:0] in_a, input [7:0] in_b, output reg [7:0] out)
`define ON_A always @(posedge a or negedge rst_n)
`define ON_B always @(posedge b or negedge rst_n)

module sync2 #(parameter W = 1) (input clk, input [W-1:0] d, output reg [W-1:0] q);
  reg [W-1:0] first;
  always @(posedge clk) {q, first} <= {first, d};
endmodule

module direct `PORTS;
  reg flag;
  wire seen;
  `ON_A if (!rst_n) flag <= 0; else flag <= in_a[0];
  sync2 sync (b, flag, seen);
  `ON_B if (!rst_n) out <= 0; else if (Mended ? seen : flag) out <= out + 1;
endmodule

module one_stage `PORTS;
  reg flag, first, second;
  `ON_A if (!rst_n) flag <= 0; else flag <= in_a[0];
  always @(posedge b) if (!rst_n) {second, first} <= 0; else {second, first} <= {first, flag};
  always @(posedge b) out <= {7'b0, (Mended ? second : first) & in_b[0]};
endmodule

module first_stage_tapped `PORTS;
  reg flag;
  reg [2:0] chain;
  `ON_A if (!rst_n) flag <= 0; else flag <= in_a[0];
  `ON_B if (!rst_n) chain <= 0; else chain <= {chain[1:0], flag};
  always @(posedge b) out <= {7'b0, Mended ? chain[2] ^ chain[1] : chain[1] ^ chain[0]};
endmodule

module logic_in_front `PORTS;
  reg x, y, both;
  wire seen;
  `ON_A if (!rst_n) {x, y, both} <= 0; else {x, y, both} <= {in_a[1:0], x & y};
  sync2 sync (b, Mended ? both : x & y, seen);
  always @* out = {7'b0, seen};
endmodule

module voted `PORTS;
  reg x, y, z;
  wire seen;
  `ON_A if (!rst_n) {x, y, z} <= 0; else {x, y, z} <= Mended ? {3{in_a[0]}} : in_a[2:0];
  sync2 sync (b, x & y | x & z | y & z, seen);
  always @* out = {7'b0, seen};
endmodule

module local_logic_in_front `PORTS;
  reg flag, enable;
  wire seen;
  `ON_A if (!rst_n) flag <= 0; else flag <= in_a[0];
  `ON_B if (!rst_n) enable <= 0; else enable <= in_b[0];
  sync2 sync (b, Mended ? flag : flag & enable, seen);
  always @* out = {7'b0, seen & enable};
endmodule

module binary_count `PORTS;
  reg [7:0] count, sent;
  wire [7:0] next = count + 1, seen;
  `ON_A if (!rst_n) {count, sent} <= 0; else if (in_a[0]) {count, sent} <= {next, Mended ? next ^ (next >> 1) : next};
  genvar i;
  for (i = 0; i < 8; i = i + 1) begin : each
    sync2 sync (b, sent[i], seen[i]);
  end
  always @* out = seen;
endmodule

module gray_in_logic `PORTS;
  reg [7:0] count, gray;
  wire [7:0] seen;
  always @(posedge a) count <= rst_n ? count + in_a[0] : 0;
  always @(posedge a) gray <= count ^ (count >> 1);
  sync2 #(8) sync (b, Mended ? gray : count ^ (count >> 1), seen);
  always @* out = seen;
endmodule

module gray_that_skips `PORTS;
  reg [7:0] count, gray;
  wire [7:0] seen;
  `ON_A if (!rst_n) {count, gray} <= 0; else {count, gray} <= {count + (Mended ? in_a[0] : in_a[1:0]), count ^ (count >> 1)};
  sync2 #(8) sync (b, gray, seen);
  always @* out = seen;
endmodule

module gray_from_a_table `PORTS;
  reg [1:0] count, gray, codes[0:3];
  wire [1:0] seen;
  initial begin codes[0] = 0; codes[1] = 1; codes[2] = Mended ? 3 : 2; codes[3] = Mended ? 2 : 3; end
  `ON_A if (!rst_n) {count, gray} <= 0; else {count, gray} <= {count + in_a[0], codes[count]};
  sync2 #(2) sync (b, gray, seen);
  always @* out = {6'b0, seen};
endmodule

module gray_that_wraps `PORTS;
  reg [2:0] count, gray;
  reg wraps;
  wire [2:0] seen;
  `ON_A if (!rst_n) {count, gray, wraps} <= 0; else begin
    wraps <= count == 4;
    count <= (Mended ? in_a[0] : wraps) ? 0 : count + 1;
    gray <= count ^ (count >> 1);
  end
  sync2 #(3) sync (b, gray, seen);
  always @* out = {5'b0, seen};
endmodule

module bus_of_lone_bits `PORTS;
  reg [1:0] count;
  reg low, high;
  wire [1:0] seen;
  `ON_A if (!rst_n) count <= 0; else count <= Mended ? {count[0], !count[1]} : count + 1;
  always @(posedge a) {high, low} <= count;
  sync2 #(2) sync (b, {high, low}, seen);
  always @* out = {6'b0, seen};
endmodule

module data_not_held `PORTS;
  reg [7:0] data;
  reg request, taken;
  wire requested, acknowledged;
  wire starts = in_a[0] && request == acknowledged;
  `ON_A if (!rst_n) request <= 0; else if (starts) request <= !request;
  always @(posedge a) if (Mended ? starts : in_a[0]) data <= in_a;
  sync2 forth (b, request, requested);
  sync2 back (a, taken, acknowledged);
  `ON_B if (!rst_n) taken <= 0; else taken <= requested;
  always @(posedge b) if (taken != requested) out <= data;
endmodule

module four_phase `PORTS;
  reg [63:0] data, taken;
  reg [3:0] state, requests;
  reg [1:0] acknowledges;
  reg request;
  `ON_A if (!rst_n) {state, request, acknowledges} <= 7'b0001_0_00; else begin
    acknowledges <= {acknowledges[0], requests[3]};
    case (state)
      4'b0001: if (in_a[0]) state <= 4'b0010;
      4'b0010: {state, request} <= 5'b0100_1;
      4'b0100: if (acknowledges[1]) {state, request} <= 5'b1000_0;
      default: if (!acknowledges[1]) state <= 4'b0001;
    endcase
  end
  always @(posedge a) if (Mended ? state[0] : state[2]) data <= {data[55:0], in_a};
  `ON_B if (!rst_n) requests <= 0; else requests <= {requests[2:0], request};
  always @(posedge b) if (requests[2] && !requests[3]) taken <= data;
  always @* out = {7'b0, ^taken};
endmodule

module taken_on_a_level `PORTS;
  reg [7:0] data;
  reg toggle, earlier;
  wire seen;
  `ON_A if (!rst_n) {toggle, data} <= 0; else if (in_a[0]) {toggle, data} <= {!toggle, in_a};
  sync2 sync (b, toggle, seen);
  `ON_B if (!rst_n) earlier <= 0; else earlier <= seen;
  always @(posedge b) if (Mended ? seen != earlier : seen) out <= data;
endmodule

module unrelated_enable `PORTS;
  reg [7:0] data;
  reg loaded, toggle, earlier;
  wire [7:0] copy;
  wire seen;
  `ON_A if (!rst_n) {loaded, toggle, data} <= 0; else begin
    loaded <= in_a[0];
    if (Mended ? in_a[0] : in_a[1]) data <= in_a;
    if (loaded) toggle <= !toggle;
  end
  sync2 sync (b, toggle, seen);
  sync2 #(8) bits (b, data, copy);
  `ON_B if (!rst_n) earlier <= 0; else earlier <= seen;
  always @(posedge b) if (seen != earlier) out <= copy;
endmodule

module ram_unannounced `PORTS;
  reg [7:0] words[0:7];
  reg [2:0] written, gray, read;
  wire [2:0] seen;
  `ON_A if (!rst_n) {written, gray} <= 0; else {written, gray} <= {written + in_a[0], written ^ (written >> 1)};
  always @(posedge a) if (in_a[0]) words[written] <= in_a;
  sync2 #(3) sync (b, gray, seen);
  `ON_B if (!rst_n) read <= 0; else if (!Mended || seen != (read ^ (read >> 1))) read <= read + 1;
  always @(posedge b) out <= words[read];
endmodule

module registers_as_ram `PORTS;
  reg [7:0] even, odd;
  reg [1:0] written, read;
  wire [1:0] seen;
  `ON_A if (!rst_n) written <= 0; else if (in_a[0]) written <= {written[0], !written[1]};
  always @(posedge a) if (in_a[0] && ^written) odd <= in_a; else if (in_a[0]) even <= in_a;
  sync2 #(2) sync (b, written, seen);
  `ON_B if (!rst_n) read <= 0; else if (seen != read) read <= {read[0], !read[1]};
  always @(posedge b) out <= !Mended ? even + odd : ^read ? odd : even;
endmodule

module reset_from_afar `PORTS;
  reg clear;
  reg [1:0] held;
  `ON_A if (!rst_n) clear <= 1; else clear <= in_a[0];
  always @(posedge b or posedge clear) if (clear) held <= 3; else held <= {held[0], 1'b0};
  wire reset = Mended ? held[1] : clear;
  always @(posedge b or posedge reset) if (reset) out <= 0; else out <= out + 1;
endmodule

module divided `PORTS;
  reg half_a, half_b;
  reg [7:0] count;
  `ON_A if (!rst_n) half_a <= 0; else half_a <= !half_a;
  `ON_B if (!rst_n) half_b <= 0; else half_b <= !half_b;
  `ON_A if (!rst_n) count <= 0; else count <= count + 1;
  wire slow = Mended ? half_a : half_b;
  always @(posedge slow) out <= count;
endmodule

module gated `PORTS;
  reg enable, open;
  wire seen;
  `ON_A if (!rst_n) enable <= 0; else enable <= in_a[0];
  sync2 sync (b, enable, seen);
  always @(negedge b) open <= seen;
  wire clock = b & (Mended ? open : enable);
  always @(posedge clock) out <= out + in_b;
endmodule

module mixed_output `PORTS;
  reg busy_a, busy_b;
  wire seen;
  `ON_A if (!rst_n) busy_a <= 0; else busy_a <= in_a[0];
  `ON_B if (!rst_n) busy_b <= 0; else busy_b <= in_b[0];
  sync2 sync (b, busy_a, seen);
  always @* out = {7'b0, busy_b | (Mended ? seen : busy_a)};
endmodule

(* blackbox *)
module sealed (input a, input b, output y);
endmodule

module black_box `PORTS;
  wire y;
  if (Mended) assign y = in_b[0]; else begin : box
    sealed cell_ (a, b, y);
  end
  always @(posedge b) out <= {7'b0, y};
endmodule

module recovered #(parameter Mended = 0) (input din, input sin, input b, output reg [7:0] out);
  wire clock = din ^ sin;
  reg bit_;
  wire seen, line;
  always @(posedge clock) bit_ <= din;
  sync2 sync (b, bit_, seen);
  sync2 wire_ (b, sin, line);
  always @(posedge b) out <= {out[6:0], Mended ? seen ^ line : bit_ ^ sin};
endmodule

module twins #(parameter Mended = 0) (
    input a, input b, input rst_n, input din, input sin, input [7:0] in_a, input [7:0] in_b, output [24*8-1:0] out
);
`define TWIN(name, n) name #(Mended) name (a, b, rst_n, in_a, in_b, out[8*n+:8]);
  `TWIN(direct, 0)
  `TWIN(one_stage, 1)
  `TWIN(first_stage_tapped, 2)
  `TWIN(logic_in_front, 3)
  `TWIN(local_logic_in_front, 4)
  `TWIN(binary_count, 5)
  `TWIN(gray_in_logic, 6)
  `TWIN(gray_that_skips, 7)
  `TWIN(gray_that_wraps, 8)
  `TWIN(bus_of_lone_bits, 9)
  `TWIN(data_not_held, 10)
  `TWIN(taken_on_a_level, 11)
  `TWIN(unrelated_enable, 12)
  `TWIN(ram_unannounced, 13)
  `TWIN(registers_as_ram, 14)
  `TWIN(reset_from_afar, 15)
  `TWIN(divided, 16)
  `TWIN(gated, 17)
  `TWIN(mixed_output, 18)
  `TWIN(black_box, 19)
  `TWIN(gray_from_a_table, 21)
  `TWIN(four_phase, 22)
  `TWIN(voted, 23)
  recovered #(Mended) recovered (din, sin, b, out[8*20+:8]);
endmodule
