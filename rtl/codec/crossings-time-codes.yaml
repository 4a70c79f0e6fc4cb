# For a device that uses the time-codes that its codec receives.
- signal: [u_rx_time.*even_q*, u_rx_time.*odd_q*]
  into: u_rx_time.*sys_code_o*
  reason: >
    turn_q announces each code, and the other register takes the next one. Only the receiver's reset moves turn_q without a code.
    That comes only outside Run, and no code is taken then.
