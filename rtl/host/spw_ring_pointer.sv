// What software sees of one DMA channel: its place in the ring, and whether it is active.
module spw_ring_pointer #(
  parameter int unsigned RingLog2 = 10
) (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        load_i,
  input  logic [31:3] pointer_i,
  input  logic        start_i,
  input  logic        stop_i,
  input  logic        idle_i,       // the channel is between descriptors
  input  logic        disabled_i,   // it has read one without EN
  input  logic        completed_i,
  input  logic        wrap_i,
  output logic [31:3] pointer_o,
  output logic        active_o
);

  // A start that comes while a descriptor is being read may mean that EN was set just too late.
  logic restarted_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      pointer_o   <= '0;
      active_o    <= 1'b0;
      restarted_q <= 1'b0;
    end else begin
      if (load_i) pointer_o <= pointer_i;
      else if (completed_i) pointer_o[RingLog2+2:3] <= wrap_i ? '0 : pointer_o[RingLog2+2:3] + 1'b1;

      restarted_q <= !idle_i && (restarted_q || start_i);
      if (stop_i) active_o <= 1'b0;
      else if (start_i) active_o <= 1'b1;
      else if (disabled_i && !restarted_q) active_o <= 1'b0;
    end
  end

endmodule
