// Hands outputs to the inputs that wait for them. A request gets all its outputs at once or none,
// so multicasts cannot deadlock one another.
//
// The inputs stand in a line. An input goes to the back when its request arrives (arrival order)
// or when it is granted (round-robin). A scan visits each waiting input once, one a cycle, in the
// order of the line and high priority first. The first request of each priority that cannot be
// granted closes its outputs for the rest of the scan, so later unicasts cannot starve a multicast.
module spw_router_arbiter #(
    parameter bit [31:0] Ports      = 13,
    parameter bit        RoundRobin = 1'b0,
    // A request that has waited through 9 to 16 grants with priority gets priority itself.
    parameter bit        Fair       = 1'b0
) (
    input logic clk_i,
    input logic rst_i,

    // The inputs whose packets have just been looked up, and those of them that need not wait.
    input logic [Ports-1:0] arrival_i,
    input logic [Ports-1:0] served_i,
    input logic [Ports-1:0] request_i,
    input logic [Ports-1:0] group_i,
    input logic [Ports-1:0] priority_i,
    input logic [Ports-1:0] busy_i,
    input logic [Ports-1:0] connected_i,

    // The input being visited, and the outputs that it asks for.
    output logic [$clog2(Ports)-1:0] visited_o,
    input  logic [        Ports-1:0] visited_mask_i,

    // The input granted and the outputs that it gets; both 0 when there is no grant.
    output logic [Ports-1:0] grant_o,
    output logic [Ports-1:0] grant_mask_o
);
  localparam bit [31:0] IndexWidth = $clog2(Ports);

  logic [Ports-1:0] seen_q;  // inputs visited in this scan
  // Outputs not on offer in this scan. One that comes free meanwhile stays closed, since it would
  // otherwise go to whichever request the scan had reached.
  logic [Ports-1:0] closed_q;
  logic [1:0] reserved_q;  // by priority: a request has closed its outputs in this scan
  logic visiting_q;

  logic [Ports-1:0] visited, unseen, candidates, closed, members, wanted, to_back, urgent;
  logic waiting, fits, granted;

  if (Fair) begin : g_ageing
    logic [2:0] overtakes_q;
    logic [Ports-1:0] old_q, promoted_q;
    logic overtake;

    assign overtake = granted && priority_i[visited_o];
    assign urgent = priority_i | promoted_q;

    always_ff @(posedge clk_i) begin
      overtakes_q <= rst_i ? '0 : overtakes_q + 3'(overtake);
      old_q       <= request_i & old_q;
      promoted_q  <= request_i & promoted_q;
      if (overtake && overtakes_q == '1) begin
        old_q      <= request_i;
        promoted_q <= request_i & old_q;
      end
    end
  end else begin : g_strict
    assign urgent = priority_i;
  end

  // `visited_o` has no reset, and a shift by it would spread its X in a four-valued simulator.
  assign visited = visiting_q ? Ports'(1) << visited_o : '0;
  assign unseen = request_i & ~seen_q & ~visited;
  assign candidates = |(unseen & urgent) ? unseen & urgent : unseen;

  // A request can time out between being picked and being visited.
  assign waiting = visiting_q && request_i[visited_o];
  assign closed = closed_q | busy_i;
  assign members = visited_mask_i & connected_i & ~closed;
  assign wanted = group_i[visited_o] ? members & -members : visited_mask_i;
  assign fits = |wanted && !(|(wanted & closed));
  assign granted = waiting && fits;
  assign grant_o = granted ? visited : '0;
  assign grant_mask_o = granted ? wanted : '0;
  assign to_back = RoundRobin ? grant_o | served_i : arrival_i;

  // Row i holds the lower inputs that stand ahead of input i; it stands ahead of the rest of them.
  wire [Ports-1:0] ahead[Ports];
  assign ahead[0] = '0;

  for (genvar port = 1; port < Ports; port++) begin : g_line
    logic [port-1:0] ahead_q;

    // Inputs that go to the back together keep port order. In order of arrival there is no need of
    // a reset: no input is compared with another before both have joined the line.
    always_ff @(posedge clk_i) begin
      if (to_back[port] || (RoundRobin && rst_i)) ahead_q <= '1;
      else ahead_q <= ahead_q & ~to_back[port-1:0];
    end

    assign ahead[port] = Ports'(ahead_q);
  end

  // The highest input that has no lower one ahead of it has no higher one ahead of it either.
  function automatic logic [IndexWidth-1:0] first_in_line(input logic [Ports-1:0] among);
    first_in_line = '0;
    for (int port = 1; port < Ports; port++) begin
      if (among[port] && !(|(among & ahead[port]))) first_in_line = IndexWidth'(port);
    end
  endfunction

  always_ff @(posedge clk_i) begin
    visiting_q <= |unseen;
    if (|unseen) visited_o <= first_in_line(candidates);

    if (visiting_q) begin
      seen_q[visited_o] <= 1'b1;
      closed_q <= closed;
      if (!granted && !reserved_q[urgent[visited_o]]) begin
        closed_q <= closed | visited_mask_i;
        reserved_q[urgent[visited_o]] <= 1'b1;
      end
    end else begin
      seen_q <= '0;
      closed_q <= '0;
      reserved_q <= '0;
      // The scan that has just ended leaves requests waiting, so the next one starts afresh.
      if (|seen_q) visiting_q <= 1'b0;
    end

    if (rst_i) visiting_q <= 1'b0;
  end
endmodule
