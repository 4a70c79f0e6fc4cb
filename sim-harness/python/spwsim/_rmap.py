"""RMAP commands from a partner."""

from collections.abc import Sequence

from . import _words as words
from ._errors import Error
from ._packet import Data, as_bytes
from ._run import Run


class Rmap:
    """Each call waits for its reply, and checks every field of it and both CRCs.

    Set the attributes for the commands that follow. `options` are further words of the script
    command, such as `"BAD_DATA_CRC STATUS 4"`. The default timeout is 10 ms, and 10 us for each byte.
    """

    target: int = 0xFE
    initiator: int = 0xFE
    key: int = 0
    path: Sequence[int] = ()
    reply_path: Sequence[int] = ()

    def __init__(self, run: Run, component: str) -> None:
        self._run, self._component = run, component

    def _line(
        self, verb: str, address: int, rest: str, length: int, timeout: str | None, options: str
    ) -> str:
        if len(options.splitlines()) > 1:
            raise Error("the options must be on one line")
        time = words.time(timeout or f"{10_000 + 10 * length} us")
        line = f"{self._component} {verb} {time} {words.number(address, 40)} {rest}"
        fields = {
            "TARGET": [self.target],
            "INITIATOR": [self.initiator],
            "KEY": [self.key],
            "PATH": self.path,
            "REPLY_PATH": self.reply_path,
        }
        given = options.upper().split()
        for name, value in fields.items():
            if value and name not in given:
                line += f" {name} {words.numbers(value)}"
        return f"{line} {options}"

    def write(
        self, address: int, data: Data, *, timeout: str | None = None, options: str = ""
    ) -> None:
        """A verified, incrementing write."""
        __tracebackhide__ = True
        data = as_bytes(data)
        line = self._line("WRITE", address, words.numbers(data[-1:]), len(data), timeout, options)
        self._run.queue(line, data[:-1])
        self._run.script(f"{self._component} SYNC")

    def read(
        self, address: int, length: int, *, timeout: str | None = None, options: str = ""
    ) -> bytes:
        """An incrementing read."""
        __tracebackhide__ = True
        line = self._line("READ", address, words.number(length), length, timeout, options)
        return bytes(self._run.fetch(line))

    def read_modify_write(
        self, address: int, data: Data, mask: Data, *, timeout: str | None = None, options: str = ""
    ) -> bytes:
        """Gives the old contents."""
        __tracebackhide__ = True
        rest = f"{words.numbers(as_bytes(data))} MASK {words.numbers(as_bytes(mask))}"
        return bytes(self._run.fetch(self._line("RMW", address, rest, 0, timeout, options)))
