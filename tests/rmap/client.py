"""Talks to `spwsim serve` on a loopback port with the pyspw-rmap client."""

import sys
from datetime import timedelta

from pyspw_rmap import SpwRmapTCPNode, TargetNode

TIMEOUT = timedelta(minutes=4)
TARGET = TargetNode(0xFE, [], [])
DATA = [(index * 7 + index // 256) % 256 for index in range(2048)]


def connect(port: str) -> SpwRmapTCPNode:
    """Returns a new connection."""
    node = SpwRmapTCPNode("127.0.0.1", port)
    node.connect(TIMEOUT)
    return node


def main(port: str) -> None:
    """Writes on one connection, and reads back on the next."""
    node = connect(port)
    node.write(TARGET, 0x1000, DATA, TIMEOUT)
    try:
        node.write(TARGET, 0x1000, [0] * 2049, TIMEOUT)
    except RuntimeError:
        print("the long write was refused")
    node.disconnect()

    node = connect(port)
    assert node.read(TARGET, 0x1000, 2048, TIMEOUT) == DATA
    assert node.read(TargetNode(0xFE, [], [1, 2]), 0x1001, 3, TIMEOUT) == DATA[1:4]
    # This reply needs two frames.
    assert node.read(TARGET, 0x1000, 70_000, TIMEOUT) == DATA + [0] * (70_000 - 2048)
    node.disconnect()
    print("all was read back")


if __name__ == "__main__":
    main(sys.argv[1])
