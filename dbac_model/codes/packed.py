"""Cells packed eight to a byte, and the XOR of packed rows that the painters are built on."""

from collections.abc import Iterable, Sequence
from math import prod
from typing import TypeAlias

import numpy as np

from ..ints import Bits, IntArray
from ..linear.matrices import all_sums
from ..threads import share

# Filled at once. Less would have two threads queue for the interpreter, and more leaves the cache.
_CHUNK_BYTES = 1 << 19
_LONG_ROW_BYTES = 1 << 14  # a row that is worth a numpy call of its own
_CACHE_LINE = 64

Picks: TypeAlias = Sequence[IntArray] | IntArray  # (tables, rows)


def ceiling(count: int, size: int) -> int:
    """How many groups of ``size`` it takes to hold ``count`` things."""
    return -(-count // size)


def row_bytes(cells: int) -> int:
    return (cells + 7) // 8


def last_byte_mask(width: int) -> int:
    """The bits of a packed row's last byte that are cells. The first cell is in the top bit.

    >>> bin(last_byte_mask(11))
    '0b11100000'
    """
    return (0xFF << (-width % 8)) & 0xFF


def aligned_bytes(*shape: int) -> Bits:
    """An empty array that starts on a cache line. numpy's own do not, which slows wide XORs."""
    size = prod(shape)
    room = np.empty(size + _CACHE_LINE, np.uint8)
    start = -room.ctypes.data % _CACHE_LINE
    return room[start : start + size].reshape(shape)


def packed_columns(cells: Bits) -> Bits:
    """From (codewords, rows, width) to (codewords * width, bytes), with row i in bit i."""
    count, rows, width = cells.shape
    columns = np.zeros((count, width, 8 * row_bytes(rows)), np.uint8)
    columns[:, :, :rows] = cells.transpose(0, 2, 1)
    packed = np.packbits(columns.ravel(), bitorder="little")  # far faster than along a short axis
    return packed.reshape(count * width, -1)


class XorTables:
    """Any XOR of some fixed packed rows, at one look-up for each ``group`` of them.

    A table holds every XOR of one group. For the rows a, b, c in groups of two, the tables are
    (0, a, b, a ^ b) and (0, c). So a ^ b ^ c takes the *picks* 3 and 1.
    """

    def __init__(self, rows: Sequence[Bits], group: int) -> None:
        self.tables: list[Bits] = []
        for first in range(0, len(rows), group):
            sums = all_sums(rows[first : first + group])
            table = aligned_bytes(*sums.shape)
            table[...] = sums
            self.tables.append(table)

    def fill(self, out: Bits, picks: Picks) -> None:
        """Set ``out[i]`` to the XOR of entry ``picks[t][i]`` of each table t.

        ``out`` has the shape (rows, bytes), and is contiguous.
        """
        if len(self.tables) == 1:
            # In the mode "clip", numpy writes straight into its output.
            self.tables[0].take(picks[0], 0, out, "clip")
        elif out.shape[1] >= _LONG_ROW_BYTES:
            self._row_by_row(out, picks)
        else:
            self._chunk_by_chunk(out, picks)

    def _row_by_row(self, out: Bits, picks: Picks) -> None:
        """Long entries are read where they lie, and not copied first."""
        first, second, *others = self.tables
        picks_by_row = np.transpose(picks).tolist()
        for line, chosen in zip(out, picks_by_row, strict=True):
            np.bitwise_xor(first[chosen[0]], second[chosen[1]], out=line)
            for table, entry in zip(others, chosen[2:], strict=True):
                line ^= table[entry]

    def _chunk_by_chunk(self, out: Bits, picks: Picks) -> None:
        """The kernel would take longer to hand out a spare as large as ``out`` than to fill it."""
        step = _CHUNK_BYTES // out.shape[1]

        def fill_chunks(starts: Iterable[int]) -> None:
            spare = aligned_bytes(*out[:step].shape)
            for start in starts:
                rows = slice(start, start + step)
                chunk = out[rows]
                self._chunk(chunk, [entries[rows] for entries in picks], spare[: len(chunk)])

        share(fill_chunks, range(0, len(out), step))

    def _chunk(self, out: Bits, picks: Picks, spare: Bits) -> None:
        self.tables[0].take(picks[0], 0, out, "clip")
        for number in range(1, len(self.tables)):
            out ^= self.tables[number].take(picks[number], 0, spare, "clip")
