"""One run of a bench, as its parts all reach it."""

import functools
import os
import sys
import warnings
import weakref
from collections.abc import Callable
from typing import Any

from . import _native
from ._errors import Error, Failure, Skipped
from ._packet import Packet
from ._process import Process, Reply
from ._results import Case

_PACKAGE = os.path.dirname(__file__) + os.sep
#: The script value that takes what is read.
RESULT = "SPWSIM_RESULT"


def lines(text: str) -> dict[str, object]:
    """Lines of script at the place of the user's call, so that errors and logs point there."""
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
    return {"file": frame.f_code.co_filename, "line": frame.f_lineno or 1, "text": text}


def _packet(reply: Reply) -> Packet:
    return Packet(reply.payload, reply.body["ends_in_eep"])


class Run:
    def __init__(self) -> None:
        self.now = 0
        self.cases: list[Case] = []
        self.is_open = True
        #: What every call raises once it is not open.
        self._ending: Exception = Error("the bench is closed")
        self._process = Process()
        message = "a spwsim bench was never closed, so its queued checks have no verdict"
        self._warning = weakref.finalize(self, warnings.warn, message, RuntimeWarning)

    def ask(self, kind: str, body: object = None, payload: bytes = b"") -> Reply:
        __tracebackhide__ = True
        if not self.is_open:
            raise self._ending.with_traceback(None)
        try:
            reply = self._process.ask(kind, body, payload)
        except ChildProcessError as death:
            raise self.end(Failure(str(death))) from None
        except (Error, TypeError):
            raise
        except BaseException:
            self.end(Error("the bench was interrupted"))
            raise
        self.now = reply.now
        if reply.kind == "Ended":
            self._conclude(reply.body)
        return reply

    def end(self, ending: Exception) -> Exception:
        self.is_open, self._ending = False, ending
        self._warning.detach()
        self._process.close()
        return ending

    def _conclude(self, ending: dict[str, Any]) -> None:
        __tracebackhide__ = True
        self.cases = [Case.from_json(case) for case in ending["cases"]]
        outcome, message = ending["outcome"], ending["message"]
        if outcome == "Failed":
            failure = Failure(message)
            failure.timeline = ending["timeline"]
            raise self.end(failure)
        if outcome != "Closed":
            raise self.end(Skipped(message) if outcome == "Skipped" else Error(message))
        self.end(self._ending)
        for warning in ending["warnings"]:
            warnings.warn(warning, stacklevel=4)

    def script(self, text: str) -> None:
        __tracebackhide__ = True
        self.ask("Script", {"lines": lines(text), "value": None})

    def value(self, text: str, name: str = RESULT) -> int | float | str:
        """A named value, after these lines."""
        __tracebackhide__ = True
        reply = self.ask("Script", {"lines": lines(text), "value": name})
        value: int | float | str = reply.body.popitem()[1]
        return value

    def integer(self, text: str) -> int:
        __tracebackhide__ = True
        value = self.value(text)
        # A script holds a number of over 64 bits as hex digits.
        return int(value, 16) if isinstance(value, str) else int(value)

    def queue(self, text: str, data: bytes = b"", is_timed: bool = True) -> None:
        """Queues a command, with `data` at the start of its list of bytes."""
        __tracebackhide__ = True
        self._queue(text, data, is_timed, "Forget")

    def fetch(self, text: str, is_timed: bool = True) -> Packet:
        """Queues a command, and waits for what it receives."""
        __tracebackhide__ = True
        return _packet(self._queue(text, b"", is_timed, {"Fetch": {"is_interruptible": False}}))

    def fetch_later(self, text: str, is_timed: bool) -> Callable[[], Packet]:
        """Queues a command, and gives a function that waits for what it receives."""
        __tracebackhide__ = True
        request = {
            "index": self._queue(text, b"", is_timed, "Keep").body,
            "is_interruptible": False,
        }
        return functools.cache(lambda: _packet(self.ask("Fetch", request)))

    def _queue(self, text: str, data: bytes, is_timed: bool, then: object) -> Reply:
        __tracebackhide__ = True
        if len(data) > _native.PAYLOAD_LIMIT:
            raise Error(f"the data is over the limit of {_native.PAYLOAD_LIMIT >> 20} MiB")
        return self.ask("Queue", {"lines": lines(text), "is_timed": is_timed, "then": then}, data)
