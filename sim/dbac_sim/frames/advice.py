"""Other ways to read a capture as frames. One is advised only after it was tried, and passed."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from dbac_model import Card, Code, DbacError
from dbac_model.interface import Raster, RasterFormat, VideoFormat, format_of

from ..captures.reading import Reading
from .judge import Judge
from .original import CardOriginal, Original, RasterOriginal
from .shot import Notes
from .sources.names import VideoReading
from .sources.opening import Opener

_GUESSED_PIXELS = 1 << 22  # of a raster that nobody asked for


@dataclass(frozen=True)
class VideoClaim:
    """That a capture, so read, holds a card, or a code as a ``raster``."""

    design: Card | Code
    raster: Raster | None
    reading: VideoReading

    def opener(self, notes: Notes) -> tuple[Original, Opener]:
        stream = self.reading.stream
        beats = format_of(self.design, stream.width, stream.msb_first, self.raster)
        assert isinstance(beats, VideoFormat)
        original: Original
        if isinstance(beats, RasterFormat):
            original = RasterOriginal(beats, beats.pixel)
        else:
            assert isinstance(self.design, Card)
            original = CardOriginal(self.design)
        return original, Opener(original, beats, self.reading, notes)

    def passes(self, paths: list[str]) -> bool:
        """It stops at the first wrong frame."""
        notes = Notes()
        with suppress(DbacError):
            original, opener = self.opener(notes)
            judge = Judge(original, explains=False)
            for shot in opener.shots(paths):
                judge.add(shot)
                if judge.first or shot.flaws:
                    return False
            return judge.varied and not notes.flaws and not judge.faults()
        return False

    def arguments(self, paths: list[str]) -> list[str]:
        """What follows ``dbac check``."""
        words = [self.design.recipe]
        words += ["./" + path if path.startswith("-") else path for path in paths]
        if raster := self.raster:
            words.append("--raster")
            if raster.region:
                words += ["--region", ",".join(map(str, raster.region))]
            if raster.codewords != range(1):
                words += ["--codewords", f"{raster.codewords.start}:{raster.codewords.stop}"]
            if raster.cell != 1:
                words += ["--cell", str(raster.cell)]
            if raster.pixel:
                words += ["--pixel", raster.pixel]
        return words + self.reading.arguments


def files_of(capture: object) -> list[str]:
    """Its paths, if it is all files that can be read again."""
    paths = []
    for item in capture if isinstance(capture, list | tuple) else [capture]:
        if not isinstance(item, str | os.PathLike) or item == "-" or not os.path.isfile(item):
            return []
        paths.append(os.fsdecode(item))
    return paths


def advice_for(
    claim: VideoClaim, capture: object, size: tuple[int, int] | None
) -> list[str] | None:
    """For a check of frames that failed. ``size`` is the width and height of its first."""
    return _first_that_passes(_others(claim, size), capture)


def as_a_raster(design: Code, capture: object, reading: Reading) -> list[str] | None:
    """For a check that took a capture for columns, and failed."""
    if design.rows * design.columns > _GUESSED_PIXELS:
        return None
    rasters = dict.fromkeys([Raster(), Raster(codewords=range(design.size))])
    claims = (VideoClaim(design, raster, VideoReading(reading)) for raster in rasters)
    return _first_that_passes(claims, capture)


def _first_that_passes(claims: Iterator[VideoClaim], capture: object) -> list[str] | None:
    paths = files_of(capture)
    with suppress(DbacError):  # a code from Python may have no recipe
        for claim in claims if paths else ():
            if claim.passes(paths):
                return claim.arguments(paths)
    return None


def _others(claim: VideoClaim, size: tuple[int, int] | None) -> Iterator[VideoClaim]:
    design, raster, stream = claim.design, claim.raster, claim.reading.stream
    if isinstance(design, Card):
        if not design.pixel.is_gray:
            order = "rbg" if design.pixel.order == "rgb" else "rgb"
            yield replace(claim, design=design.ordered(order))
        if size and size[0] != design.width:
            yield replace(claim, design=Card(*size, design.pixel))
    elif raster:
        flipped = replace(stream, msb_first=not stream.msb_first)
        yield replace(claim, reading=replace(claim.reading, stream=flipped))
        if len(raster.codewords[:2]) == 1 < design.size:
            yield replace(claim, raster=raster._replace(codewords=range(design.size)))
