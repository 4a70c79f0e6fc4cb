from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

FOLDER = Path(__file__).with_name("wires")


@pytest.mark.parametrize(("simulator", "source"), [("icarus", "wires.sv"), ("ghdl", "wires.vhd")])
def test_the_partner_and_the_monitor(simulator, source, checkout, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    runner = get_runner(simulator)
    runner.build(sources=[FOLDER / source], hdl_toplevel="wires", build_dir=tmp_path)
    capture = {"CAPTURE": str(checkout / "tests/data/link-capture.csv")}
    assert get_results(runner.test("wires_bench", "wires", extra_env=capture)) == (15, 0)
