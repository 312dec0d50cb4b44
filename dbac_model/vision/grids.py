"""Small square grids, and how to pull them on to the edges of a picture.

A grid is a homography: a 3x3 matrix from (column, row, 1) to the pixel (x, y, 1), up to a factor.
It describes the cells within a few of its origin, where even a bent sheet is nearly flat. Each
function here takes a stack of n grids.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .covers import hidden_cells
from .picture import Floats
from .pyramid import Pyramid

_READ_AT = 3.0  # pixels of a level that a cell takes at least, and under twice as many
# How much an edge must say to change each of the eight unknowns in ``_motions``.
_STIFFNESS = np.diag(np.array([2, 2, 0.1, 2, 2, 0.1, 80, 80], np.float32))


class Scan(NamedTuple):
    """What lies under n grids of s x s cells. It is NaN outside the picture.

    ``lines`` has the shape (n, 2, s, 4s - 3): the grey along the middle of each row, and then of
    each column, at every quarter of a cell from the first cell's centre to the last one's.
    """

    lines: Floats

    @property
    def cells(self) -> Floats:
        """The grey at each cell's centre: (n, s, s)."""
        return self.lines[:, 0, :, ::4]

    @property
    def rises(self) -> Floats:
        """From each cell to the next on its line: (n, 2, s, s - 1). 0 outside the picture."""
        return or_zero(np.diff(self.lines[..., ::4]))


def project(grids: Floats, points: Floats) -> tuple[Floats, Floats]:
    """The x and the y, each (n, k), of points (3, k) that are given as (column, row, 1)."""
    x, y, depth = (grids @ points).swapaxes(0, 1)
    depth = np.maximum(depth, 1e-3)  # what is behind the camera lands far outside
    return x / depth, y / depth


def homogeneous(columns: ArrayLike, rows: ArrayLike) -> Floats:
    """Points for ``project``, from arrays that broadcast together."""
    return np.array(np.broadcast_arrays(columns, rows, 1), np.float32).reshape(3, -1)


def moved(grids: Floats, offsets: ArrayLike) -> Floats:
    """The same grids, each with its origin at another (column, row). ``offsets`` is (n, 2)."""
    result = grids.copy()
    result[:, :, 2] += (grids[:, :, :2] @ np.asarray(offsets, np.float32)[:, :, None])[:, :, 0]
    return _normalised(result)


def _normalised(grids: Floats) -> Floats:
    """Scaled so that the last entry is 1. The last column is then the origin's pixel."""
    return np.asarray(grids / np.maximum(grids[:, 2:, 2:], 1e-3), np.float32)


def is_mirrored(grid: Floats) -> bool:
    """Whether one grid's rows follow its columns anticlockwise, as in a mirror."""
    return bool(np.linalg.det(grid) < 0)


def narrow_sides(grids: Floats) -> Floats:
    """The least width of the cell at each origin, in pixels: its area over its longer side."""
    steps = grids[:, :2, :2] - grids[:, :2, 2:] * grids[:, 2:, :2]  # (n, x or y, column or row)
    area = np.abs(steps[:, 0, 0] * steps[:, 1, 1] - steps[:, 0, 1] * steps[:, 1, 0])
    sides = np.hypot(steps[:, 0], steps[:, 1])
    return np.asarray(area / (np.maximum(sides[:, 0], sides[:, 1]) + 1e-6), np.float32)


def or_zero(values: Floats) -> Floats:
    """With 0 for NaN. It is several times faster than ``np.nan_to_num``."""
    return np.where(np.isnan(values), np.float32(0), values)


def scan(pyramid: Pyramid, grids: Floats, radius: int) -> Scan:
    """Read the cells within ``radius`` of each origin."""
    x, y = project(grids, _scanned_points(radius))
    grey = pyramid.sample(x, y, pyramid.level_for(narrow_sides(grids), _READ_AT))
    return Scan(grey.reshape(len(grids), 2, 2 * radius, 8 * radius - 3))


def uncovered(pyramid: Pyramid, grids: Floats, seen: Scan) -> Scan:
    """A scan of these grids, with NaN in the middle of each cell that is hidden."""
    side = seen.lines.shape[2]
    borders = np.arange(side + 1) - side // 2
    x, y = project(grids, homogeneous(borders, borders[:, None]))
    hidden = hidden_cells(pyramid, (x + 1j * y).reshape(len(grids), side + 1, side + 1))
    lines = seen.lines.copy()
    lines[..., ::4][np.stack([hidden, hidden.swapaxes(1, 2)], axis=1)] = np.nan
    return Scan(lines)


def aligned(grids: Floats, seen: Scan, signs: Floats | None = None) -> Floats:
    """The grids after one step of least squares towards the edges that they saw.

    If the edge between two cells is where the grid has it, the mean grey from one centre to the
    other is halfway between theirs. If it lies e cells further on, the mean is nearer the first
    cell's grey by e times their difference. This holds for any blur, and needs no threshold.

    With the cells' ``signs`` (n, s, s), only the edges that they predict count.
    """
    lines = seen.lines
    rises = seen.rises
    halfway = (lines[..., :-1:4] + lines[..., 4::4]) / 2
    mean = (halfway + lines[..., 1::4] + lines[..., 2::4] + lines[..., 3::4]) / 4
    offsets = np.divide(halfway - mean, rises, out=np.zeros_like(rises), where=rises != 0)
    offsets = or_zero(offsets).clip(-0.5, 0.5)

    squares = rises * rises
    if signs is not None:
        expected = np.diff(np.stack([signs, signs.swapaxes(1, 2)], axis=1))
        squares *= (np.abs(expected) == 2) & (expected * rises > 0)
    squares = squares.reshape(len(grids), -1)  # (n, edges)
    full = (squares * squares).sum(axis=1) / (squares.sum(axis=1) + 1e-3)  # of a typical edge
    weights = np.minimum(squares / (full[:, None] + 1e-3), 1)

    motions, products = _motions(lines.shape[2] // 2)
    normal = (weights @ products).reshape(-1, 8, 8) + _STIFFNESS
    pull = (weights * offsets.reshape(weights.shape)) @ motions
    change = np.zeros((len(grids), 9), np.float32)
    change[:, :8] = np.linalg.solve(normal, pull[:, :, None])[:, :, 0]
    return _normalised(grids + grids @ change.reshape(-1, 3, 3))


@cache
def _scanned_points(radius: int) -> Floats:
    centres = np.arange(-radius, radius)[:, None] + 0.5
    quarters = np.arange(8 * radius - 3) / 4 - radius + 0.5
    return np.hstack([homogeneous(quarters, centres), homogeneous(centres, quarters)])


@cache
def _motions(radius: int) -> tuple[Floats, Floats]:
    """How far each edge moves across itself with each of a homography's first eight entries.

    That is (edges, 8). Then come the products of each two entries, (edges, 64).
    """
    centres = np.arange(-radius, radius)[:, None] + 0.5
    borders = np.arange(1 - radius, radius)
    u, v, one = homogeneous(borders, centres)
    zero = 0 * one
    upright = np.stack([u, v, one, zero, zero, zero, -u * u, -u * v], axis=1)
    u, v, one = homogeneous(centres, borders)
    level = np.stack([zero, zero, zero, u, v, one, -u * v, -v * v], axis=1)
    motions = np.vstack([upright, level])
    return motions, (motions[:, :, None] * motions[:, None, :]).reshape(-1, 64)
