"""Fast tiles of a linear register, on packed rows.

A row is cut into strips. Each strip is linear in the state at its left end, so it is the XOR of one
entry from a table for each byte of that state. The tables serve every strip of every codeword.

So the strip of the state 0x0105 is entry 0x05 of table 0, XOR entry 0x01 of table 1.
"""

import numpy as np

from ...ints import Bits, from_word
from ...linear.matrices import Words, bit_planes, bytes_of
from ..packed import XorTables, ceiling, last_byte_mask, row_bytes
from .fold import Fold

_STRIP_BYTES = 1 << 11
_STATES = 1 << 18  # held at once
_FEW_ROWS = 128  # for which each bit of a state has its images ready


class StripPainter:
    """Rows of ``width`` cells, packed with the first cell in the top bit."""

    def __init__(self, fold: Fold, width: int) -> None:
        self.fold = fold
        self.width = width
        self.row_bytes = row_bytes(width)
        self.strips = ceiling(self.row_bytes, _STRIP_BYTES)
        self.strip_bytes = ceiling(self.row_bytes, self.strips)
        self.to_next_strip = fold.right.power(8 * self.strip_bytes)

        forms = fold.forms(1, 8 * self.strip_bytes)[0]
        strip_of_each_bit = np.packbits(bit_planes(forms, fold.bits), axis=1)  # (bits, bytes)
        self.tables = XorTables(list(strip_of_each_bit), group=8)
        units = np.array([1 << bit for bit in range(fold.bits)], np.uint64)
        self.below_each_bit = fold.down.run(units, _FEW_ROWS)  # (rows, bits)

    def paint(self, corners: Words, height: int) -> Bits:
        """The tiles that have these states at their top left, as (corners, height, bytes)."""
        packed = np.empty((len(corners), height, self.strips * self.strip_bytes), np.uint8)
        rows_at_once = max(_STATES // (self.strips * len(corners)), 1)
        for top in range(0, height, rows_at_once):
            part = packed[:, top : top + rows_at_once]
            lefts = self._lefts(self.fold.down.jump(corners, top), part.shape[1])
            states = self.to_next_strip.run(lefts, self.strips).T  # (corners, rows, strips)
            if part.flags.c_contiguous:
                self._fill(part, states)
            else:
                contiguous = np.empty(part.shape, np.uint8)
                self._fill(contiguous, states)
                part[...] = contiguous
        packed[:, :, self.row_bytes - 1] &= last_byte_mask(self.width)
        return packed[:, :, : self.row_bytes]

    def _lefts(self, corners: Words, height: int) -> Words:
        """The state at the left of each row, with the shape (height, corners)."""
        if len(corners) > 1 or height > _FEW_ROWS:
            return self.fold.down.run(corners, height)
        set_bits = from_word(int(corners[0]), self.fold.bits).view(bool)
        images = self.below_each_bit[:height, set_bits]
        lefts: Words = np.bitwise_xor.reduce(images, axis=1, keepdims=True)
        return lefts

    def _fill(self, packed: Bits, states: Words) -> None:
        """Write the strip of each state, one after another."""
        by_byte = bytes_of(states).reshape(-1, 8).T[: ceiling(self.fold.bits, 8)]
        picks = by_byte.astype(np.intp, order="C")  # (tables, strips)
        self.tables.fill(packed.reshape(-1, self.strip_bytes), picks)
