"""Transfers that are samples of a slower line, as one beat for each of its bits."""

from collections.abc import Iterable, Iterator

import numpy as np

from dbac_model.ints import Bits

from ..events import Capture, Event, Restart, Transfers, counted
from ..readers.line import BitClock, Times, check_count


def edges_of(samples: Bits) -> Times:
    """The numbers of the samples that differ from the one before."""
    changes = (samples[1:] != samples[:-1]).any(axis=1)
    return (1 + np.flatnonzero(changes)).astype(np.float64)


def once_a_bit(events: Iterable[Event], bit_time: float, capture: Capture) -> Iterator[Event]:
    """Each run has its own phase. ``bit_time`` counts samples."""
    capture.assumed.append(f"the data has {bit_time:g} samples a bit")
    line: _Line | None = None
    glitches = 0
    for event in _with_an_end(events):
        if isinstance(event, Transfers):
            if len(event.bits):
                line = line or _Line(event, bit_time)
                yield line.ended_by(event)
            continue
        if line and isinstance(event, Restart | None):
            yield line.rest()
            glitches += line.clock.glitches
            line = None
        if event:
            yield event
    if glitches:
        capture.unchecked.append(f"{counted(glitches, 'pulse')} too short to hold a bit")


def _with_an_end(events: Iterable[Event]) -> Iterator[Event | None]:
    yield from events
    yield None


class _Line:
    def __init__(self, first: Transfers, bit_time: float) -> None:
        self.clock = BitClock(bit_time, 0, edges_of(first.bits))
        self._level = first.part(0, 1)  # the sample after the latest edge
        self._samples = 0
        self._bits = 0  # before that edge

    def ended_by(self, block: Transfers) -> Transfers:
        """The bits that the edges in these samples bring to an end."""
        level = self._level
        samples = np.concatenate([level.bits, block.bits])
        starts = np.concatenate([[0], edges_of(samples)]).astype(np.int64)  # of each level
        numbers = self.clock.numbers((starts[1:] + self._samples - 1).astype(np.float64))
        lengths = np.diff(numbers, prepend=self._bits)
        check_count(int(lengths.sum()))
        taken = np.repeat(starts[:-1], lengths)
        self._samples += len(block.bits)
        if len(numbers):
            self._bits = int(numbers[-1])
            self._level = block.part(starts[-1] - 1, starts[-1])

        def when(index: int) -> str:
            return block.when(taken[index] - 1) if taken[index] else level.when(0)

        last = None
        if level.last is not None and block.last is not None:
            last = np.concatenate([level.last, block.last])[taken]
        return Transfers(samples[taken], last, when)

    def rest(self) -> Transfers:
        level = self._level
        count = self.clock.count(self._samples) - self._bits
        check_count(count)
        last = None if level.last is None else level.last.repeat(count)
        return Transfers(level.bits.repeat(count, axis=0), last, lambda _: level.when(0))
