"""``locate_photo``. This module loads without OpenCV; the stages that it calls need it."""

from importlib import import_module

from numpy.typing import ArrayLike

from .. import limits
from ..codes.code import Code
from ..errors import DbacError
from ..extras import missing
from ..formats.atomic import StrPath
from ..patterns import Pattern
from .picture import grey_levels
from .printed import Printed
from .results import PhotoDecoding


def locate_photo(
    code: Code | Pattern,
    picture: StrPath | ArrayLike,
    *,
    any_orientation: bool = False,
    codewords: range | None = None,
    region: tuple[int, int, int, int] | None = None,
    wrap: bool = True,
    invert: bool = False,
) -> PhotoDecoding:
    """Find the cells of a code in a photograph, and the pixel at which each has its corner.

    It needs the extra ``vision``, but no markers, no calibration and no hint of scale.

    Args:
        code: The code or the pattern that was printed, shown or projected.
        picture: An image file, or an array of shape (height, width) or (height, width, 3).
        any_orientation: It may be a mirror image. Turns are always searched.
        codewords, region: Only these were printed. A region is (row, column, height, width).
        wrap: Without it the arrays are flat, and end at their edges.
        invert: Black is 1.

    >>> code = design("1024x1024:6x6")
    >>> picture = code.tile(31337, 40, 50, 30, 30).repeat(8, axis=0).repeat(8, axis=1)
    >>> x, y, *cell = locate_photo(code, picture).points[100]
    >>> cell[0], round((y + 0.5) / 8) - cell[1], round((x + 0.5) / 8) - cell[2]
    (31337, -40, -50)
    """
    if not isinstance(code, Code | Pattern):
        raise DbacError("only a code or an array can be found in a photograph, not a 1D register")
    if max(code.window) > limits.PHOTO_WINDOW_SIDE:
        raise DbacError(
            f"a window in a photograph may have {limits.PHOTO_WINDOW_SIDE} cells a side, "
            f"not {max(code.window)}"
        )
    printed = Printed(code, codewords, region, wrap, any_orientation)
    try:
        import_module("cv2")
    except ImportError:
        raise missing("OpenCV", "vision") from None
    from .search import Search

    grey = grey_levels(picture)
    if invert:
        grey = 255 - grey
    return Search(printed, grey).run()
