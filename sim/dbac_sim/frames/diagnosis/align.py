"""Where each item of a sequence is in its source: pixels in a line, or lines in a frame.

An *offset* says that item i is item i + offset of the source. One offset is followed for as long
as it fits, and then the one that fits furthest from there.
"""

from typing import NamedTuple

import numpy as np

from dbac_model.ints import IntArray

from ...captures.events import leading
from ..shot import Flags
from .likeness import alike

NOWHERE = -1

_MOST_STRETCHES = 96
_NEAR = 8  # items between a lone one and its place
_STUMBLE = 2  # wrong items after which the same offset may go on


class _Stretch(NamedTuple):
    start: int
    stop: int
    offset: int


class Aligner(NamedTuple):
    """``sure`` items in a row must fit before a new offset is believed."""

    seen: IntArray
    source: IntArray
    tolerance: int = 0
    sure: int = 1

    def origins(self, offset: int) -> IntArray:
        """The index of each item in the source, or ``NOWHERE``. ``offset`` is the one expected.

        >>> Aligner(np.array([5, 6, 8, 9, 0]), np.array([5, 6, 7, 8, 9])).origins(0).tolist()
        [0, 1, 3, 4, -1]
        """
        found = np.full(len(self.seen), NOWHERE, np.int64)
        done = 0
        for _ in range(_MOST_STRETCHES):
            stretch = self._next(done, offset)
            if stretch is None:
                break
            found[stretch.start : stretch.stop] = np.arange(*stretch[:2]) + stretch.offset
            found[done : stretch.start] = self._between(done, stretch.start, offset)
            _, done, offset = stretch
        found[done:] = self._between(done, len(found), offset)
        return found

    def _fits(self, start: int, stop: int, offset: int) -> Flags:
        places = np.arange(start, stop) + offset
        inside = (places >= 0) & (places < len(self.source))
        there = self.source.take(places, mode="clip")
        return inside & alike(self.seen[start:stop], there, self.tolerance)

    def _next(self, done: int, offset: int) -> _Stretch | None:
        """The first that can be believed, from ``done`` on."""
        count = len(self.seen)
        probe, step = done, 1
        best = None
        while best is None and probe < count:
            best = self._longest(probe, offset)
            probe += step
            step = min(2 * step, self.sure)
        for start in range(done + 1, min(done + _STUMBLE + 1, count)):
            stop = start + leading(self._fits(start, count, offset))
            is_sure = stop - start >= min(self.sure, count - start)
            if is_sure and (best is None or stop >= best.stop) and (done or best is None):
                return _Stretch(start, stop, offset)
        if best is None:
            return None
        earlier = leading(self._fits(done, best.start, best.offset)[::-1])
        return best._replace(start=best.start - earlier)

    def _longest(self, start: int, usual: int) -> _Stretch | None:
        """Of those that begin at this item. Among equals, that with the nearest offset."""
        left = len(self.seen) - start
        places = np.flatnonzero(alike(self.source, self.seen[start], self.tolerance))
        length = 1
        while len(places) and length < left:
            steps = np.arange(length, min(4 * length, left))
            ahead = places[:, None] + steps  # (candidates, steps)
            there = self.source.take(ahead, mode="clip")
            fits = alike(there, self.seen[start + steps], self.tolerance)
            reach = np.logical_and.accumulate(fits & (ahead < len(self.source)), axis=1).sum(axis=1)
            places = places[reach == reach.max()]
            length += int(reach.max())
            if reach.max() < len(steps):
                break
        if not len(places):
            return None
        offsets = places - start
        offset = int(offsets[np.abs(offsets - usual).argmin()])
        ends_near = length == left and abs(offset - usual) <= _NEAR and 3 * length >= self.sure
        if length >= self.sure or ends_near:
            return _Stretch(start, start + length, offset)
        return None

    def _between(self, start: int, stop: int, offset: int) -> IntArray:
        """The places of items that belong to no stretch, if they are from close by."""
        places = np.arange(start, stop) + offset
        if start == stop or self._fits(start, stop, offset).all():
            return places
        if stop - start == 2:
            first = self._fits(start, start + 1, offset + 1)
            second = self._fits(start + 1, stop, offset - 1)
            if first.all() and second.all():
                return places[::-1]
        found = np.full(stop - start, NOWHERE, np.int64)
        for step in self._steps():
            fits = self._fits(start, stop, offset + step) & (found == NOWHERE)
            found[fits] = places[fits] + step
        return found

    def _steps(self) -> list[int]:
        """How far a lone item is sought, from the nearest. One that tells little fits by chance."""
        if self.tolerance or self.sure > 4:
            return []
        reach = _NEAR if self.sure <= 2 else 1
        return sorted(range(-reach, reach + 1), key=abs)
