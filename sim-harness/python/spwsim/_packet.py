"""A packet, and what can be given for one."""

from collections.abc import Iterable
from typing import TypeAlias

Data: TypeAlias = bytes | bytearray | memoryview | Iterable[int]


class Packet(bytes):
    """Bytes and an end marker. Plain bytes count as ending in EOP, so one that was cut short by an
    EEP does not pass for whole."""

    eep: bool

    def __new__(cls, data: Data = b"", eep: bool = False) -> "Packet":  # noqa: PYI034
        packet = super().__new__(cls, as_bytes(data))
        packet.eep = eep
        return packet

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, bytes | bytearray | memoryview):
            return NotImplemented
        return self.eep == ends_in_eep(other) and bytes.__eq__(self, bytes(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = bytes.__hash__

    def __repr__(self) -> str:
        return f"Packet({bytes.__repr__(self)}, eep=True)" if self.eep else bytes.__repr__(self)

    __str__ = __repr__


def ends_in_eep(data: object) -> bool:
    return isinstance(data, Packet) and data.eep


def as_bytes(data: Data) -> bytes:
    # `bytes(5)` would be five zeros.
    if isinstance(data, int | str):
        raise TypeError(f"expected bytes or a list of them, found {data!r}")
    return bytes(data)
