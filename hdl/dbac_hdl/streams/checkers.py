"""The checker for each kind of design."""

from functools import singledispatch

from dbac_model import DbacError
from dbac_model.interface import (
    BitFormat,
    CodeFormat,
    ColumnFormat,
    Design,
    PseudorandomCode,
    Raster,
    RasterFormat,
    StreamFormat,
    check_columns,
    format_of,
    locator_obstacle,
)

from .checker import Checker
from .code_checker import CodeChecker
from .following_checkers import StartChecker
from .pseudorandom.checker import PseudorandomChecker
from .raster_checker import RasterChecker
from .register2d_checker import Register2DChecker
from .register_checker import RegisterChecker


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


@singledispatch
def _checker(beats: StreamFormat, status: bool) -> Checker:
    assert isinstance(beats, ColumnFormat)
    return Register2DChecker(beats, status=status)


@_checker.register
def _of_bits(beats: BitFormat, status: bool) -> Checker:
    return RegisterChecker(beats, status=status)


@_checker.register
def _of_code(beats: CodeFormat, status: bool) -> Checker:
    code = beats.design
    check_columns(code)
    if code.size == code.rows == code.columns == 1:
        raise DbacError(
            f"{code.recipe} is one constant cell, which no checker can tell from a dead line"
        )
    if isinstance(code, PseudorandomCode) and code.size == beats.parts == 1:
        return PseudorandomChecker(beats, status=status)
    if locator_obstacle(code):
        return StartChecker(beats, status=status)
    return CodeChecker(beats, status=status)


@_checker.register
def _of_raster(beats: RasterFormat, status: bool) -> Checker:
    return RasterChecker(beats, status=status)
