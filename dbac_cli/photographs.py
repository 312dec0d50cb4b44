"""``dbac locate --photo``."""

import os
from typing import NamedTuple

from dbac_model import (
    Code,
    DbacError,
    Pattern,
    PhotoDecoding,
    PhotoPiece,
    PhotoPoint,
    Register1D,
    locate_photo,
)
from dbac_model.formats.atomic import ending_of, writing
from dbac_model.vision.picture import Floats, grey_levels

from . import options
from .output import report
from .status import activity

_FAILURES = {
    "ambiguous": "the cells fit several places equally well; --codewords or --region may tell",
    "foreign": "there is a grid of cells, but it confirms no place that was searched",
    "no grid": "no cells were seen; it takes about 10x10 of them, of 3 pixels or more each",
}


class PhotoFiles(NamedTuple):
    """The files that were asked for."""

    points: str | None
    overlay: str | None

    def check(self, photograph: str) -> None:
        """Refuse a bad name before the work starts."""
        if self.points is not None and ending_of(self.points, "csv") != "csv":
            raise DbacError(f"-o writes the points as .csv, not as {self.points}")
        if self.overlay is None:
            return
        if ending_of(self.overlay, "") != "png":
            raise DbacError(f"--overlay writes a .png file, not {self.overlay}")
        if os.path.realpath(self.overlay) == os.path.realpath(photograph):
            raise DbacError("--overlay would replace the photograph; give it another name")


def locate_in_photo(
    design: Code | Pattern | Register1D,
    photograph: str,
    files: PhotoFiles,
    *,
    any_orientation: bool,
    codewords: str | None,
    region: str | None,
    wrap: bool,
    invert: bool,
    as_json: bool,
) -> int:
    if isinstance(design, Register1D):
        raise DbacError("--photo is for codes, not 1D registers")
    files.check(photograph)
    chosen = options.codeword_range(codewords, design)
    area = options.region(region)
    with activity("locating"):
        grey = grey_levels(photograph)
        found = locate_photo(
            design,
            grey,
            any_orientation=any_orientation,
            codewords=chosen,
            region=area,
            wrap=wrap,
            invert=invert,
        )
    return _report(grey, found, files, as_json)


def _report(grey: Floats, found: PhotoDecoding, files: PhotoFiles, as_json: bool) -> int:
    """Write the files, even if they are empty, and say what was found. Gives the exit status."""
    points = found.points
    lines = []
    facts: dict[str, object] = {"ok": bool(points), "outcome": found.outcome}
    if found.pieces:
        height, width = grey.shape
        middle = found.pieces[0].nearest((width - 1) / 2, (height - 1) / 2)
        facts |= middle._asdict()
        lines.append(
            f"codeword {middle.codeword}, row {middle.row}, column {middle.column} "
            f"is at x {middle.x:.2f}, y {middle.y:.2f}"
        )
        lines += map(_piece_line, found.pieces)
    else:
        facts |= dict.fromkeys(PhotoPoint._fields)
        lines.append(f"{found.outcome}: {_FAILURES[found.outcome]}")
        if found.outcome == "foreign":
            lines.append("a mirror image needs --any-orientation, and a negative --invert")

    if files.points is not None:
        _write_points(files.points, points)
        lines.append(f"wrote {files.points}: {len(points):,} points")
    if files.overlay is not None:
        from dbac_model.vision.overlay import overlay

        with writing(files.overlay) as file:
            overlay(grey, found).save(file, "PNG", compress_level=1)
        lines.append(f"wrote {files.overlay}")
    facts |= {"pieces": [_piece_facts(piece) for piece in found.pieces], "points": points}
    report(as_json, facts, lines)
    return 0 if points else 1


def _piece_facts(piece: PhotoPiece) -> dict[str, object]:
    rows, columns = (piece.offsets.max(axis=0) + 1).tolist()
    return {
        "codeword": piece.codeword,
        "region": [piece.row, piece.column, rows, columns],
        "mirrored": piece.mirrored,
        "corners": len(piece.pixels),
    }


def _piece_line(piece: PhotoPiece) -> str:
    down, right = piece.offsets.max(axis=0).tolist()
    rows = f"rows {piece.row} to {(piece.row + down) % piece.sides[0]}"
    columns = f"columns {piece.column} to {(piece.column + right) % piece.sides[1]}"
    line = f"{len(piece.pixels):,} corners of codeword {piece.codeword}, {rows}, {columns}"
    if piece.mirrored:
        line += ", mirrored"
    return line


def _write_points(target: str, points: list[PhotoPoint]) -> None:
    with writing(target) as file:
        file.write(b"x,y,codeword,row,column\n")
        file.writelines(b"%.3f,%.3f,%d,%d,%d\n" % point for point in points)
