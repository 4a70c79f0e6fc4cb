// AXI4-Stream whose `tlast` is on a packet's last byte, with `tuser` there for an EEP.
module packets (
  input  logic       aclk, aresetn, link_start, din, sin,
  output logic       dout, sout,
  input  logic       s_axis_tvalid, s_axis_tlast, s_axis_tuser, m_axis_tready,
  output logic       s_axis_tready, m_axis_tvalid, m_axis_tlast, m_axis_tuser,
  input  logic [7:0] s_axis_tdata,
  output logic [7:0] m_axis_tdata,
  input  logic       fault  // passes an EEP on as an EOP
);
  logic full, empty, owes_marker, is_eep, is_holding, read;
  logic [8:0] received;
  link u_link (
    .*, .clk(aclk), .rst_n(aresetn), .start(link_start), .running(),
    .write(!full && (owes_marker || s_axis_tvalid)), .to_send(owes_marker ? {8'h80, is_eep} : {1'b0, s_axis_tdata})
  );

  assign s_axis_tready = !full && !owes_marker;
  // A byte is held until the next character shows whether it is the last.
  assign m_axis_tvalid = is_holding && !empty;
  assign m_axis_tlast = received[8];
  assign m_axis_tuser = received[8] && received[0] && !fault;
  assign read = !empty && (!is_holding || m_axis_tready);

  always_ff @(posedge aclk) begin
    if (!full) {owes_marker, is_eep} <= {s_axis_tvalid && s_axis_tready && s_axis_tlast, s_axis_tuser};
    if (read) {is_holding, m_axis_tdata} <= {!received[8], received[7:0]};
    if (!aresetn) {owes_marker, is_holding} <= '0;
  end
endmodule
