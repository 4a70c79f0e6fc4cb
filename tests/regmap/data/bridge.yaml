name: bridge
kind: custom
top: bridge
links: 0
sources: [bridge.sv]
clocks: {SYSCLK: 100 MHz}
inputs: {clk: SYSCLK, fault: 0}
buses:
  apb: {type: apb, prefix: s_}
  apb_memory: {type: apb-memory, prefix: m_}
  ahb: {type: ahb, prefix: s_}
  ahb_memory: {type: ahb-memory, prefix: m_}
