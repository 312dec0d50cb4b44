"""A window packed into one integer, so that decoding works on words and not on cells."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..ints import WORD, Bits, Ints, to_word


@dataclass(slots=True)
class Window:
    """Cell (i, j) of the n x m window is bit ``i * down + j * across`` of ``bits``.

    Other bits mean nothing, so transposing and shrinking move no data. ``bits`` is an array if
    there are many windows. A row or a column comes out with its first cell in bit 0.

    >>> window = Window.of(np.array([[1, 1, 0], [0, 1, 1]], np.uint8))
    >>> bin(window.top_row()), bin(window.column(2)), bin(window.derivative().top_row())
    ('0b11', '0b10', '0b101')
    """

    bits: Ints
    n: int
    m: int
    down: int
    across: int

    @classmethod
    def of(cls, cells: Bits) -> "Window":
        """From one window, or from a stack of shape (count, n, m). The bits go row by row."""
        n, m = cells.shape[-2:]
        if cells.ndim == 2:
            return cls(to_word(cells.ravel()), n, m, m, 1)
        packed = np.packbits(cells.reshape(len(cells), n * m), axis=1, bitorder="little")
        if n * m <= WORD:
            eight_bytes = np.pad(packed, ((0, 0), (0, 8 - packed.shape[1])))
            return cls(eight_bytes.view("<i8")[:, 0], n, m, m, 1)
        words = [int.from_bytes(row.tobytes(), "little") for row in packed]
        return cls(np.array(words, object), n, m, m, 1)

    @classmethod
    def by_columns(cls, bits: Ints, n: int, m: int) -> "Window":
        """From bits that go column by column, as they do in hardware."""
        return cls(bits, n, m, 1, n)

    def transposed(self) -> "Window":
        return Window(self.bits, self.m, self.n, self.across, self.down)

    def derivative(self) -> "Window":
        """D applied to each column: each row XOR the one below it, so one row fewer."""
        bits = self.bits ^ (self.bits >> self.down)
        return Window(bits, self.n - 1, self.m, self.down, self.across)

    def top_row(self) -> Ints:
        return _gathered(self.bits, self.m, self.across)

    def column(self, j: int) -> Ints:
        return _gathered(self.bits >> (j * self.across), self.n, self.down)


def _gathered(bits: Ints, count: int, stride: int) -> Ints:
    """``count`` bits that lie ``stride`` apart, closed up.

    Each round joins the runs in pairs: d..c..b..a becomes dc....ba, and then dcba.
    """
    spaced, rounds = _gathering(count, stride)
    bits = bits & spaced
    for shift, keep in rounds:
        bits = (bits | (bits >> shift)) & keep
    return bits


@cache
def _gathering(count: int, stride: int) -> tuple[int, list[tuple[int, int]]]:
    """The mask of the spaced bits, and for each round a shift and the mask of the bits after it."""

    def in_runs_of(run: int) -> int:
        places = 0
        for i in range(count):
            number, within = divmod(i, run)
            places |= 1 << (number * run * stride + within)
        return places

    rounds = []
    run = 1
    while stride > 1 and run < count:
        rounds.append((run * (stride - 1), in_runs_of(2 * run)))
        run *= 2
    return in_runs_of(1), rounds
