"""Makes a test of each case of a script or a suite, in each configuration. See docs/reference/pytest.md."""

import json
import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from ._errors import Error
from ._process import Process

#: Each is a flag `--spwsim-NAME`, and a key `spwsim_NAME` of pytest's configuration file.
_OPTIONS = {
    "device": "the device for scripts (default: the nearest device.yaml, or else the shipped codec)",
    "config": "configurations such as 1,4-6, or `default` (default: all)",
    "seed": "decides the registers' first values and every other random choice",
    "simulator": "verilator, ghdl or icarus",
    "confirm": "which cases on VHDL to replay in GHDL: all, failures or none",
    "time_limit": "fail a script after this much simulated time",
}
#: The name of a report's property that holds the verdict on its case alone.
_VERDICT = "spwsim_verdict"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("spwsim")
    for name, text in _OPTIONS.items():
        group.addoption(f"--spwsim-{name.replace('_', '-')}", help=text)
        parser.addini(f"spwsim_{name}", text)
    suite = "collect the suite of this shipped device or device file; may be repeated"
    group.addoption("--spwsim-suite", action="append", default=[], metavar="DEVICE", help=suite)
    parser.addini("spwsim_suites", "such devices, for a run that names no paths", type="args")
    strict = "fail a case that is skipped for want of a mapping"
    group.addoption("--spwsim-strict", action="store_true", help=strict)
    parser.addini("spwsim_strict", strict, type="bool", default=False)
    parser.addini(
        "spwsim_scripts", "patterns of scripts to collect", type="args", default=["*.cmd"]
    )


class _Runner:
    """The process that lists and runs cases, and the verdicts that have come from it."""

    def __init__(self, config: pytest.Config) -> None:
        self._folder = config.invocation_params.dir
        self._process: Process | None = None
        self._last_unit: tuple[str, list[dict[str, Any]]] = ("", [])
        self._verdicts: set[object] = set()

    def ask(self, kind: str, body: object) -> Any:
        process, self._process = self._process or Process(self._folder), None
        try:
            answer = process.ask(kind, body).body
        except ChildProcessError as death:
            raise Error(str(death)) from None
        self._process = process
        return answer

    def run(self, choices: dict[str, object], unit: dict[str, Any]) -> list[dict[str, Any]]:
        """The cases of a plain script share a device, and so one run."""
        key = json.dumps([choices, unit])
        if self._last_unit[0] != key:
            self._last_unit = (key, self.ask("Run", {"choices": choices, "unit": unit}))
        return self._last_unit[1]

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._verdicts.update(value for name, value in report.user_properties if name == _VERDICT)

    def _all_were_skipped(self) -> bool:
        return "all_skipped" in self._verdicts and not self._verdicts & {"passed", "failed"}

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._all_were_skipped() and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        if self._process:
            self._process.close()

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self._all_were_skipped():
            terminalreporter.write_line("FAILED: every spwsim case was skipped", red=True)


_RUNNER = pytest.StashKey[_Runner]()


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "spwsim: a case of a spwsim script")
    config.stash[_RUNNER] = _Runner(config)
    config.pluginmanager.register(config.stash[_RUNNER])


def _option(config: pytest.Config, name: str) -> str | None:
    value: str = config.getoption(f"spwsim_{name}") or config.getini(f"spwsim_{name}")
    return value or None


def _configurations(text: str) -> list[int | None]:
    """None is the device's default, and an empty list means all."""
    chosen: list[int | None] = []
    for part in [] if text.lower() == "all" else text.lower().replace(" ", "").split(","):
        ends = re.fullmatch(r"(\d{1,5})(?:-(\d{1,5}))?", part)
        numbers = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else range(0)
        if not numbers and part != "default":
            raise Error(f"error: --spwsim-config: expected numbers such as 1,4-6, found `{text}`")
        chosen.extend(numbers or [None])
    return chosen


def _from_configuration_file(config: pytest.Config, device: str) -> str:
    """A path there counts from that file. Any other word is a shipped device's name."""
    path = (config.inipath.parent if config.inipath else config.rootpath) / device
    return str(path) if re.search("[./]", device) else device


def _device_for(config: pytest.Config, script: Path) -> str:
    if device := config.getoption("spwsim_device"):
        return str(device)
    if device := config.getini("spwsim_device"):
        return _from_configuration_file(config, device)
    folders = [one for one in script.parents if one.is_relative_to(config.rootpath)]
    files = (folder / "device.yaml" for folder in folders or [script.parent])
    return next((str(file) for file in files if file.is_file()), "shipped:codec")


def _is_batch_file(path: Path) -> bool:
    """Windows' `.cmd` files are none of ours."""
    with path.open("rb") as file:
        return re.match(rb"(?i)(\xef\xbb\xbf)?\s*(@|::|rem\s|setlocal)", file.read(200)) is not None


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    is_named, suffix = parent.session.isinitpath(file_path), file_path.suffix.lower()
    if is_named and suffix in (".yaml", ".yml"):
        return Cases.from_parent(parent, path=file_path, device=str(file_path), script=None)
    patterns = parent.config.getini("spwsim_scripts")
    is_matched = any(Path(str(file_path).lower()).match(one.lower()) for one in patterns)
    if (is_named and suffix == ".cmd") or (is_matched and not _is_batch_file(file_path)):
        device = _device_for(parent.config, file_path)
        return Cases.from_parent(parent, path=file_path, device=device, script=file_path)
    return None


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(
    collector: pytest.Collector,
) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
    """Adds the suites that options name."""
    report = yield
    if isinstance(collector, pytest.Session) and report.passed:
        config = collector.config
        devices = [*config.getoption("spwsim_suite")]
        if not devices and config.args_source != pytest.Config.ArgsSource.ARGS:
            devices = [
                _from_configuration_file(config, one) for one in config.getini("spwsim_suites")
            ]
        for device in dict.fromkeys(devices):
            name = str(Path(device)).removeprefix(f"{config.rootpath}/")
            place: dict[str, Any] = {"name": name, "nodeid": name, "path": config.rootpath / name}
            report.result.append(Cases.from_parent(collector, device=device, script=None, **place))
    return report


class Cases(pytest.File):
    """A script, or a device's suite."""

    def __init__(self, *, device: str, script: Path | None, **node: Any) -> None:
        super().__init__(**node)
        self._device, self._script = device, script

    def _choices(self) -> dict[str, object]:
        config, seed = self.config, _option(self.config, "seed") or "1"
        if not seed.isdecimal():
            raise Error(f"error: --spwsim-seed: expected a number, found `{seed}`")
        return {
            "device": self._device,
            "seed": int(seed),
            "strict": bool(config.getoption("spwsim_strict") or config.getini("spwsim_strict")),
            **{name: _option(config, name) for name in ("simulator", "confirm", "time_limit")},
        }

    def collect(self) -> Iterator[pytest.Item]:
        try:
            choices, configs = (
                self._choices(),
                _configurations(_option(self.config, "config") or "all"),
            )
            request = {"choices": choices, "configs": configs, "script": self._script}
            listing = self.config.stash[_RUNNER].ask("List", request)
        except Error as error:
            raise self.CollectError(str(error)) from None
        seen: dict[str, int] = {}
        for entry in listing["units"]:
            unit, ids = entry["unit"], {case["id"] for case in entry["cases"]}
            script = "" if self._script else f"{Path(unit['script']).stem}:"
            for case in entry["cases"]:
                name = f"{script}{case['id']}[{listing['device']}-config{unit['config']:02}]"
                seen[name] = seen.get(name, 0) + 1
                name += "" if seen[name] == 1 else f"-{seen[name]}"
                yield Test.from_parent(
                    self, name=name, choices=choices, unit=unit, case=case, ids=ids
                )


class Test(pytest.Item):
    """One case in one configuration."""

    def __init__(
        self,
        *,
        choices: dict[str, object],
        unit: dict[str, Any],
        case: dict[str, Any],
        ids: set[str],
        **node: Any,
    ) -> None:
        super().__init__(**node)
        self._choices, self._unit, self._case, self._ids = choices, unit, case, ids
        self.add_marker("spwsim")

    def runtest(self) -> None:
        try:
            judged = self.config.stash[_RUNNER].run(self._choices, self._unit)
        except Error as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        own = [one for one in judged if one["case"]["id"] == self._case["id"]]
        # A case that only running shows, or what comes before the first, has no test of its own.
        unlisted = [one for one in judged if one["case"]["id"] not in self._ids]
        self.add_report_section("call", "log", "".join(one["case"].get("log", "") for one in own))
        if failures := [one["failure"] for one in own + unlisted if one["failure"]]:
            self.user_properties.append((_VERDICT, "failed"))
            pytest.fail("\n".join(failures), pytrace=False)
        # A script whose only cases are named as it runs is listed as one test.
        own = own or sorted(unlisted, key=lambda one: one["verdict"] != "passed")
        if not own:
            self._skip("it is for another device")
        case = own[0]["case"]
        self.user_properties.append((_VERDICT, own[0]["verdict"]))
        for warning in case.get("warnings", ()):
            self.warn(pytest.PytestWarning(warning["message"]))
        if case["status"] != "passed":
            self._skip(case.get("reason", ""))

    def _skip(self, reason: str) -> None:
        raise pytest.skip.Exception(reason, _use_item_location=True)

    def reportinfo(self) -> tuple[Path, int, str]:
        script = self.config.invocation_params.dir / self._unit["script"]
        return script, max(self._case["line"] - 1, 0), self.name
