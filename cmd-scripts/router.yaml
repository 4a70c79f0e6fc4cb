# The configurations of the router. Each entry overrides the keys of rtl/router/device.yaml.
# `links` lists the codec ports, and ROUTES has 64 bits for each port.
format: 1
configurations:
  - id: 1
  # The two clocks are unrelated, and the configuration port answers to another address and key.
  - id: 2
    parameters:
      {Width: 4, RoundRobin: 1'b1, Lookups: 3, LogicalAddress: 8'hC3, Key: 8'h5A}
    clocks: {SYSCLK: 33 MHz}
  - id: 3
    parameters: {Ports: 2, Width: 1, RoundRobin: 1'b1}
    links: 1
    signals: {ROUTES: 128}
  # Port 5 is a FIFO port on the host signals, so UUT_DATA_* and UUT_TICK_* drive it.
  - id: 4
    parameters: {Ports: 6, Width: 3, FifoPorts: 0x20, Lookups: 2}
    values: {FIFO_PORT: 5}
    signals:
      {ROUTES: 384, ROUTE_0: 64, ROUTE_1: 64, ROUTE_2: 64, ROUTE_3: 64, ROUTE_4: 64, ROUTE_5: 64}
    inputs:
      link_start_i: "{5{LINK_START}}"
      din_i: "{1'b0, DIN}"
      sin_i: "{1'b0, SIN}"
      fifo_connected_i: "{~LINK_DISABLE, 4'b0}"
      fifo_in_valid_i: "{TX_WRITE, 4'b0}"
      fifo_in_data_i: "{TX_DATA, 36'b0}"
      fifo_out_ready_i: "{RX_READ, 4'b0}"
      fifo_in_code_valid_i: "{TICK_IN, 4'b0}"
      fifo_in_code_i: "{TIME_IN, 32'b0}"
      fifo_out_code_ready_i: "{1'b1, 4'b0}"
    outputs:
      DOUT: dout_o[4:1]
      SOUT: sout_o[4:1]
      STAT_RUNNING: running_o[5]
      TX_FULL: ~fifo_in_ready_o[5]
      RX_EMPTY: ~fifo_out_valid_o[5]
      RX_DATA: fifo_out_data_o[53:45]
      TICK_OUT: fifo_out_code_valid_o[5]
      TIME_OUT: fifo_out_code_o[47:40]
      ROUTE_0: routes_o[0+:64]
      ROUTE_1: routes_o[64+:64]
      ROUTE_2: routes_o[128+:64]
      ROUTE_3: routes_o[192+:64]
      ROUTE_4: routes_o[256+:64]
      ROUTE_5: routes_o[320+:64]
  - id: 5
    parameters: {Ports: 13}
    links: 1-12
    signals: {ROUTES: 832}
  - id: 6
    parameters: {Ports: 13, Width: 1, RoundRobin: 1'b1}
    links: 1-12
    signals: {ROUTES: 832}
  - id: 7
    parameters: {Ports: 32}
    links: 1-31
    signals: {ROUTES: 2048}
  - id: 8
    parameters: {Ports: 32, Width: 4, RoundRobin: 1'b1}
    links: 1-31
    signals: {ROUTES: 2048}
  - id: 9
    edition: rev1
    parameters: {Rev1: 1'b1}
