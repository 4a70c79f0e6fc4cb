"""The two ends of a link. Each call is a command of the script language."""

from collections.abc import Callable
from typing import Literal

from . import _words as words
from ._packet import Data, Packet, as_bytes, ends_in_eep
from ._rmap import Rmap
from ._run import RESULT, Run

_WIRES = {"data": "WireOutD", "strobe": "WireOutS", "both": "BOTH"}


def _timeout(timeout: str | None) -> str:
    return "0" if timeout is None else words.time(timeout)


class End:
    """The device's host port, or a partner.

    Without a `timeout`, a command fails once it is being waited for and nothing has moved for 10 ms.
    """

    def __init__(self, run: Run, prefix: str, index: str = "") -> None:
        self._run, self._prefix, self._index = run, prefix, index

    def _part(self, name: str) -> str:
        return f"{self._prefix}_{name}{self._index}"

    def _queue_packet(self, command: str, data: Data, eep: bool, timeout: str | None) -> None:
        __tracebackhide__ = True
        text = f"{command} {_timeout(timeout)} {'EEP' if eep or ends_in_eep(data) else 'EOP'}"
        self._run.queue(text, as_bytes(data), timeout is not None)

    def send(self, data: Data, *, eep: bool = False, timeout: str | None = None) -> None:
        """Queues a packet, in no time."""
        __tracebackhide__ = True
        self._queue_packet(f"{self._part('DATA_CTRL')} SEND", data, eep, timeout)

    def expect(self, data: Data, *, eep: bool = False, timeout: str | None = None) -> None:
        """Queues a check that the next packet is this one, in no time."""
        __tracebackhide__ = True
        self._queue_packet(f"{self._part('DATA_CHECK')} EXPECT", data, eep, timeout)

    def receive(self, *, timeout: str | None = None) -> Packet:
        """Waits for the next packet, of up to 1 MiB."""
        __tracebackhide__ = True
        text = f"{self._part('DATA_CHECK')} RECEIVE {_timeout(timeout)}"
        return self._run.fetch(text, timeout is not None)

    def start_receive(self, *, timeout: str | None = None) -> Callable[[], Packet]:
        """Starts to read the next packet, in no time. Call what it gives to wait for that packet."""
        __tracebackhide__ = True
        text = f"{self._part('DATA_CHECK')} RECEIVE {_timeout(timeout)}"
        return self._run.fetch_later(text, timeout is not None)

    def expect_nothing(self, time: str) -> None:
        """Waits that long, and checks that there is nothing to read."""
        __tracebackhide__ = True
        checker = self._part("DATA_CHECK")
        self._run.script(f"{checker} EXPECT_NOTHING {words.time(time)}")
        self._run.script(f"{checker} SYNC")

    def send_time_code(self, code: int) -> None:
        """Queues a time-code, in no time."""
        __tracebackhide__ = True
        self._run.queue(f"{self._part('TICK_CTRL')} TIMECODEIN {words.number(code, 8)}")

    def receive_time_code(self, *, timeout: str | None = None) -> int:
        """Waits for the next time-code to arrive. Earlier ones are not kept."""
        __tracebackhide__ = True
        text = f"{self._part('TICK_CHECK')} RECEIVE {_timeout(timeout)}"
        return self._run.fetch(text, timeout is not None)[0]

    def status(self, signal: str) -> int:
        """A signal of `UUT_STATUS` or `TB_SPWR_STATUS`, now."""
        __tracebackhide__ = True
        return self._run.integer(f"{self._part('STATUS')} {words.name(signal)} READ {RESULT}")

    def wait_for(self, signal: str, value: int | str = 1, *, timeout: str = "1 ms") -> None:
        """Checks that such a signal comes to a value, or to a state such as `"Run"`."""
        __tracebackhide__ = True
        check = f"VAL_BECOMES {words.time(timeout)} 0 {words.name_or_number(value)}"
        self._run.script(f"{self._part('STATUS')} {words.name(signal)} {check}")


class Partner(End):
    """The ideal link interface at the far end, which can be told to misbehave.

    A fault is done when its call returns. It does not wait for packets that are queued.
    """

    def __init__(self, run: Run, index: str) -> None:
        super().__init__(run, "TB_SPWR", index)
        #: Sends RMAP commands from this partner.
        self.rmap = Rmap(run, f"TB_RMAP{index}")

    def _control(self, *commands: str) -> None:
        __tracebackhide__ = True
        for command in (*commands, "SYNC"):
            self._run.script(f"{self._part('CTRL')} {command}")

    def set_rate(self, rate: str) -> None:
        """Sets its bit rate in Run."""
        self._control(f"LINKCLOCK FAST {words.rate(rate)}")

    def disable(self, on: bool = True) -> None:
        """Sets its link disable input."""
        self._control(f"LINKDISABLE {words.switch(on)}")

    def inject(self, *characters: int | str) -> None:
        """Sends bytes, `"EOP"`, `"EEP"`, `"FCT"`, `"ESC"` and `"NULL"` whatever the state and credit."""
        self._control("INJECT " + " ".join(words.name_or_number(one, 8) for one in characters))

    def parity_error(self) -> None:
        """Sends one NULL with bad parity."""
        self._control("INJECT NULL BAD NULL")

    def escape_error(self) -> None:
        """Sends ESC twice."""
        self._control("INJECT ESC ESC NULL")

    def credit_error(self) -> None:
        """Sends eight FCTs, which is more than any link may hold."""
        self._control("INJECT" + " FCT" * 8 + " NULL")

    def disconnect(self, time: str = "2 us") -> None:
        """Freezes both of its wires for that long."""
        self._control("CUT ON", f"INSERT_DELAY {words.time(time)}", "CUT OFF")

    def glitch(self, wire: Literal["data", "strobe", "both"], time: str) -> None:
        """Forces a wire to the other level for that long."""
        self._control(f"GLITCH {_WIRES.get(wire) or words.name(wire)} {words.time(time)}")

    def skew(self, wire: Literal["data", "strobe"], time: str) -> None:
        """Delays every edge of one wire."""
        self._control(f"SKEW {_WIRES.get(wire) or words.name(wire)} {words.time(time)}")

    def jitter(self, time: str) -> None:
        """Delays each edge by a seeded random time up to this."""
        self._control(f"JITTER {words.time(time)}")

    def withhold_fcts(self, on: bool = True) -> None:
        """Grants no more credit."""
        self._control(f"WITHHOLD_FCTS {words.switch(on)}")

    def ignore_credit(self, on: bool = True) -> None:
        """Sends packets without credit."""
        self._control(f"IGNORE_CREDIT {words.switch(on)}")
