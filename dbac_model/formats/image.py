"""Cells from an image in any mode. White is 1."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

from .. import limits
from ..errors import DbacError
from ..ints import UNKNOWN, Bits, log2
from .sheet import Sheet

_DOUBT = (77, 178)  # of 255: a cell this grey is neither black nor white


def parse_image(
    path: Path, sheet: Sheet | None, cell: float | None, invert: bool, unknown: bool
) -> Bits | None:
    """The arrays in an image, one for each frame, or None if the file is no image."""
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None  # our own limit holds
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path) as image:
            if image.width * image.height * getattr(image, "n_frames", 1) > limits.PIXELS:
                raise DbacError(
                    f"the image has over 2^{log2(limits.PIXELS)} pixels; crop it, or use .pbm"
                )
            sheet = sheet or Sheet.parse(image.info.get("dbac", ""))
            frames = [_grey(ImageOps.exif_transpose(x)) for x in ImageSequence.Iterator(image)]
    except UnidentifiedImageError:
        return None
    except DbacError:
        raise
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise DbacError(f"the image is damaged: {error}") from None
    finally:
        Image.MAX_IMAGE_PIXELS = limit
    if len({frame.shape for frame in frames}) > 1:
        raise DbacError("the image's frames differ in size")
    # An editor may keep the metadata of a picture that it has cropped or scaled.
    invert = invert or bool(sheet and sheet.invert)
    if sheet and frames[0].shape == sheet.pixels and cell in (None, sheet.cell):
        levels = sheet.cut(_shrink(frames[0], sheet.grid))
    else:
        grid = _given(frames[0], cell) if cell is not None else _detected(frames[0])
        levels = np.array([_shrink(frame, grid) for frame in frames])
    doubtful = (levels > _DOUBT[0]) & (levels < _DOUBT[1])
    for _, row, column in np.argwhere(doubtful)[: not unknown]:
        raise DbacError(
            f"the cell in row {row}, column {column} is neither black nor white; "
            "crop the image to its cells, and give their size with --cell"
        )
    return np.where(doubtful, np.uint8(UNKNOWN), (levels >= 128) ^ invert)


def _grey(image: Image.Image) -> Bits:
    """Brightness from 0 to 255, stretched between the darkest and the lightest pixel."""
    levels: NDArray[Any]
    if image.mode[0] in "IF":
        levels = np.nan_to_num(np.asarray(image, np.float32))
    elif image.mode in ("1", "L") and not image.has_transparency_data:
        levels = np.asarray(image.convert("L"))
    else:
        flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
        levels = np.asarray(flat.convert("L"))
        colours = [colour for _, colour in flat.getcolors(2) or []]
        if np.ptp(levels) < 16 and colours and np.ptp(colours, axis=0).max() > 32:
            raise DbacError("the image's two colours are equally bright, so neither is white")
    low, high = float(levels.min()), float(levels.max())
    if low == high:
        return np.full(levels.shape, 255 * (high == 1 or high > 127), np.uint8)
    if levels.dtype == np.uint8:
        return ((np.arange(256) - low) * 255 / (high - low)).clip(0, 255).astype(np.uint8)[levels]
    return ((levels - low) * (255 / (high - low))).astype(np.uint8)


def _shrink(grey: Bits, grid: tuple[int, int]) -> Bits:
    """The mean brightness of each cell."""
    return np.asarray(Image.fromarray(grey).resize(grid[::-1], Image.Resampling.BOX))


def _given(grey: Bits, cell: float) -> tuple[int, int]:
    if not 1 <= cell <= min(grey.shape):
        raise DbacError(f"--cell must be from 1 to {min(grey.shape)} pixels, not {cell:g}")
    rows, columns = (round(side / cell) for side in grey.shape)
    slack = max(abs(rows * cell - grey.shape[0]), abs(columns * cell - grey.shape[1]))
    if slack > (0 if cell % 1 == 0 else cell / 4):
        raise DbacError(
            f"{grey.shape[1]}x{grey.shape[0]} pixels are no whole number of cells of {cell:g}; "
            "crop the image, or give another --cell"
        )
    return rows, columns


def _detected(grey: Bits) -> tuple[int, int]:
    """The coarsest grid of square cells that all edges between black and white lie on."""
    white = grey >= 128
    border = np.concatenate([white[0], white[-1], white[:, 0], white[:, -1]])
    if border.all() == border.any():
        raise DbacError(
            "the image has a plain border, which may be a margin or cells; "
            "crop the margin off, or give --cell to read it all"
        )
    edges = [
        np.concatenate([[0], np.flatnonzero((side[1:] != side[:-1]).any(axis=1)) + 1, [len(side)]])
        for side in (white, white.T)
    ]
    cell = int(np.gcd.reduce(np.concatenate(edges)))
    gaps = np.concatenate([np.diff(side) for side in edges])
    if gaps.min() == cell or len(gaps) < 8:
        return white.shape[0] // cell, white.shape[1] // cell
    rows, columns = (_fit(side, int(gaps.min())) for side in edges)
    if rows and columns and abs(rows * white.shape[1] / white.shape[0] - columns) < 1:
        return rows, columns
    raise DbacError("the image's edges lie on no grid; crop it to its cells, and give --cell")


def _fit(edges: NDArray[Any], least: int) -> int | None:
    """The number of cells along one side of an image that was scaled by a fraction."""
    size = int(edges[-1])
    for count in range(max(size // (least + 2), 1), size // max(least, 3) + 1):
        places = edges * count / size
        if np.abs(places - places.round()).max() * size / count <= 1:
            return count
    return None
