"""Long rows at one XOR a byte, by shift-and-add.

The XOR of two shifted copies of an array is a third. So a row is the XOR of two rows above it, each
read some bytes further right. Only the first rows and the right margin need a ``StripPainter``.
With the offsets (2 up, 1 right) and (3 up, 0 right), each byte x is a ^ b:

    . b . . . | .      the first three rows are painted,
    . . a . . | .      and so is the margin, right of the line
    . . . . . | .
    . x       | .
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...ints import Bits
from ...linear.matrices import Words
from ..packed import aligned_bytes, last_byte_mask, row_bytes
from .fold import Fold
from .painter import StripPainter

_MOST_BITS = 38  # of a state; with more, the two rows lie too far away
_SHORTEST = 1 << 17  # cells in a row
_LONGEST = 1 << 20  # since the rows above are kept
_FURTHEST_UP = 256
_PAIRS = 16  # that are compared for the narrowest margin
_AT_ONCE = 8  # rows, so that they are still in the cache when they are kept


class Offset(NamedTuple):
    up: int  # rows
    right: int  # bytes


class _Ring(NamedTuple):
    """The last rows of the ``known`` so far. Row i is kept at i modulo the number of ``rows``."""

    rows: Bits
    known: int


def fastest_painter(fold: Fold, width: int, band: int) -> "StripPainter | LongRowPainter":
    if _SHORTEST <= width <= _LONGEST and fold.bits <= _MOST_BITS:
        pair = _pair(fold)
        if pair:
            return LongRowPainter(fold, width, pair)
    return StripPainter(fold, width, band)


@lru_cache(4)
def _pair(fold: Fold) -> tuple[Offset, Offset] | None:
    """Two near places whose states add up to that of the origin, which is 1.

    Such states differ in their lowest bit alone, so sorting sets them side by side. Among N places
    there are about N^2 / 2^(bits + 1) such pairs, and N is chosen to make that four.
    """
    places = round(2 ** ((fold.bits + 3) / 2))
    across = max(places // _FURTHEST_UP, 16)
    above = fold.down.inverse.run(fold.down.inverse(1), _FURTHEST_UP)
    states = fold.right.power(8).run(above, across).ravel()  # from (right, up - 1)

    def offset(state: int) -> Offset:
        right, up = divmod(int(np.argmax(states == np.uint64(state))), _FURTHEST_UP)
        return Offset(up + 1, right)

    ordered = np.sort(states)
    evens = ordered[:-1][(ordered[:-1] ^ ordered[1:]) == 1]
    pairs = [(offset(even), offset(even + 1)) for even in evens[:_PAIRS].tolist()]
    return min(pairs, key=lambda pair: max(pair[0].right, pair[1].right), default=None)


class LongRowPainter:
    """A painter that keeps its last rows, to go on from them if the next tile lies below."""

    def __init__(self, fold: Fold, width: int, pair: tuple[Offset, Offset]) -> None:
        first, second = self.pair = pair
        self.fold = fold
        self.width = width
        self.row_bytes = row_bytes(width)
        self.depth = max(first.up, second.up)
        margin_bytes = max(first.right, second.right, 1)
        self.summed_bytes = self.row_bytes - margin_bytes
        self.whole = StripPainter(fold, 8 * self.row_bytes)
        self.margin = StripPainter(fold, 8 * margin_bytes)
        self.to_margin = fold.right.power(8 * self.summed_bytes)
        # The last ring, by the state below its rows. A thread takes it out while it works on it.
        self._recent: dict[int, _Ring] = {}

    def paint(self, corners: Words, height: int) -> Bits:
        """The tiles that have these states at their top left, as (corners, height, bytes)."""
        packed = aligned_bytes(len(corners), height, self.row_bytes)
        for corner, tile in zip(corners.tolist(), packed, strict=True):
            self._fill(tile, corner)
        packed[:, :, -1] &= last_byte_mask(self.width)
        return packed

    def _fill(self, tile: Bits, corner: int) -> None:
        empty = _Ring(aligned_bytes(self.depth, self.row_bytes), 0)
        ring, known = self._recent.pop(corner, empty)
        # Until the ring is full, whole rows are painted.
        painted = min(max(self.depth - known, 0), len(tile))
        if painted:
            tile[:painted] = _painted(self.whole, corner, painted)
            ring[known : known + painted] = tile[:painted]
        if rest := len(tile) - painted:
            margin_corner = self.to_margin(self.fold.down.jump(corner, painted))
            tile[painted:, self.summed_bytes :] = _painted(self.margin, margin_corner, rest)
            self._add_rows(tile[painted:], _Ring(ring, known + painted))
        below = self.fold.down.jump(corner, len(tile))
        self._recent = {below: _Ring(ring, known + len(tile))}

    def _add_rows(self, tile: Bits, ring: _Ring) -> None:
        """Fill all but the margin of the rows that follow a full ring, and keep them in it."""
        first, second = self.pair
        done = 0
        while done < len(tile):
            new = (ring.known + done) % self.depth
            one = (new - first.up) % self.depth
            other = (new - second.up) % self.depth
            # A batch stops at the end of the ring, and reads no row of its own.
            room = self.depth - max(new, one, other)
            count = min(len(tile) - done, room, first.up, second.up, _AT_ONCE)
            rows = tile[done : done + count]
            np.bitwise_xor(
                ring.rows[one : one + count, first.right : first.right + self.summed_bytes],
                ring.rows[other : other + count, second.right : second.right + self.summed_bytes],
                out=rows[:, : self.summed_bytes],
            )
            ring.rows[new : new + count] = rows
            done += count


def _painted(painter: StripPainter, corner: int, height: int) -> Bits:
    tile: Bits = painter.paint(np.array([corner], np.uint64), height)[0]
    return tile
