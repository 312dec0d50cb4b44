"""``Screen``: what a monitor shows of a code or a card, and how large."""

from dataclasses import dataclass

from amaranth import Value

import dbac_model
from dbac_model import Card, Code, DbacError, PixelFormat
from dbac_model.interface import Design, Raster, RasterFormat

from ...streams.generator import Generator
from ...streams.generators import generator
from .modes import Mode


@dataclass(frozen=True)
class Screen:
    """A region at the top left of a mode's picture. The edges may cut its last cells.

    A card's cells are its pixels, and its codewords its frames.
    """

    design: Code | Card
    mode: Mode
    region: tuple[int, int, int, int]
    codewords: range
    cell: int
    pixel: PixelFormat | None = None  # of a card

    @classmethod
    def showing(cls, design: Design | str, mode: Mode, raster: Raster | None = None) -> "Screen":
        """With no region, the cells from row 0 and column 0 that fill the screen."""
        code = dbac_model.design(design) if isinstance(design, str) else design
        if isinstance(code, Card):
            return cls._of_card(code, mode, raster)
        if not isinstance(code, Code):
            raise DbacError("--video shows a code, such as 256x256:4x4, and not a register")
        raster = Raster() if raster is None else raster
        asked = RasterFormat.showing(code, raster)
        rows = mode.down.cells(asked.cell)
        columns = mode.across.cells(asked.cell)
        region = (0, 0, rows, columns) if raster.region is None else asked.region
        _, _, height, width = region
        if height > rows or width > columns:
            raise DbacError(
                f"the region does not fit: it is {height} cells high and {width} wide, and "
                f"{mode.name} at --cell {asked.cell} shows {rows} high and {columns} wide"
            )
        return cls(code, mode, region, asked.codewords, asked.cell)

    @classmethod
    def _of_card(cls, card: Card, mode: Mode, raster: Raster | None) -> "Screen":
        if raster is not None:
            raise DbacError("a card is shown whole; leave out --cell, --region and --codewords")
        if card.width > mode.across.visible or card.height > mode.down.visible:
            raise DbacError(f"{card.recipe} does not fit {mode.name}; take card:{mode.name}")
        return cls(card, mode, (0, 0, card.height, card.width), range(card.frames), 1, card.pixel)

    def channels(self, word: Value, bits: int) -> list[Value]:
        """Red, green and blue at so many bits, from a beat of the ``source``.

        A channel of fewer bits is repeated from the top down, so that white stays white.
        """
        fields = [word]
        if self.pixel:
            fields = []
            for channel, depth in enumerate(self.pixel.depths):
                fields.append(word[self.pixel.lowest_plane(channel) :][:depth])
        shades: list[Value] = [field.replicate(bits)[-bits:] for field in fields]
        return shades if self.is_in_colour else shades * 3

    @property
    def is_in_colour(self) -> bool:
        return self.pixel is not None and not self.pixel.is_gray

    def source(self) -> Generator:
        """A stream that sends each cell once, which ``Scanout`` enlarges.

        A stream of enlarged cells would also send the pixels beyond the screen's edges, and for
        large cells the blanking is too short to throw those away.
        """
        if self.pixel:
            return generator(self.design)
        return generator(self.design, raster=Raster(self.region, self.codewords))
