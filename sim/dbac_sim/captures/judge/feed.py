"""A capture's events as runs of beats, with a look ahead."""

from collections import deque
from collections.abc import Callable, Iterable

import numpy as np

from dbac_model.ints import UNKNOWN, Bits

from ..events import CutOff, Event, Restart, Transfers, Violation
from .reference import Beats


class Feed:
    """A run is the beats between two restarts."""

    def __init__(self, events: Iterable[Event]) -> None:
        self.taken = 0  # beats that were dropped
        self.violations = 0
        self.violation: Violation | None = None  # the first
        self.violation_beat = 0  # the beats before it
        self.cut: CutOff | None = None  # set if the capture ended before its time
        self._events = iter(events)
        self._waiting: deque[Transfers] = deque()
        self._held = 0  # beats that are waiting
        self._restart: Restart | None = Restart("gap")  # what comes after those

    def _fill(self, count: int) -> None:
        while self._held < count and not self._restart and not self.cut:
            try:
                event = next(self._events, None)
            except CutOff as cut:
                self.cut = cut
                return
            if event is None:
                return
            if isinstance(event, Restart):
                self._restart = event
            elif isinstance(event, Violation):
                self.violations += 1
                if not self.violation:
                    self.violation = event
                    self.violation_beat = self.taken + self._held
            elif len(event.bits):
                self._waiting.append(event)
                self._held += len(event.bits)

    def next_run(self) -> Restart | None:
        """What the next run follows, or None at the end. The run before must be used up."""
        found = None
        while not self._held and self._restart:
            if self._restart.kind != "pulse" or not found:
                found = self._restart
            elif found.kind == "gap" and not self.taken:  # it is all the reset that there is
                found = Restart("reset")
            self._restart = None
            self._fill(1)
        return found if self._held else None

    def peek(self, count: int) -> Beats:
        """The run's next beats: ``count`` of them, or all that are left."""
        self._fill(count)
        parts = []
        for block in self._waiting:
            if count <= 0:
                break
            parts.append(block.part(0, count))
            count -= len(block.bits)
        if not parts:
            return Beats(np.zeros((0, 0), np.uint8), None)
        if len(parts) == 1:
            return Beats(parts[0].bits, parts[0].last)
        bits = np.concatenate([part.bits for part in parts])
        if all(part.last is None for part in parts):
            return Beats(bits, None)
        return Beats(bits, np.concatenate([_last_or_unknown(part) for part in parts]))

    @property
    def ready(self) -> int:
        """How many beats can be had with no copying."""
        self._fill(1)
        return len(self._waiting[0].bits) if self._waiting else 0

    def finder(self) -> Callable[[int], Transfers]:
        """Gives one of the beats that were peeked at, even after they are dropped."""
        blocks = list(self._waiting)

        def beat(index: int) -> Transfers:
            for block in blocks:
                if index < len(block.bits):
                    return block.part(index, index + 1)
                index -= len(block.bits)
            raise IndexError(index)

        return beat

    def drop(self, count: int) -> None:
        self._held -= count
        self.taken += count
        while self._waiting and len(self._waiting[0].bits) <= count:
            count -= len(self._waiting.popleft().bits)
        if count:
            self._waiting[0] = self._waiting[0].part(count)
        self._fill(1)


def _last_or_unknown(block: Transfers) -> Bits:
    return np.full(len(block.bits), UNKNOWN, np.uint8) if block.last is None else block.last
