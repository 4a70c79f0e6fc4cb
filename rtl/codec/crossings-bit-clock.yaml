# For a device whose codec has a bit clock other than its system clock.
- signal: u_fsm.*reached_q*
  into: [u_control_sync.*first_q, u_running_sync.first_q]
  kind: bus
  reason: >
    The bits for Started and Run rise one at a time, and fall together on an error. For the one cycle in which only one has
    fallen, the transmitter either stops already or sends no N-Char and no time-code.
- signal: u_tx_time.*code_o*
  reason: >
    The code is at rest from a change of request_o until the transmitter has answered it. Only the end of Run breaks that handshake,
    and the state machine then takes far longer to reach Run again than the transmitter takes to stop.
