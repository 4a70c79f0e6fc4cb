"""The buses and the pins of a device."""

from typing import Any

from . import _words as words
from ._errors import Error
from ._packet import Data, as_bytes
from ._run import RESULT, Run


class Bus:
    """A bus of the device file. An address is a number, or a name from its register model."""

    def __init__(self, run: Run, name: str, components: list[dict[str, Any]]) -> None:
        self._run, self.name, self._components = run, name, components

    def _component(self, *commands: str) -> str | None:
        """The component and index for this bus that has all these commands."""
        for one in self._components:
            if set(commands) <= set(one["commands"]):
                return f"{one['component']}[{self.name}]"
        return None

    def _needed(self, what: str, *commands: str) -> str:
        component = self._component(*commands)
        if component is None:
            raise Error(f"the bus `{self.name}` cannot {what}; bench.script has all its commands")
        return component

    def read(self, address: int | str) -> int:
        """Reads a word over the bus, or looks at one in a memory that the device is master of."""
        __tracebackhide__ = True
        place = words.name_or_number(address)
        if memory := self._component("STRICT"):
            return self._run.integer(f"{memory} READ {place} {RESULT}")
        master = self._needed("read words", "POLL_UNTIL")
        return self._run.integer(f"{master} READ {place} INTO {RESULT}")

    def write(self, address: int | str, value: int) -> None:
        """Writes a word, and returns when that is done."""
        __tracebackhide__ = True
        component = self._component("STRICT") or self._needed("write words", "POLL_UNTIL")
        self._run.script(f"{component} WRITE {words.name_or_number(address)} {words.number(value)}")
        self._run.script(f"{component} SYNC")

    def poll_until(
        self, address: int | str, value: int, *, mask: int | None = None, timeout: str = "1 ms"
    ) -> None:
        """Checks that a word comes to a value."""
        __tracebackhide__ = True
        what = f"{words.name_or_number(address)} {words.number(value)}"
        what += "" if mask is None else f" MASK {words.number(mask)}"
        if component := self._component("STRICT"):
            self._run.script(f"{component} AWAIT {words.time(timeout)} {what}")
        else:
            component = self._needed("poll", "POLL_UNTIL")
            self._run.script(f"{component} POLL_UNTIL {what} TIMEOUT {words.time(timeout)}")
        self._run.script(f"{component} SYNC")

    def send(self, data: Data) -> None:
        """Queues bytes for a stream or a UART, in no time."""
        __tracebackhide__ = True
        data, component = as_bytes(data), self._needed("send bytes", "TRANSMIT")
        self._run.queue(f"{component} TRANSMIT {words.numbers(data[-1:])}", data[:-1])

    def receive(self, count: int | None = None) -> bytes:
        """Waits for that many bytes, or else for a stream's packet or a UART's byte."""
        __tracebackhide__ = True
        component = self._needed("receive bytes", "RECEIVE")
        length = "" if count is None else words.number(count)
        return bytes(self._run.fetch(f"{component} RECEIVE {length}"))


class Pins:
    """The top-level ports of the core, by their own names."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __getitem__(self, port: str) -> int:
        __tracebackhide__ = True
        return self._run.integer(f"UUT_PORT {words.name(port)} READ {RESULT}")

    def __setitem__(self, port: str, value: int) -> None:
        """Drives an input, in place of the device file's expression."""
        __tracebackhide__ = True
        self._run.script(f"UUT_PORT {words.name(port)} POKE {words.number(value, None)}")

    def release(self, port: str) -> None:
        """Hands an input back to that expression."""
        __tracebackhide__ = True
        self._run.script(f"UUT_PORT {words.name(port)} RELEASE")

    def wait_for(self, port: str, value: int = 1, *, timeout: str = "1 ms") -> None:
        """Checks that a port comes to a value."""
        __tracebackhide__ = True
        check = f"VAL_BECOMES {words.time(timeout)} 0 {words.number(value, None)}"
        self._run.script(f"UUT_PORT {words.name(port)} {check}")
