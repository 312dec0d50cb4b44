"""Where each pixel of a picture came from, found line by line.

The frames that it may be from lie one under another, as a *tape*. A line of the picture is then a
row of the tape and a *layout*, which gives each pixel's place from the start of that row. Most
lines are the next row in the same layout, which costs one comparison.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dbac_model.ints import IntArray

from ..shot import Flags, runs_of
from .align import NOWHERE, Aligner
from .likeness import Likeness, alike

_REMEMBERED = 5  # layouts that each line is tried in
_PROBED = 96  # pixels of a line with which its row is sought
_EAGER = 48  # lines that are aligned for any wrong pixel; later ones must show a slip
_PATIENCE = 12  # or fewer, if so many were aligned in vain
_MOST_ALIGNED = 200
_FINE = 7  # values are only a little off if so few pixels tell their place


@dataclass(frozen=True, eq=False)
class Layout:
    """Both have the shape (pixels,). ``places`` means nothing where a pixel is not ``placed``."""

    places: IntArray
    placed: Flags

    @classmethod
    def plain(cls, width: int, offset: int, line: int) -> "Layout":
        """Pixel x is pixel x + offset of a line of ``line`` pixels."""
        places = np.arange(width) + offset
        return cls(places, (places >= 0) & (places < line))

    @property
    def offsets(self) -> tuple[int, int]:
        """Of its first placed pixel and its last."""
        first, last = np.flatnonzero(self.placed)[[0, -1]]
        return int(self.places[first] - first), int(self.places[last] - last)

    def same_as(self, other: "Layout") -> bool:
        same_places = np.array_equal(self.places[self.placed], other.places[other.placed])
        return same_places and np.array_equal(self.placed, other.placed)


class Line(NamedTuple):
    """``right`` counts the pixels that are what the row and the layout say."""

    row: int
    layout: Layout
    right: int


class Trace(NamedTuple):
    """A line from nowhere is None. If the search ``gave_up``, so is one that was not sought."""

    lines: list[Line | None]
    width: int
    gave_up: bool


class Tracer:
    """``seen`` and ``tape`` hold keys, in the shapes (lines, pixels) and (rows, pixels)."""

    def __init__(self, seen: IntArray, tape: IntArray, height: int, likeness: Likeness) -> None:
        self._seen = seen
        self._tape = tape
        self._flat = tape.ravel()
        self._height = height  # of one frame
        self._likeness = likeness
        self._known: list[Layout] = []  # the latest first
        self._aligned = 0
        self._in_vain = 0  # of those lines, the ones that had only noise

    def trace(self, row: int, offsets: list[int]) -> Trace:
        """The first line is expected at ``row``, in one of ``offsets``."""
        width, line_width = self._seen.shape[1], self._tape.shape[1]
        self._known = [Layout.plain(width, x, line_width) for x in dict.fromkeys(offsets)]
        found: list[Line | None] = []
        for y in range(len(self._seen)):
            line = self._line(y, row)
            found.append(line)
            if line:
                row = line.row
                self._remember(line.layout)
            row += 1
        self._share_layouts(found)
        return Trace(found, width, self._aligned >= _MOST_ALIGNED)

    @property
    def _telling(self) -> int:
        """How many wrong pixels in a row are worth a search. Rough values have many by chance."""
        if self._likeness.tolerance:
            return 2 if self._likeness.sure <= _FINE else 6
        return 1 if self._aligned < _EAGER and self._in_vain < _PATIENCE else 4

    def _remember(self, layout: Layout) -> None:
        others = [known for known in self._known if known is not layout]
        self._known = [layout, *others][:_REMEMBERED]

    def _fits(self, y: int, row: int, layout: Layout) -> Flags:
        sent = self._flat.take(layout.places + row * self._tape.shape[1], mode="wrap")
        return alike(self._seen[y], sent, self._likeness.tolerance) & layout.placed

    def _tried(self, y: int, row: int, layout: Layout) -> Line:
        right = int(np.count_nonzero(self._fits(y, row, layout)))
        return Line(row % len(self._tape), layout, right)

    def _line(self, y: int, row: int) -> Line | None:
        width = self._seen.shape[1]
        best = self._tried(y, row, self._known[0])
        if best.right == width:
            return best
        best = max([best, *(self._tried(y, row, x) for x in self._known[1:])], key=_rightness)
        if _is_exact(best) and 2 * best.right > width:
            return best
        if (self._seen[y] == self._seen[y, 0]).all():
            return None

        fits = self._fits(y, best.row, best.layout)
        if best.right > 0.7 * width and not _has_run(~fits & best.layout.placed, self._telling):
            return best
        if self._aligned < _MOST_ALIGNED:
            self._aligned += 1
            best = self._sought(y, best)
        return best if self._is_believed(y, best) else None

    def _sought(self, y: int, usual: Line) -> Line:
        """In another row, or in another layout, or in both."""
        width = self._seen.shape[1]
        elsewhere = max((self._in_any_row(y, usual.row, x) for x in self._known), key=_rightness)
        if elsewhere.right > usual.right and _is_exact(elsewhere) and 2 * elsewhere.right > width:
            return elsewhere
        choices = [usual]
        for guess in [usual] if elsewhere.row == usual.row else [usual, elsewhere]:
            if aligned := self._aligned_near(y, guess):
                choices.append(aligned)
        best = max([*choices, elsewhere], key=_rightness)
        # Amid noise, two flipped pixels may look like a swap.
        if best.right <= usual.right + (0 if _is_exact(best) else 2):
            self._in_vain += 1
            return usual
        return next((best._replace(layout=x) for x in self._known if x.same_as(best.layout)), best)

    def _is_believed(self, y: int, line: Line) -> bool:
        """Half of all one-bit pixels are right by chance, so there a long run must be."""
        fits = self._fits(y, line.row, line.layout)
        return line.right > 0.75 * len(fits) or _has_run(fits, 2 * self._likeness.sure)

    def _in_any_row(self, y: int, usual: int, layout: Layout) -> Line:
        """The row that fits best in this layout. Among equals, the nearest."""
        inside = layout.placed & (layout.places >= 0) & (layout.places < self._tape.shape[1])
        pixels = np.flatnonzero(inside)
        pixels = pixels[:: max(len(pixels) // _PROBED, 1)]
        sent = self._tape.take(layout.places[pixels], axis=1)  # (rows, probed pixels)
        counts = alike(sent, self._seen[y, pixels], self._likeness.tolerance).sum(axis=1)
        rows = np.flatnonzero(counts == counts.max())
        return self._tried(y, int(rows[np.abs(rows - usual).argmin()]), layout)

    def _aligned_near(self, y: int, guess: Line) -> Line | None:
        """Among the rows round the guess, and the same rows of the other frames."""
        line_width = self._tape.shape[1]
        frames = np.arange(0, len(self._tape), self._height)  # their rows, counted from the guess
        window = (frames[:, None] * line_width + np.arange(-line_width, 2 * line_width)).ravel()
        source = self._flat.take(window + guess.row * line_width, mode="wrap")
        aligner = Aligner(self._seen[y], source, self._likeness.tolerance, self._likeness.sure)
        origins = aligner.origins(line_width + guess.layout.offsets[0])
        placed = origins != NOWHERE
        if not placed.any():
            return None
        places = window[origins]
        rows_off = int(np.sort(places[placed])[np.count_nonzero(placed) // 2]) // line_width
        places -= rows_off * line_width
        return self._tried(y, guess.row + rows_off, _bridged(Layout(places, placed), line_width))

    def _share_layouts(self, lines: list[Line | None]) -> None:
        """Within a run of equal pixels, a lost one could be any. Later lines narrow that down."""
        below = None
        for y in reversed(range(len(lines))):
            line = lines[y]
            if line and below and line.layout is not below.layout:
                other = self._tried(y, line.row, below.layout)
                if other.right >= line.right and other.layout.offsets == line.layout.offsets:
                    lines[y] = line = other
            below = line or below


def _bridged(layout: Layout, line_width: int) -> Layout:
    """A pixel from nowhere between two that did not move is in its place, with a wrong value."""
    places, placed = layout.places.copy(), layout.placed.copy()
    has_slipped = np.ptp((places - np.arange(len(places)))[placed]) > 0
    for gap in runs_of(np.flatnonzero(~placed)):
        sides = [x for x in (gap.start - 1, gap.stop) if 0 <= x < len(places)]
        offsets = {int(places[x]) - x for x in sides}
        may_be_filling = has_slipped and gap.stop == len(places)
        if len(offsets) == 1 and not may_be_filling:
            pixels = np.array(gap)
            places[pixels] = pixels + offsets.pop()
            placed[pixels] = (places[pixels] >= 0) & (places[pixels] < line_width)
    return Layout(places, placed)


def _rightness(line: Line) -> int:
    return line.right


def _is_exact(line: Line) -> bool:
    return line.right == int(np.count_nonzero(line.layout.placed))


def _has_run(flags: Flags, length: int) -> bool:
    totals = np.cumsum(np.append(0, flags))
    return bool((totals[length:] - totals[:-length] == length).any())
