"""spwsim's link partner and wire monitor, for a cocotb 2 bench. See docs/reference/cocotb.md."""

from ._monitor import SpaceWireMonitor
from ._partner import SpaceWirePartner
from ._wires import SpaceWireBus

__all__ = ["SpaceWireBus", "SpaceWireMonitor", "SpaceWirePartner"]
