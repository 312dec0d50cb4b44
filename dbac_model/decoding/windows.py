"""The overlapping windows of an upright patch, as words that can be looked up."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..ints import IntArray, int_type
from .patch import Shape, Weights

_SLOPE = 3.0  # a sure cell is taken to be right e^3 = 20 times as often as wrong
_PAIRED = 36  # cells of a window whose pairs give a first bound


class Windows:
    """A patch that is smaller than the window is filled up with unknown cells."""

    def __init__(self, weights: Weights, window: Shape) -> None:
        n, m = window
        height, width = weights.shape
        self._padded = np.zeros((max(n, height), max(m, width)))
        self._padded[:height, :width] = weights
        self.window = window
        # The bit of each cell in a word.
        self.bits: IntArray = np.array([1 << cell for cell in range(n * m)], int_type(n * m + 1))

    def doubts(self) -> Weights:
        """For each corner, the weight that its window lacks: 1 for each unknown cell."""
        n, m = self.window
        # Entry (r, c) is what all cells above row r and left of column c lack.
        sums = np.zeros(np.add(self._padded.shape, 1))
        sums[1:, 1:] = (1 - np.abs(self._padded)).cumsum(0).cumsum(1)
        return sums[n:, m:] - sums[:-n, m:] - sums[n:, :-m] + sums[:-n, :-m]

    def at(self, corners: IntArray) -> tuple[IntArray, Weights]:
        """The words of some windows, with 0 for unknown cells, and how sure each cell is.

        ``corners`` has the shape (windows, 2), and the results (windows,) and (windows, cells).
        """
        cells = sliding_window_view(self._padded, self.window)[corners[:, 0], corners[:, 1]]
        cells = cells.reshape(len(corners), len(self.bits))
        words = ((cells > 0) * self.bits).sum(axis=1)
        return words, np.abs(cells)


def likeliest(
    words: IntArray, sure: Weights, bits: IntArray, most: int
) -> tuple[IntArray, IntArray]:
    """The ``most`` likeliest true words of some windows: the number of its window, and each word.

    A word's surprise is minus the logarithm of its probability, and a flip adds the cell's price.
    Cells are flipped from the least sure on, in each word that is still among the likeliest.

    >>> _, found = likeliest(np.array([0b000]), np.array([[1, 0.1, 0.2]]), np.array([1, 2, 4]), 4)
    >>> [f"{word:03b}" for word in found]
    ['000', '010', '100', '110']
    """
    ranks = np.argsort(sure, kind="stable")
    # Both (cells, windows), with each window's least sure cell first.
    prices = _SLOPE * np.take_along_axis(sure, ranks, 1).T
    masks = bits[ranks].T

    # The candidates so far: ``words``, and for each its window and its surprise.
    owners: IntArray = np.arange(len(words))
    surprise = np.log1p(np.exp(-prices)).sum(0) + owners * 1e-6  # a tie goes to the earlier window
    limit = _bound(surprise, prices, most)
    for price, mask in zip(prices, masks, strict=True):
        if_flipped = surprise + price[owners]
        new = np.flatnonzero(if_flipped < limit)
        if not len(new):
            break
        words = np.append(words, words[new] ^ mask[owners[new]])
        owners = np.append(owners, owners[new])
        surprise = np.append(surprise, if_flipped[new])
        if len(words) > most + most // 4:
            kept = _lowest(surprise, most)
            owners, words, surprise = owners[kept], words[kept], surprise[kept]
            limit = surprise.max()
    kept = _lowest(surprise, most)
    return owners[kept], words[kept]


def _bound(surprise: Weights, prices: Weights, most: int) -> float:
    """A surprise that ``most`` words with one flip or two stay under. It only saves time."""
    first, second = np.triu_indices(min(len(prices), _PAIRED), 1)
    few = slice(most // max(len(first), 1) + 1)  # windows that have enough pairs between them
    once = surprise + prices
    twice = surprise[few] + prices[first, few] + prices[second, few]
    ranked = np.sort(np.append(once, twice))
    if len(ranked) <= most:
        return np.inf
    return float(ranked[most]) + 1e-9


def _lowest(values: Weights, most: int) -> IntArray:
    """The indices of the ``most`` lowest values. Of equal ones, the first."""
    limit = np.sort(values)[:most][-1]
    return np.append(np.flatnonzero(values < limit), np.flatnonzero(values == limit))[:most]
