"""Stage 7: move the mesh's corners on to the picture's, to a fraction of a pixel.

Most corners of a random pattern are no corners in the picture: they lie on a straight edge, or in
a plain area. So edges are measured. Each tells how far the mesh is off across it, and a corner
moves by the mean of the edges nearby. Upright edges move it along its row; the same code on the
transposed mesh moves it along its column.

An edge is not seen quite where it is. Gamma and spreading ink push it towards one colour, and
blur and sharpening let the cells around it pull. None of these is known, but the cells are, so
their effect is learnt from the picture itself by least squares.
"""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from .mesh import Mask, Mesh, blurred, count_around
from .picture import Floats, Pixels
from .pyramid import Pyramid

_ROUNDS = 2  # of measuring
_SWEEPS = 3  # of fitting, to one round's measurements
_READ_AT = 24.0  # pixels of a level that a cell takes at least, if it has so many
_INK_REACH = 6.0  # cells over which the push towards one colour is taken to be even
_OUTLIER = 4.0  # times the median miss, at which an edge counts half
_LEAST_EDGES = 1.0  # near a confirmed corner, in each direction and weighed by nearness


class _Edges(NamedTuple):
    """k upright edges. Each runs down from a corner, on the left of that corner's cell."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    across: Pixels  # the step to the next column
    widths: Floats  # the pixels from it to the next line of the grid
    causes: Floats  # (k, causes) of a bias. The first is 1 if its white side is on the right, or -1


def confirmed_corners(pyramid: Pyramid, mesh: Mesh) -> tuple[Pixels, Mask]:
    """The mesh's corners after fitting, and which of them the cells and edges around confirm."""
    agrees = mesh.agrees
    # An edge beside a cell that disagrees may be partly hidden.
    usable = agrees & (count_around(mesh.known & ~agrees, 3) <= 1)
    upright = _edges(mesh.corners, mesh.signs, usable)
    level = _edges(mesh.corners.T, mesh.signs.T, usable.T)
    if not len(upright.rows) or not len(level.rows):
        return mesh.corners, np.zeros_like(agrees)

    corners = mesh.corners
    down, across = np.gradient(corners)
    for _ in range(_ROUNDS):
        right, upright_support = _shifts(pyramid, corners, upright)
        lower, level_support = _shifts(pyramid, corners.T, level)
        corners = corners + np.nan_to_num(right * across + lower.T * down)

    confirmed = (upright_support > _LEAST_EDGES) & (level_support.T > _LEAST_EDGES)
    confirmed &= count_around(agrees, 2) == 4
    confirmed &= count_around(agrees, 4) >= np.maximum(count_around(mesh.known, 4), 9)
    return corners, confirmed & np.isfinite(down + across)


def _edges(corners: Pixels, signs: Floats, usable: Mask) -> _Edges:
    """The upright edges between a black and a white cell that are both usable."""
    across = np.gradient(corners, axis=1)
    across = (across + np.roll(across, -1, axis=0)) / 2
    present = usable & np.roll(usable, 1, axis=1) & (signs != np.roll(signs, 1, axis=1))
    rows, columns = np.nonzero(present & np.isfinite(across))
    across = across[rows, columns]
    along = corners[rows + 1, columns] - corners[rows, columns]
    widths = np.maximum(np.abs((across * along.conj()).imag) / (np.abs(along) + 1e-3), 1)

    def cell(down: int, right: int) -> Floats:
        return np.asarray(signs[rows + down, columns + right])

    rising = cell(0, 0)
    ends_left = cell(-1, -1) + cell(1, -1)  # above and below its left cell
    ends_right = cell(-1, 0) + cell(1, 0)
    causes = np.stack(
        [
            rising,
            rising * (ends_left + ends_right),
            ends_right - ends_left,
            rising * (cell(0, -2) + cell(0, 1)),
            cell(0, 1) - cell(0, -2),
        ],
        axis=1,
    )
    # Each cause may act more strongly on narrow cells.
    narrowness = widths.min(initial=np.inf) / widths[:, None]
    return _Edges(rows, columns, across, widths, np.hstack([causes, causes * narrowness]))


def _measured(pyramid: Pyramid, corners: Pixels, edges: _Edges) -> Floats:
    """How many pixels to the right of the mesh each edge is seen, or NaN.

    A strip is laid across the middle of the edge. As in ``grids.aligned``, its mean grey between
    those of its two ends tells where the edge is.
    """
    top = corners[edges.rows, edges.columns]
    bottom = corners[edges.rows + 1, edges.columns]
    typical = float(np.median(edges.widths))
    along = int(np.clip(typical / 2.5, 1, 6))  # samples
    across = 5 if typical < 20 else 9
    reach = np.minimum(edges.widths / 2, np.maximum(edges.widths / 6, 3))  # pixels to each side

    shares = (0.2 + 0.6 * (np.arange(along) + 0.5) / along).astype(np.float32)
    on_edge = top[:, None] + (bottom - top)[:, None] * shares  # (k, along)
    sideways = edges.across * reach / edges.widths
    strip = sideways[:, None] * np.linspace(-1, 1, across, dtype=np.float32)  # (k, across)
    points = (on_edge[:, :, None] + strip[:, None, :]).reshape(len(top), -1)
    grey = pyramid.sample(points.real, points.imag, pyramid.level_for(edges.widths, _READ_AT))
    profile = grey.reshape(-1, along, across).mean(axis=1)  # (k, across)

    halfway = (profile[:, 0] + profile[:, -1]) / 2
    mean = (profile.sum(axis=1) - halfway) / (across - 1)
    rise = profile[:, -1] - profile[:, 0]
    rise[rise * edges.causes[:, 0] < 1] = np.nan
    return np.asarray(2 * reach * (halfway - mean) / rise, np.float32)


def _shifts(pyramid: Pyramid, corners: Pixels, edges: _Edges) -> tuple[Floats, Floats]:
    """How many cells each corner should move along its row, and the weight of edges that say so."""
    measured = _measured(pyramid, corners, edges)
    valid = np.abs(measured) < edges.widths / 2
    measured = np.where(valid, measured, 0)
    at = edges.rows, edges.columns
    reach = float(np.clip(12 / np.median(edges.widths), 1.0, 1.8))  # small cells are noisier

    def laid_out(values: Floats) -> Floats:
        array = np.zeros(corners.shape, np.float32)
        array[at] = values
        return array

    shifts = np.zeros(corners.shape, np.float32)
    weights = valid.astype(np.float32)
    misses = measured
    for _ in range(_SWEEPS):
        misses = misses - _bias(edges, misses, weights)
        rising = edges.causes[:, 0]
        ink = blurred(laid_out(weights * misses * rising), _INK_REACH)[at]
        misses = misses - rising * ink / (blurred(laid_out(weights), _INK_REACH)[at] + 0.02)

        support = _to_corners(laid_out(weights), reach)
        change = _to_corners(laid_out(weights * misses / edges.widths), reach) / (support + 0.05)
        shifts += change
        misses = misses - edges.widths * (change[at] + change[edges.rows + 1, edges.columns]) / 2
        usual = np.median(np.abs(misses)) + 0.01
        weights = valid / (1 + (misses / (_OUTLIER * usual)) ** 4)
    return shifts, support


def _bias(edges: _Edges, misses: Floats, weights: Floats) -> Floats:
    """The part of the misses that the cells around each edge explain."""
    weighted = edges.causes.T * weights
    normal = weighted @ edges.causes + np.eye(len(weighted), dtype=np.float32)
    return np.asarray(edges.causes @ np.linalg.solve(normal, weighted @ misses), np.float32)


def _to_corners(values: Floats, reach: float) -> Floats:
    """At each corner, the sum of the edges' values, which fade from 1 with their distance."""
    most = int(3 * reach) + 1
    sideways = np.exp(-0.5 * (np.arange(-most, most + 1) / reach) ** 2)
    lengthways = np.exp(-0.5 * ((np.arange(-most, most) + 0.5) / reach) ** 2)  # to their middles
    sums = cv2.sepFilter2D(values, -1, sideways, lengthways, borderType=cv2.BORDER_CONSTANT)
    return np.asarray(sums, np.float32)
