"""Steady traffic both ways at 200 Mb/s on the codec: from Python, and from a script.

Each figure is a script's processor time over Python's, with every process and its start counted.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

BYTES = 2_000_000
ROUNDS = 3

SCRIPT = """
UUT_CTRL LINK_START ON
TB_SPWR_CTRL LINKSTART ON
TB_SPWR_CTRL LINKCLOCK FAST 200 Mb/s
REPEAT {packets}
  UUT_DATA_CTRL TRANSMIT_PACKET 10 s 01 {length}
  TB_SPWR_DATA_CHECK RECEIVE_PACKET 10 s 01 {length}
  TB_SPWR_DATA_CTRL TRANSMIT_PACKET 10 s 80 {length}
  UUT_DATA_CHECK RECEIVE_PACKET 10 s 80 {length}
END
"""
OPENING = """
import random, spwsim
outward, inward = random.randbytes({length}), random.randbytes({length})
with spwsim.open("codec") as bench:
    bench.connect(rate="200 Mb/s")
    for _ in range({packets}):
        bench.device.send(outward)
        bench.partner.send(inward)
"""
PROGRAMS = {
    "expect": OPENING
    + """
        bench.partner.expect(outward)
        bench.device.expect(inward)
""",
    "receive": OPENING
    + """
        bench.partner.expect(outward)
        assert bench.device.receive() == inward
""",
}


def cost(*arguments: str) -> float:
    before = os.times()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    after = os.times()
    user = after.children_user - before.children_user
    return user + after.children_system - before.children_system


def compare(length: int, script: Path) -> None:
    sizes = {"packets": BYTES // length, "length": length}
    script.write_text(SCRIPT.format(**sizes))
    contenders = {name: ["-c", text.format(**sizes)] for name, text in PROGRAMS.items()}
    contenders["script"] = ["-m", "spwsim", "run", str(script)]
    rounds = [{name: cost(*one) for name, one in contenders.items()} for _ in range(ROUNDS)]
    best = {name: min(costs[name] for costs in rounds) for name in contenders}
    for name in PROGRAMS:
        print(f"{length}-byte packets, {name}: {best['script'] / best[name]:.2f}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for length in map(int, sys.argv[1:] or ["65536", "16384", "4096"]):
            compare(length, Path(folder, "traffic.cmd"))
