"""``choose``: the pseudo-random array with the smallest window that serves a surface and a view."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from math import sqrt

from .. import limits
from ..codes.pseudorandom.code import PseudorandomCode
from ..codes.size import Size
from ..errors import DbacError
from ..formats.pages import whole_cells
from ..ints import log2
from ..recipes.odd_sides import planned_polynomial
from .guarantee import Guarantee, guarantee
from .surfaces import Pages, Screen

# A smaller window fits more often into a patch, which then bears more misread cells. Each size is
# a single array. The second is its own mirror image, and the others have no symmetry.
SIZES = (
    Size(45, 91, 3, 4),
    Size(255, 257, 4, 4),
    Size(825, 1271, 4, 5),
    Size(1801, 18631, 5, 5),
    Size(256595, 267813, 6, 6),
)
# What ``locate_photo`` needs, as benchmarks/photo_view.py measures it.
PHOTO_VIEW = 12  # cells a side
PHOTO_PIXELS = 4  # of the camera, for a cell's side
_LARGEST_PATCH = 256  # a side; a larger view is promised no more than this one


@dataclass(frozen=True)
class Choice:
    """The result of ``choose``. ``command`` draws the ``region`` of the size ``design``.

    A region is (row, column, height, width). On a screen it takes ``pixels``, as width and height.
    On paper it takes ``pages``, as so many down and so many across.

    ``view`` is the side of what the camera sees, up to the region's shorter side. Wherever that
    square lies within the region, it holds the patch of ``aligned`` if its sides run along the
    grid, and that of ``any_angle`` in any case. The latter is None if it is smaller than a window.

    ``photo_view`` is the view that ``locate_photo`` needs, and ``photo_ready`` says that ``view``
    is so large. Those two are estimates.
    """

    design: str
    region: tuple[int, int, int, int]
    command: str
    pixels: tuple[int, int] | None
    pages: tuple[int, int] | None
    view: str
    aligned: Guarantee
    any_angle: Guarantee | None
    photo_view: str
    photo_ready: bool


def choose(
    *,
    screen: str | tuple[int, int] | None = None,
    paper: str | None = None,
    cell: str | int | None = None,
    pages: int | None = None,
    view: str | float | None = None,
) -> Choice:
    """Name the code and the region that fill a screen or some pages, for a camera to read.

    Args:
        screen: Width and height in pixels, such as "1920x1080".
        paper: Or "a4" or "letter".
        cell: A cell's side: pixels on a screen, by default 8; a length on paper, by default "2mm".
        pages: How many pages of that paper make up the sheet, by default one.
        view: The side of the square that the camera sees, in the screen's pixels or as a length.
            By default it is the least that ``locate_photo`` needs.

    >>> choice = choose(paper="a4", cell="2mm", view="40mm")
    >>> choice.command
    'dbac generate 825x1271:4x5 --region 0,0,130,90 --cell 2mm --paper a4 -o page.pdf'
    >>> choice.aligned
    Guarantee(side=19, misread=5, orientation_certain=True)
    """
    surface = _surface(screen, paper, cell, pages)
    photo_view = PHOTO_VIEW * surface.cell
    length = photo_view if view is None else surface.length(view)
    code, aligned = _best(surface, length)
    rows, columns = surface.cells(code.window)
    if isinstance(surface, Pages) and rows * columns > limits.DRAWN_CELLS:
        raise _too_many_cells()
    length = min(length, min(rows, columns) * surface.cell)
    # Turned by 45 degrees, a square holds the smallest upright one.
    any_angle = guarantee(code, _patch_side(length / sqrt(2), surface.cell))
    words = ["dbac", "generate", str(code.sides), "--region", f"0,0,{rows},{columns}"]
    return Choice(
        design=str(code.sides),
        region=(0, 0, rows, columns),
        command=shlex.join(words + surface.options),
        pixels=surface.pixels if isinstance(surface, Screen) else None,
        pages=surface.grid if isinstance(surface, Pages) else None,
        view=surface.spelled(length),
        aligned=aligned,
        any_angle=any_angle,
        photo_view=surface.spelled(photo_view),
        photo_ready=whole_cells(length, surface.cell) >= PHOTO_VIEW,
    )


def _surface(
    screen: str | tuple[int, int] | None,
    paper: str | None,
    cell: str | int | None,
    pages: int | None,
) -> Screen | Pages:
    if screen is not None and paper is None:
        if pages is not None:
            raise DbacError("--pages goes with --paper; leave it out for a screen")
        return Screen.of(screen, 8 if cell is None else cell)
    if paper is not None and screen is None:
        return Pages.of(paper, "2mm" if cell is None else cell, 1 if pages is None else pages)
    raise DbacError("give either a screen or a paper, as in --screen 1920x1080 or --paper a4")


def _patch_side(length: float, cell: float) -> int:
    """The whole cells in a stretch of this length, wherever it starts.

    >>> _patch_side(40, 2), _patch_side(41.9, 2), _patch_side(1, 2)
    (19, 19, 0)
    """
    return min(max(whole_cells(length, cell) - 1, 0), _LARGEST_PATCH)


def _best(surface: Screen | Pages, view: float) -> tuple[PseudorandomCode, Guarantee]:
    """The first code in which such a view tells its orientation, or else the first."""
    sizes = list(_covering(surface))
    if not sizes:
        raise _uncovered(surface)
    usable = []
    for size in sizes:
        code = PseudorandomCode(size, planned_polynomial(size))
        shorter_side = min(surface.cells(code.window)) * surface.cell
        proved = guarantee(code, _patch_side(min(view, shorter_side), surface.cell))
        if proved is None:
            break
        if proved.orientation_certain:
            return code, proved
        usable.append((code, proved))
    if not usable:
        raise _view_too_small(surface, sizes[0], view)
    return usable[0]


def _covering(surface: Screen | Pages) -> Iterator[Size]:
    """The sizes, upright or on their side, that cover the surface and have a smaller window."""
    for size in SIZES:
        if min(surface.piece) <= max(size.n, size.m):
            return
        rows, columns = surface.cells((size.n, size.m))
        for lying in size, size.transposed():
            if rows <= lying.rows and columns <= lying.columns:
                yield lying
                break


def _uncovered(surface: Screen | Pages) -> DbacError:
    rows, columns = surface.piece
    largest = SIZES[-1]
    if min(rows, columns) <= max(largest.n, largest.m):
        return DbacError(
            f"{surface.name} holds only {rows} rows and {columns} columns of such cells, too few "
            "for a view and its window; take a smaller --cell"
        )
    if isinstance(surface, Pages):
        return _too_many_cells()
    return DbacError(
        f"{rows} rows and {columns} columns are more than {largest} has, the largest code on "
        "offer; take a larger --cell"
    )


def _too_many_cells() -> DbacError:
    return DbacError(
        f"those pages hold more than the 2^{log2(limits.DRAWN_CELLS)} cells that a PDF may have; "
        "take a larger --cell or fewer --pages"
    )


def _view_too_small(surface: Screen | Pages, size: Size, view: float) -> DbacError:
    seen = _patch_side(view, surface.cell)
    least = surface.spelled((max(size.n, size.m) + 1) * surface.cell)
    return DbacError(
        f"that view may hold only {seen}x{seen} whole cells, and the smallest window on offer for "
        f"this area is {size.n}x{size.m}; take a --view of {least} or more, or a smaller --cell"
    )
