"""The running sums of a code that has no rule for them, found by adding up its cells."""

from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import Protocol

import numpy as np
from numpy.typing import DTypeLike

from ... import limits
from ...errors import DbacError
from ...ints import (
    Bits,
    IntArray,
    Ints,
    as_array,
    as_bits,
    as_int64,
    is_symbolic,
    log2,
    lookup,
    power_at_least,
)
from ...sequences.complexity import Complexity


class Summable(Protocol):
    """What the sums read of a ``PowerOfTwoCode``."""

    @property
    def recipe(self) -> str: ...
    @property
    def size(self) -> int: ...
    @property
    def rows(self) -> int: ...
    @property
    def columns(self) -> int: ...
    @property
    def _dtype(self) -> DTypeLike: ...
    @property
    def unjoined(self) -> "Summable": ...
    @property
    def _column_complexity(self) -> Complexity: ...
    @property
    def _row_complexity(self) -> Complexity: ...
    def arrays(self) -> Bits: ...
    def _summed_down(self, depth: int, codeword: Ints, row: Ints, column: Ints) -> Ints: ...
    def _added_rows(self, depth: int) -> int: ...
    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints: ...


def added_up(line: Callable[[Ints], Ints], depth: int, place: Ints, span: int) -> Ints:
    """A sequence summed ``depth`` times, where the sums are back at 0 after each ``span`` places.

    The bit at x counts C(place - 1 - x, depth - 1) times: once in the first sum, and in the second
    once for each place between. So the second sum at place 4 is 3 s(0) + 2 s(1) + s(2).

    >>> [added_up(lambda x: (0b0110 >> x) & 1, 1, place, 4) for place in range(4)]
    [0, 0, 1, 0]
    """
    if not depth:
        return line(place)
    total: Ints = 0
    for x in range(span - 1):
        between = np.arange(span) - 1 - x  # for each place of a span
        odd = (between & (depth - 1)) == depth - 1  # by Lucas's theorem
        counts = ((between >= 0) & odd).astype(np.uint8)
        total = total ^ (lookup(counts, place & (span - 1)) & line((place & -span) | x))
    return total


@dataclass(frozen=True)
class Scan:
    """``code``, summed ``down`` times along its columns and ``across`` times along its rows.

    Later steps have added ``drop`` low bits to a codeword's number, and may have ``transposed`` it.
    """

    code: Summable
    down: int
    across: int
    drop: int = 0
    transposed: bool = False

    def cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        if self.transposed:
            row, column = column, row
        codeword = codeword >> self.drop
        if is_symbolic(codeword, row, column):
            return self._in_gates(codeword, row, column)
        # A sum raises the linear complexity by one, and that bounds its period.
        row = row & (power_at_least(self.code.rows + self.down) - 1)
        column = column & (power_at_least(self.code.columns + self.across) - 1)
        place = codeword, row, column
        axes = max(as_array(field).ndim for field in place)
        q, r, c = (np.array(field, self.code._dtype, ndmin=max(axes, 1)) for field in place)
        sums = self._sums(q, r, c)
        return sums if axes else int(sums.item())

    @property
    def added_lines(self) -> int:
        """The most rows or columns that gates have to add up one by one."""
        return max(self.code._added_rows(self.down), self._added_columns)

    @property
    def _restarts_each_lap(self) -> bool:
        """Whether the sums across are back at 0 after each lap, and so can start afresh there."""
        return self.code.unjoined._row_complexity.slack >= self.across

    @property
    def _added_columns(self) -> int:
        if not self.across:
            return 0
        if self._restarts_each_lap:
            return self.code.unjoined.columns
        return power_at_least(self.code.columns + self.across)

    def _in_gates(self, q: Ints, r: Ints, c: Ints) -> Ints:
        def line(column: Ints) -> Ints:
            return self.code._summed_down(self.down, q, r, column & (self.code.columns - 1))

        return added_up(line, self.across, c, self._added_columns)

    def _sums(self, q: IntArray, r: IntArray, c: IntArray) -> Bits:
        """The sums at codewords, rows and columns that have the same number of axes.

        The cells that lead up to those places are fetched as one block, of shape
        (tall, wide, *apart). It is summed along its first two axes, and each place then picks its
        own. ``apart`` has the places that cannot share their cells.

        A tile that is only summed down has q, r and c of the shapes (Q, 1, 1), (1, R, 1) and
        (1, 1, C). All its rows share a column's cells, so the block is (max(r) + 1, 1, Q, 1, C).
        """
        code = self.code
        if code._column_complexity.slack >= self.down:  # the sums down have the period of a column
            r = r & (code.rows - 1)
        start = self._first_columns(c)
        tall = int(r.max()) + 1 if self.down else 1
        wide = int((c - start).max()) + 1 if self.across else 1
        apart = np.broadcast_shapes(
            q.shape, () if self.down else r.shape, start.shape if self.across else c.shape
        )
        if tall * wide * prod(apart) > limits.SCAN_CELLS:
            return self._in_halves(apart, q, r, c)

        rest = (1,) * q.ndim
        rows, columns = r, c
        if self.down:
            rows = np.arange(tall).astype(q.dtype).reshape(tall, 1, *rest)
        if self.across:
            columns = np.arange(wide).astype(q.dtype).reshape(1, wide, *rest) + start
        cells = as_bits(code._cells(q, rows & (code.rows - 1), columns & (code.columns - 1)))
        block = np.broadcast_to(as_array(cells), (tall, wide, *apart))
        for _ in range(self.down):
            block = np.bitwise_xor.accumulate(block, axis=0) ^ block
        for _ in range(self.across):
            block = np.bitwise_xor.accumulate(block, axis=1) ^ block

        own_row = as_int64(r) if self.down else 0
        own_column = as_int64(c - start) if self.across else 0
        return np.asarray(block[own_row, own_column, *np.indices(apart, sparse=True)])

    def _first_columns(self, c: IntArray) -> IntArray:
        """Where the sums across start for each column. One value stands for all, if they agree."""
        start: IntArray = c & -self.code.unjoined.columns if self._restarts_each_lap else c & 0
        if (start == start.flat[0]).all():
            return start[(slice(1),) * c.ndim]
        return start

    def _in_halves(self, apart: tuple[int, ...], q: IntArray, r: IntArray, c: IntArray) -> Bits:
        """``_sums`` for a block that is too large, split along the longest axis of ``apart``."""
        axis = int(np.argmax(apart))
        if apart[axis] == 1:
            raise DbacError(
                f"a lift of {self.code.recipe} has to add up over 2^{log2(limits.SCAN_CELLS)} "
                "cells for this place; ask for the size alone, and the planner avoids that"
            )

        def halves(field: IntArray) -> list[IntArray]:
            return np.array_split(field, 2, axis) if field.shape[axis] > 1 else [field, field]

        return np.concatenate(list(map(self._sums, halves(q), halves(r), halves(c))), axis)
