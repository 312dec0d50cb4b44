"""Fast tiles of a sum of outer products, on packed rows.

In the sum of the terms down(row) * across(column), a row is the XOR of those ``across`` whose
``down`` is 1 there. With all XORs of each handful of them in a table, a row costs one or two
look-ups, at the speed of memory.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ...ints import Bits, IntArray, as_array, as_int64, int_range, log2, pack
from ..packed import XorTables, ceiling, last_byte_mask, row_bytes
from .integral import Term

_TABLE_BYTES = 1 << 22
_MOST_TERMS = 8  # in one table
_ROWS_AHEAD = 1 << 13  # whose picks are found at once, from the second strip on
_CELLS_AT_ONCE = 1 << 16


class _Picks(NamedTuple):
    """For each table, the entry that each of ``rows`` takes."""

    rows: range
    entries: list[IntArray]


class OuterProductPainter:
    """Any rows of ``width`` columns of one codeword, packed with the first cell in the top bit."""

    def __init__(
        self, terms: tuple[Term, ...], codeword: int, column: int, width: int, dtype: DTypeLike
    ) -> None:
        self.terms = terms
        self.codeword = codeword
        self.dtype = dtype
        self.row_bytes = row_bytes(width)
        self.group = _group_size(len(terms), self.row_bytes)
        self.tables = XorTables([self._across(term, column, width) for term in terms], self.group)
        # Threads share a painter, so the rows and their picks are read and replaced as one.
        self._recent = _Picks(range(0), [])

    def paint(self, row: int, height: int) -> Bits:
        """``height`` rows from ``row`` on, with the shape (height, bytes)."""
        picks = self._recent
        if not picks.rows.start <= row <= picks.rows.stop - height:
            count = max(height, _ROWS_AHEAD) if picks.rows else height
            picks = self._recent = self._picks(row, count)
        first = row - picks.rows.start
        packed = np.empty((height, self.row_bytes), np.uint8)
        self.tables.fill(packed, [entries[first : first + height] for entries in picks.entries])
        return packed

    def _across(self, term: Term, column: int, width: int) -> Bits:
        """A term's row. One period is computed, and at least a byte, so that whole bytes repeat."""
        length = min(width, max(term.across.period, 8))
        number = self.codeword >> term.drop
        chunks = []
        for start in range(0, length, _CELLS_AT_ONCE):
            places = int_range(column + start, min(_CELLS_AT_ONCE, length - start), self.dtype)
            cells = as_array(term.across.bits(number, places))
            chunks.append(np.packbits(cells.astype(np.uint8)))
        row = np.tile(np.concatenate(chunks), ceiling(width, length))[: self.row_bytes]
        row[-1] &= last_byte_mask(width)
        return row

    def _picks(self, row: int, count: int) -> _Picks:
        rows = int_range(row, count, self.dtype)
        bits = [as_int64(term.down.bits(self.codeword >> term.drop, rows)) for term in self.terms]
        entries = []
        for first in range(0, len(bits), self.group):
            entries.append(as_array(pack(bits[first : first + self.group])))
        return _Picks(range(row, row + count), entries)


def _group_size(terms: int, entry_bytes: int) -> int:
    """The terms in a table: there are as few tables as their size allows, and they are even.

    >>> _group_size(10, 64)
    5
    """
    fitting = log2(_TABLE_BYTES // max(entry_bytes, 1))
    most = min(max(fitting, 1), _MOST_TERMS)
    return ceiling(terms, ceiling(terms, most))
