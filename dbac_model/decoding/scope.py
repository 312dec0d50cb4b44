"""The places that a search covers."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..arrays import Arrays
from ..codes.code import Code
from ..errors import DbacError
from ..ints import Bits, IntArray, as_array, int_range
from ..patterns import Pattern
from .lookups import lookup_in
from .patch import Shape, Weights

# Of shape (3, places): the codeword, row and column of each patch's top left cell.
Places: TypeAlias = IntArray


class Scope:
    """The printed part of a code or a pattern.

    It is ``count`` codewords, and in each the rectangle of ``sides`` from ``origin``. With no
    ``sides``, a patch may start anywhere and wrap round the edges.
    """

    def __init__(
        self,
        code: Code | Pattern,
        codewords: range | None = None,
        region: tuple[int, int, int, int] | None = None,
        wrap: bool = True,
    ) -> None:
        self.code = code
        self.wrap = wrap
        self.codewords = range(code.size) if codewords is None else codewords
        printed = Arrays.of_code(code, self.codewords, region)
        if self.codewords.step != 1:
            raise DbacError(f"codewords must be consecutive, not {codewords!r}")
        self.count, height, width = printed.shape
        self.origin = top, left = printed.origin
        if not wrap and (top + height > code.rows or left + width > code.columns):
            raise DbacError(f"the region leaves the flat array of {code.rows}x{code.columns}")

        cyclic = region is None and wrap
        self.sides = None if cyclic else (height, width)
        self.whole = cyclic and self.count == code.size
        self.lookup = lookup_in(code)
        self.window = self.lookup.window
        self.effort = self.lookup.effort

    def room(self, shape: Shape) -> Shape:
        """At how many rows and columns a patch of this shape can start."""
        if self.sides is None:
            return self.code.rows, self.code.columns
        rows = max(self.sides[0] - shape[0] + 1, 0)
        columns = max(self.sides[1] - shape[1] + 1, 0)
        return min(rows, self.code.rows), min(columns, self.code.columns)

    def size(self, shape: Shape) -> int:
        """The number of places for a patch of this shape."""
        rows, columns = self.room(shape)
        return self.count * rows * columns

    def cells(self, shape: Shape) -> int:
        """The cells that such patches cover, before they wrap."""
        rows, columns = self.room(shape)
        return self.count * (rows + shape[0] - 1) * (columns + shape[1] - 1)

    def inside(self, places: Places, shape: Shape) -> NDArray[np.bool_]:
        """For each place, whether a patch there lies wholly in the scope."""
        codeword, row, column = places
        rows, columns = self.room(shape)
        kept: NDArray[np.bool_] = codeword >= self.codewords.start
        kept &= codeword < self.codewords.stop
        kept &= (row - self.origin[0]) % self.code.rows < rows
        kept &= (column - self.origin[1]) % self.code.columns < columns
        return kept

    def tiles(self, places: Places, shape: Shape) -> Bits:
        """The cells at some places, with shape (places, height, width)."""
        code = self.code
        height, width = shape
        codewords, tops, lefts = places[:, :, None, None]  # each (places, 1, 1)
        rows = (tops + int_range(0, height, code._dtype)[:, None]) % code.rows
        columns = (lefts + int_range(0, width, code._dtype)) % code.columns
        ones = as_array(code._cells(codewords, rows, columns)) == 1
        tiles: Bits = np.broadcast_to(ones, (len(codewords), height, width)).view(np.uint8)
        return tiles

    def tile(self, place: tuple[int, int, int], shape: Shape) -> Bits:
        places = np.array(place, self.code._dtype)[:, None]
        tile: Bits = self.tiles(places, shape)[0]
        return tile

    def votes(
        self, words: IntArray, corners: IntArray, worth: IntArray, shape: Shape
    ) -> tuple[Places, Weights]:
        """Where a patch would lie if it had these windows at these corners, and each place's total.

        Args:
            words: The windows, as ``Lookup.occurrences`` takes them.
            corners: Of shape (words, 2): the row and column of each in the patch.
            worth: What the vote of each counts.
        """
        code = self.code
        voters, places = self.lookup.occurrences(words)
        places[1] = (places[1] - corners[voters, 0]) % code.rows
        places[2] = (places[2] - corners[voters, 1]) % code.columns
        if not self.whole:
            kept = self.inside(places, shape)
            voters = voters[kept]
            places = places[:, kept]

        # One number for each place brings equal ones together.
        numbers = (places[0] * code.rows + places[1]) * code.columns + places[2]
        numbers, group = np.unique(numbers, return_inverse=True)
        lines = numbers // code.columns
        distinct = np.stack([lines // code.rows, lines % code.rows, numbers % code.columns])
        totals = np.bincount(group, worth[voters], len(numbers))
        return distinct, totals.astype(np.float64, copy=False)
