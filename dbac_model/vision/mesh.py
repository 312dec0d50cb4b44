"""Stage 5: join the nodes into one mesh of corners, and read every cell in it.

All arrays here are (rows, columns), and entry (r, c) is a cell or its top left corner. A pixel is
the complex number x + iy, so that one array holds both. The mesh is NaN where no node is near,
and all round its rim, so that shifting it by ``np.roll`` brings in nothing false.
"""

from dataclasses import dataclass
from typing import TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from .covers import hidden_cells
from .grids import homogeneous, project
from .growth import RADIUS, Nodes
from .picture import Floats, Pixels
from .placing import Proposal
from .printed import Anchor
from .pyramid import Pyramid

Mask: TypeAlias = NDArray[np.bool_]

_REACH = 7  # corners that a node predicts to each side
_RIM = _REACH + 2
_BLEND = 1.6  # cells over which a node's word fades
_LIGHT_REACH = 2.0  # cells over which the light is taken to be even
_AGREES = 0.15  # how far past the middle grey a cell must be, where white is 1
_READ_AT = 6.0  # pixels of a level that a cell takes at least


@dataclass(frozen=True)
class Mesh:
    anchor: Anchor  # of entry (0, 0)
    nodes: Nodes  # with offsets from that
    corners: Pixels
    signs: Floats  # the code's cells: 1, -1, or 0 if not printed
    seen: Floats  # the picture's: about 1 for white, -1 for black, and 0 outside
    inner: Mask  # the cells that a node has read

    @property
    def agrees(self) -> Mask:
        return self.seen * self.signs > _AGREES

    @property
    def known(self) -> Mask:
        """The cells that are both printed and in the picture."""
        return np.asarray(self.seen * self.signs != 0)

    @property
    def score(self) -> int:
        """How many cells speak for its place."""
        return int(np.count_nonzero(self.agrees & self.inner))

    def includes(self, proposal: Proposal) -> bool:
        """Whether one of its nodes has this grid, and says the same of its place."""
        distances = np.abs(self.nodes.grids - proposal.grid).max(axis=(1, 2))
        column, row = self.nodes.offsets[distances.argmin()].tolist()
        return bool(distances.min() < 1) and self.anchor.moved(row, column) == proposal.anchor


def mesh_of(pyramid: Pyramid, anchor: Anchor, nodes: Nodes) -> Mesh:
    first = nodes.offsets.min(axis=0) - _RIM
    columns, rows = (nodes.offsets - first).T
    shape = int(rows.max()) + _RIM + 1, int(columns.max()) + _RIM + 1
    corners = _blended(nodes.grids, rows, columns, shape)

    left, top = first.tolist()
    signs = anchor.signs(top, left, *shape)
    at_nodes = np.zeros(shape, np.uint8)
    at_nodes[rows, columns] = 1
    square = np.ones((2 * RADIUS, 2 * RADIUS), np.uint8)
    inner = cv2.dilate(at_nodes, square, anchor=(RADIUS - 1, RADIUS - 1)) > 0
    seen = _levelled(_centres(pyramid, corners), signs, inner)
    nodes = Nodes(nodes.offsets - first, nodes.grids)
    return Mesh(anchor.moved(top, left), nodes, corners, signs, seen, inner)


def blurred(values: Floats, reach: float) -> Floats:
    """A Gaussian mean, with zeros outside."""
    mean = cv2.GaussianBlur(values, (0, 0), reach, borderType=cv2.BORDER_CONSTANT)
    return np.asarray(mean, np.float32)


def count_around(cells: Mask, side: int) -> Floats:
    """How many cells are set in the square round each corner, or round each cell if it is odd."""
    counts = cv2.boxFilter(
        cells.astype(np.float32), -1, (side, side), normalize=False, borderType=cv2.BORDER_CONSTANT
    )
    return np.asarray(counts, np.float32)


def _blended(
    grids: Floats, rows: NDArray[np.intp], columns: NDArray[np.intp], shape: tuple[int, int]
) -> Pixels:
    """Each corner as the mean of what the nodes predict, the nearest counting most."""
    total = np.zeros(shape, np.complex64)
    weight = np.zeros(shape, np.float32)
    span = np.arange(-_REACH, _REACH + 1)
    for down in span.tolist():
        x, y = project(grids, homogeneous(span, down))  # (nodes, span)
        predicted = x + 1j * y
        for number, right in enumerate(span.tolist()):
            nearness = (1 + (down**2 + right**2) / (3 * _BLEND) ** 2) ** -6
            at = rows + down, columns + right
            total[at] += nearness * predicted[:, number]
            weight[at] += nearness
    corners = np.full(shape, np.nan, np.complex64)
    return np.divide(total, weight, out=corners, where=weight > 0)


def _centres(pyramid: Pyramid, corners: Pixels) -> Floats:
    """The grey in the middle of each cell."""
    right = np.roll(corners, -1, axis=1)
    below = np.roll(corners, -1, axis=0)
    middles = (corners + right + below + np.roll(right, -1, axis=0)) / 4
    there = np.isfinite(middles)
    sides = np.minimum(np.abs(right - corners), np.abs(below - corners))[there]
    points = middles[there][:, None]
    grey = np.full(corners.shape, np.nan, np.float32)
    grey[there] = pyramid.sample(points.real, points.imag, pyramid.level_for(sides, _READ_AT))[:, 0]
    grey[:-1, :-1][hidden_cells(pyramid, corners[None])[0]] = np.nan
    return grey


def _levelled(grey: Floats, signs: Floats, inner: Mask) -> Floats:
    """Grey levels with the light taken out, by the cells nearby that should be white or black.

    The second round leaves out the cells that disagreed in the first, which may be hidden.
    """
    visible = np.isfinite(grey)
    grey = np.nan_to_num(grey)
    trusted = visible & inner
    for _ in range(2):
        white = _mean_nearby(grey, trusted & (signs > 0))
        black = _mean_nearby(grey, trusted & (signs < 0))
        seen = visible * (2 * grey - white - black) / np.maximum(white - black, 4)
        trusted = np.abs(seen - signs) < 0.8
    return np.asarray(seen, np.float32)


def _mean_nearby(grey: Floats, chosen: Mask) -> Floats:
    """Of the chosen cells. Where none is near, those further off decide."""

    def nearby(values: Floats) -> Floats:
        return blurred(values, _LIGHT_REACH) + np.float32(0.01) * blurred(values, 3 * _LIGHT_REACH)

    weights = chosen.astype(np.float32)
    return np.asarray(nearby(grey * weights) / (nearby(weights) + 1e-12), np.float32)
