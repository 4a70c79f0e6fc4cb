"""Captures from simulators and instruments."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ._errors import Error, Failure
from ._packet import Packet
from ._process import Path, command, flags


@dataclass(frozen=True)
class Event:
    """Something that a capture shows."""

    #: Such as `packet`, `time-code`, `rmap`, `error` or `rule`.
    kind: str
    #: The name of the data wire.
    wire: str
    start_ps: int
    end_ps: int
    #: The other fields of `spwsim decode --format json`.
    fields: dict[str, Any]

    @property
    def packet(self) -> Packet | None:
        """If it is a packet. One that lacks its start or its end counts as ending in EEP."""
        if self.kind != "packet":
            return None
        is_whole = self.fields["end"] == "EOP" and self.fields["whole"]
        return Packet(self.fields["bytes"], not is_whole)


def decode(
    file: Path,
    *,
    data: str | Sequence[str] = (),
    strobe: str | Sequence[str] = (),
    time: str | None = None,
    time_unit: str | None = None,
    sample_rate: str | None = None,
    threshold: float | None = None,
    edition: Literal["2008", "rev1"] | None = None,
    characters: bool = False,
    strict: bool = False,
) -> list[Event]:
    """Runs `spwsim decode`. With `strict`, a fault on the wires or an empty capture is a `Failure`."""
    chosen = flags(
        data=data,
        strobe=strobe,
        time=time,
        time_unit=time_unit,
        sample_rate=sample_rate,
        threshold=threshold,
        edition=edition,
        characters=characters,
        strict=strict,
    )
    arguments = command("decode", "--format=json", *chosen, "--", file)
    finished = subprocess.run(arguments, capture_output=True, errors="replace", check=False)
    if finished.returncode not in (0, 1):
        raise Error(finished.stderr.strip() or f"the command ended with {finished.returncode}")
    events = [
        Event(one.pop("kind"), one.pop("wire"), one.pop("start_ps"), one.pop("end_ps"), one)
        for one in json.loads(finished.stdout)["events"]
    ]
    if finished.returncode == 1:
        faults = [repr(event) for event in events if event.kind in ("error", "rule")]
        raise Failure("\n".join([finished.stderr.strip(), *faults[:10]]))
    return events
