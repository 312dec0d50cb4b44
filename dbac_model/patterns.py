"""``Pattern``: anyone's binary arrays, to print and to locate in, code or not."""

from typing import Any

import numpy as np

from . import limits
from .arrays import Arrays, checked_region
from .errors import DbacError
from .ints import Bits, Ints, checked_ints, log2
from .values import Value, cached_property
from .verify.count import check_fit
from .verify.windows import window_words

_INDEXED_CELLS = 60  # of a window, so that it is one machine word
_PLACE_BITS = np.uint64(log2(limits.LISTED_CELLS))
_SPREAD = np.uint64(0x9E3779B97F4A7C15)
_BLOCK = 1 << 20
_MOST_PLACES = 1 << 20  # from one batch of look-ups


class Crowded(Exception):
    """Windows repeat so often that looking them up is no help."""


class Pattern(Value):
    """Arrays of any size, in which windows may be missing or repeated. ``decode`` takes one.

    Args:
        arrays: One array of zeros and ones, a stack of them, or ``Arrays``.
        window: The rows and columns of the windows that are looked up. It sets the speed of a
            search and the overlap of printed pages.
        recipe: The name that pictures of it carry.

    >>> pattern = Pattern([[0, 1, 1, 1, 1], [0, 0, 1, 1, 0], [0, 1, 0, 0, 1]], (2, 2))
    >>> decode(pattern, "01/11").match
    Match(errors=0, codeword=0, row=2, column=3, rotation=0, mirrored=False)
    """

    _dtype = np.int64

    def __init__(self, arrays: Any, window: tuple[int, int], recipe: str = "arrays") -> None:
        source = arrays if isinstance(arrays, Arrays) else Arrays.of(arrays)
        if source.cells > limits.LISTED_CELLS:
            raise DbacError(f"a pattern may have at most 2^{log2(limits.LISTED_CELLS)} cells")
        n, m = checked_ints(window, "the window's sides", 2, 1)
        check_fit(source, n, m)
        self.window, self.recipe = (n, m), recipe
        self.size, self.rows, self.columns = source.shape
        self._arrays: Bits = source.whole().copy()

    def __repr__(self) -> str:
        return f"<Pattern {self.recipe}>"

    def tiles(self, codewords: range, row: int, column: int, height: int, width: int) -> Bits:
        """The same rectangle of several arrays, as in a ``Code``. It wraps round both edges."""
        count, row, column, height, width = self._region(codewords, row, column, height, width)
        if count * height * width > limits.TILE_CELLS:
            raise DbacError(f"a tile may have 2^{log2(limits.TILE_CELLS)} cells")
        rows = np.arange(row, row + height) % self.rows
        columns = np.arange(column, column + width) % self.columns
        return self._arrays[np.ix_(np.array(codewords, np.int64), rows, columns)]

    def packed_tiles(
        self, codewords: range, row: int, column: int, height: int, width: int
    ) -> Bits:
        """``tiles`` with eight cells of a row in a byte, the first in the top bit."""
        return np.packbits(self.tiles(codewords, row, column, height, width), axis=2)

    def _region(
        self, codewords: range, row: int, column: int, height: int, width: int
    ) -> tuple[int, int, int, int, int]:
        return checked_region(self, codewords, row, column, height, width)

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        return self._arrays[codeword, row, column]

    @cached_property
    def _indexed(self) -> tuple[int, int]:
        """The window, or as much of it as fits a word."""
        n, m = self.window
        while n * m > _INDEXED_CELLS:
            n, m = (n - 1, m) if n > m else (n, m - 1)
        return n, m

    @cached_property
    def _index(self) -> Any:
        """For each place, a hash of its window above its number, in order: 8 bytes a cell."""
        (n, m), source = self._indexed, Arrays.of(self._arrays)
        index = np.arange(source.cells, dtype=np.uint64).reshape(source.shape)
        for q, r, c in source.patches(_BLOCK):
            cells = self.tiles(q, r.start, c.start, len(r) + n - 1, len(c) + m - 1)
            block = index[q.start : q.stop, r.start : r.stop, c.start : c.stop]
            block |= _hashed(window_words(cells, (n, m))) << _PLACE_BITS
        index.ravel().sort()
        return index.ravel()

    def _occurrences(self, words: Ints) -> tuple[Ints, Ints]:
        """Every place of these words, and rarely one more. Each comes with its word's number."""
        low = _hashed(words) << _PLACE_BITS
        order, last = np.argsort(low), np.uint64(limits.LISTED_CELLS - 1)  # in order is faster
        starts = np.searchsorted(self._index, low[order])
        counts = np.searchsorted(self._index, low[order] | last, "right") - starts
        if (total := counts.sum()) > _MOST_PLACES:
            raise Crowded
        entries = np.arange(total) + np.repeat(starts - counts.cumsum() + counts, counts)
        numbers = (self._index[entries] & last).astype(np.int64)
        return np.repeat(order, counts), np.array(np.unravel_index(numbers, self._arrays.shape))


def _hashed(words: Ints) -> Any:
    return (words.astype(np.uint64) * _SPREAD) >> _PLACE_BITS
