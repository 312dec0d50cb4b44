"""What happened on a stream, in order: all that the judge knows of a capture."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model import DbacError
from dbac_model.ints import Bits
from dbac_model.values import cached_property

from .reading import Reading

_HEAD_BITS = 1 << 15
_HEAD_EVENTS = 256


def counted(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"


def leading(flags: NDArray[np.bool_]) -> int:
    """How many are true before the first that is not."""
    return len(flags) if flags.all() else int(flags.argmin())


class Misread(DbacError):
    """The capture cannot be read as asked, though it might be in another way."""


class CutOff(DbacError):
    """The capture ends in the middle of something."""


class Transfers(NamedTuple):
    """Consecutive beats. ``bits`` has a row for each, bit 0 first, with ``UNKNOWN`` for x and z.

    ``last`` is None if the capture does not show it. ``when`` says where a beat is in the capture.
    ``fault`` is set on beats that could not be read at all, and says why.
    """

    bits: Bits
    last: Bits | None
    when: Callable[[int], str]
    fault: str = ""

    def part(self, start: int, stop: int | None = None) -> "Transfers":
        last = None if self.last is None else self.last[start:stop]
        return Transfers(self.bits[start:stop], last, _later(self.when, start), self.fault)


@dataclass(frozen=True)
class _Later:
    when: Callable[[int], str]
    skipped: int

    def __call__(self, index: int) -> str:
        return self.when(self.skipped + index)


def _later(when: Callable[[int], str], skipped: int) -> Callable[[int], str]:
    """The parts of a part do not nest, however many there are."""
    if isinstance(when, _Later):
        return _Later(when.when, when.skipped + skipped)
    return _Later(when, skipped)


class Restart(NamedTuple):
    """The next beat need not follow the last one.

    reset: it is the design's first. seek: it is at ``target``, if that was recorded. pulse: a reset
    came and went between two clock edges, which only an asynchronous one heeds. gap: the recording
    paused or just began. ``garbled`` says of a first beat that differs from these expected bits and
    ``last`` whether the receiver's joining explains that. ``held`` is the data at the end of a
    reset that lasted long enough to set it.
    """

    kind: Literal["reset", "seek", "pulse", "gap"]
    target: int | None = None
    garbled: Callable[[Bits, int], bool] | None = None
    held: Bits | None = None


class Violation(NamedTuple):
    """The handshake broke a rule."""

    when: str
    expected: str
    actual: str


Event = Transfers | Restart | Violation


@dataclass
class Capture:
    """``events`` can be read once. Their beats have ``width`` bits.

    ``reversible`` says that bit 0 may be at either end, as in a VHDL vector (0 to 15). ``signals``
    names the signal of each role, and ``assumed`` lists what was guessed. ``unchecked`` says what
    the capture cannot show. The lists may grow as the events are read. ``silence`` then says why
    there were no transfers, if there were none. For signals with no clock, ``other_rates`` has the
    further readings that their edges would fit.
    """

    events: Iterator[Event]
    width: int
    reversible: bool = False
    signals: dict[str, str] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    silence: str = "there is no data"
    in_a_table: bool = False
    other_rates: list[Reading] = field(default_factory=list)


class Head:
    """The first events of a capture, on which readings are tried. The capture keeps them too."""

    def __init__(self, capture: Capture) -> None:
        self.capture = capture
        self.events: list[Event] = []
        rest = capture.events
        left = max(_HEAD_BITS // capture.width, 256)
        try:
            while left > 0 and len(self.events) < _HEAD_EVENTS:
                event = next(rest, None)
                if event is None:
                    break
                if isinstance(event, Transfers):
                    if len(event.bits) > left:
                        rest = chain([event.part(left)], rest)
                        event = event.part(0, left)
                    left -= len(event.bits)
                self.events.append(event)
        except CutOff as cut:
            rest = _raising(cut)
        capture.events = chain(self.events, rest)

    def shortened(self, times: int) -> "Head":
        """That of a capture which ends after its first 1 / ``times``."""
        beats = sum(len(run.bits) for run in self.runs)
        events = limited(self.events, max(beats // times, 1), [])
        return Head(replace(self.capture, events=events))

    @cached_property
    def runs(self) -> list["Run"]:
        """Those that have beats."""
        found = []
        restart = Restart("gap")
        blocks: list[Bits] = []
        for event in [*self.events, Restart("gap")]:
            if isinstance(event, Transfers) and len(event.bits):
                blocks.append(event.bits)
            elif isinstance(event, Restart):
                if blocks:
                    found.append(Run(restart, np.concatenate(blocks)))
                if blocks or event.kind != "pulse" or restart.kind == "gap":
                    restart = event
                blocks = []
        return found

    @cached_property
    def bus(self) -> Bits:
        """The longest run, as (beat, bit)."""
        nothing = np.zeros((0, self.capture.width), np.uint8)
        return max((run.bits for run in self.runs), key=len, default=nothing)


class Run(NamedTuple):
    """The beats from one restart to the next."""

    restart: Restart
    bits: Bits


def _raising(cut: CutOff) -> Iterator[Event]:
    yield from ()
    raise cut


def skipping(events: Iterable[Event], count: int) -> Iterator[Event]:
    """Without so many beats at the start, and after each reset."""
    left = count
    for event in events:
        if isinstance(event, Restart) and event.kind in ("reset", "pulse"):
            left = count
        if isinstance(event, Transfers) and left:
            beats = len(event.bits)
            event = event.part(left)
            left = max(left - beats, 0)
        yield event


def limited(events: Iterable[Event], cycles: int, unchecked: list[str]) -> Iterator[Event]:
    """Up to so many beats. If there are fewer, ``unchecked`` is told."""
    left = cycles
    for event in events:
        if isinstance(event, Transfers):
            event = event.part(0, left)
            left -= len(event.bits)
        yield event
        if not left:
            return
    unchecked.append(f"{left:,} of the {cycles:,} transfers asked for, which are not there")
