"""From the samples of an interface to its transfers, restarts and broken rules."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dbac_model.ints import UNKNOWN, Bits, to_word

from ..events import Capture, Event, Restart, Transfers, Violation
from ..readers.clockless import Clockless
from ..readers.waves import Waves
from .interface import Interface
from .sampling import Sampler, Samples

Flags = NDArray[np.bool_]

_PLAIN_RESET = re.compile(r"(?i)rst|reset|a?(rst|reset)_?n")
_ENABLE = re.compile(r"(?i)(.*_)?(en|ena|enable|ce|clken)(_i)?")
_IDLE = 64  # clocks
_LOADING = "unknown data before the first known is no beat"
_MISSING = {
    "valid": "valid, which {} and counts as high",
    "ready": "stalls, since ready {}",
    "last": "last, which {}",
}


def bind(waves: Waves, given: Mapping[str, str | None]) -> Capture:
    """The events of the interface whose signals are ``given`` by role, or found by name."""
    interface = Interface(waves, given)
    wires = interface.wires
    data = wires["data"]
    capture = Capture(iter(()), len(data.bits), signals={role: x.text for role, x in wires.items()})
    capture.reversible = len(data.bits) > 1 and data.bits[0][0].ascending is not False
    if interface.guessed:
        capture.assumed.append("found by name: " + ", ".join(interface.guessed))
    capture.assumed += waves.assumed([x for wire in wires.values() for x, _ in wire.bits])
    if "clock" not in wires:
        interface.waves = Clockless(waves, capture)
    for role in (role for role in _MISSING if role not in wires):
        why = "was left out" if given.get(role) else "was not found"
        capture.unchecked.append(_MISSING[role].format(why))
    if others := interface.other_streams():
        capture.unchecked.append(f"the other data, which --data can choose: {others}")
    if stray := interface.stray_resets():
        capture.assumed.append(f"this stream is not reset by {stray}")
    capture.events = _Handshake(interface, capture).events()
    return capture


class _Handshake:
    def __init__(self, interface: Interface, capture: Capture) -> None:
        self.interface, self.capture = interface, capture
        self._active = {
            role: int(role == "reset") for role in ("reset", "reset_n") if role in interface.wires
        }
        self._before: dict[str, Any] = {}  # the last sample of the block before
        self._started = False  # until then, an unknown valid is no fault
        self._idle = 0  # clocks since something happened
        self._loading = True  # with no valid, unknown data is no beat until some was known

    def events(self) -> Iterator[Event]:
        for number, samples in enumerate(Sampler(self.interface.waves, self.interface.wires)):
            if not number:
                self._mend_polarity(samples)
            yield from self._block(samples)
        if self._idle >= _IDLE:
            self.capture.unchecked.append(f"why valid is low for the last {self._idle:,} clocks")

    def _mend_polarity(self, samples: Samples) -> None:
        """A name such as i_reset may hide that it is active low: the data moves while it is 1."""
        if "reset" not in self.interface.guessed or _PLAIN_RESET.fullmatch(
            self.interface.wires["reset"].name.leaf
        ):
            return
        data, high = samples.values["data"], samples.values["reset"][:, 0] == 1
        moves = (data[1:] != data[:-1]).any(axis=1)
        while_high, while_low = (np.count_nonzero(moves & x[1:] & x[:-1]) for x in (high, ~high))
        if while_high >= 4 and while_high > 4 * while_low:
            self._active["reset"] = 0
            self.capture.assumed.append(
                f"{self.capture.signals['reset']} is active low, "
                "since the data moves while it is high"
            )

    def _power_up(self, data: Bits, reset: Flags) -> int:
        """The clocks before the first reset, if the data only waits in them."""
        count = int(reset.argmax())
        known = data[:count][(data[:count] != UNKNOWN).all(axis=1)]
        if not len(known) or (known != known[0]).any():
            return 0
        self.capture.assumed.append("data that stands still before the first reset is no beat")
        return count

    def _count_idle(self, busy: Flags) -> None:
        since = np.flatnonzero(busy)
        self._idle = len(busy) - 1 - int(since[-1]) if len(since) else self._idle + len(busy)

    def _earlier(self, name: str, now: Any) -> Any:
        """Each sample's predecessor."""
        before = self._before.get(name, np.zeros_like(now[:1]))
        self._before[name] = now[-1:].copy()
        return np.concatenate([before, now[:-1]])

    def _block(self, samples: Samples) -> Iterator[Event]:
        values, count = samples.values, len(samples.times)

        def level(role: str, usual: int) -> Bits:
            return values[role][:, 0] if role in values else np.full(count, usual, np.uint8)

        valid, ready, seek = level("valid", 1), level("ready", 1), level("seek", 0) == 1
        reset, pulse = np.zeros((2, count), bool)
        for role, active in self._active.items():
            reset |= level(role, 0) == active
            pulse |= samples.stirred[role]
        was_reset = self._earlier("reset", reset)
        moves = (valid == 1) & (ready == 1) & ~reset
        seek &= ~reset
        if not self._started and "valid" not in values:
            moves[: self._power_up(values["data"], reset)] = False
        self._count_idle(reset | seek | (valid != 0))

        # Each mark is a sample, whether it comes after that sample's beat, and an event.
        marks: list[tuple[int, bool, Event]] = []
        for flags, restart in (
            (samples.gaps, Restart("gap")),
            (pulse & ~reset & ~was_reset, Restart("pulse")),
            (reset & (~was_reset | samples.gaps), Restart("reset")),
        ):
            marks += [(at, False, restart) for at in _where(flags)]
        marks += [(at, True, Restart("seek", _target(samples, at))) for at in _where(seek)]
        rules = self._rules(samples, valid, ready, reset, was_reset, seek, moves)
        for flags, expected, actual in rules:
            times = ((at, samples.when(samples.times[at])) for at in _where(flags))
            marks += [(at, False, Violation(when, expected, actual)) for at, when in times]

        beats = np.flatnonzero(moves)
        last = values["last"][beats, 0] if "last" in values else None
        data = values["data"] if len(beats) == count else values["data"][beats]
        transfers = Transfers(data, last, lambda index: samples.when(samples.times[beats[index]]))
        done = 0
        for at, after, event in sorted(marks, key=lambda mark: mark[:2]):
            stop = int(np.searchsorted(beats, at + after))
            yield from self._loaded(transfers.part(done, stop))
            done = stop
            yield event
        yield from self._loaded(transfers.part(done))

    def _loaded(self, transfers: Transfers) -> Iterator[Event]:
        if self._loading and "valid" not in self.interface.wires:
            unknown = (transfers.bits == UNKNOWN).any(axis=1)
            if skipped := len(unknown) if unknown.all() else int(unknown.argmin()):
                transfers = transfers.part(skipped)
                if _LOADING not in self.capture.assumed:
                    self.capture.assumed.append(_LOADING)
        if len(transfers.bits):
            self._loading = False
            yield transfers

    def _rules(
        self,
        samples: Samples,
        valid: Bits,
        ready: Bits,
        reset: Flags,
        was_reset: Flags,
        seek: Flags,
        moves: Flags,
    ) -> Iterator[tuple[Flags, str, str]]:
        """For each rule: the samples that break it, what it asks, and what came."""
        started = np.logical_or.accumulate(moves | reset) | self._started
        self._started = bool(started[-1])
        unclear = (valid != 0) & (ready != 0) & ((valid == UNKNOWN) | (ready == UNKNOWN))
        yield unclear & started & ~reset, "0 or 1 on valid and ready", "x or z"
        if "valid" not in samples.values:
            return
        # A synchronous reset cannot act before its first edge. A clock enable need not heed it.
        if not _ENABLE.fullmatch(self.interface.wires["valid"].name.leaf):
            early = reset & was_reset & (valid == 1) & ~samples.gaps
            yield early, "valid low in reset", "valid high"
        stalled = self._earlier("stalled", (valid == 1) & (ready == 0) & ~reset & ~seek)
        stalled &= ~reset & ~seek & ~samples.gaps
        for stirred in samples.stirred.values():
            stalled &= ~stirred
        yield stalled & (valid == 0), "valid to stay high under stall", "valid low"
        if "ready" in samples.values:
            for role in (role for role in ("data", "last") if role in samples.values):
                now = samples.values[role]
                moved = stalled & (valid == 1) & (now != self._earlier(role, now)).any(axis=1)
                yield moved, f"{role} to hold still under stall", "a change"


def _where(flags: Flags) -> list[int]:
    return np.flatnonzero(flags).tolist()


def _target(samples: Samples, at: int) -> int | None:
    if "target" not in samples.values or UNKNOWN in samples.values["target"][at]:
        return None
    return to_word(samples.values["target"][at])
