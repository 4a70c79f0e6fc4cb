"""What the partner and the monitor share: following the wires, and failing with a timeline."""

from collections.abc import Callable, Sequence
from typing import Any

import cocotb
from cocotb.triggers import Event, First, ReadOnly, Timer

from .. import _native
from .._errors import Error, Failure
from .._words import picoseconds
from ._wires import SpaceWireBus, Time, level, levels

#: A wait without a timeout fails when nothing has moved for this long.
_STALL_LIMIT = "10 ms"


class Watcher:
    """Holds the device to the wire rules, from when it is out of reset and its outputs are known."""

    def __init__(
        self,
        bus: SpaceWireBus,
        reset: Any,
        reset_active_level: bool,
        edition: str,
        ignore: Sequence[str],
    ) -> None:
        self.bus, self._time = bus, Time()
        self._reset, self._reset_level = reset, int(reset_active_level)
        self._rules = (edition, ignore)
        try:
            _native.Observer(0, (0, 0), *self._rules)
        except ValueError as cause:
            raise Error(str(cause)) from None
        self._observer: _native.Observer | None = None
        self._news = Event()
        self._is_due = False

    def _watch(self, *signals: Any) -> None:
        cocotb.start_soon(self._look_when_settled())
        for signal in (*signals, *([] if self._reset is None else [self._reset])):
            cocotb.start_soon(self._follow(signal))

    async def _follow(self, signal: Any) -> None:
        change = signal.value_change
        while True:
            await change
            await self._look_when_settled()

    async def _look_when_settled(self) -> None:
        """Only the levels at the end of a time step count, whatever the order of its deltas."""
        if self._is_due:
            return
        self._is_due = True
        if not isinstance(cocotb.triggers.current_gpi_trigger(), ReadOnly):
            await ReadOnly()
        self._is_due = False
        now, outputs = self._time.now(), levels(self.bus.dout, self.bus.sout)
        if self._reset is not None and level(self._reset) != 1 - self._reset_level:
            self._observer = None
            self._enter_reset(now)
        elif outputs is not None:
            self._look(now, outputs)
        elif self._observer:
            raise self._failure(f"the device's D and S are {self._outputs()}, and not 0 or 1")

    def _enter_reset(self, now: int) -> None:
        """The device is in reset."""

    def _look(self, now: int, outputs: int) -> None:
        """Takes the device's outputs, which need not have changed."""
        raise NotImplementedError

    def _observe(self, now: int, outputs: int, inputs: int) -> bool:
        """Raises for a broken rule. True if a packet or a time-code may have ended."""
        is_first = self._observer is None
        self._observer = self._observer or _native.Observer(now, (outputs, inputs), *self._rules)
        has_news = self._observer.edge(now, False, inputs) | self._observer.edge(now, True, outputs)
        if (has_news or is_first) and (violations := self._observer.take_violations()):
            raise self._failure("\n".join(violations))
        return has_news

    def _outputs(self) -> str:
        return f"{self.bus.dout.value},{self.bus.sout.value}"

    def _failure(self, message: str) -> Failure:
        now = self._time.now()
        if self._observer:
            timeline = self._observer.take_timeline(now)
            end = f"The end of the timeline:\n{timeline}".rstrip()
        else:
            timeline, end = (
                "",
                f"The device is in reset, or its outputs are unknown: {self._outputs()}",
            )
        failure = Failure(f"at {now / 1000:.3f} ns: {message}\n{end}")
        failure.timeline = timeline
        return failure

    def _progress(self) -> int:
        """Changes when data moves."""
        raise NotImplementedError

    async def _until(self, is_done: Callable[[], object], what: str, timeout: str | None) -> None:
        __tracebackhide__ = True
        length = picoseconds(timeout or _STALL_LIMIT)
        deadline, progress = self._time.now() + length, self._progress()
        while not is_done():
            if timeout is None and self._progress() != progress:
                deadline, progress = self._time.now() + length, self._progress()
            if self._time.now() >= deadline:
                how = (
                    f"timed out after {timeout}"
                    if timeout
                    else f"nothing has moved for {_STALL_LIMIT}"
                )
                raise self._failure(f"{how}, waiting for {what}")
            self._news.clear()
            await First(
                self._news.wait(), Timer(self._time.steps(deadline - self._time.now()), "step")
            )
