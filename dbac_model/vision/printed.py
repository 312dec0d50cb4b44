"""What may be in the picture: a code's printed part, and the cells round one place in it."""

from dataclasses import dataclass
from math import log2

import numpy as np
from numpy.typing import NDArray

from ..codes.code import Code
from ..decoding.scope import Scope
from ..patterns import Pattern
from .picture import Floats


class Printed:
    """The arguments of ``locate_photo`` that say where to search, checked."""

    def __init__(
        self,
        code: Code | Pattern,
        codewords: range | None,
        region: tuple[int, int, int, int] | None,
        wrap: bool,
        mirrors: bool,
    ) -> None:
        scope = Scope(code, codewords, region, wrap)
        self.scope = scope
        self.code = code
        self.sides = scope.sides or (code.rows, code.columns)
        self.mirrors = mirrors
        self.log2_places = log2(8 * scope.size((1, 1)))  # in all orientations

    def has(self, axis: int, first: int, count: int) -> NDArray[np.bool_]:
        """Which of ``count`` rows (axis 0) or columns (axis 1) from ``first`` were printed."""
        # Python's own integers, since a code's side may not fit 64 bits.
        lines = np.arange(count, dtype=object) + (first - self.scope.origin[axis])
        if self.scope.wrap:
            lines %= (self.code.rows, self.code.columns)[axis]
        return np.asarray((lines >= 0) & (lines < self.sides[axis]), bool)


@dataclass(frozen=True)
class Anchor:
    """The top left corner of one cell. Other cells are named by their rows and columns from it."""

    printed: Printed
    codeword: int
    row: int
    column: int

    def signs(self, top: int, left: int, height: int, width: int) -> Floats:
        """A rectangle of cells: 1 for white, -1 for black, and 0 where none was printed."""
        if self.codeword not in self.printed.scope.codewords:
            return np.zeros((height, width), np.float32)
        row = self.row + top
        column = self.column + left
        codewords = range(self.codeword, self.codeword + 1)
        cells = self.printed.code.tiles(codewords, row, column, height, width)[0]
        signs: Floats = 2 * cells.astype(np.float32) - 1
        signs[~self.printed.has(0, row, height)] = 0
        signs[:, ~self.printed.has(1, column, width)] = 0
        return signs

    def moved(self, down: int, right: int) -> "Anchor":
        code = self.printed.code
        row = (self.row + down) % code.rows
        column = (self.column + right) % code.columns
        return Anchor(self.printed, self.codeword, row, column)
