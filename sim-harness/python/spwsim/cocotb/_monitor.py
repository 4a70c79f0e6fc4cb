"""A passive monitor."""

from collections import deque
from collections.abc import Sequence
from typing import Any, Literal

from .._packet import Packet
from ._watcher import Watcher
from ._wires import SpaceWireBus, levels


class SpaceWireMonitor(Watcher):
    """Watches a link whose far end is the bench's own, and drives nothing.

    It fails the test when the device breaks a wire rule, except those to `ignore`. To judge the far
    end too, give a second monitor the signals the other way round.
    """

    def __init__(
        self,
        bus: SpaceWireBus,
        reset: Any = None,
        reset_active_level: bool = True,
        *,
        edition: Literal["2008", "rev1"] = "2008",
        ignore: Sequence[str] = (),
    ) -> None:
        super().__init__(bus, reset, reset_active_level, edition, ignore)
        #: The packets and time-codes that the device has sent, and that have been sent to it.
        self.from_device: deque[Packet] = deque()
        self.to_device: deque[Packet] = deque()
        self.time_codes_from_device: deque[int] = deque()
        self.time_codes_to_device: deque[int] = deque()
        self._inputs = 0
        self._watch(bus.din, bus.sin, bus.dout, bus.sout)

    def _look(self, now: int, outputs: int) -> None:
        inputs = levels(self.bus.din, self.bus.sin)
        self._inputs = self._inputs if inputs is None else inputs
        if not self._observe(now, outputs, self._inputs) or not self._observer:
            return
        for is_device, packets, codes in (
            (True, self.from_device, self.time_codes_from_device),
            (False, self.to_device, self.time_codes_to_device),
        ):
            new_packets, new_codes = self._observer.take_traffic(is_device)
            packets.extend(Packet(*packet) for packet in new_packets)
            codes.extend(new_codes)
        self._news.set()

    def _progress(self) -> int:
        return self._observer.moved if self._observer else 0

    async def receive(self, *, timeout: str | None = None) -> Packet:
        """Takes the oldest packet that the device has sent, or waits for one."""
        __tracebackhide__ = True
        await self._until(lambda: self.from_device, "a packet from the device", timeout)
        return self.from_device.popleft()

    recv = receive
