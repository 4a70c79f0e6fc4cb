// Its data shows only until the read rises.
module early (
  input  logic       clk, rst_n, link_start, din, sin, tx_write, rx_read,
  input  logic [8:0] tx_data,
  output logic [8:0] rx_data,
  output logic       dout, sout, tx_full, rx_empty
);
  logic [8:0] received;
  link u_link (.*, .start(link_start), .write(tx_write), .read(rx_read), .to_send(tx_data), .running(), .full(tx_full), .empty(rx_empty));

  assign rx_data = rx_read ? '0 : received;
endmodule
