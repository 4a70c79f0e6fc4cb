"""The process that simulates. `sim-harness/session/src/messages.rs` defines the messages."""

import json
import os
import sys
from typing import Any, NamedTuple, TypeAlias

from . import _native
from ._command import LEADING
from ._errors import Error

Path: TypeAlias = str | os.PathLike[str]


class Reply(NamedTuple):
    kind: str
    body: Any
    payload: bytes
    now: int


class Process:
    """It ends when it is closed or forgotten, and when a call is interrupted."""

    def __init__(self, folder: Path | None = None) -> None:
        try:
            self._connection = _native.Connection(sys.executable, LEADING, folder)
        except OSError as cause:
            raise Error(f"cannot start a simulation process: {cause}") from None

    def ask(self, kind: str, body: object = None, payload: bytes = b"") -> Reply:
        """Raises `ChildProcessError` if the process dies."""
        request = json.dumps(kind if body is None else {kind: body}, default=os.fspath)
        header, payload = self._connection.call(request, payload)
        reply = json.loads(header)
        answer = reply["answer"]
        [(kind, body)] = [(answer, None)] if isinstance(answer, str) else answer.items()
        if kind == "Refused":
            raise Error(body)
        return Reply(kind, body, payload, reply["now"])

    def close(self) -> None:
        self._connection.close()


def command(*arguments: Path) -> list[str]:
    """The `spwsim` command of this package, for `subprocess`."""
    return [sys.executable, *LEADING, *(os.fspath(one) for one in arguments)]


def flags(**values: object) -> list[str]:
    """A flag for each value that is given, and for each item of a list."""
    words = []
    for name, value in values.items():
        flag = "--" + name.replace("_", "-")
        for item in value if isinstance(value, list | tuple) else [value]:
            if item is not None and item is not False:
                words.append(flag if item is True else f"{flag}={item}")
    return words
