"""Cells from an image in any mode. White is 1."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..errors import DbacError
from ..ints import UNKNOWN, Bits, IntArray
from .frames import Frame, read_frames
from .input_file import InputFile

_BLACK, _WHITE = 77, 178  # of 255: a cell between them is neither


def image_levels(file: InputFile, cell: float | None, invert: bool) -> Bits | None:
    """Each picture's cells, from 0 for a sure 0 to 255 for a sure 1. None if it is no image."""
    frames = read_frames(file.mapped())
    if frames is None:
        return None
    if not frames:
        raise DbacError("the image holds nothing but previews")
    grids: dict[tuple[int, ...], tuple[int, int]] = {}  # the cells, by a picture's pixels

    def levels(frame: Frame) -> Bits:
        grey, sheet = frame
        # An editor may keep the metadata of a picture that it has cropped or scaled.
        if sheet and grey.shape == sheet.pixels and cell in (None, sheet.cell):
            found = sheet.cut(_shrink(grey, sheet.grid))
        else:
            if grey.shape not in grids:
                grids[grey.shape] = _detected(grey) if cell is None else _given(grey, cell)
            found = _shrink(grey, grids[grey.shape])[None]
        if invert or (sheet and sheet.invert):
            return ~found
        return found

    stacks = list(map(levels, frames))
    if len(grids) > 1 or len({stack.shape[1:] for stack in stacks}) > 1:
        raise DbacError("the image's frames differ in size")
    return stacks[0] if len(stacks) == 1 else np.concatenate(stacks)


def is_shaded(levels: Bits) -> bool:
    """Whether some cells are grey, and not in the one grey that a drawing has for unknown cells."""
    used = np.bincount(levels.ravel(), minlength=256) > 0
    return bool(used.sum() > 3 and used[_BLACK + 1 : _WHITE].any())


def rounded(levels: Bits, unknown: bool) -> Bits:
    """Zeros and ones. A grey cell is unknown, or else refused."""
    doubtful = (levels > _BLACK) & (levels < _WHITE)
    if not unknown and doubtful.any():
        _, row, column = np.argwhere(doubtful)[0]
        raise DbacError(
            f"the cell in row {row}, column {column} is neither black nor white; "
            "crop the image to its cells, and give their size with --cell"
        )
    return np.where(doubtful, np.uint8(UNKNOWN), levels >= 128)


def _shrink(grey: Bits, grid: tuple[int, int]) -> Bits:
    """The mean brightness of each cell."""
    return np.asarray(Image.fromarray(grey).resize(grid[::-1], Image.Resampling.BOX))


def _given(grey: Bits, cell: float) -> tuple[int, int]:
    """The rows and columns of cells. Those of a fractional size may be off by a quarter in all."""
    height, width = grey.shape
    if not 1 <= cell <= min(height, width):
        raise DbacError(f"--cell must be from 1 to {min(height, width)} pixels, not {cell:g}")
    rows = round(height / cell)
    columns = round(width / cell)
    slack = max(abs(rows * cell - height), abs(columns * cell - width))
    allowed = 0 if cell % 1 == 0 else cell / 4
    if slack > allowed:
        raise DbacError(
            f"{width}x{height} pixels are no whole number of cells of {cell:g}; "
            "crop the image, or give another --cell"
        )
    return rows, columns


def _detected(grey: Bits) -> tuple[int, int]:
    """The coarsest grid of square cells that all edges between black and white lie on."""
    height, width = grey.shape
    white = grey >= 128
    border = np.concatenate([white[0], white[-1], white[:, 0], white[:, -1]])
    if border.all() or not border.any():
        raise DbacError(
            "the image has a plain border, which may be a margin or cells; "
            "crop the margin off, or give --cell to read it all"
        )
    row_edges = _edges(white)
    column_edges = _edges(white.T)
    gaps = np.concatenate([np.diff(row_edges), np.diff(column_edges)])
    cell = int(np.gcd.reduce(gaps))
    narrowest = int(gaps.min())
    if narrowest == cell or len(gaps) < 8:
        return height // cell, width // cell

    # No gap is one such cell, so the image was scaled by a fraction.
    rows = _scaled_cells(row_edges, narrowest)
    columns = _scaled_cells(column_edges, narrowest)
    if rows and columns and abs(rows * width / height - columns) < 1:
        return rows, columns
    raise DbacError("the image's edges lie on no grid; crop it to its cells, and give --cell")


def _edges(white: NDArray[np.bool_]) -> IntArray:
    """The rows that differ from the one above, and both ends."""
    differs = (white[1:] != white[:-1]).any(axis=1)
    return np.concatenate([[0], np.flatnonzero(differs) + 1, [len(white)]])


def _scaled_cells(edges: IntArray, narrowest: int) -> int | None:
    """The fewest cells along one side whose bounds come within a pixel of every edge.

    >>> _scaled_cells(np.array([0, 7, 22, 30, 45]), 7)  # of 7.5 pixels
    6
    """
    pixels = int(edges[-1])
    fewest = max(pixels // (narrowest + 2), 1)
    most = pixels // max(narrowest, 3)
    for count in range(fewest, most + 1):
        in_cells = edges * count / pixels
        if np.abs(in_cells - in_cells.round()).max() * pixels / count <= 1:
            return count
    return None
