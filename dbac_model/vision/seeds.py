"""Stage 2: fit each guessed grid to the picture, and read its cells.

A guess holds only near its origin, since perspective changes the step from cell to cell. So it is
fitted to the nearest edges first, and then further and further out. Walls and text give guesses
too. They are told from cells by where the grey changes: on a grid it does so between cells, and
hardly within them.
"""

from typing import NamedTuple

import cv2
import numpy as np

from .claims import Claims
from .grids import Scan, aligned, homogeneous, narrow_sides, or_zero, project, scan, uncovered
from .picture import Floats
from .pyramid import Pyramid

CLEAR = 0.4  # the least magnitude of a cell that is plainly black or white
NARROWEST = 1.6  # pixels of a cell that can be read
_FIRST_RADII = 2, 3, 3, 4, 4, 5, 5
_LEAST_SHARPNESS = 1.3, 2.0  # after the first radii, and after all
_SHARP = 8  # a seed that is sharper still is no better
_LEAST_PAIRS = 4  # of clear cells along a line, for it to show whether it has edges
_LIGHT_REACH = 2.5  # cells over which the light is taken to be even
_PLAIN = np.ones((5, 5), np.uint8)


class Seed(NamedTuple):
    """A grid, and the square of cells round its origin: -1 is black, 1 white and 0 unknown."""

    grid: Floats
    cells: Floats
    promise: float = 0  # it grows with the clear cells, their sharpness, and the lines in use

    @property
    def clear_cells(self) -> int:
        return int(np.count_nonzero(np.abs(self.cells) > CLEAR))

    @property
    def side(self) -> float:
        """The least width of the cell at its origin, in pixels."""
        return float(narrow_sides(self.grid[None])[0])

    def without(self, claims: Claims) -> "Seed":
        """With the cells unknown that another piece has explained."""
        radius = len(self.cells) // 2
        centres = np.arange(-radius, radius) + 0.5
        x, y = project(self.grid[None], homogeneous(centres, centres[:, None]))
        return self._replace(cells=self.cells * ~claims.hold(x, y).reshape(self.cells.shape))


def read_seeds(pyramid: Pyramid, grids: Floats, radius: int) -> list[Seed]:
    """The guesses (n, 3, 3) that prove to lie on cells, the most promising first."""
    later_radii = [*range(6, radius, 2), radius, radius]
    for radii, least in zip((_FIRST_RADII, later_radii), _LEAST_SHARPNESS, strict=True):
        if not len(grids):
            return []
        for reach in radii:
            grids = aligned(grids, scan(pyramid, grids, reach))
        seen = scan(pyramid, grids, radii[-1])
        kept = (_sharpness(seen) > least) & (narrow_sides(grids) > NARROWEST)
        grids = grids[kept]

    seen = Scan(seen.lines[kept])
    cells = _cells(uncovered(pyramid, grids, seen))
    promise = np.minimum(_sharpness(seen), _SHARP) * (np.abs(cells) > CLEAR).sum(axis=(1, 2))
    promise *= _used_lines(cells) * _used_lines(cells.swapaxes(1, 2))
    return [Seed(grids[i], cells[i], float(promise[i])) for i in np.argsort(-promise)]


def _used_lines(cells: Floats) -> Floats:
    """The share of each seed's upright lines that have an edge, of those between clear cells.

    A grid with half the true step fits the edges too, and has more cells. But every other line of
    it is blank.
    """
    signs = np.sign(cells) * (np.abs(cells) > CLEAR)
    pairs = signs[:, :, :-1] * signs[:, :, 1:]  # -1 at an edge; (n, rows, lines)
    is_seen = np.count_nonzero(pairs, axis=1) >= _LEAST_PAIRS
    has_edge = np.count_nonzero(pairs < 0, axis=1) > 0.1 * np.count_nonzero(pairs, axis=1)
    used = np.count_nonzero(is_seen & has_edge, axis=1)
    return np.asarray(used / np.maximum(np.count_nonzero(is_seen, axis=1), 1), np.float32)


def _sharpness(seen: Scan) -> Floats:
    """The energy of the grey's changes between cells, over that within them. Noise gives 1.

    Of a grid's two directions the worse one counts, so that stripes fail.
    """
    changes = or_zero(np.diff(seen.lines[..., 1::2])) ** 2  # half a cell each
    between = changes[..., 0::2].mean(axis=(2, 3))
    within = changes[..., 1::2].mean(axis=(2, 3))
    return np.asarray((between / (within + 1)).min(axis=1), np.float32)


def _cells(seen: Scan) -> Floats:
    """The cells (n, s, s), from -1 to 1. The edges nearby tell what is black and white there."""
    rises = seen.rises
    ends = or_zero(seen.lines[..., ::4])
    halfway = (ends[..., :-1] + ends[..., 1:]) / 2

    weight = _spread(rises**2) + 1e-3
    middle = _spread(rises**2 * halfway) / weight
    contrast = _spread(np.abs(rises) ** 3) / weight + 1
    cells = or_zero(2 * (seen.cells - middle) / contrast).clip(-1, 1)
    for square in cells:
        # A margin, or something that hides the sheet, would read as sure cells of one colour.
        for colour in square > -CLEAR, square < CLEAR:
            plain = cv2.morphologyEx(colour.view(np.uint8), cv2.MORPH_OPEN, _PLAIN)
            square[plain > 0] = 0
    return np.asarray(cells, np.float32)


def _spread(values: Floats) -> Floats:
    """For each cell (n, s, s), the sum of the edges' values (n, 2, s, s - 1) by their nearness."""
    centres = np.arange(values.shape[2], dtype=np.float32)
    borders = centres[1:] - 0.5
    to_centres = np.exp(-0.5 * ((centres[:, None] - centres) / _LIGHT_REACH) ** 2)
    to_borders = np.exp(-0.5 * ((borders[:, None] - centres) / _LIGHT_REACH) ** 2)
    sums = to_centres @ values @ to_borders
    return np.asarray(sums[:, 0] + sums[:, 1].swapaxes(1, 2), np.float32)
