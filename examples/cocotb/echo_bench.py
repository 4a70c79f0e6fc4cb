"""A cocotb bench with spwsim's partner on its link.

python echo_bench.py icarus|ghdl BUILD_FOLDER
"""

import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

from spwsim.cocotb import SpaceWireBus, SpaceWirePartner


@cocotb.test()
async def packets_come_back_even_after_an_error(dut: Any) -> None:
    Clock(dut.clk, 20, "ns").start()
    link = SpaceWirePartner(SpaceWireBus.from_prefix(dut, "spw"), dut.rst, rate="20 Mb/s")
    dut.rst.value = 1
    await ClockCycles(dut.clk, 10)
    dut.rst.value = 0

    await link.connect()
    await link.send(bytes(range(200)))
    assert await link.receive() == bytes(range(200))
    await link.send_time_code(1)
    assert await link.receive_time_code() == 1

    link.inject("NULL", bad_parity=True)
    await link.wait_for_state("ErrorReset")
    await link.send(b"again")
    assert await link.receive() == b"again"


def main(simulator: str, folder: str) -> int:
    here = Path(__file__).resolve().parent
    rtl = here.parent.parent / "rtl"
    if simulator == "ghdl":
        sources, flags = [*rtl.glob("codec-vhdl/*.vhd"), here / "echo.vhd"], ["--std=08"]
    else:
        sources, flags = [here / "echo.sv", *rtl.glob("common/*.sv"), *rtl.glob("codec/*.sv")], []
    runner = get_runner(simulator)
    runner.build(sources=sources, hdl_toplevel="echo", build_dir=folder, build_args=flags)
    tests, failed = get_results(runner.test("echo_bench", "echo", test_args=flags))
    return int(failed > 0 or tests == 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
