// Joins the bench's APB and AHB masters to its memories, and breaks one rule on request.
module bridge (
  input  logic        clk,
  input  logic [2:0]  fault,

  input  logic        s_psel, s_penable, s_pwrite,
  input  logic [15:0] s_paddr,
  input  logic [31:0] s_pwdata,
  input  logic [3:0]  s_pstrb,
  output logic [31:0] s_prdata,
  output logic        s_pready, s_pslverr,
  output logic        m_psel, m_penable, m_pwrite,
  output logic [15:0] m_paddr,
  output logic [31:0] m_pwdata,
  output logic [3:0]  m_pstrb,
  input  logic [31:0] m_prdata,
  input  logic        m_pready, m_pslverr,

  input  logic [1:0]  s_htrans,
  input  logic [15:0] s_haddr,
  input  logic        s_hwrite,
  input  logic [2:0]  s_hburst,
  input  logic [31:0] s_hwdata,
  output logic [31:0] s_hrdata,
  output logic        s_hreadyout,
  output logic [1:0]  s_hresp,
  output logic [1:0]  m_htrans,
  output logic [15:0] m_haddr,
  output logic        m_hwrite,
  output logic [2:0]  m_hburst, m_hsize,
  output logic [31:0] m_hwdata,
  input  logic [31:0] m_hrdata,
  input  logic        m_hready,
  input  logic [1:0]  m_hresp
);
  logic toggle = 1'b0;
  always_ff @(posedge clk) toggle <= !toggle;

  assign {m_psel, m_pwrite, m_pwdata, m_pstrb} = {s_psel, s_pwrite, s_pwdata, s_pstrb};
  assign {s_prdata, s_pready, s_pslverr} = {m_prdata, m_pready, m_pslverr};
  assign m_penable = fault == 1 || (s_penable && fault != 2);
  assign m_paddr = s_paddr ^ (fault == 3 && toggle ? 16'd4 : 16'd0);

  assign {m_hwrite, m_hburst, m_hwdata, s_hrdata} = {s_hwrite, s_hburst, s_hwdata, m_hrdata};
  assign m_htrans = s_htrans | {1'b0, fault == 4 && s_htrans[1]};
  assign s_hreadyout = m_hready || fault == 5;
  // An error becomes a RETRY.
  assign s_hresp = fault == 6 ? m_hresp << 1 : m_hresp;
  // Words become their second byte.
  assign m_hsize = fault == 7 ? 3'd0 : 3'd2;
  assign m_haddr = s_haddr + 16'(fault == 7);
endmodule
