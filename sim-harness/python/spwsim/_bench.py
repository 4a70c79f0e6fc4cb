"""A device on a test bench."""

import contextlib
import os
from types import TracebackType
from typing import Any, Literal

from . import _native
from . import _words as words
from ._buses import Bus, Pins
from ._ends import End, Partner
from ._errors import Error, Failure, Skipped
from ._process import Path
from ._results import Case
from ._run import Run, lines


def open(
    device: Path = "codec",
    *,
    config: int | None = None,
    seed: int = 1,
    waves: Path | None = None,
    simulator: Literal["verilator", "ghdl", "icarus"] | None = None,
    confirm: Literal["all", "failures", "none"] | None = None,
    time_limit: str | None = None,
    matrix: Path | None = None,
    strict: bool = False,
    crossings: bool = False,
) -> "Bench":
    """Starts a shipped device, a device file or a network file at time zero.

    Each argument is the flag of `spwsim run` that has its name.
    """
    __tracebackhide__ = True
    choices = {
        "device": os.fspath(device),
        "seed": seed,
        "simulator": simulator,
        "confirm": confirm,
        "time_limit": time_limit,
        "matrix": matrix,
        "strict": strict,
        "crossings": crossings,
    }
    run = Run()
    request = {"version": _native.VERSION, "choices": choices, "config": config, "waves": waves}
    try:
        return Bench(run, run.ask("Open", request).body)
    except (Error, TypeError) as error:
        run.end(error)
        raise


class Bench:
    """A running simulation, made by `open`. Simulated time passes only inside its calls.

    The first failure ends it. Use it in a `with`, since some failures show only when it closes.
    """

    def __init__(self, run: Run, facts: dict[str, Any]) -> None:
        self._run, self._buses = run, facts["buses"]
        #: The device's name, and the number of its configuration.
        self.name: str = facts["device"]
        self.config: int = facts["config"]
        #: The device's host port.
        self.device = End(run, "UUT")
        #: The partner on each port of the device, or each partner of a network, by number.
        self.partners = {int(link): Partner(run, f"[{link}]") for link in facts["partners"]}
        self.pins = Pins(run)

    @property
    def partner(self) -> Partner:
        """The first of the `partners`."""
        if not self.partners:
            raise Error(f"{self.name} has no link")
        return next(iter(self.partners.values()))

    def bus(self, name: str) -> Bus:
        """A bus, by its name in the device file."""
        components = [one for one in self._buses if one["name"].upper() == name.upper()]
        if not components:
            names = sorted({one["name"] for one in self._buses})
            raise Error(f"{self.name} has no bus {name!r} to drive; it has {names}")
        return Bus(self._run, components[0]["name"], components)

    def connect(
        self, *, rate: str | None = None, timeout: str = "1 ms", start_device: bool = True
    ) -> None:
        """Starts both ends of every link, and waits for Run. `rate` is the partners' from then on."""
        __tracebackhide__ = True
        request = {
            "lines": lines("" if rate is None else words.rate(rate)),
            "starts_device": start_device,
            "timeout": words.time(timeout),
        }
        self._run.ask("Connect", request)

    def script(self, text: str) -> None:
        """Runs lines of script. Their values and procedures last for later lines."""
        __tracebackhide__ = True
        self._run.script(text)

    def value(self, name: str) -> int | float | str:
        """A value of the device's, or one that a script has set. A time is in picoseconds."""
        __tracebackhide__ = True
        return self._run.value("", name)

    @property
    def now(self) -> int:
        """The simulated time, in picoseconds."""
        return self._run.now

    def wait(self, time: str) -> None:
        """Lets time pass, such as `"10 us"`."""
        __tracebackhide__ = True
        self._run.script(f"TB WAIT {words.time(time)}")

    def sync(self) -> None:
        """Waits for all that is queued."""
        __tracebackhide__ = True
        self._run.script("TB SYNC")

    @property
    def cases(self) -> list[Case]:
        """Once it has ended: one for each `TB REF`, or else one for it all, with the log."""
        return self._run.cases

    def close(self) -> None:
        """Waits for all that is queued, and raises any failure that has not been raised yet."""
        __tracebackhide__ = True
        if self._run.is_open:
            self._run.ask("Close")

    def __enter__(self) -> "Bench":  # noqa: PYI034
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        __tracebackhide__ = True
        if exception is None or (isinstance(exception, SystemExit) and not exception.code):
            self.close()
        elif self._run.is_open:
            # This completes the waves. The exception that is on its way says more than another would.
            with contextlib.suppress(Error, Failure, Skipped):
                self._run.ask("Abandon")
