// A node's broadcast codes (ECSS-E-ST-50-12C Rev.1 5.6.3 to 5.6.5): the time-code register, and
// distributed interrupts with their acknowledgements. It stands between a host and a bare codec.
//
// Requests and reports last one cycle. Bit n of a vector is interrupt n.
//
// Reset: rst_ni, which is the port reset. Requests that wait are also dropped outside Run.
module spw_node_broadcast (
    input  logic        clk_i,
    input  logic        rst_ni,
    // The codec
    input  logic        running_i,
    input  logic        rx_valid_i,
    input  logic [ 7:0] rx_code_i,
    input  logic        tx_ready_i,
    output logic        tx_valid_o,           // only while tx_ready_i is high
    output logic [ 7:0] tx_code_o,
    // Settings
    input  logic [31:0] acknowledged_i,       // the interrupts that use acknowledgements
    input  logic [23:0] interval_i,           // the least cycles between two of one interrupt
    input  logic [23:0] acknowledge_delay_i,  // the least from an interrupt to its acknowledgement
    // The host
    input  logic        tick_i,
    input  logic [ 5:0] time_i,
    output logic        tick_o,               // a valid time-code has come
    output logic [ 5:0] time_o,               // the time-code register
    input  logic [31:0] interrupt_i,
    input  logic [31:0] acknowledge_i,
    output logic [31:0] interrupt_o,
    output logic [31:0] acknowledge_o
);
  // The top two bits of a code. The other two values are reserved.
  typedef enum logic [1:0] {
    TimeCode      = 2'b00,
    InterruptCode = 2'b10
  } code_type_e;

  function automatic logic [4:0] lowest(input logic [31:0] bits);
    lowest = '0;
    for (int i = 31; i >= 0; i--) begin
      if (bits[i]) lowest = 5'(i);
    end
  endfunction

  // ---- Receiving ----

  logic got_time;
  logic [31:0] got_number, got_interrupt;

  assign got_time = rx_valid_i && rx_code_i[7:6] == TimeCode;
  assign got_number = rx_valid_i && rx_code_i[7:6] == InterruptCode ? 32'd1 << rx_code_i[4:0] : '0;
  assign got_interrupt = rx_code_i[5] ? '0 : got_number;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      tick_o        <= 1'b0;
      time_o        <= '0;
      interrupt_o   <= '0;
      acknowledge_o <= '0;
    end else begin
      tick_o        <= got_time && rx_code_i[5:0] == time_o + 1'b1;
      interrupt_o   <= got_interrupt;
      acknowledge_o <= rx_code_i[5] ? got_number & acknowledged_i : '0;
      if (got_time) time_o <= rx_code_i[5:0];
      else if (tick_i && running_i) time_o <= time_i;
    end
  end

  // ---- Sending: a time-code first, then acknowledgements, then interrupts ----

  logic time_waits_q, acknowledge_due, sending_number;
  logic [5:0] waiting_time_q;
  logic [31:0] interrupts_q, acknowledges_q, interrupts_held, acknowledges_held;
  logic [31:0] acknowledges_due, due, sent_interrupt, sent_acknowledge;
  logic [4:0] number;

  assign acknowledges_due = acknowledges_q & ~acknowledges_held;
  assign acknowledge_due = acknowledges_due != '0;
  assign due = acknowledge_due ? acknowledges_due : interrupts_q & ~interrupts_held;
  assign number = lowest(due);

  assign tx_valid_o = running_i && tx_ready_i && (time_waits_q || due != '0);
  assign tx_code_o = time_waits_q ? {TimeCode, waiting_time_q} : {InterruptCode, acknowledge_due, number};

  assign sending_number = tx_valid_o && !time_waits_q;
  assign sent_acknowledge = sending_number && acknowledge_due ? 32'd1 << number : '0;
  assign sent_interrupt = sending_number && !acknowledge_due ? 32'd1 << number : '0;

  always_ff @(posedge clk_i) begin
    if (tick_i) waiting_time_q <= time_i;
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      time_waits_q   <= 1'b0;
      interrupts_q   <= '0;
      acknowledges_q <= '0;
    end else if (!running_i) begin
      time_waits_q   <= 1'b0;
      interrupts_q   <= '0;
      acknowledges_q <= '0;
    end else begin
      time_waits_q   <= tick_i || (time_waits_q && !tx_ready_i);
      interrupts_q   <= interrupt_i | (interrupts_q & ~sent_interrupt);
      acknowledges_q <= (acknowledge_i & acknowledged_i) | (acknowledges_q & ~sent_acknowledge);
    end
  end

  spw_node_timers u_intervals (
      .clk_i,
      .rst_ni,
      .cycles_i (interval_i),
      .start_i  (sent_interrupt),
      .running_o(interrupts_held)
  );

  spw_node_timers u_acknowledge_delays (
      .clk_i,
      .rst_ni,
      .cycles_i (acknowledge_delay_i),
      .start_i  (got_interrupt),
      .running_o(acknowledges_held)
  );

`ifdef SPW_ASSERTIONS
  always @(posedge clk_i or negedge rst_ni) begin
    if (rst_ni) begin
      assert ((sent_interrupt & interrupts_held) == '0) else $error("an interrupt is sent too soon");
      assert ((sent_acknowledge & acknowledges_held) == '0) else $error("an acknowledgement is sent too soon");
      assert (!(tick_o && (interrupt_o | acknowledge_o) != '0)) else $error("one code is of two kinds");
    end
  end
`endif
endmodule
