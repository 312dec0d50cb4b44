"""``generator``: which component sends a design."""

from functools import singledispatch

from dbac_model import DbacError, GaloisRegister, Register
from dbac_model.interface import (
    BitFormat,
    CodeFormat,
    Design,
    PseudorandomCode,
    Raster,
    RasterFormat,
    StreamFormat,
    format_of,
    lookup_obstacle,
)

from ..cores.compose import core
from .adapters import MsbFirstGenerator, NarrowGenerator
from .code_generator import CodeGenerator
from .generator import Generator
from .pseudorandom.columns import PseudorandomGenerator
from .pseudorandom.raster import PseudorandomRaster
from .raster import RasterGenerator
from .register1d import GaloisGenerator, RegisterGenerator
from .register2d import Register2DGenerator

__all__ = ["CodeGenerator", "generator", "raster_generator"]


def generator(
    source: Design | str,
    *,
    seek: bool = False,
    width: int | None = None,
    msb_first: bool = False,
    raster: Raster | None = None,
) -> Generator:
    """The hardware for a design. ``Generator`` gives its ports and their timing.

    Args:
        source: A design string, a code, a 1D register or a 2D register.
        seek: Add the seek port.
        width: Send a column in narrower beats, or give that many bits of a 1D register a clock.
            With ``raster``, the pixels in a beat.
        msb_first: Put row 0, or the oldest bit, in the top bit of a beat.
        raster: Send this part of a code in reading order, as video.

    >>> pattern = generator("16x8:5x4@ccr", seek=True)
    >>> len(pattern.stream.payload.data), len(pattern.seek.payload), pattern.latency
    (16, 13, 8)
    >>> video = generator("262144x262144:6x6", raster=Raster((0, 0, 1080, 1920)), width=4)
    >>> [name for name, _ in video.stream.payload.shape()]
    ['data', 'last', 'user']
    """
    hardware = _generator(format_of(source, width, raster=raster), seek)
    return MsbFirstGenerator(hardware) if msb_first else hardware


@singledispatch
def _generator(beats: StreamFormat, seek: bool) -> Generator:
    """The generator for a format. One that has no case of its own below is a 2D register's."""
    if seek:
        raise DbacError("a free-running 2D register has no codewords to seek to")
    return _narrowed(Register2DGenerator(beats.design), beats)


@_generator.register
def _of_bits(beats: BitFormat, seek: bool) -> Generator:
    if isinstance(beats.design, GaloisRegister):
        return GaloisGenerator(beats.design, seek=seek, width=beats.width)
    assert isinstance(beats.design, Register)
    return RegisterGenerator(beats.design, seek=seek, width=beats.width)


@_generator.register
def _of_code(beats: CodeFormat, seek: bool) -> Generator:
    if isinstance(beats.design, PseudorandomCode):
        return _narrowed(PseudorandomGenerator(beats.design, seek=seek), beats)
    return _narrowed(CodeGenerator(beats.design, core(beats.design), seek=seek), beats)


@_generator.register
def _of_raster(beats: RasterFormat, seek: bool) -> Generator:
    if seek:
        lookup = "" if lookup_obstacle(beats.design) else ", or use --lookup"
        raise DbacError(f"a raster has no seek port; choose its frames with --codewords{lookup}")
    return raster_generator(beats)


def raster_generator(beats: RasterFormat) -> Generator:
    """The generator of a raster, with the leftmost pixel in bit 0."""
    linear = isinstance(beats.design, PseudorandomCode)
    return PseudorandomRaster(beats) if linear else RasterGenerator(beats)


def _narrowed(wide: Generator, beats: StreamFormat) -> Generator:
    """A generator of whole columns, cut into narrower beats if the format asks for that."""
    return wide if beats.parts == 1 else NarrowGenerator(wide, beats.width)
