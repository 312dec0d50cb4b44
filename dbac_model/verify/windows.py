"""The windows of some arrays as words, a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

import numpy as np

from ..arrays import Arrays
from ..ints import Bits, IntArray, mask

# A codeword, a row, a column, and the degrees by which the cells there are turned clockwise.
Place = tuple[int, int, int, int]

_BLOCK = 1 << 19


def word_type(bits: int) -> np.dtype[np.generic]:
    """The narrowest array type for words of this many bits. Over 64, they are Python's ints."""
    return np.min_scalar_type(mask(bits))


def window_words(cells: Bits, window: tuple[int, int]) -> IntArray:
    """Every window that fits in each array, with cell (i, j) in bit ``i * m + j``.

    Cells of shape (arrays, height, width) give (arrays, height - n + 1, width - m + 1).

    >>> window_words(np.array([[[1, 0, 1], [0, 0, 1]]], np.uint8), (2, 2)).tolist()
    [[[1, 10]]]
    """
    n, m = window
    rows = _runs(cells.astype(word_type(m), copy=False), m, bits=1, axis=2)
    return _runs(rows.astype(word_type(n * m), copy=False), n, bits=m, axis=1)


def _runs(words: IntArray, count: int, bits: int, axis: int) -> IntArray:
    """Each ``count`` words in a row as one, the first lowest. Five are joined as 2, 4 and 4 + 1."""
    earlier_axes = (slice(None),) * axis

    def joined(low: IntArray, length: int, high: IntArray) -> IntArray:
        """Each run of ``length`` words in ``low``, below the run of ``high`` that follows it."""
        shift = words.dtype.type(1 << (length * bits))
        longer: IntArray = high[*earlier_axes, length:] * shift
        longer |= low[*earlier_axes, : longer.shape[axis]]
        return longer

    runs = words
    length = 1
    for digit in f"{count:b}"[1:]:
        runs = joined(runs, length, runs)
        length *= 2
        if digit == "1":
            runs = joined(runs, length, words)
            length += 1
    return runs


class Patch(NamedTuple):
    """Cells that hold a block of windows, and the place of its first."""

    first: Place
    cells: Bits


@dataclass(frozen=True)
class Windows:
    """The windows of some arrays, which can be walked more than once.

    ``rotations`` are the degrees by which the arrays are turned clockwise, for one walk each.
    """

    arrays: Arrays
    window: tuple[int, int]
    wrap: bool
    rotations: tuple[int, ...]

    def _sides(self, rotation: int) -> tuple[int, int]:
        """Of a window, as it lies in the arrays before they are turned."""
        n, m = self.window
        return (m, n) if rotation in (90, 270) else (n, m)

    def _starts(self, rotation: int) -> tuple[int, int, int]:
        """In how many arrays, rows and columns a window starts."""
        if self.wrap:
            return self.arrays.shape
        count, height, width = self.arrays.shape
        n, m = self._sides(rotation)
        return count, max(height - n + 1, 0), max(width - m + 1, 0)

    @property
    def total(self) -> int:
        return sum(prod(self._starts(rotation)) for rotation in self.rotations)

    def patches(self) -> Iterator[Patch]:
        for rotation in self.rotations:
            starts = Arrays(self._starts(rotation), self.arrays.read)
            if not starts.cells:
                continue
            n, m = self._sides(rotation)
            for codewords, rows, columns in starts.patches(_BLOCK):
                cells = self.arrays.read_wrapped(
                    codewords,
                    range(rows.start, rows.stop + n - 1),
                    range(columns.start, columns.stop + m - 1),
                )
                yield Patch((codewords.start, rows.start, columns.start, rotation), cells)

    def words(self, patch: Patch) -> IntArray:
        """The word of each window after the turn, where the window lies before it."""
        turns = patch.first[3] // 90
        if not turns:
            return window_words(patch.cells, self.window)
        turned = np.rot90(patch.cells, -turns, (1, 2))
        return np.rot90(window_words(turned, self.window), turns, (1, 2))

    def places(self, word: int) -> tuple[Place, ...]:
        """The first two places of a window, or as many as it has."""
        found: list[Place] = []
        for patch in self.patches():
            codeword, row, column, rotation = patch.first
            for q, r, c in np.argwhere(self.words(patch) == word)[:2].tolist():
                found.append((codeword + q, row + r, column + c, rotation))
            if len(found) >= 2:
                break
        return tuple(found[:2])
