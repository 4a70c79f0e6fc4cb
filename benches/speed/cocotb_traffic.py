"""The traffic of bare_loop.cpp under cocotb 1.9. It has no link partner, which favours cocotb.

`cocotb_traffic.py build FOLDER SOURCE...` builds the model, and `run FOLDER BYTES` runs it.
"""

import os
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.runner import check_results_file, get_runner
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb.utils import get_sim_time

TOP = "cocotb_loop_back"
PERIODS_IN_PS = {"SYSCLK": 33_334, "TXCLK": 5_000, "SLOWCLK": 100_000, "RDCLK": 20_000}


@cocotb.test()
async def traffic(dut: Any) -> None:
    total = int(os.environ["BYTES"])
    for name, period in PERIODS_IN_PS.items():
        cocotb.start_soon(Clock(getattr(dut, name), period, "ps").start())  # type: ignore[arg-type]
    dut.TX_WRITE.value = 0
    for level in (1, 0, 1):
        dut.RST_N.value = level
        await ClockCycles(dut.SYSCLK, 60)

    sent, received, edge = 0, 0, RisingEdge(dut.SYSCLK)
    while received < total:
        dut.TX_WRITE.value = int(sent < total)
        dut.TX_DATA.value = sent & 0xFF
        await edge
        sent += int(sent < total and not dut.TX_FULL.value)
        if not dut.RX_EMPTY.value:
            assert dut.RX_DATA.value == received & 0xFF
            received += 1
    print(f"{get_sim_time('ns'):.0f} ns")


def main(action: str, folder: str, *rest: str) -> None:
    runner = get_runner("verilator")
    if action == "build":
        sources = [*rest, Path(__file__).with_name(f"{TOP}.sv")]
        flags = ["-O3", "-Wno-fatal", "--timescale", "1ns/1ps"]
        os.environ["MAKEFLAGS"] = "OPT_FAST=-O2"
        runner.build(verilog_sources=sources, hdl_toplevel=TOP, build_dir=folder, build_args=flags)
    else:
        results = runner.test(
            Path(__file__).stem,
            TOP,
            "work",
            "verilog",
            build_dir=folder,
            extra_env={"BYTES": rest[0]},
        )
        check_results_file(results)


if __name__ == "__main__":
    main(*sys.argv[1:])
