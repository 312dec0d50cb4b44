"""Which large cells are hidden. A cell is one grey all over, and what covers it seldom is.

Small cells cannot be told so, since the blur of their edges reaches their middles. But a picture
has many of them, so some patch is clear. Of large cells it may show no whole window. The place
must then come from scattered ones, and none of the cover may be taken for a cell.
"""

import numpy as np
from numpy.typing import NDArray

from .picture import Floats, Pixels
from .pyramid import Pyramid

LARGE = 20.0  # pixels of a cell's narrow side
_READ_AT = 10.0  # pixels of a level that a cell takes at least
_STEPS = np.array([-0.2, 0, 0.2], np.float32)  # cells from the middle, for 3x3 samples
_MOST_SPREAD = 0.1  # of the greys within a cell, as a share of that of all cells


def hidden_cells(pyramid: Pyramid, corners: Pixels) -> NDArray[np.bool_]:
    """From n meshes of corners (n, rows + 1, columns + 1) to their cells (n, rows, columns)."""
    greys = _inner_greys(pyramid, corners)
    if greys is None:
        return np.zeros(corners[:, 1:, 1:].shape, bool)
    middles = greys[:, :, :, 4]
    contrast = np.fmax.reduce(middles, axis=(1, 2)) - np.fmin.reduce(middles, axis=(1, 2))
    return np.asarray(np.ptp(greys, axis=3) > _MOST_SPREAD * contrast[:, None, None])


def _inner_greys(pyramid: Pyramid, corners: Pixels) -> Floats | None:
    """Nine of each cell (n, rows, columns, 9), with NaN for a small one. None if all are small."""
    top_left = corners[:, :-1, :-1]
    across = corners[:, :-1, 1:] - top_left
    down = corners[:, 1:, :-1] - top_left
    area = np.abs((across * down.conj()).imag)
    narrow_side = area / (np.maximum(np.abs(across), np.abs(down)) + 1e-6)
    large = narrow_side > LARGE
    if not large.any():
        return None

    middles = (top_left + corners[:, 1:, 1:])[large] / 2
    in_a_row = middles[:, None] + across[large][:, None] * _STEPS  # (cells, 3)
    square = in_a_row[:, None, :] + down[large][:, None, None] * _STEPS[:, None]  # (cells, 3, 3)
    points = square.reshape(-1, 9)
    levels = pyramid.level_for(narrow_side[large], _READ_AT)
    greys = np.full((*large.shape, 9), np.nan, np.float32)
    greys[large] = pyramid.sample(points.real, points.imag, levels)
    return greys
