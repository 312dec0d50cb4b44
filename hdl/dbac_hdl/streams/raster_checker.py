"""The checker of a raster."""

from dataclasses import replace

import numpy as np
from amaranth import Cat, Module, Signal, Value
from amaranth.lib import data

from dbac_model import DbacError
from dbac_model.interface import RasterFormat
from dbac_model.ints import Bits, log2

from ..parts.logic import delayed_flag
from .checker import Comparison
from .following_checkers import Follower
from .generators import raster_generator
from .lock import Referee
from .lock_rule import LockRule

_SURVEYED = 1 << 22  # cells of a region in which both colours are looked for
_SCANNED = 1 << 28  # pixels in which edges are counted
_CHUNK = 1 << 16  # pixels


class RasterChecker(Follower):
    """Starts at the mark of a frame. It compares ``last`` and ``user`` as it does the data.

    With large cells or blank stretches, a slipped or dead stream has few wrong pixels. So the lock
    watches only the edges in one ``lane``: each beat in which its pixel is due to change, and the
    beat before::

        due       0 0 0 1 1 1 1 0 0 0
        watched       ^ ^     ^ ^

    A dead, inverted, early or late stream is wrong at every edge. If all beats of a frame are
    alike, it watches two neighbouring lanes that differ. Two wrong marks drop the lock too, unless
    a frame begins rightly between them.
    """

    def __init__(self, beats: RasterFormat, *, status: bool = False) -> None:
        if beats.frames > 1:
            raise DbacError(
                "a raster's checker expects the same frame each time; give one codeword"
            )
        self.plain = replace(beats.one_bit, msb_first=False)
        reference = raster_generator(self.plain)

        zeros, ones = _lane_colours(self.plain)
        changing = np.flatnonzero(zeros & ones)
        self.still = len(changing) == 0
        self.lane = int(np.argmax(ones[1:] != ones[:-1]) if self.still else changing[0])

        rule = replace(LockRule.covering(lanes=2, beats=1), patient=True)
        super().__init__(reference, 1, rule, beats, status=status)

    @property
    def period(self) -> int:
        return self.plain.lines * self.plain.parts

    def span(self, watched: int, start: int = 0) -> int:
        if self.still:
            return watched
        size = max(_CHUNK // self.width, 1)
        for done in range(0, _SCANNED // self.width, size):
            pixels = self.plain.run(start + done, size + 1)[:, self.lane // 8] >> (self.lane % 8)
            edges = np.flatnonzero(np.diff(pixels & 1))
            if len(edges) >= watched:
                return done + int(edges[watched - 1]) + 2
            watched -= len(edges)
        raise DbacError(
            f"this raster has too few edges in 2^{log2(_SCANNED)} pixels to try its checker; "
            "take a smaller --cell or another --region"
        )

    def _compared(self, payload: data.View, pixels: Value) -> Value:
        return Cat(pixels, payload.last, payload.user)

    def _found(self, m: Module, beat: Value, received: Value) -> Value:
        return received[-1]

    def _compare(self, m: Module, referee: Referee) -> Comparison:
        comparison = super()._compare(m, referee)
        differences = comparison.differences
        astray = self._misframed(m, referee, differences[self.width :])
        if self.still:
            return replace(comparison, watched=differences[self.lane :][:2], astray=astray)

        due = self.reference.stream.payload.data[self.lane]
        was_due = Signal(reset_less=True)
        was_wrong = Signal()
        with m.If(referee.judged):
            m.d.sync += [was_due.eq(due), was_wrong.eq(differences[self.lane])]
        watched = Cat(was_wrong, differences[self.lane])
        return replace(comparison, watched=watched, telling=due != was_due, astray=astray)

    def _misframed(self, m: Module, referee: Referee, wrong_marks: Value) -> Value:
        frame_due = self.reference.stream.payload.user
        wrong = delayed_flag(m, referee.judged & wrong_marks.any(), 1, "wrong_mark")
        framed = delayed_flag(m, referee.judged & frame_due, 1, "framed")
        warned = Signal()
        m.d.sync += warned.eq(referee.judging & (wrong | (warned & ~framed)))
        return wrong & warned


def _lane_colours(beats: RasterFormat) -> tuple[Bits, Bits]:
    """For each lane, whether it ever carries a 0, and whether a 1. Refuses a blank region."""
    top, left, height, width = beats.region
    rows = min(height, beats.design.shape.n + 1 if width > 1 << 11 else _SURVEYED // width)
    columns = min(width, _SURVEYED // rows)
    cells = beats.design.tile(beats.codewords.start, top, left, rows, columns)
    if cells.min() == cells.max():
        part = (
            "every cell"
            if (rows, columns) == (height, width)
            else f"each of the first {cells.size} cells"
        )
        raise DbacError(
            f"{part} of this region is {cells[0, 0]}, which no checker can tell from a dead "
            "line; give another --region"
        )

    colours = np.zeros((2, beats.width), np.uint8)  # (colour, lane)
    for colour in 0, 1:
        first_pixels = np.flatnonzero((cells == colour).any(axis=0)) * beats.cell
        first_lanes = np.unique(first_pixels % beats.width)
        lanes = first_lanes[:, None] + np.arange(min(beats.cell, beats.width))
        colours[colour, lanes % beats.width] = 1
    return colours[0], colours[1]
