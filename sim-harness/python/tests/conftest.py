from pathlib import Path

import pytest

pytest_plugins = ["pytester"]

# `fault` picks what the core does wrong.
CORE = """
module core (input clk, input [1:0] fault, input [69:0] wide, output [69:0] inverse, output d, s);
  assign inverse = ~wide;
  assign {d, s} = fault == 1 ? 2'b11 : 2'b00;
  always @(posedge clk) begin
    if (fault == 2) $c("std::abort();");
    if (fault == 3) $c("std::this_thread::sleep_for(std::chrono::hours(1));");
  end
endmodule
"""
DEVICE = """
kind: custom
top: core
sources: [core.sv]
links: 1
clocks: {SYSCLK: 100 MHz}
inputs: {clk: SYSCLK, fault: 0, wide: 0}
outputs: {DOUT: d, SOUT: s}
"""


@pytest.fixture
def checkout():
    return Path(__file__).resolve().parents[3]


@pytest.fixture
def faulty(tmp_path):
    """A device file whose core changes D and S together, crashes or hangs, when told to."""
    (tmp_path / "core.sv").write_text(CORE)
    (tmp_path / "device.yaml").write_text(DEVICE)
    return tmp_path / "device.yaml"
