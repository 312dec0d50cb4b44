"""A code in reading order, as the frames of a video stream."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Arrays
from ..cards.pixels import PixelFormat
from ..codes.code import Code
from ..decoding.blind_spots import BlindSpot, Numbers, cells_at, confirmed
from ..errors import DbacError
from ..ints import Bits, checked_int
from ..recipes.parse import arrays_of, design
from .stream_format import Design, StreamFormat
from .video import VideoFormat

Tile = Callable[[int, int, int, int, int], Bits]

_TRIED_FRAMES = 8  # as the complement of the first, beside the one that its first window names


class Raster(NamedTuple):
    """What a video stream shows: one frame of each of ``codewords`` in turn, over and over.

    ``region`` is (row, column, height, width) in cells, by default a whole codeword. It wraps round
    the edges, and may be larger than a codeword. A cell is ``cell`` pixels on each side.
    A pixel has one bit, or is black or white in the format that ``pixel`` names, such as "rgb888".
    """

    region: tuple[int, int, int, int] | None = None
    codewords: range = range(1)
    cell: int = 1
    pixel: str | None = None


def code_of(source: Design | str, what: str) -> Code:
    """A design that has to be a code, for the sake of ``what``."""
    subject = arrays_of(design(source) if isinstance(source, str) else source)
    if not isinstance(subject, Code):
        raise DbacError(
            f"{what} is for a code, such as 256x256:4x4, and not for a register or a card"
        )
    return subject


@dataclass(frozen=True)
class RasterFormat(VideoFormat):
    """With a ``pixel`` format, all bits of a pixel are alike, and a receiver reads the top one."""

    design: Code
    region: tuple[int, int, int, int] = field(kw_only=True)
    codewords: range = field(kw_only=True)
    cell: int = field(kw_only=True)
    pixel: PixelFormat | None = field(default=None, kw_only=True)

    @classmethod
    def showing(
        cls, source: Design | str, raster: Raster, width: int | None = None, msb_first: bool = False
    ) -> "RasterFormat":
        code = code_of(source, "--raster")
        if not isinstance(raster, Raster):
            raise DbacError(f"raster must be a Raster, not {raster!r}")
        if not isinstance(raster.codewords, range) or raster.codewords.step != 1:
            raise DbacError(
                f"codewords must be a range of consecutive numbers, not {raster.codewords!r}"
            )
        shown = Arrays.of_code(code, raster.codewords, raster.region)
        pixel = None if raster.pixel is None else PixelFormat(raster.pixel)
        unsized = cls(
            code,
            1,
            bool(msb_first),
            region=(*shown.origin, *shown.shape[1:]),
            codewords=raster.codewords,
            cell=checked_int(raster.cell, "--cell", 1, limits.CELL_PIXELS),
            pixel=pixel,
        )
        return unsized.with_lanes(width)

    @property
    def frames(self) -> int:
        return self.codewords.stop - self.codewords.start

    @property
    def lines(self) -> int:
        return self.region[2] * self.cell

    @property
    def pixels(self) -> int:
        return self.region[3] * self.cell

    @property
    def pixel_bits(self) -> int:
        return self.pixel.bits if self.pixel else 1

    @property
    def raster(self) -> Raster:
        pixel = self.pixel.name if self.pixel else None
        return Raster(self.region, self.codewords, self.cell, pixel)

    @property
    def one_bit(self) -> "RasterFormat":
        """The same stream with a bit for each pixel."""
        return replace(self, width=self.lanes, pixel=None)

    @property
    def read_bits(self) -> slice:
        return slice(self.pixel_bits - 1, None, self.pixel_bits)

    @property
    def _description(self) -> list[str]:
        row, column, height, width = self.region
        first, last = self.codewords[0], self.codewords[-1]
        shown = f"codeword {first}" if first == last else f"codewords {first} to {last} in turn"
        return [
            *super()._description,
            f"They show {height}x{width} cells from row {row}, column {column} of {shown}.",
        ]

    def _blind_spots(self) -> tuple[BlindSpot, ...]:
        """The marks of lines and frames stay in place, so only a shift by whole frames counts."""
        if self.pixel:
            return self.one_bit._blind_spots_of_pixels()
        code = self.design
        frames = list(range(1, min(self.frames, _TRIED_FRAMES)))
        if self.frames > _TRIED_FRAMES and code.rows % 2 == 0:
            corner = code.tile(self.codewords[0], *self.region[:2], *code.window)
            frames.append((code.locate(corner ^ 1).codeword - self.codewords[0]) % self.frames)
        suspects = [(BlindSpot(True, 0), frame * self.per_codeword) for frame in frames]
        total = self.frames * self.per_codeword
        inverted = confirmed(suspects, self._pixels_at, total, self.width)
        if self.width > 1 and self.cell % self.width == 0:  # a beat lies within one cell
            return BlindSpot(False, 1), *inverted
        return inverted

    def _blind_spots_of_pixels(self) -> tuple[BlindSpot, ...]:
        """Those that remain with wide pixels, where a rotation of the bus is another matter."""
        return tuple(spot for spot in self._blind_spots() if not spot.rotation)

    def _pixels_at(self, beat: Numbers, bit: Numbers) -> Bits:
        codeword = (beat // self.per_codeword).astype(object) + self.codewords[0]
        line = (beat // self.parts % self.lines).astype(object)
        pixel = (beat % self.parts * self.width + bit).astype(object)
        row = self.region[0] + line // self.cell
        column = self.region[1] + pixel // self.cell
        return np.where(pixel < self.pixels, cells_at(self.design, codeword, row, column), 0)

    def run(self, start: int, count: int, tile: Tile | None = None) -> Bits:
        """``tile`` computes the cells in place of the code's own method."""
        cycle = self.frames * self.per_codeword
        if count > cycle:
            return np.resize(self.run(start, cycle, tile), (count, self.bytes))
        blocks = [np.zeros((0, self.bytes), np.uint8)]
        while count:
            # The rest of a line, or whole lines up to the end of the frame.
            frame, line, part = self._split(start)
            parts = min(count, self.parts - part)
            lines = min(count // parts, self.lines - line) if parts == self.parts else 1
            blocks.append(self._block(tile or self.design.tile, frame, line, part, lines, parts))
            start += lines * parts
            count -= lines * parts
        return np.concatenate(blocks)

    def _split(self, beat: int) -> tuple[int, int, int]:
        """A beat's codeword, its line in the frame, and its place in the line."""
        frame, rest = divmod(beat, self.per_codeword)
        return self.codewords[frame % self.frames], *divmod(rest, self.parts)

    def _block(
        self, tile: Tile, codeword: int, line: int, part: int, lines: int, parts: int
    ) -> Bits:
        """A rectangle of beats: ``parts`` from ``part`` on, in ``lines`` from ``line`` on."""
        first_pixel = part * self.lanes
        row, into_row = divmod(line, self.cell)
        column, into_column = divmod(first_pixel, self.cell)
        shown = min(parts * self.lanes, self.pixels - first_pixel)
        # The row of the tile that each line shows, and the column that each pixel does.
        down = (into_row + np.arange(lines)) // self.cell
        across = (into_column + np.arange(shown)) // self.cell
        top, left, _, _ = self.region
        cells = tile(codeword, top + row, left + column, int(down[-1]) + 1, int(across[-1]) + 1)
        pixels = np.pad(cells[down][:, across], ((0, 0), (0, parts * self.lanes - shown)))
        return self.from_bits(pixels.repeat(self.pixel_bits, axis=1) if self.pixel else pixels)

    def to_bits(self, beats: Bits) -> Bits:
        """Whole lines as rows of pixels."""
        whole = beats[: len(beats) - len(beats) % self.parts]
        bits = np.unpackbits(whole, axis=1, count=self.width, bitorder="little")[:, self.read_bits]
        if self.msb_first:
            bits = bits[:, ::-1]
        return bits.reshape(-1, self.parts * self.lanes)[:, : self.pixels]

    def place(self, beat: int) -> tuple[int | None, int]:
        codeword, _, part = self._split(beat)
        return codeword, (self.region[1] + part * self.lanes // self.cell) % self.design.columns

    def row(self, beat: int) -> int | None:
        return (self.region[0] + self._split(beat)[1] // self.cell) % self.design.rows

    def array_shape(self, transfers: int) -> tuple[int, int, int]:
        """The whole frames, each codeword's once; or else the whole lines of the first."""
        if count := min(transfers // self.per_codeword, self.frames):
            return count, self.lines, self.pixels
        return 1, transfers // self.parts, self.pixels

    def full_run(self, limit: int) -> int | None:
        beats = self.frames * self.per_codeword
        return beats if beats * -(-self.width // 64) <= limit else None


def format_of(
    source: Design | str,
    width: int | None = None,
    msb_first: bool = False,
    raster: Raster | None = None,
) -> StreamFormat:
    """``StreamFormat.of``, or the format of a raster if one is given."""
    if raster is None:
        return StreamFormat.of(source, width, msb_first)
    return RasterFormat.showing(source, raster, width, msb_first)
