"""Fast tiles of a linear register, on packed rows.

A tile is cut into strips. Each strip is linear in the state at its top left, so it is the XOR of
one entry from a table for each byte of that state. The tables serve every strip of every codeword.
So the strip of the state 0x0105 is entry 0x05 of table 0, XOR entry 0x01 of table 1.

A strip should have many bytes, since its state and its look-ups cost the same whatever its size.
A long row is several strips, and short rows make one together, which is then a *band*.
"""

import numpy as np

from ...ints import Bits, from_word
from ...linear.matrices import Words, bit_planes, bytes_of
from ..packed import XorTables, aligned_bytes, ceiling, last_byte_mask, row_bytes
from .fold import Fold

_STRIP_BYTES = 1 << 10
_STATES = 1 << 18  # held at once
_FEW_BANDS = 128  # for which each bit of a state has its images ready
_LEAST_BANDS = 1 << 10  # in a tile, so that it repays tables of larger strips


def band_rows(count: int, height: int, width: int) -> int:
    """The rows in a band, for ``count`` tiles of these sides.

    >>> band_rows(1, 8, 1920), band_rows(1, 100_000, 1920), band_rows(1, 100_000, 20_000)
    (1, 4, 1)
    """
    most = min(_STRIP_BYTES // row_bytes(width), count * height // _LEAST_BANDS)
    bands = ceiling(height, max(most, 1))
    return ceiling(height, bands)


class StripPainter:
    """Rows of ``width`` cells, packed with the first cell in the top bit."""

    def __init__(self, fold: Fold, width: int, band: int = 1) -> None:
        self.fold = fold
        self.width = width
        self.band = band
        self.row_bytes = row_bytes(width)
        self.strips = ceiling(self.row_bytes, _STRIP_BYTES)  # side by side
        self.bytes_across = ceiling(self.row_bytes, self.strips)  # in a strip
        self.to_next_strip = fold.right.power(8 * self.bytes_across)
        self.to_next_band = fold.down.power(band)

        forms = fold.forms(band, 8 * self.bytes_across).ravel()
        strip_of_each_bit = np.packbits(bit_planes(forms, fold.bits), axis=1)  # (bits, bytes)
        self.tables = XorTables(list(strip_of_each_bit), group=8)
        units = np.array([1 << bit for bit in range(fold.bits)], np.uint64)
        self.below_each_bit = self.to_next_band.run(units, _FEW_BANDS)  # (bands, bits)

    def paint(self, corners: Words, height: int) -> Bits:
        """The tiles that have these states at their top left, as (corners, height, bytes)."""
        bands = ceiling(height, self.band)
        strip_bytes = self.band * self.bytes_across
        packed = aligned_bytes(len(corners), bands, self.strips, strip_bytes)
        bands_at_once = max(_STATES // (self.strips * len(corners)), 1)
        for top in range(0, bands, bands_at_once):
            part = packed[:, top : top + bands_at_once]
            lefts = self._lefts(self.to_next_band.jump(corners, top), part.shape[1])
            states = self.to_next_strip.run(lefts, self.strips).T  # (corners, bands, strips)
            if part.flags.c_contiguous:
                self._fill(part, states)
            else:
                contiguous = np.empty(part.shape, np.uint8)
                self._fill(contiguous, states)
                part[...] = contiguous
        rows = packed.reshape(len(corners), bands * self.band, -1)
        if self.width % 8:
            rows[:, :, self.row_bytes - 1] &= last_byte_mask(self.width)
        return rows[:, :height, : self.row_bytes]

    def _lefts(self, corners: Words, bands: int) -> Words:
        """The state at the top left of each band, with the shape (bands, corners)."""
        if len(corners) > 1 or bands > _FEW_BANDS:
            return self.to_next_band.run(corners, bands)
        set_bits = from_word(int(corners[0]), self.fold.bits).view(bool)
        images = self.below_each_bit[:bands, set_bits]
        lefts: Words = np.bitwise_xor.reduce(images, axis=1, keepdims=True)
        return lefts

    def _fill(self, packed: Bits, states: Words) -> None:
        """Write the strip of each state, one after another."""
        by_byte = bytes_of(states).reshape(-1, 8).T[: ceiling(self.fold.bits, 8)]
        picks = by_byte.astype(np.intp, order="C")  # (tables, strips)
        self.tables.fill(packed.reshape(-1, packed.shape[-1]), picks)
