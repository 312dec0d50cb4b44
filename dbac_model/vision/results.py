"""What ``locate_photo`` gives."""

from dataclasses import dataclass
from itertools import repeat
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Outcome = Literal["found", "ambiguous", "foreign", "no grid"]


class PhotoPoint(NamedTuple):
    """The top left corner of a cell is at (x, y). (0, 0) is the centre of the first pixel."""

    x: float
    y: float
    codeword: int
    row: int
    column: int


@dataclass(frozen=True, eq=False)
class PhotoPiece:
    """One connected part of a sheet, with n confirmed corners.

    ``pixels`` has the (x, y) of each, as float32 of shape (n, 2). ``offsets`` has its rows and
    columns from ``row`` and ``column``, which are the piece's topmost and leftmost. Offsets go on
    counting where a sheet wraps round the codeword, whose rows and columns are ``sides``.
    ``mirrored`` says that the sheet is seen in a mirror or from behind.
    """

    codeword: int
    row: int
    column: int
    mirrored: bool
    pixels: NDArray[np.float32]
    offsets: NDArray[np.intp]
    sides: tuple[int, int]

    @property
    def points(self) -> list[PhotoPoint]:
        """Its corners, row by row."""
        return self._points(slice(None))

    def nearest(self, x: float, y: float) -> PhotoPoint:
        """The corner that is nearest to a pixel."""
        number = int(np.linalg.norm(self.pixels - (x, y), axis=1).argmin())
        return self._points(slice(number, number + 1))[0]

    def _points(self, which: slice) -> list[PhotoPoint]:
        x, y = self.pixels[which].astype(float).round(3).T.tolist()
        down, right = self.offsets[which].T.tolist()
        rows = [(self.row + each) % self.sides[0] for each in down]
        columns = [(self.column + each) % self.sides[1] for each in right]
        return list(map(PhotoPoint, x, y, repeat(self.codeword), rows, columns))

    def object_points(
        self, cell: float = 1.0, origin: tuple[int, int] | None = None
    ) -> NDArray[np.float32]:
        """Each corner's (x, y, 0) on a flat sheet, to go with ``pixels`` into OpenCV.

        Args:
            cell: A cell's side, in the unit that the result should have.
            origin: The row and column at which x and y are 0, such as a page's top left cell. By
                default it is the piece's own, which differs from picture to picture.
        """
        top, left = (self.row, self.column) if origin is None else origin
        down = (self.row - top) % self.sides[0]
        right = (self.column - left) % self.sides[1]
        points = np.zeros((len(self.offsets), 3), np.float32)
        points[:, 0] = (self.offsets[:, 1] + float(right)) * cell
        points[:, 1] = (self.offsets[:, 0] + float(down)) * cell
        return points


@dataclass(frozen=True)
class PhotoDecoding:
    """The result of ``locate_photo``. It has ``pieces``, the largest first, only if "found".

    If "ambiguous", the cells fit several places equally well. If "foreign", there is a grid of
    cells, but it confirms no place. If "no grid", not even that was seen.
    """

    outcome: Outcome
    pieces: tuple[PhotoPiece, ...] = ()

    @property
    def points(self) -> list[PhotoPoint]:
        """The confirmed corners of all pieces."""
        points = []
        for piece in self.pieces:
            points += piece.points
        return points
