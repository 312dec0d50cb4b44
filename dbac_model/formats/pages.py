"""The layout of SVG and PDF pages, in millimetres from the top left corner."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from math import isqrt
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Arrays
from ..errors import DbacError
from ..ints import checked_int
from .style import Style

MARGIN = 15.0
FONT = 2.5
_GAP = 7.0  # between codewords, and above the caption
_MARK = 4.0  # the length of a mark in the margin
_BAR = 50  # the length of the scale bar
_ROUNDING = 1e-9  # so that what fits exactly does fit


class Panel(NamedTuple):
    """Part of one array, with its top left corner at x, y."""

    x: float
    y: float
    number: int
    rows: range
    columns: range


class Stroke(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float


class Label(NamedTuple):
    x: float
    y: float
    text: str


@dataclass
class Page:
    width: float
    height: float
    panels: list[Panel] = field(default_factory=list)
    lines: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    place: str = ""  # which part of a codeword it shows, for the caption


class Layout:
    """Small codewords share a page. A large one is split over pages that overlap.

    With no paper there is one page, of just the size that it needs.
    """

    def __init__(self, arrays: Arrays, style: Style) -> None:
        self.arrays = arrays
        self.cell = style.millimetres
        self.invert = style.invert
        self._count, self._rows, self._columns = arrays.shape
        # Of one array.
        self._height = self._rows * self.cell
        self._width = self._columns * self.cell
        paper = style.page
        self.pages = self._on_paper(paper, style.overlap) if paper else [self._bare()]

    def black_runs(self, panel: Panel) -> Iterator[tuple[int, int, int]]:
        """The column, row and length of each run of black cells."""
        cells = self.arrays.read(range(panel.number, panel.number + 1), panel.rows, panel.columns)
        black = np.pad(cells[0] == self.invert, ((0, 0), (1, 1)))
        # With white at both ends of a row, its edges start and stop a run in turn.
        rows, edges = np.nonzero(black[:, 1:] != black[:, :-1])
        starts = edges[::2]
        lengths = edges[1::2] - starts
        return zip(starts.tolist(), rows[::2].tolist(), lengths.tolist(), strict=True)

    def _whole(self, x: float, y: float, number: int) -> Panel:
        return Panel(x, y, number, range(self._rows), range(self._columns))

    def _bare(self) -> Page:
        if self._count == 1:
            return Page(self._width, self._height, [self._whole(0, 0, 0)])
        slot_height = self._height + _GAP
        slot_width = self._width + _GAP
        about_square = isqrt(int(self._count * slot_height / slot_width)) + 1
        across = min(about_square, self._count)
        down = -(-self._count // across)
        page = Page(across * slot_width + _GAP, down * slot_height + _GAP)
        self._add_arrays(page, range(self._count), across, _GAP)
        return page

    def _add_arrays(self, page: Page, numbers: range, across: int, margin: float) -> None:
        """Whole arrays side by side, each with its number and a frame."""
        for slot, number in enumerate(numbers):
            row, column = divmod(slot, across)
            x = margin + column * (self._width + _GAP)
            y = margin + row * (self._height + _GAP)
            page.panels.append(self._whole(x, y, number))
            page.labels.append(Label(x, y - 1.5, str(self.arrays.number(number))))
            left, right = x - 0.5, x + self._width + 0.5
            top, bottom = y - 0.5, y + self._height + 0.5
            page.lines += [
                Stroke(left, top, right, top),
                Stroke(left, bottom, right, bottom),
                Stroke(left, top, left, bottom),
                Stroke(right, top, right, bottom),
            ]

    def _on_paper(self, paper: tuple[float, float], overlap: int | None) -> list[Page]:
        room_down, room_across = _room(paper)
        across = int((room_across + _GAP + _ROUNDING) / (self._width + _GAP))
        down = int((room_down + _GAP + _ROUNDING) / (self._height + _GAP))
        if self._count > 1 and down * across > 1:
            pages = self._shared_pages(paper, down, across)
        else:
            if overlap is None:
                overlap = default_overlap(self.arrays.window)
            overlap = checked_int(overlap, "--overlap")
            row_parts = self._parts(self._rows, room_down, overlap)
            column_parts = self._parts(self._columns, room_across, overlap)
            _check_pages(self._count * len(row_parts) * len(column_parts))
            pages = []
            for number, rows, columns in product(range(self._count), row_parts, column_parts):
                panel = Panel(MARGIN, MARGIN, number, rows, columns)
                pages.append(self._page_of(paper, panel, overlap))
        for number, page in enumerate(pages, 1):
            self._add_caption(page, f"{page.place}page {number} of {len(pages)}")
        return pages

    def _shared_pages(self, paper: tuple[float, float], down: int, across: int) -> list[Page]:
        on_each = down * across
        _check_pages(-(-self._count // on_each))
        pages = []
        for first in range(0, self._count, on_each):
            page = Page(*paper)
            self._add_arrays(page, range(first, min(first + on_each, self._count)), across, MARGIN)
            pages.append(page)
        return pages

    def _parts(self, cells: int, room: float, overlap: int) -> list[range]:
        """The cells of one side on each page. 10 cells, 4 to a page, 1 shared: 0-3, 3-6 and 6-9."""
        fit = whole_cells(room, self.cell)
        if cells <= fit:
            return [range(cells)]
        if fit <= overlap:
            raise DbacError(
                f"a page holds {fit} cells of {self.cell:g} mm a side, no more than the overlap of "
                f"{overlap}; take a smaller --cell or --overlap"
            )
        starts = range(0, cells - overlap, fit - overlap)
        _check_pages(len(starts))
        return [range(start, min(start + fit, cells)) for start in starts]

    def _page_of(self, paper: tuple[float, float], panel: Panel, overlap: int) -> Page:
        """One part of an array, with marks in the margins on all four sides."""
        rows, columns = panel.rows, panel.columns
        top, left = self.arrays.origin
        page = Page(*paper, panels=[panel])
        page.place = (
            f"codeword {self.arrays.number(panel.number)}, "
            f"rows {top + rows[0]} to {top + rows[-1]}, "
            f"columns {left + columns[0]} to {left + columns[-1]}, "
        )
        for y in self._marked(rows, self._rows, overlap):
            for x1, x2 in self._beside(columns):
                page.lines.append(Stroke(x1, y, x2, y))
        for x in self._marked(columns, self._columns, overlap):
            for y1, y2 in self._beside(rows):
                page.lines.append(Stroke(x, y1, x, y2))
        return page

    def _marked(self, part: range, side: int, overlap: int) -> list[float]:
        """Both edges of a part, and where the overlap with each neighbour ends."""
        cells = {0, len(part)}
        if part.start > 0:
            cells.add(overlap)
        if part.stop < side:
            cells.add(len(part) - overlap)
        return [MARGIN + count * self.cell for count in sorted(cells)]

    def _beside(self, part: range) -> list[tuple[float, float]]:
        """The ends of a mark before a part, and of one after it."""
        far = MARGIN + len(part) * self.cell
        return [(MARGIN - 1 - _MARK, MARGIN - 1), (far + 1, far + 1 + _MARK)]

    def _add_caption(self, page: Page, place: str) -> None:
        """The place and the recipe on the left, and a scale bar on the right."""
        base = page.height - MARGIN + 1.5
        right = page.width - MARGIN
        left = right - _BAR
        recipe = printable(self.arrays.recipe)
        if len(recipe) >= 150:
            recipe = recipe[:146] + " ..."
        page.labels += [
            Label(MARGIN, base, place),
            Label(MARGIN, base + 3.5, recipe),
            Label(left, base - 1.5, f"{_BAR} mm; cells of {self.cell:g} mm"),
        ]
        page.lines += [
            Stroke(left, base, right, base),
            Stroke(left, base - 1, left, base + 1),
            Stroke(right, base - 1, right, base + 1),
        ]


def _room(paper: tuple[float, float]) -> tuple[float, float]:
    """The height and width that the margins and the caption leave."""
    width, height = paper
    return height - 2 * MARGIN - _GAP, width - 2 * MARGIN


def whole_cells(length: float, cell: float) -> int:
    """How many fit in a length."""
    return int(length / cell + _ROUNDING)


def cells_on_page(paper: tuple[float, float], cell: float) -> tuple[int, int]:
    """The rows and columns that one page holds.

    >>> cells_on_page((210, 297), 2)
    (130, 90)
    """
    down, across = _room(paper)
    return whole_cells(down, cell), whole_cells(across, cell)


def default_overlap(window: tuple[int, int]) -> int:
    """The cells that neighbouring pages share, so that every window is whole on one of them."""
    return max(max(window) - 1, 1)


def printable(text: str) -> str:
    """With an escape for each character that a standard font may lack."""
    return ascii(text)[1:-1]


def _check_pages(count: int) -> None:
    if count > limits.PAGES:
        raise DbacError(
            f"that takes over {limits.PAGES} pages; narrow it with --region or --codewords, "
            "or take a smaller --cell"
        )
