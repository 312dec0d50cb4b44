"""A raster picture's layout: codewords side by side, with a gap between them."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from math import isqrt

import numpy as np

from ..arrays import Arrays
from ..ints import Bits

FORMAT = 1
GAP = 2  # the value of a pixel between codewords

_STRIP_PIXELS = 1 << 22


@dataclass(frozen=True)
class Sheet:
    """What a picture holds. Each picture carries this as JSON, so its keys are a stored format."""

    recipe: str
    codewords: tuple[int, int]  # the first, and how many
    region: tuple[int, int, int, int]  # row, column, height, width
    invert: bool = False
    cell: int = 1  # pixels
    across: int = 1  # codewords in a row of the sheet
    step: int = 1  # between the codewords' numbers; stored only if it is not 1

    @classmethod
    def of(cls, arrays: Arrays, cell: int = 1, invert: bool = False) -> "Sheet":
        """A sheet that is about square."""
        count, height, width = arrays.shape
        across = min(isqrt(count * (height + 1) // (width + 1)) + 1, count)
        region = (*arrays.origin, height, width)
        return cls(arrays.recipe, (arrays.first, count), region, invert, cell, across, arrays.step)

    @classmethod
    def parse(cls, text: str) -> "Sheet | None":
        """The sheet that a picture's metadata describes, if it is one of ours."""
        try:
            facts = {"step": 1, **json.loads(text)}
            sheet = cls(*(facts[field.name] for field in fields(cls)))
            sizes = (sheet.count, sheet.height, sheet.width, sheet.cell, sheet.across)
        except (ValueError, TypeError, LookupError):
            return None
        if all(type(size) is int and size > 0 for size in sizes):
            return sheet
        return None

    def metadata(self, **changes: object) -> str:
        facts = {"dbac": FORMAT, **asdict(self), **changes}
        if self.step == 1:
            del facts["step"]
        return json.dumps(facts)

    @property
    def count(self) -> int:
        return self.codewords[1]

    @property
    def height(self) -> int:
        """Of one codeword, in cells."""
        return self.region[2]

    @property
    def width(self) -> int:
        return self.region[3]

    @property
    def grid(self) -> tuple[int, int]:
        """The height and width of the sheet in cells. A gap is one cell wide."""
        down = -(-self.count // self.across)
        return down * (self.height + 1) - 1, self.across * (self.width + 1) - 1

    @property
    def pixels(self) -> tuple[int, int]:
        return self.grid[0] * self.cell, self.grid[1] * self.cell

    def draw(self, arrays: Arrays) -> Iterator[Bits]:
        """Strips of pixels from the top: 0 for black, 1 for white, and ``GAP``."""
        count, height, width = arrays.shape
        rows_at_once = max(_STRIP_PIXELS // (self.pixels[1] * self.cell), 1)
        for first in range(0, count, self.across):
            if first:
                yield np.full((self.cell, self.pixels[1]), GAP, np.uint8)
            numbers = range(first, min(first + self.across, count))
            for top in range(0, height, rows_at_once):
                rows = range(top, min(top + rows_at_once, height))
                cells = arrays.read(numbers, rows, range(width))
                # (rows, codewords, columns), with a gap after each codeword.
                panels = np.full((len(rows), self.across, width + 1), GAP, np.uint8)
                panels[:, : len(numbers), :width] = cells.transpose(1, 0, 2) ^ self.invert
                strip = panels.reshape(len(rows), -1)[:, :-1]
                yield strip.repeat(self.cell, axis=0).repeat(self.cell, axis=1)

    def cut(self, cells: Bits) -> Bits:
        """The codewords in a sheet's grid of cells."""
        gap_after_each = np.pad(cells, (0, 1))
        # (down, rows, across, columns), and then (down, across, rows, columns).
        panels = gap_after_each.reshape(-1, self.height + 1, self.across, self.width + 1)
        panels = panels.swapaxes(1, 2)[:, :, : self.height, : self.width]
        return panels.reshape(-1, self.height, self.width)[: self.count]
