"""``generator``: the component that sends a design."""

from dataclasses import replace

from dbac_model import DbacError
from dbac_model.interface import (
    Design,
    Raster,
    RasterFormat,
    StreamFormat,
    format_of,
    lookup_obstacle,
)
from dbac_model.keywords import also_takes

from .adapters import MsbFirstGenerator, NarrowGenerator, WidePixelGenerator
from .families import family_of
from .generator import Generator


@also_takes("design", for_parameter="source")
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
        source: A design string, a code, a card, a 1D register or a 2D register.
        seek: Add the seek port.
        width: Send a column in narrower beats, or give that many bits of a 1D register a clock.
            For a card or with ``raster``, the pixels in a beat.
        msb_first: Put row 0, or the oldest bit, in the top bit of a beat.
        raster: Send this part of a code in reading order, as video.

    >>> pattern = generator("16x8:5x4@ccr", seek=True)
    >>> len(pattern.stream.payload.data), len(pattern.seek.payload), pattern.latency
    (16, 13, 8)
    >>> video = generator("262144x262144:6x6", raster=Raster((0, 0, 1080, 1920)), width=4)
    >>> [name for name, _ in video.stream.payload.shape()]
    ['data', 'last', 'user']
    """
    beats = format_of(source, width, msb_first, raster)
    hardware = _generator(replace(beats, msb_first=False), seek)
    return MsbFirstGenerator(hardware) if msb_first else hardware


def _generator(beats: StreamFormat, seek: bool) -> Generator:
    """The generator for a format, with the first bit of a beat in bit 0."""
    if isinstance(beats, RasterFormat):
        if seek:
            advice = "choose its frames with --codewords"
            if not lookup_obstacle(beats.design):
                advice += ", or use --lookup"
            raise DbacError(f"a raster has no seek port; {advice}")
        return raster_generator(beats)
    made = family_of(beats.design).generator(beats.design, beats, seek)
    return made if made.width == beats.width else NarrowGenerator(made, beats.width)


def raster_generator(beats: RasterFormat) -> Generator:
    """The generator of a raster, with the leftmost pixel in bit 0."""
    made = family_of(beats.design).raster(beats.design, beats.one_bit)
    return WidePixelGenerator(made, beats) if beats.pixel else made
