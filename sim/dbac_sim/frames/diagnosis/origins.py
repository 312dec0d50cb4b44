"""``Origins``: the map from each pixel of a picture to the original's pixel that it shows."""

from dataclasses import dataclass

import numpy as np

from dbac_model.ints import IntArray

from ..shot import Flags
from .align import NOWHERE, Aligner
from .trace import Layout, Trace


@dataclass(frozen=True)
class Origins:
    """``tape`` holds the values of ``frames``, in the shape (frames * height, width, channels).

    ``rows`` has each line's row of the tape, or ``NOWHERE``. ``twins`` has a number for each row
    of the tape, which is the same for rows that look the same.
    """

    frames: list[int]
    tape: IntArray
    twins: IntArray
    rows: IntArray
    layouts: list[Layout | None]
    width: int  # of the picture
    gave_up: bool  # some lines were not sought

    @classmethod
    def of(cls, frames: list[int], tape: IntArray, trace: Trace, home: int) -> "Origins":
        """Of rows that look the same, those are chosen that need the fewest jumps from ``home``."""
        lines = trace.lines
        numbers: dict[bytes, int] = {}
        twins = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in tape])
        looks = np.array([twins[line.row] if line else NOWHERE for line in lines])
        rows = Aligner(looks, twins).origins(home)
        traced = np.array([line.row if line else NOWHERE for line in lines])
        rows = np.where(rows == NOWHERE, traced, rows)
        layouts = [line.layout if line else None for line in lines]
        return cls(frames, tape, twins, rows, layouts, trace.width, trace.gave_up)

    @property
    def height(self) -> int:
        """Of one frame of the original."""
        return len(self.tape) // len(self.frames)

    def pixels(self) -> tuple[IntArray, Flags]:
        """Each pixel's index in the tape, and whether it has one. Both are (lines, pixels)."""
        rows, width = self.tape.shape[:2]
        indices = np.zeros(
            (len(self.rows), self.width), np.int32 if rows * width < 1 << 30 else int
        )
        placed = np.zeros(indices.shape, bool)
        for y, layout in enumerate(self.layouts):
            if layout:
                indices[y] = layout.places + self.rows[y] * width
                placed[y] = layout.placed
        return indices, placed

    def painted(self, indices: IntArray) -> IntArray:
        """The values at those indices, with a last axis for the channels."""
        return self.tape.reshape(-1, self.tape.shape[2]).take(indices, axis=0, mode="wrap")
