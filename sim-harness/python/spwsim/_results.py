"""Regressions, and the results that they store."""

import dataclasses
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ._errors import Error
from ._process import Path, Process, command, flags


def _known(kind: Any, fields: dict[str, Any]) -> dict[str, Any]:
    return {one.name: fields[one.name] for one in dataclasses.fields(kind) if one.name in fields}


@dataclass(frozen=True)
class Fault:
    """One failed check."""

    place: str
    time_ps: int
    message: str


@dataclass(frozen=True)
class Measurement:
    """A measured value, and any window that it was held to."""

    name: str
    unit: str
    value: float
    min: float | None = None
    max: float | None = None
    margin: float | None = None


@dataclass(frozen=True)
class Case:
    """One test case in one configuration. The fields are those of `results.json`."""

    id: str
    config: int
    status: Literal["passed", "failed", "skipped"]
    title: str = ""
    script: str = ""
    line: int = 0
    reason: str | None = None
    skip: str | None = None
    checks: int = 0
    simulated_ps: int = 0
    clauses: Sequence[str] = ()
    faults: Sequence[Fault] = ()
    measurements: Sequence[Measurement] = ()
    log: str = field(default="", repr=False)

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Case":
        known = _known(cls, fields)
        for name, kind in (("faults", Fault), ("measurements", Measurement)):
            known[name] = [kind(**_known(kind, one)) for one in fields.get(name, ())]
        return cls(**known)


@dataclass(frozen=True)
class Results:
    """What a run has stored."""

    device: str
    seed: int
    #: The word of `results.json`, or `None` in a file that is too old to have one.
    verdict: str | None
    cases: Sequence[Case] = field(repr=False)
    #: The whole file, for coverage, requirements and the rest.
    json: dict[str, Any] = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether the stored verdict is `passed`. That of a shard is not."""
        return self.verdict == "passed"


def read_results(folder: Path = "spwsim-out") -> Results:
    """Reads the `results.json` in a folder."""
    process = Process()
    try:
        stored = process.ask("ReadResults", folder).body
    finally:
        process.close()
    cases = [Case.from_json(case) for case in stored["cases"]]
    return Results(stored["device"], stored["seed"], stored.get("verdict"), cases, stored)


def regress(
    device: Path = "codec",
    *,
    out: Path = "spwsim-out",
    config: int | None = None,
    seed: int = 1,
    scripts: Sequence[Path] = (),
    cases: Sequence[str] = (),
    more: Sequence[str] = (),
) -> Results:
    """Runs `spwsim regress`, with any `more` flags. Look at the verdict: a failure raises nothing."""
    if any(isinstance(one, str) for one in (scripts, cases, more)):
        raise TypeError("scripts, cases and more are lists")
    chosen = flags(
        device=device, out=out, config=config, seed=seed, script=[*scripts], case=[*cases]
    )
    arguments = command("regress", *chosen, *more)
    finished = subprocess.run(arguments, capture_output=True, errors="replace", check=False)
    if finished.returncode not in (0, 1):
        raise Error(finished.stderr.strip() or f"the command ended with {finished.returncode}")
    return read_results(out)
