"""The 2D register that is stepped, as a witness that shares no matrix with the closed form.

Its cells are one window. A step to the right drops the left column, and each cell of the new column
is an XOR of the window's cells; a step down does the same with rows. Those taps come from the 1D
sequence: the cell at (i, j) is x^t, t diagonal steps on, and FLINT solves for the new cells.
"""

from collections.abc import Iterator

import numpy as np

from ...ints import Bits, from_word, mask, pack, parity, to_word
from ...linear.matrices import Words
from ...linear.polynomials import X, degree, power, product
from ..size import Size
from .fold import diagonal

_FEW_LINES = 16  # are stepped sooner as Python's integers than side by side in an array


class WindowRegister:
    """A window has cell (i, j) in bit i * m + j, and a tap is a mask of it.

    ``right_taps[i]`` gives the cell to the right of row i, and ``down_taps[j]`` the one below
    column j. In the array of ``fold.py``, a window ab/cd has a ^ b ^ d to the right of b.
    """

    def __init__(self, size: Size, polynomial: int) -> None:
        self.size = size
        self.polynomial = polynomial
        self.bits = degree(polynomial)
        n, m = size.n, size.m
        self._cells = [self._element(*divmod(bit, m)) for bit in range(n * m)]
        right = [self._element(i, m) for i in range(n)]
        below = [self._element(n, j) for j in range(m)]
        taps = self._solved(right + below)
        self.right_taps = taps[:n]
        self.down_taps = taps[n:]
        # The cells (i, j) of a window whose XOR stands to the right of its top row.
        self.column_taps = [divmod(bit, m) for bit in range(self.bits) if (taps[0] >> bit) & 1]

    def _solved(self, wanted: list[int]) -> list[int]:
        """For each element, the mask of those cells of the window whose elements add up to it."""
        from flint import nmod_mat

        def as_columns(elements: list[int]) -> nmod_mat:
            rows = []
            for bit in range(self.bits):
                rows.append([(element >> bit) & 1 for element in elements])
            return nmod_mat(rows, 2)

        solutions = as_columns(self._cells).solve(as_columns(wanted))
        return [pack(map(int, row)) for row in solutions.transpose().tolist()]

    def _element(self, row: int, column: int) -> int:
        """What the state at the top left is multiplied by, to give the state at this cell."""
        return power(X, diagonal(self.size, row, column), self.polynomial)

    def seed(self, first: int, row: int, column: int) -> int:
        """The window at a place of the codeword whose first state is given."""
        corner = product(first, self._element(row, column), self.polynomial)
        return pack(product(corner, x, self.polynomial) >> (self.bits - 1) for x in self._cells)

    def step_down(self, window: int) -> int:
        row = pack(parity(window & tap) for tap in self.down_taps)
        return (window >> self.size.m) | (row << (self.bits - self.size.m))

    def _lefts(self, window: int, height: int) -> list[int]:
        """A window, and those below it."""
        windows = [window]
        while len(windows) < height:
            windows.append(self.step_down(windows[-1]))
        return windows[:height]

    def raster(self, window: int, height: int, width: int) -> Bits:
        """The cells in reading order: a step down for each line, and one right for each cell."""
        n, m = self.size.n, self.size.m
        kept = sum(mask(m - 1) << (i * m) for i in range(n))  # all but the right column
        taps = [(tap, i * m + m - 1) for i, tap in enumerate(self.right_taps)]
        lefts = self._lefts(window, height)
        cells = np.empty((height, width), np.uint8)
        if height > _FEW_LINES:
            windows: Words = np.array(lefts, np.uint64)
            for column in range(width):
                cells[:, column] = windows & 1
                moved = (windows >> 1) & kept
                for tap, place in taps:
                    moved |= (np.bitwise_count(windows & tap) & np.uint64(1)) << place
                windows = moved.astype(np.uint64, copy=False)
            return cells
        for row, window in enumerate(lefts):
            for column in range(width):
                cells[row, column] = window & 1
                following = (window >> 1) & kept
                for tap, place in taps:
                    following |= parity(window & tap) << place
                window = following
        return cells

    def columns(self, window: int) -> Iterator[Bits]:
        """Whole columns from a window in row 0. Each is an XOR of rotations of the m before it."""
        rows, m = self.size.rows, self.size.m
        lefts = np.array(self._lefts(window, rows), np.uint64)
        # The last m columns, each with row i in bit i.
        cells = [to_word(((lefts >> j) & 1).astype(np.uint8)) for j in range(m)]
        while True:
            yield from_word(cells[0], rows)
            new = 0
            for i, j in self.column_taps:
                new ^= (cells[j] >> i) | (cells[j] << (rows - i))
            cells = [*cells[1:], new & mask(rows)]
