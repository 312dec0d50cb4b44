"""``Pattern``: anyone's binary arrays, to print and to locate in, code or not."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import limits
from .arrays import Arrays, checked_region
from .errors import DbacError
from .ints import Bits, IntArray, Ints, as_array, checked_ints, log2
from .values import Value, cached_property
from .verify.count import check_fit, count_windows
from .verify.windows import window_words

_INDEXED_CELLS = 60  # of a window, so that it is one machine word
_PLACE_MASK = np.uint64(limits.LISTED_CELLS - 1)  # the low bits of an entry
_SPREAD = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, for Fibonacci hashing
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

    def __init__(
        self, arrays: Arrays | ArrayLike, window: tuple[int, int], recipe: str = "arrays"
    ) -> None:
        source = arrays if isinstance(arrays, Arrays) else Arrays.of(arrays)
        if source.cells > limits.LISTED_CELLS:
            raise DbacError(f"a pattern may have at most 2^{log2(limits.LISTED_CELLS)} cells")
        n, m = checked_ints(window, "the window's sides", 2, 1)
        check_fit(source, n, m)
        self.window = n, m
        self.recipe = recipe
        self.size, self.rows, self.columns = source.shape
        self._arrays: Bits = source.whole().copy()

    def __repr__(self) -> str:
        return f"<Pattern {self.recipe}>"

    def tiles(self, codewords: range, row: int, column: int, height: int, width: int) -> Bits:
        """The same rectangle of several arrays, as in a ``Code``. It wraps round both edges."""
        count, row, column, height, width = checked_region(
            self, codewords, row, column, height, width
        )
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

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        cells: Bits = self._arrays[as_array(codeword), as_array(row), as_array(column)]
        return cells

    @cached_property
    def _index(self) -> "WindowIndex":
        return WindowIndex(self._arrays, self.window)


class WindowIndex:
    """Where each window of a pattern occurs. It is the decoder's ``Lookup`` for a pattern."""

    comparable_cells = 1 << 30  # with what a patch sees round the edges

    effort = 1
    linear_form = None

    def __init__(self, arrays: Bits, window: tuple[int, int]) -> None:
        self._arrays = Arrays.of(arrays)
        self._whole_window = window
        # As much of the window as fits a word.
        n, m = window
        while n * m > _INDEXED_CELLS:
            if n > m:
                n -= 1
            else:
                m -= 1
        self.window = n, m

    @cached_property
    def _entries(self) -> NDArray[np.uint64]:
        """For each place, a hash of its window above its number, in order: 8 bytes a cell."""
        n, m = self.window
        entries = np.arange(self._arrays.cells, dtype=np.uint64).reshape(self._arrays.shape)
        for q, r, c in self._arrays.patches(_BLOCK):
            rows = range(r.start, r.stop + n - 1)
            columns = range(c.start, c.stop + m - 1)
            words = window_words(self._arrays.read_wrapped(q, rows, columns), self.window)
            entries[q.start : q.stop, r.start : r.stop, c.start : c.stop] |= _first_entry(words)
        entries.ravel().sort()
        return entries.ravel()

    def occurrences(self, words: IntArray) -> tuple[IntArray, IntArray]:
        """Every place of these words, and rarely one more. Each comes with its word's number."""
        firsts = _first_entry(words)
        order = np.argsort(firsts)  # searching in order is faster
        starts = np.searchsorted(self._entries, firsts[order])
        stops = np.searchsorted(self._entries, firsts[order] | _PLACE_MASK, "right")
        counts = stops - starts
        total = counts.sum()
        if total > _MOST_PLACES:
            raise Crowded
        # All those ranges in a row: starts 5 and 9 with counts 2 and 1 give 5, 6, 9.
        before = counts.cumsum() - counts
        found = np.arange(total) + np.repeat(starts - before, counts)
        numbers = (self._entries[found] & _PLACE_MASK).astype(np.int64)
        return np.repeat(order, counts), np.array(np.unravel_index(numbers, self._arrays.shape))

    def windows_are_distinct(self, wrap: bool) -> bool:
        return count_windows(self._arrays, self._whole_window, at_most_once=True, wrap=wrap).ok


def _first_entry(words: IntArray) -> NDArray[np.uint64]:
    """The entry that each word would have at place 0."""
    return (words.astype(np.uint64) * _SPREAD) & ~_PLACE_MASK
