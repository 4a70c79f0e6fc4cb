import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import spwsim


def processes_in(folder):
    """Those that live, and have this working directory."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (process / "cwd").readlink() == folder and int(process.name) != os.getpid():
                found.append(int(process.name))
        except OSError:
            pass
    return found


def assert_all_end(folder):
    deadline = time.monotonic() + 20
    while processes_in(folder) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not processes_in(folder)


def start(folder, last_line):
    lines = [
        "import signal, spwsim",
        # A shell has its background jobs ignore Ctrl-C.
        "signal.signal(signal.SIGINT, signal.default_int_handler)",
        "with spwsim.open('device.yaml') as b:",
        " print(flush=True)",
        f" {last_line}",
    ]
    program = subprocess.Popen(
        [sys.executable, "-c", "\n".join(lines)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    program.stdout.readline()
    time.sleep(0.3)
    assert len(processes_in(folder)) == 2
    return program


HANGS = "b.pins['fault'] = 3; b.wait('1 us')"


def test_a_model_that_crashes_is_a_failure(faulty, monkeypatch):
    monkeypatch.chdir(faulty.parent)
    with pytest.raises(spwsim.Failure, match="SIGABRT"), spwsim.open(faulty) as bench:
        bench.pins["fault"] = 2
        bench.wait("1 us")
    assert not processes_in(faulty.parent)


def test_a_model_that_hangs_is_a_failure_but_a_slow_program_is_not(faulty, monkeypatch):
    monkeypatch.chdir(faulty.parent)
    with spwsim.open(faulty) as idle:
        with pytest.raises(spwsim.Failure, match="hangs"), spwsim.open(faulty) as bench:
            bench.pins["fault"] = 3
            bench.wait("1 us")
        time.sleep(1)
        idle.wait("1 us")
    assert not processes_in(faulty.parent)


@pytest.mark.parametrize("line", ["b.script('REPEAT 9999999\\nTB WAIT 1 us\\nEND')", HANGS])
def test_ctrl_c(faulty, line):
    program = start(faulty.parent, line)
    program.send_signal(signal.SIGINT)
    assert program.communicate(timeout=10)[1].rstrip().endswith("KeyboardInterrupt")
    assert not processes_in(faulty.parent)


@pytest.mark.parametrize("line", ["import time; time.sleep(60)", HANGS])
def test_a_program_that_is_killed_leaves_no_process(faulty, line):
    program = start(faulty.parent, line)
    program.kill()
    program.communicate()
    assert_all_end(faulty.parent)


def test_the_command_has_its_exit_codes_and_workers(faulty):
    def run(line):
        (faulty.parent / "t.cmd").write_text(line)
        command = [sys.executable, "-m", "spwsim", "run", "t.cmd", "--device", "device.yaml"]
        return subprocess.run(command, cwd=faulty.parent, check=False).returncode

    lines = ["TB CHECK (1 == 1)", "UUT_PORT fault POKE 2\nTB WAIT 1 us", "NONSENSE"]
    assert [run(line) for line in lines] == [0, 1, 2]
