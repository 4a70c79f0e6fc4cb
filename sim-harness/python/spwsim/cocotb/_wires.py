"""The four signals of a link, and the simulator's time."""

from typing import Any

import cocotb.simtime

from .._errors import Error


class SpaceWireBus:
    """The device's four signals, each of one bit: its inputs, and then its outputs."""

    def __init__(self, din: Any, sin: Any, dout: Any, sout: Any) -> None:
        self.din, self.sin, self.dout, self.sout = din, sin, dout, sout
        for signal in (din, sin, dout, sout):
            if len(str(signal.value)) != 1:
                raise Error(f"{signal._path} is not a signal of one bit")

    @classmethod
    def from_prefix(cls, entity: Any, prefix: str = "") -> "SpaceWireBus":
        """Finds `PREFIX_din`, `_sin`, `_dout` and `_sout`; or `_di`…, `_d_i`… or `_d_in`…."""
        start = prefix and prefix.removesuffix("_") + "_"
        for ends in ("in out", "i o", "_i _o", "_in _out"):
            for case in (str.lower, str.upper):
                names = [start + case(wire + end) for end in ends.split() for wire in "ds"]
                if all(hasattr(entity, name) for name in names):
                    return cls(*(getattr(entity, name) for name in names))
        raise Error(f"{entity._path} has no {start}din, {start}sin, {start}dout and {start}sout")


_LEVELS = {"0": 0, "L": 0, "1": 1, "H": 1}


def level(signal: Any) -> int | None:
    return _LEVELS.get(str(signal.value))


def levels(data: Any, strobe: Any) -> int | None:
    """D in bit 1 and S in bit 0, unless either is unknown."""
    high, low = level(data), level(strobe)
    return None if high is None or low is None else high << 1 | low


class Time:
    """Between the simulator's steps and picoseconds."""

    def __init__(self) -> None:
        exponent = cocotb.simtime.time_precision + 12
        if exponent > 3:
            raise Error("the simulator's precision must be 1 ns or finer; give it a timescale")
        #: The length of a step, or 1 if it is shorter than a picosecond.
        self.step: int = 10 ** max(exponent, 0)
        self._steps: int = 10 ** max(-exponent, 0)

    def now(self) -> int:
        return int(cocotb.simtime.get_sim_time("step")) * self.step // self._steps

    def steps(self, picoseconds: int) -> int:
        """At least one."""
        return max(-(-picoseconds * self._steps // self.step), 1)
