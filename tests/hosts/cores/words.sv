// AXI4-Stream with a beat for each character. It is ready only once it has seen `tvalid`.
module words (
  input  logic       aclk, aresetn, link_start, din, sin,
  output logic       dout, sout,
  input  logic       s_axis_tvalid, s_axis_tuser, m_axis_tready,
  output logic       s_axis_tready, m_axis_tvalid, m_axis_tuser,
  input  logic [7:0] s_axis_tdata,
  output logic [7:0] m_axis_tdata,
  input  logic       fault  // withdraws a beat that waits
);
  logic full, empty, seen, is_hidden;
  link u_link (
    .*, .clk(aclk), .rst_n(aresetn), .start(link_start), .running(),
    .write(s_axis_tvalid && s_axis_tready), .to_send({s_axis_tuser, s_axis_tdata}),
    .read(m_axis_tvalid && m_axis_tready), .received({m_axis_tuser, m_axis_tdata})
  );

  always_ff @(posedge aclk) {seen, is_hidden} <= {s_axis_tvalid, fault && m_axis_tvalid};
  assign s_axis_tready = seen && !full;
  assign m_axis_tvalid = !empty && !is_hidden;
endmodule
