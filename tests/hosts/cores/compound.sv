// Every kind of port that is not a plain vector.
package compound_pkg;
  localparam int Bits = 8;
  typedef enum logic {Idle, Start} command_e;
  typedef struct packed {logic flag; logic [Bits-1:0] data;} character_t;
  typedef struct packed {command_e link_start; logic fault;} control_t;
  typedef logic pair_t[2];
  typedef struct {logic running; character_t last;} status_t;
endpackage

interface stream_if #(parameter int Width = 4) (input logic clk);
  typedef logic [Width-1:0] data_t;
  logic valid, ready;  // the handshake
  data_t data;
  function automatic logic moves(); return valid && ready; endfunction
  modport source(output valid, data, input ready), sink(input clk, valid, data, output ready);
endinterface

interface receive_if;
  logic read, empty;
  compound_pkg::character_t character;
endinterface

module compound import compound_pkg::*; #(parameter int Links = 1, localparam int Last = Links - 1) (
  input  logic     rst_n,
  input  control_t control,
  output status_t  status,
  input  pair_t    wires_in,          // data, then strobe
  output logic     dout[Last:0], sout[Links],
  output character_t spare[1:2],
  stream_if.source taps[2],
  stream_if.sink   tx,
  receive_if       rx
);
  logic full;
  assign tx.ready = !full;
  assign status.last = rx.character;
  assign spare = '{'{1'b0, 8'h01}, '{1'b1, 8'h02}};
  for (genvar i = 0; i < 2; i++) assign {taps[i].valid, taps[i].data} = {1'b1, 4'(i + 3)};
  link u_link (
    .clk(tx.clk), .rst_n, .start(control.link_start == Start), .running(status.running),
    .din(wires_in[0]), .sin(wires_in[1]), .dout(dout[0]), .sout(sout[0]),
    .write(tx.valid), .to_send(tx.data ^ 9'(control.fault)), .full,
    .read(rx.read), .empty(rx.empty), .received(rx.character)
  );
endmodule
