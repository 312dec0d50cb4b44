"""A window packed into one integer, so that decoding works on words and not on cells."""

from typing import Any, NamedTuple

import numpy as np

from ..ints import WORD, Bits, Ints, mask, pack, to_word


class Window(NamedTuple):
    """Cell (i, j) of the n x m window is bit ``i * down + j * across`` of ``bits``.

    Other bits mean nothing, so transposing and shrinking move no data.
    """

    bits: Ints
    n: int
    m: int
    down: int
    across: int

    @classmethod
    def of(cls, cells: Bits) -> "Window":
        """From one window, or from a stack of them."""
        n, m = cells.shape[-2:]
        if cells.ndim == 2:
            return cls(to_word(cells.ravel()), n, m, m, 1)
        packed = np.packbits(cells.reshape(len(cells), n * m), axis=1, bitorder="little")
        bits: Any
        if n * m <= WORD:
            bits = np.pad(packed, ((0, 0), (0, 8 - packed.shape[1]))).view("<i8")[:, 0]
        else:
            bits = np.array([int.from_bytes(row.tobytes(), "little") for row in packed], object)
        return cls(bits, n, m, m, 1)

    def transposed(self) -> "Window":
        return Window(self.bits, self.m, self.n, self.across, self.down)

    def derivative(self) -> "Window":
        """D applied to each column: one row fewer."""
        bits = self.bits ^ self.bits >> self.down
        return Window(bits, self.n - 1, self.m, self.down, self.across)

    def top_row(self) -> Ints:
        if self.across == 1:
            return self.bits & mask(self.m)
        return pack(self.bits >> j * self.across & 1 for j in range(self.m))

    def column(self, j: int) -> Ints:
        bits = self.bits >> j * self.across
        return Window(bits, self.m, self.n, self.across, self.down).top_row()
