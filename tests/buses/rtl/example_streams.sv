// Devices that send back what they are sent. `fault_i` makes one break one rule.

// One register stage. Fault 1: never ready. 2: no start of packet. 3: no end of packet. 4: the wrong
// channel. 5: a start on every word. 6: an end on every word. 7: never valid. 9: the top bit of
// the channel. 10: another channel after the first word. 12: data changes while it waits.
module example_avalon_st #(
    parameter int Width = 32,
    parameter int EmptyWidth = 2,
    parameter int ChannelWidth = 3
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic [           7:0] fault_i,
    input  logic [     Width-1:0] in_data,
    input  logic [           2:0] in_channel,
    input  logic [EmptyWidth-1:0] in_empty,
    input  logic                  in_valid,
    input  logic                  in_startofpacket,
    input  logic                  in_endofpacket,
    input  logic                  in_error,
    output logic                  in_ready,
    output logic [     Width-1:0] out_data,
    output logic [ChannelWidth-1:0] out_channel,
    output logic [EmptyWidth-1:0] out_empty,
    output logic                  out_valid,
    output logic                  out_startofpacket,
    output logic                  out_endofpacket,
    output logic                  out_error,
    input  logic                  out_ready
);
  assign in_ready = (!out_valid || out_ready) && fault_i != 1;

  always_ff @(posedge clk_i) begin
    if (out_ready) out_valid <= 0;
    if (fault_i == 12) out_data <= ~out_data;
    if (in_valid && in_ready) begin
      {out_data, out_empty, out_error, out_valid} <= {in_data, in_empty, in_error, fault_i != 7};
      out_channel <= fault_i == 4 ? 7 : ChannelWidth'(in_channel);
      if (fault_i == 10 && !in_startofpacket) out_channel <= 1;
      if (fault_i == 9) out_channel[ChannelWidth-1] <= 1;
      out_startofpacket <= (in_startofpacket && fault_i != 2) || fault_i == 5;
      out_endofpacket <= (in_endofpacket && fault_i != 3) || fault_i == 6;
    end
    if (!rst_ni) out_valid <= 0;
  end
endmodule

// Echoes its line a cycle later. With 100 cycles a bit, fault 1 inverts the parity bit and 2 the
// stop bit of eight-bit frames. 3: a glitch between two samples. 4: silence. 5: a stuck low line.
// 6: half of the start bit is missing.
module example_uart (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic [7:0] fault_i,
    input  logic       rx,
    output logic       tx
);
  int unsigned cycle_q;
  logic flip;

  assign flip = (fault_i == 1 && cycle_q / 100 == 9) || (fault_i == 2 && cycle_q / 100 == 10) ||
      (fault_i == 3 && cycle_q == 210) || (fault_i == 6 && cycle_q >= 40 && cycle_q < 100);

  always_ff @(posedge clk_i) begin
    cycle_q <= cycle_q == 1099 || (cycle_q == 0 && rx) || !rst_ni ? 0 : cycle_q + 1;
    tx <= fault_i == 4 || (fault_i != 5 && (rx ^ flip));
  end
endmodule

// Echoes frames four cycles later. Fault 1: silence. 2: flips a bit.
module example_gmii (
    input  logic       clk_i,
    input  logic [7:0] fault_i,
    input  logic [7:0] rxd,
    input  logic       rx_dv,
    input  logic       rx_er,
    output logic [7:0] txd,
    output logic       tx_en,
    output logic       tx_er
);
  logic [3:0][9:0] line_q;

  always_ff @(posedge clk_i) line_q <= {line_q[2:0], rx_er, rx_dv && fault_i != 1, rxd ^ 8'(fault_i == 2)};
  assign {tx_er, tx_en, txd} = line_q[3];
endmodule

// Echoes each half cycle's nibble, which it takes on the edge that ends it, two cycles later.
// Fault 1: silence. 2: no clock. 4: a frame loses its last nibble. 8: noise on the data lines.
module example_rgmii (
    input  logic       clk_i,
    input  logic [7:0] fault_i,
    input  logic [3:0] rxd,
    input  logic       rx_ctl,
    output logic       txc,
    output logic [3:0] txd,
    output logic       tx_ctl
);
  logic [4:0] first_q, second_q, rising_q, falling_q;
  logic [9:0] both_q;

  always_ff @(negedge clk_i) first_q <= {rx_ctl, rxd};
  always_ff @(posedge clk_i) both_q <= {first_q, rx_ctl, rxd};
  always_ff @(negedge clk_i) {rising_q, second_q} <= both_q;
  always_ff @(posedge clk_i) falling_q <= {second_q[4] && (fault_i != 4 || first_q[4] && both_q[9]), second_q[3:0]};

  assign txc = clk_i && fault_i != 2;
  assign {tx_ctl, txd} = fault_i == 1 ? 0 : fault_i == 8 ? {4'b0, clk_i} : clk_i ? rising_q : falling_q;
endmodule
