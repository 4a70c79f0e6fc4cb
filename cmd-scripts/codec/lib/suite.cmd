-- What every script of the conformance suite includes. See docs/reference/conformance.md.
INCLUDE device.cmd
INCLUDE wires.cmd
INCLUDE link.cmd
INCLUDE traffic.cmd
INCLUDE faults.cmd
INCLUDE timers.cmd
INCLUDE editions.cmd
INCLUDE released.cmd

IF WIRES_ONLY
  CALL meet_device
END
