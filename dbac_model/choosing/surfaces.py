"""A screen or some pages: the cells that they hold, and the options that draw those."""

import re
from dataclasses import dataclass
from math import ceil, log
from typing import TypeAlias

from .. import limits
from ..errors import DbacError
from ..formats.pages import cells_on_page, default_overlap
from ..formats.style import Style
from ..ints import checked_int, checked_ints, log2

Shape: TypeAlias = tuple[int, int]  # rows and columns

_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "pt": 25.4 / 72}
_NUMBER = r"([0-9]{0,9}\.?[0-9]{1,9})"


@dataclass(frozen=True)
class Screen:
    """Its lengths are in pixels."""

    width: int
    height: int
    cell: int

    @classmethod
    def of(cls, size: str | tuple[int, int], cell: str | int) -> "Screen":
        if isinstance(size, str):
            match = re.fullmatch(r"([0-9]{1,9})[x×]([0-9]{1,9})", _plain(size))
            if not match:
                raise DbacError(
                    f"--screen is width x height in pixels, such as 1920x1080, not {size[:40]!r}"
                )
            size = int(match[1]), int(match[2])
        width, height = checked_ints(size, "the screen's width and height", 2, 1)
        if width * height > limits.PIXELS:
            raise DbacError(
                f"a picture may have 2^{log2(limits.PIXELS)} pixels, and {width}x{height} has "
                "more; take a smaller --screen"
            )
        try:
            return cls(width, height, Style(_plain(cell)).pixels)
        except DbacError:
            raise DbacError(
                f"--cell on a screen is a whole number of pixels, such as 8, not {cell}"
            ) from None

    @property
    def name(self) -> str:
        return f"a screen of {self.width}x{self.height}"

    @property
    def piece(self) -> Shape:
        """The whole cells that it holds."""
        return self.height // self.cell, self.width // self.cell

    @property
    def pixels(self) -> tuple[int, int]:
        """The width and height that those take."""
        rows, columns = self.piece
        return columns * self.cell, rows * self.cell

    def cells(self, window: Shape) -> Shape:
        return self.piece

    def length(self, view: str | float) -> float:
        match = re.fullmatch(rf"{_NUMBER}(px)?", _plain(view))
        if not match:
            raise DbacError(
                f"--view on a screen is a number of the screen's pixels, such as 200, not {view}"
            )
        return float(match[1])

    def spelled(self, length: float) -> str:
        return str(ceil(length))

    @property
    def options(self) -> list[str]:
        return ["--cell", str(self.cell), "-o", "screen.png"]


@dataclass(frozen=True)
class Pages:
    """Pages of one paper that overlap to make one sheet. Their lengths are in millimetres."""

    paper: str
    cell_text: str
    cell: float
    piece: Shape  # the cells on one page
    count: int

    @classmethod
    def of(cls, paper: str, cell: str | int, count: int) -> "Pages":
        count = checked_int(count, "--pages", 1, limits.PAGES)
        style = Style(_plain(cell), _plain(paper))
        try:
            millimetres = style.millimetres
        except DbacError:
            raise DbacError(
                f"--cell on paper is a length from 0.01mm to 100cm, such as 2mm, not {cell}"
            ) from None
        assert style.page is not None
        piece = cells_on_page(style.page, millimetres)
        return cls(_plain(paper), _plain(cell), millimetres, piece, count)

    @property
    def name(self) -> str:
        return f"a page of {self.paper}"

    @property
    def grid(self) -> Shape:
        """The pages down and across that make the most nearly square sheet."""
        rows, columns = self.piece
        grids = []
        for down in range(1, self.count + 1):
            if self.count % down == 0:
                grids.append((down, self.count // down))
        return min(grids, key=lambda grid: abs(log(grid[0] * rows / (grid[1] * columns))))

    def cells(self, window: Shape) -> Shape:
        """Those of the whole sheet. Three pages of 10 that share 4 have 10 + 6 + 6."""
        shared = default_overlap(window)
        down, across = self.grid
        rows = shared + down * (self.piece[0] - shared)
        columns = shared + across * (self.piece[1] - shared)
        return rows, columns

    def length(self, view: str | float) -> float:
        match = re.fullmatch(rf"{_NUMBER}({'|'.join(_MILLIMETRES)})", _plain(view))
        if not match:
            raise DbacError(f"--view on paper is a length, such as 40mm or 1.5in, not {view}")
        return float(match[1]) * _MILLIMETRES[match[2]]

    def spelled(self, length: float) -> str:
        """Rounded up, so that a view which is named holds all the cells that it should."""
        hundredths = ceil(round(length * 100, 8))
        return f"{hundredths / 100:.10g}mm"

    @property
    def options(self) -> list[str]:
        name = "page.pdf" if self.count == 1 else "pages.pdf"
        return ["--cell", self.cell_text, "--paper", self.paper, "-o", name]


def _plain(value: object) -> str:
    """In lower case, with a decimal point, and with no space but between two digits."""
    text = " ".join(str(value).lower().replace(",", ".").split())
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", text)
