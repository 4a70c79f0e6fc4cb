# Why the receiver's unusual crossings are sound, for every device that holds a codec: see docs/reference/crossings.md.
# The patterns also match the names in the hardened codec.
- signal: u_fsm.*rx_rst_nq*
  kind: reset
  reason: >
    The recovered clock may be stopped, so this reset cannot be synchronised to it. At the first edge after a release only the
    samples of the line, the synchronisers and the two edge flags can change, and nothing is decoded before a whole NULL.
- signal: "*"
  into: [u_disconnect.*high_q*, u_disconnect.*low_q*]
  kind: [reset, logic]
  reason: >
    Each level of the recovered clock clears one of the disconnect timer's shift registers. They fill with ones from one end, so a
    release at a clock edge costs one tick at most. Data and strobe never change together, so their xor does not glitch.
