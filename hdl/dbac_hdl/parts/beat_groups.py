"""How the beats of a raster's line fall on its cells."""

from math import gcd

from dbac_model.interface import RasterFormat


class BeatGroups:
    """The edges of beats and of cells meet after every ``beats`` beats, which cover ``cells``.

    With 4 pixels a beat and 6 a cell, a group of 3 beats covers 2 cells:

    >>> from dbac_model.interface import Raster
    >>> groups = BeatGroups(RasterFormat.showing("16x32:3x3", Raster(cell=6), width=4))
    >>> groups.cells, [groups.shown(beat) for beat in range(groups.beats)]
    (2, [(0, 0, 0, 0), (0, 0, 1, 1), (1, 1, 1, 1)])
    """

    def __init__(self, raster: RasterFormat) -> None:
        self._raster = raster
        shared = gcd(raster.width, raster.cell)
        self.beats = raster.cell // shared
        self.cells = raster.width // shared

    def shown(self, beat: int) -> tuple[int, ...]:
        """For each pixel of this beat of a group, which of the group's cells it shows."""
        first = beat * self._raster.width
        pixels = range(first, first + self._raster.width)
        return tuple(pixel // self._raster.cell for pixel in pixels)

    @property
    def last_pixels(self) -> int:
        """How many pixels a line's last beat has. The rest of it is padding."""
        return (self._raster.pixels - 1) % self._raster.width + 1
