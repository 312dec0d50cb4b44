"""How much of a patch is explained without any code: a dark frame, stripes, a blur, tiles.

Some places of a de Bruijn code are nearly plain, so a dead camera fits them far better than random
cells would. A fit counts only for the bits that it saves over the best plain description.
"""

from collections.abc import Iterable, Iterator
from itertools import product
from math import log2

import numpy as np

from ..ints import IntArray
from .patch import Weights
from .periods import periodic_bits

_ROWS, _CELLS = 256, 1 << 16  # of the part that is measured; the rest is taken to be like it
_PERIODS = ((2, 2), (3, 3), (4, 4), (2, 4), (4, 2))
_REACH = 4  # of a cell's neighbours


def plain_bits(weights: Weights) -> float:
    """The bits that such a description saves over listing the signs. For random ones it is 0.

    >>> round(plain_bits(np.ones((10, 10))))
    92
    """
    part = weights[:_ROWS, : _CELLS // min(len(weights), _ROWS)]
    signs = np.sign(part).astype(np.int64)
    is_known = signs != 0
    known = np.count_nonzero(is_known)
    if not known:
        return 0.0
    lengths = [_length(signs[is_known], groups[is_known]) for groups in _groupings(signs)]
    naming = log2(len(lengths))  # the bits that say which grouping it is
    saved = max(known - min(lengths) - naming, periodic_bits(part))
    return float(saved * np.count_nonzero(weights) / known)


def _groupings(signs: IntArray) -> Iterator[IntArray]:
    """Ways to sort cells into groups that may each be mostly of one colour.

    Each has the shape of the patch, and holds the number of every cell's group.
    """
    height, width = signs.shape
    row, column = np.meshgrid(np.arange(height), np.arange(width), indexing="ij")
    yield np.zeros_like(row)  # a dark frame

    # Stripes: across, down and along both diagonals.
    yield row
    yield column
    yield row + column
    yield row - column + width

    for down, across in _PERIODS:
        yield (row % down) * across + column % across

    # A blur: the cells before a cell tell its colour.
    padded: IntArray = np.pad(signs, _REACH) + 1

    def earlier(up: int, left: int) -> IntArray:
        """For each cell, a neighbour: 0 for black, 1 for unknown or outside, 2 for white."""
        return padded[_REACH - up :, _REACH - left :][:height, :width]

    def total(neighbours: Iterable[tuple[int, int]]) -> IntArray:
        return sum((earlier(up, left) for up, left in neighbours), np.zeros_like(signs))

    yield 9 * earlier(0, 1) + 3 * earlier(1, 0) + earlier(1, 1)
    yield total([(0, 1), (0, 2), *product((1, 2), range(-2, 3))])
    yield total((0, left) for left in range(1, _REACH + 1))
    yield total((up, 0) for up in range(1, _REACH + 1))


def _length(signs: IntArray, groups: IntArray) -> float:
    """The bits that it takes to send the signs, while learning each group's share of ones.

    This is the Krichevsky-Trofimov estimate: after 3 ones in 4 cells, it expects 3.5 in 5. So the
    group 1, 1, 0 has the probability 0.5/1 * 1.5/2 * 0.5/3 = 1/16, in any order:

    >>> round(_length(np.array([1, 1, -1]), np.array([0, 0, 0])), 6)
    4.0
    """
    totals = np.bincount(groups)
    ones = np.bincount(groups[signs > 0], minlength=len(totals))
    zeros = totals - ones
    # Entry k is log2 of the first k numerators 0.5 * 1.5 * ..., or of the denominators 1 * 2 * ...
    steps = np.arange(totals.max())
    numerators = np.append(0, np.log2(steps + 0.5).cumsum())
    denominators = np.append(0, np.log2(steps + 1).cumsum())
    return float((denominators[totals] - numerators[ones] - numerators[zeros]).sum())
