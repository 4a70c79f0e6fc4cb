// Its flags lag by a cycle, and its data comes three cycles after a read. With `fault`, four.
module late (
  input  logic       clk, rst_n, link_start, din, sin, tx_write, rx_read, fault,
  input  logic [8:0] tx_data,
  output logic [8:0] rx_data,
  output logic       dout, sout, tx_full, rx_empty
);
  logic full, empty;
  logic [8:0] received, stage[4];
  link u_link (.*, .start(link_start), .write(tx_write), .read(rx_read), .to_send(tx_data), .running());

  always_ff @(posedge clk) begin
    {tx_full, rx_empty} <= {full, empty};
    if (rx_read) stage[0] <= received;
    for (int i = 1; i < 4; i++) stage[i] <= stage[i-1];
  end
  assign rx_data = fault ? stage[3] : stage[2];
endmodule
