"""How a picture or a file of words is to look, from the user's words."""

import re
from dataclasses import dataclass

from ..errors import DbacError

PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72}


@dataclass(frozen=True)
class Style:
    cell: str | float | None = None
    paper: str | None = None
    overlap: int | None = None
    invert: bool = False
    width: int | None = None
    msb_first: bool = False

    @property
    def pixels(self) -> int:
        """The side of a cell in a PNG or PBM."""
        match = re.fullmatch(r"([0-9]{1,4})\s*(px)?", str(1 if self.cell is None else self.cell))
        if not match or not int(match[1]):
            raise DbacError(
                f"--cell for .png and .pbm is a whole number of pixels, not {self.cell}"
            )
        return int(match[1])

    @property
    def millimetres(self) -> float:
        """The side of a cell in an SVG or PDF."""
        text = str("2mm" if self.cell is None else self.cell).lower().replace(",", ".")
        match = re.fullmatch(r"([0-9]*\.?[0-9]+)\s*(mm|cm|in|pt)", text)
        size = float(match[1]) * _MILLIMETRES[match[2]] if match else 0
        if not 0.01 <= size <= 1000:
            raise DbacError(
                f"--cell for .svg and .pdf is a length from 0.01mm to 100cm, such as 5mm or 0.2in, "
                f"not {self.cell}"
            )
        return size

    @property
    def page(self) -> tuple[float, float] | None:
        """The paper's width and height in millimetres."""
        if self.paper is None:
            return None
        if self.paper.lower() not in PAPERS:
            raise DbacError(f"unknown paper {self.paper!r}; choose from {', '.join(PAPERS)}")
        return PAPERS[self.paper.lower()]
