"""From the samples of an interface to its transfers, restarts and broken rules."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dbac_model.ints import UNKNOWN, Bits, to_word

from ..events import Capture, Event, Restart, Transfers, Violation, counted, leading
from ..readers.clockless import Clockless
from ..readers.waves import Waves
from ..reading import Reading
from .interface import Interface
from .rules import Controls, Rules
from .sampling import Flags, Sampler, Samples
from .wires import signals_of

_PLAIN_RESET = re.compile(r"(?i)rst|reset|a?(rst|reset)_?n")
_IDLE = 64  # clocks
_MISSING = {
    "valid": "valid, which {} and counts as high",
    "ready": "stalls, since ready {}",
    "last": "last, which {}",
}


def bind(waves: Waves, reading: Reading) -> Capture:
    """The events of the interface whose signals the reading names, or that are found by name."""
    interface = Interface(waves, reading.names)
    wires = interface.wires
    data = wires["data"]
    capture = Capture(iter(()), len(data.bits), in_a_table=waves.is_table)
    capture.signals = {role: wire.text for role, wire in wires.items()}
    capture.reversible = len(data.bits) > 1 and data.bits[0].signal.ascending is not False
    if interface.guessed:
        capture.assumed.append("found by name: " + ", ".join(interface.guessed))
    capture.assumed += waves.assumed(signals_of(wires.values()))
    for role, missing in _MISSING.items():
        if role not in wires:
            why = "was left out" if reading.names[role] else "was not found"
            capture.unchecked.append(missing.format(why))
    if others := interface.other_streams():
        capture.unchecked.append(f"the other data, which --data can choose: {others}")
    if stray := interface.stray_resets():
        capture.assumed.append(f"this stream is not reset by {stray}")

    if "clock" in wires:
        capture.silence = f"the clock {wires['clock'].text} has no rising edge"
        samples = iter(Sampler(waves, wires))
    else:
        samples = _without_a_clock(waves, interface, reading, capture)
    capture.events = _Handshake(interface, capture).events(samples)
    return capture


def _without_a_clock(
    waves: Waves, interface: Interface, reading: Reading, capture: Capture
) -> Iterator[Samples]:
    """One sample a bit. The capture learns which other rates would fit the edges."""
    line = Clockless(waves, capture, reading.bit_rate, reading.samples_per_bit)
    for samples in Sampler(line, interface.wires):
        if line.fitting and not capture.other_rates:
            step = float(waves.step or 0)
            if step:
                rates = [step, *line.fitting]
                others = [replace(reading, samples_per_bit=rounded(x / step)) for x in rates]
                capture.other_rates = others
            elif waves.seconds:
                rates = [1 / (bit_time * waves.seconds) for bit_time in line.fitting[1:]]
                capture.other_rates = [replace(reading, bit_rate=rounded(x)) for x in rates]
        yield samples


def rounded(rate: float) -> float:
    """As a person would type it. The clock recovery makes up for the rest."""
    return float(f"{rate:.4g}")


class _Mark(NamedTuple):
    """An event at a sample, which comes before that sample's beat or ``after`` it."""

    sample: int
    after: bool
    event: Event


class _Handshake:
    def __init__(self, interface: Interface, capture: Capture) -> None:
        self.interface = interface
        self.capture = capture
        self._rules = Rules(interface.wires)
        self._active: dict[str, int] = {}  # the level of each reset
        for role, level in ("reset", 1), ("reset_n", 0):
            if role in interface.wires:
                self._active[role] = level
        self._in_reset = False  # at the last sample of the block before
        self._ever: set[str] = set()  # what was seen outside a reset
        self._idle = 0  # clocks since something happened
        self._loading = "valid" not in interface.wires  # unknown data is then no beat, at first
        self._unknown = 0

    def events(self, blocks: Iterator[Samples]) -> Iterator[Event]:
        for number, samples in enumerate(blocks):
            if not number:
                self._mend_polarity(samples)
            yield from self._block(samples)
            self.capture.silence = self._silence()
        if self._idle >= _IDLE:
            self.capture.unchecked.append(f"why valid is low for the last {self._idle:,} clocks")

    def _mend_polarity(self, samples: Samples) -> None:
        """A name such as i_reset may hide that it is active low: the data moves while it is 1."""
        interface = self.interface
        if "reset" not in interface.guessed:
            return
        if _PLAIN_RESET.fullmatch(interface.wires["reset"].name.leaf):
            return
        data = samples.values["data"]
        high = samples.values["reset"][:, 0] == 1
        moves = (data[1:] != data[:-1]).any(axis=1)
        while_high = np.count_nonzero(moves & high[1:] & high[:-1])
        while_low = np.count_nonzero(moves & ~high[1:] & ~high[:-1])
        if while_high >= 4 and while_high > 4 * while_low:
            self._active["reset"] = 0
            reset = self.capture.signals["reset"]
            self.capture.assumed.append(
                f"{reset} is active low, since the data moves while it is high"
            )

    def _silence(self) -> str:
        """Why there were no transfers, if there were none."""
        signals = self.capture.signals
        if "release" not in self._ever:
            return f"the reset {signals.get('reset') or signals['reset_n']} never ends"
        for role in "valid", "ready":
            if role not in self._ever:
                return f"{role}, {signals[role]}, is never high"
        if self._unknown:
            return f"the data is never known: it has x or z in {counted(self._unknown, 'beat')}"
        if "valid" in signals and "ready" in signals:
            return "valid and ready are never high together"
        return "the data stands still until a reset that never ends"

    def _block(self, samples: Samples) -> Iterator[Event]:
        controls = self._controls(samples)
        moves = (controls.valid == 1) & (controls.ready == 1) & ~controls.reset
        if not self._ever and "valid" not in samples.values:
            moves[: self._power_up(samples.values["data"], controls.reset)] = False
        self._watch(controls)

        beats = np.flatnonzero(moves)
        data = samples.values["data"] if moves.all() else samples.values["data"][beats]
        last = samples.values["last"][beats, 0] if "last" in samples.values else None
        transfers = Transfers(data, last, lambda index: samples.when(samples.times[beats[index]]))
        done = 0
        for mark in sorted(self._marks(samples, controls), key=lambda mark: mark[:2]):
            stop = int(np.searchsorted(beats, mark.sample + mark.after))
            yield from self._loaded(transfers.part(done, stop))
            yield mark.event
            done = stop
        yield from self._loaded(transfers.part(done))

    def _controls(self, samples: Samples) -> Controls:
        count = len(samples.times)

        def level(role: str, usual: int) -> Bits:
            if role in samples.values:
                return samples.values[role][:, 0]
            return np.full(count, usual, np.uint8)

        reset = np.zeros(count, bool)
        for role, active in self._active.items():
            reset |= level(role, 0) == active
        was_reset = np.concatenate([[self._in_reset], reset[:-1]])
        self._in_reset = bool(reset[-1])
        seek = (level("seek", 0) == 1) & ~reset
        return Controls(level("valid", 1), level("ready", 1), reset, was_reset, seek)

    def _power_up(self, data: Bits, reset: Flags) -> int:
        """The clocks before the first reset, if the data only waits in them."""
        before = data[: reset.argmax()]
        known = before[(before != UNKNOWN).all(axis=1)]
        if not len(known) or (known != known[0]).any():
            return 0
        self.capture.assumed.append("data that stands still before the first reset is no beat")
        return len(before)

    def _watch(self, controls: Controls) -> None:
        self._ever.add("a sample")
        released = ~controls.reset
        for name, flags in ("release", 1), ("valid", controls.valid), ("ready", controls.ready):
            if (released & (flags == 1)).any():
                self._ever.add(name)
        busy = controls.reset | controls.seek | (controls.valid != 0)
        idle = leading(~busy[::-1])
        self._idle = idle if busy.any() else self._idle + idle

    def _marks(self, samples: Samples, controls: Controls) -> Iterator[_Mark]:
        reset, was_reset = controls.reset, controls.was_reset
        for at in _where(samples.gaps):
            yield _Mark(at, False, Restart("gap"))
        for stirred in samples.stirred.values():
            for at in _where(stirred & ~reset & ~was_reset):
                yield _Mark(at, False, Restart("pulse"))
        ends = np.flatnonzero(reset & ~np.append(reset[1:], False))
        for at in _where(reset & (~was_reset | samples.gaps)):
            end = ends[np.searchsorted(ends, at)]
            held = samples.values["data"][end] if end > at else None
            yield _Mark(at, False, Restart("reset", held=held))
        for at in _where(controls.seek):
            yield _Mark(at, True, Restart("seek", _target(samples, at)))
        for breach in self._rules.breaches(samples, controls):
            for at in _where(breach.samples):
                when = samples.when(samples.times[at])
                yield _Mark(at, False, Violation(when, breach.expected, breach.actual))

    def _loaded(self, transfers: Transfers) -> Iterator[Event]:
        if self._loading:
            unknown = leading((transfers.bits == UNKNOWN).any(axis=1))
            self._unknown += unknown
            transfers = transfers.part(unknown)
        if not len(transfers.bits):
            return
        if self._loading and self._unknown:
            skipped = counted(self._unknown, "beat")
            self.capture.assumed.append(f"the stream begins after {skipped} of unknown data")
        self._loading = False
        yield transfers


def _where(flags: Flags) -> list[int]:
    return np.flatnonzero(flags).tolist()


def _target(samples: Samples, at: int) -> int | None:
    if "target" not in samples.values or UNKNOWN in samples.values["target"][at]:
        return None
    return to_word(samples.values["target"][at])
