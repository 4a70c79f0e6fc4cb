"""Verify SpaceWire hardware with free tools.

with spwsim.open("device.yaml") as bench:
    bench.connect()
    bench.partner.send(b"\\x01\\x02")
    assert bench.device.receive() == b"\\x01\\x02"
"""

from . import _native
from ._bench import Bench, open
from ._buses import Bus, Pins
from ._decode import Event, decode
from ._ends import End, Partner
from ._errors import Error, Failure, Skipped
from ._packet import Packet
from ._results import Case, Fault, Measurement, Results, read_results, regress
from ._rmap import Rmap

__version__ = _native.VERSION
__all__ = [
    "Bench",
    "Bus",
    "Case",
    "End",
    "Error",
    "Event",
    "Failure",
    "Fault",
    "Measurement",
    "Packet",
    "Partner",
    "Pins",
    "Results",
    "Rmap",
    "Skipped",
    "decode",
    "open",
    "read_results",
    "regress",
]
