"""The far end of a link."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, Literal

import cocotb
from cocotb.task import Task
from cocotb.triggers import Timer

from .. import _native
from .._errors import Error
from .._packet import Data, Packet, as_bytes, ends_in_eep
from .._words import name_or_number, number, picoseconds
from ._watcher import Watcher
from ._wires import SpaceWireBus

#: After the partner has reached Run, its own FCT has yet to take the device there.
_RUN_DELAY = "3 us"


class SpaceWirePartner(Watcher):
    """An ideal link interface that drives the device's inputs, with the wire monitor on its outputs.

    It starts its end of the link by itself, and again after an error. `rate` is its bit rate in Run.
    It is held in reset along with the device, if it is given that signal.
    """

    def __init__(
        self,
        bus: SpaceWireBus,
        reset: Any = None,
        reset_active_level: bool = True,
        *,
        rate: str = "10 Mb/s",
        start: Literal["start", "auto"] = "start",
        edition: Literal["2008", "rev1"] = "2008",
        ignore: Sequence[str] = (),
    ) -> None:
        super().__init__(bus, reset, reset_active_level, edition, ignore)
        if start not in ("start", "auto"):
            raise Error(f"expected 'start' or 'auto', found {start!r}")
        self._partner = _native.Partner(1, edition)
        self._packets: deque[Packet] = deque()
        self._time_codes: deque[int] = deque()
        self._is_in_reset, self._driven, self._heard = True, 0, 0
        #: The task that drives the wires, and when it next wakes.
        self._driver: Task[None] | None = None
        self._wakes: int | None = None
        self.set_rate(rate)
        self._switch("start" if start == "start" else "auto_start", True)
        bus.din.value = bus.sin.value = 0
        self._watch(bus.dout, bus.sout)

    # ---- What a test calls ----

    @property
    def state(self) -> str:
        """`ErrorReset`, `ErrorWait`, `Ready`, `Started`, `Connecting` or `Run`."""
        return self._partner.state

    @property
    def error(self) -> str | None:
        """In ErrorReset, its cause: `Disconnect`, `Parity`, `Escape`, `Credit` or `Sequence`."""
        return self._partner.error

    async def wait_for_state(self, state: str, *, timeout: str = "200 us") -> None:
        __tracebackhide__ = True
        await self._until(
            lambda: self.state.lower() == state.lower(), f"the state {state}", timeout
        )

    async def connect(self, *, timeout: str = "200 us") -> None:
        """Waits until both ends are in Run. Starting the device's end is up to the bench."""
        __tracebackhide__ = True
        # In Run at first, it may have yet to notice that the device has left.
        for _ in range(2):
            await self.wait_for_state("Run", timeout=timeout)
            await self._sleep(_RUN_DELAY)
            if self.state == "Run":
                return
        raise self._failure("the link does not stay in Run")

    def send_nowait(self, data: Data, *, eep: bool = False) -> None:
        """Queues a packet, which waits for Run and for credit."""
        self._act(lambda: self._partner.send(as_bytes(data), eep or ends_in_eep(data)))

    async def send(self, data: Data, *, eep: bool = False) -> None:
        """The same. `wait` tells when it has gone."""
        self.send_nowait(data, eep=eep)

    async def wait(self, *, timeout: str | None = None) -> None:
        """Waits until all that is queued has been sent."""
        __tracebackhide__ = True
        await self._until(self.idle, "the device to take what is queued", timeout)

    def idle(self) -> bool:
        return self._partner.is_idle

    async def receive(self, *, timeout: str | None = None) -> Packet:
        """Takes the oldest packet that has arrived, or waits for one."""
        __tracebackhide__ = True
        await self._until(lambda: self._packets, "a packet", timeout)
        return self._packets.popleft()

    recv = receive

    def count(self) -> int:
        """How many packets wait to be taken."""
        return len(self._packets)

    def empty(self) -> bool:
        return not self._packets

    async def send_time_code(self, code: int) -> None:
        """Queues a time-code. A link that is down drops it."""
        number(code, 8)
        self._act(lambda: self._partner.send_time_code(code))

    async def receive_time_code(self, *, timeout: str | None = None) -> int:
        """Takes the oldest time-code that has arrived, or waits for one."""
        __tracebackhide__ = True
        await self._until(lambda: self._time_codes, "a time-code", timeout)
        return self._time_codes.popleft()

    @property
    def pause(self) -> bool:
        """While it is set, nothing is read, so that the device runs out of credit."""
        return self._partner.is_paused

    @pause.setter
    def pause(self, on: bool) -> None:
        self._act(lambda: setattr(self._partner, "is_paused", bool(on)))

    def set_rate(self, rate: str) -> None:
        self._act(lambda: self._partner.set_rate(rate, 2 * self._time.step))

    def disable(self, on: bool = True) -> None:
        self._switch("disable", on)

    def withhold_fcts(self, on: bool = True) -> None:
        self._switch("withhold_fcts", on)

    def ignore_credit(self, on: bool = True) -> None:
        self._switch("ignore_credit", on)

    def inject(self, *characters: int | str, bad_parity: bool = False) -> None:
        """Sends bytes, `"EOP"`, `"EEP"`, `"FCT"`, `"ESC"` and `"NULL"` next, whatever the state."""
        names = [name_or_number(one, 8).removeprefix("0x") for one in characters]
        self._act(lambda: self._partner.inject(names, bad_parity))

    async def disconnect(self, time: str = "2 us") -> None:
        """Freezes both of its wires for that long."""
        picoseconds(time)
        self._act(lambda: self._partner.cut(True))
        await self._sleep(time)
        self._act(lambda: self._partner.cut(False))

    # ---- Between the simulator and the partner ----

    async def _sleep(self, time: str) -> None:
        await Timer(self._time.steps(picoseconds(time)), "step")

    def _switch(self, name: str, on: bool) -> None:
        self._act(lambda: self._partner.switch(name, bool(on)))

    def _progress(self) -> int:
        return self._partner.moved

    def _enter_reset(self, now: int) -> None:
        if not self._is_in_reset:
            self._is_in_reset = True
            self._switch("reset", True)

    def _look(self, now: int, outputs: int) -> None:
        self._observe_and_forget(now, outputs)
        if self._is_in_reset:
            self._is_in_reset, self._heard = False, outputs
            self._switch("reset", False)
        elif outputs != self._heard:
            self._heard = outputs
            self._act(lambda: self._partner.receive(outputs))

    def _observe_and_forget(self, now: int, outputs: int) -> None:
        """The partner has its own account of the traffic."""
        if self._observe(now, outputs, self._driven) and self._observer:
            self._observer.take_traffic(True)
            self._observer.take_traffic(False)

    def _act(self, action: Callable[[], None]) -> None:
        """Acts on the partner. No signal may be written now, so that is left to the driver."""
        now = self._time.now()
        self._partner.advance(now)
        try:
            action()
        except ValueError as cause:
            raise Error(str(cause)) from None
        wanted, due = self._advance(now)
        due = now if wanted != self._driven else due
        if due is not None and (self._wakes is None or due < self._wakes):
            if self._driver:
                self._driver.cancel()
            self._wakes, self._driver = due, cocotb.start_soon(self._drive())

    def _advance(self, now: int) -> tuple[int, int | None]:
        levels_and_time = self._partner.advance(now)
        if self._partner.take_news():
            packets, codes = self._partner.take_traffic()
            self._packets.extend(Packet(*packet) for packet in packets)
            self._time_codes.extend(codes)
            self._news.set()
        return levels_and_time

    async def _drive(self) -> None:
        while self._wakes is not None:
            await Timer(self._time.steps(self._wakes - self._time.now()), "step")
            now = self._time.now()
            wanted, self._wakes = self._advance(now)
            changed, self._driven = wanted ^ self._driven, wanted
            if changed & 2:
                self.bus.din.value = wanted >> 1
            if changed & 1:
                self.bus.sin.value = wanted & 1
            if changed and self._observer:
                self._observe_and_forget(now, self._heard)
