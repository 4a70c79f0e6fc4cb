format: 1
kind: network
nodes:
  recovering: codec
  sampling: {device: codec-vhdl, configuration: 3}
cables:
  - {ends: [recovering, sampling], delay: 7 ns}
