"""Python's values as words of a script. No value can add a word of its own, or a line."""

import operator
import re
from collections.abc import Iterable

from . import _native
from ._errors import Error


def number(value: int, bits: int | None = 64) -> str:
    value = operator.index(value)
    if value < 0 or (bits is not None and value >> bits):
        limit = "up" if bits is None else f"to {(1 << bits) - 1:#x}"
        raise Error(f"expected a number from 0 {limit}, found {value:#x}")
    return f"0x{value:X}"


def numbers(values: Iterable[int], bits: int = 8) -> str:
    return " ".join(number(value, bits) for value in values)


def name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z_][\w.$]*", text):
        raise Error(f"expected a name, found {text!r}")
    return text


def name_or_number(value: str | int, bits: int | None = 64) -> str:
    return name(value) if isinstance(value, str) else number(value, bits)


def picoseconds(text: str) -> int:
    if not isinstance(text, str):
        raise TypeError(f"expected a time with a unit, such as '10 us', found {text!r}")
    try:
        return _native.picoseconds(text)
    except ValueError as cause:
        raise Error(str(cause)) from None


def time(text: str) -> str:
    return f"{picoseconds(text)}ps"


def rate(text: str) -> str:
    if not isinstance(text, str) or not re.fullmatch(r"[\d._]+ ?[A-Za-zµ/]+", text):
        raise Error(f"expected a rate such as '50 Mb/s', found {text!r}")
    return text


def switch(on: bool) -> str:
    return "ON" if on else "OFF"
