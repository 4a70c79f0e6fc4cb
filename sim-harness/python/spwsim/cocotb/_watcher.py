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
#: A transmitter whose wires stay at 0,0 for this many picoseconds has stopped.
_QUIET = 1_000_000
#: How many such spans it may take one to do so, when its far end has fallen silent.
_PATIENCE = 50


class Watcher:
    """Holds the device to the wire rules, from the end of a reset or a silence."""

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
        #: Until a reset or a silence, the device may be in mid-character, as an earlier test left it.
        self._has_stopped = False
        self._outputs_seen: tuple[int | None, int] = (None, self._time.now())
        #: When a reset has ended, unless it is the first thing to happen in the simulation.
        self._released: int | None = None
        self._is_first_reset = self._time.now() == 0

    def _watch(self, *signals: Any) -> None:
        cocotb.start_soon(self._wait_for_a_stop())
        for signal in (*signals, *([] if self._reset is None else [self._reset])):
            cocotb.start_soon(self._follow(signal))

    async def _wait_for_a_stop(self) -> None:
        busy_spans = 0
        await self._look_when_settled()
        while busy_spans < _PATIENCE:
            await Timer(self._time.steps(_QUIET), "step")
            outputs, since = self._outputs_seen
            if self._has_stopped or (outputs == 0 and self._time.now() - since >= _QUIET):
                self._has_stopped = True
                await self._look_when_settled()
                return
            busy_spans += outputs is not None
        raise self._failure(
            "the link cannot be judged: the device has neither been reset nor silent"
        )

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
        if outputs != self._outputs_seen[0]:
            self._outputs_seen = (outputs, now)
        reset = 1 - self._reset_level if self._reset is None else level(self._reset)
        if reset != 1 - self._reset_level:
            self._has_stopped |= reset is not None
            self._is_first_reset &= self._observer is None
            self._observer = self._released = None
            self._enter_reset(now)
        elif self._observer and outputs is None:
            raise self._failure(f"the device's D and S are {self._outputs()}, and not 0 or 1")
        elif self._has_stopped and outputs is not None and not self._is_stopping(now, outputs):
            self._look(now, outputs)

    def _is_stopping(self, now: int, outputs: int) -> bool:
        """A transmitter may take longer to lower its wires, one by one, than a reset lasts."""
        if self._observer or self._is_first_reset or outputs == 0:
            return False
        self._released = self._released or now
        return now - self._released < _QUIET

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
                f"The device is in reset, or has not come to rest. D and S are {self._outputs()}.",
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
