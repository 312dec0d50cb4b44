"""Fast tiles of a sum of outer products, on packed rows.

In the sum of the terms down(row) * across(column), a row is the XOR of those ``across`` whose
``down`` is 1 there. With all XORs of each handful of them in a table, a row costs one or two
look-ups, at the speed of memory.

A term whose ``across`` repeats within eight cells is one byte, over and over. Such terms need no
table: their sum is one byte for each row. The 6x6 torus has eight of them, and only four others.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ...ints import Bits, IntArray, as_array, as_int64, int_range, log2, pack
from ..packed import XorTables, aligned_bytes, ceiling, last_byte_mask, row_bytes
from .integral import Term

_TABLE_BYTES = 1 << 22
_MOST_TERMS = 8  # in one table
_ROWS_AHEAD = 1 << 13  # whose picks are found at once, from the second strip on
_CELLS_AT_ONCE = 1 << 16


class _Picks(NamedTuple):
    """For each of ``rows``: the entry that it takes from each table, and the byte that it adds."""

    rows: range
    entries: list[IntArray]
    repeated: Bits


class OuterProductPainter:
    """Any rows of ``width`` columns of one codeword, packed with the first cell in the top bit."""

    def __init__(
        self, terms: tuple[Term, ...], codeword: int, column: int, width: int, dtype: DTypeLike
    ) -> None:
        self.codeword = codeword
        self.dtype = dtype
        self.row_bytes = row_bytes(width)
        self.last_byte_mask = last_byte_mask(width)
        self.terms, self.byte_terms = _divided(terms, self.row_bytes)
        self.group = _group_size(len(self.terms), self.row_bytes)
        rows = [self._across(term, column, width) for term in self.terms]
        self.tables = XorTables(rows, self.group)
        self.bytes = [self._across(term, column, 8) for term in self.byte_terms]
        # Threads share a painter, so the rows and their picks are read and replaced as one.
        self._recent = _Picks(range(0), [], np.empty(0, np.uint8))

    def paint(self, row: int, height: int) -> Bits:
        """``height`` rows from ``row`` on, with the shape (height, bytes)."""
        picks = self._recent
        if not picks.rows.start <= row <= picks.rows.stop - height:
            count = max(height, _ROWS_AHEAD) if picks.rows else height
            picks = self._recent = self._picks(row, count)
        first = row - picks.rows.start
        wanted = slice(first, first + height)
        packed = aligned_bytes(height, self.row_bytes)
        self.tables.fill(packed, [entries[wanted] for entries in picks.entries])
        if self.byte_terms:
            packed ^= picks.repeated[wanted, None]
        packed[:, -1] &= self.last_byte_mask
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
        return np.tile(np.concatenate(chunks), ceiling(width, length))[: row_bytes(width)]

    def _picks(self, row: int, count: int) -> _Picks:
        rows = int_range(row, count, self.dtype)

        def down(term: Term) -> IntArray:
            return as_array(as_int64(term.down.bits(self.codeword >> term.drop, rows)))

        bits = [down(term) for term in self.terms]
        entries = []
        for first in range(0, len(bits), self.group):
            entries.append(as_array(pack(bits[first : first + self.group])))
        repeated = np.zeros(count, np.uint8)
        for term, byte in zip(self.byte_terms, self.bytes, strict=True):
            repeated ^= down(term).astype(np.uint8) * byte
        return _Picks(range(row, row + count), entries, repeated)


def _divided(terms: tuple[Term, ...], entry_bytes: int) -> tuple[list[Term], list[Term]]:
    """The terms for the tables, and those that are added as a byte, where that saves a table."""

    def tables(count: int) -> int:
        return ceiling(count, _group_size(count, entry_bytes))

    long = [term for term in terms if term.across.period > 8]
    short = [term for term in terms if term.across.period <= 8]
    if long and tables(len(long)) < tables(len(terms)):
        return long, short
    return list(terms), []


def _group_size(terms: int, entry_bytes: int) -> int:
    """The terms in a table: there are as few tables as their size allows, and they are even.

    >>> _group_size(10, 64)
    5
    """
    fitting = log2(_TABLE_BYTES // max(entry_bytes, 1))
    most = min(max(fitting, 1), _MOST_TERMS)
    return ceiling(terms, ceiling(terms, most))
