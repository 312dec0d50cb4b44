"""How much of a patch is explained without any code: a dark frame, stripes, a blur, tiles.

Some places of a de Bruijn code are nearly plain, so a dead camera fits them far better than random
cells would. A fit counts only for the bits that it saves over the best plain description.
"""

from collections.abc import Iterator
from math import log2

import numpy as np

from ..ints import Ints
from .patch import Weights
from .periods import periodic_bits

_ROWS, _CELLS = 256, 1 << 16  # of the part that is measured
_PERIODS = ((2, 2), (3, 3), (4, 4), (2, 4), (4, 2))


def plain_bits(weights: Weights) -> float:
    """The bits that such a description saves over listing the signs. For random ones it is 0."""
    part = weights[:_ROWS, : _CELLS // min(len(weights), _ROWS)]
    signs = np.sign(part).astype(np.int64)
    if not (known := np.count_nonzero(signs)):
        return 0.0
    lengths = [_length(signs[signs != 0], groups[signs != 0]) for groups in _groupings(signs)]
    saved = max(known - min(lengths) - log2(len(lengths)), periodic_bits(part))
    return float(saved * np.count_nonzero(weights) / known)


def _groupings(signs: Ints) -> Iterator[Ints]:
    """Ways to sort cells into groups that may each be mostly of one colour."""
    (height, width), (row, column) = signs.shape, np.indices(signs.shape)
    yield from (0 * row, row, column, row + column, row - column + width)
    yield from ((row % down) * across + (column % across) for down, across in _PERIODS)
    padded = np.pad(signs, 4)

    def earlier(up: int, left: int) -> Ints:
        return padded[4 - up : 4 - up + height, 4 - left : 4 - left + width] + 1

    yield 9 * earlier(0, 1) + 3 * earlier(1, 0) + earlier(1, 1)
    yield sum(earlier(up, left) for up in range(3) for left in range(-2 if up else 1, 3))
    yield sum(earlier(0, left) for left in range(1, 5))
    yield sum(earlier(up, 0) for up in range(1, 5))


def _length(signs: Ints, groups: Ints) -> float:
    """The bits that it takes to send the signs, while learning each group's share of ones.

    This is the Krichevsky-Trofimov estimate: after 3 ones in 4 cells, it expects 3.5 in 5.
    """
    totals = np.bincount(groups)
    ones = np.bincount(groups[signs > 0], minlength=len(totals))
    steps = np.arange(totals.max())
    halves, wholes = (np.append(0, np.log2(steps + start).cumsum()) for start in (0.5, 1))
    return float((wholes[totals] - halves[ones] - halves[totals - ones]).sum())
