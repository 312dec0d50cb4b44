"""``checker``: the component that receives a design."""

from dbac_model import DbacError
from dbac_model.interface import (
    CodeFormat,
    Design,
    Raster,
    RasterFormat,
    StreamFormat,
    check_columns,
    format_of,
)
from dbac_model.keywords import also_takes

from .checker import Checker
from .families import family_of
from .following_checkers import StartChecker
from .raster_checker import RasterChecker


@also_takes("design", for_parameter="source")
def checker(
    source: Design | str,
    *,
    width: int | None = None,
    msb_first: bool = False,
    raster: Raster | None = None,
    status: bool = False,
) -> Checker:
    """The checker for what ``generator`` sends with the same arguments. ``Checker`` has its ports.

    ``status`` adds the beats compared, the locks lost, an idle flag and the first error's place.

    >>> wide = checker("prbs31", width=64, status=True)
    >>> len(wide.stream.payload.data), len(wide.status.beats), wide.latency
    (64, 48, 6)
    """
    return _checker(format_of(source, width, msb_first, raster), bool(status))


def _checker(beats: StreamFormat, status: bool) -> Checker:
    if isinstance(beats, RasterFormat):
        return RasterChecker(beats, status=status)
    if code := beats.code:
        check_columns(code)
        if code.size == code.rows == code.columns == 1:
            raise DbacError(
                f"{code.recipe} is one constant cell, which no checker can tell from a dead line"
            )
    own = family_of(beats.design).checker(beats.design, beats, status)
    if own is not None:
        return own
    if not isinstance(beats, CodeFormat):
        raise DbacError(f"{beats.design.recipe} has no checker")
    return StartChecker(beats, status=status)
