"""``Screen``: what part of a code a monitor shows, and how large."""

from dataclasses import dataclass

import dbac_model
from dbac_model import Code, DbacError
from dbac_model.interface import Design, Raster, RasterFormat

from ...streams.generator import Generator
from ...streams.generators import generator
from .modes import Mode


@dataclass(frozen=True)
class Screen:
    """A region at the top left of a mode's picture. The edges may cut its last cells."""

    code: Code
    mode: Mode
    region: tuple[int, int, int, int]
    codewords: range
    cell: int

    @classmethod
    def showing(cls, design: Design | str, mode: Mode, raster: Raster | None = None) -> "Screen":
        """With no region, the cells from row 0 and column 0 that fill the screen."""
        code = dbac_model.design(design) if isinstance(design, str) else design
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

    def source(self) -> Generator:
        """A stream that sends each cell once, which ``Scanout`` enlarges.

        A stream of enlarged cells would also send the pixels beyond the screen's edges, and for
        large cells the blanking is too short to throw those away.
        """
        return generator(self.code, raster=Raster(self.region, self.codewords))
