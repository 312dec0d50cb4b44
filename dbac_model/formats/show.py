"""A quick look at arrays, in a terminal or a notebook."""

from io import BytesIO

import numpy as np

from ..arrays import Arrays, Tiled
from ..errors import DbacError
from .raster import write_png
from .sheet import GAP, Sheet

_COLOURS = (16, 231, 244)  # black, white and grey among a terminal's 256
_TERMINAL_CELLS = 1 << 17
_PREVIEW_CELLS, _PREVIEW_PIXELS = 128, 512  # a side


def terminal_drawing(arrays: Arrays, columns: int, invert: bool = False) -> str:
    """Two cells to a character, so that they come out square."""
    count, height, width = arrays.shape
    if width > columns or arrays.cells > _TERMINAL_CELLS:
        raise DbacError(
            f"that is too large to draw in {columns} columns; "
            "narrow it with --region or --codewords, or write it with -o"
        )
    across = min((columns + 1) // (width + 1), count)
    sheet = Sheet("", (0, count), (0, 0, height, width), invert, across=across)
    cells = np.concatenate(list(sheet.draw(arrays)))
    rows = np.pad(cells, ((0, len(cells) % 2), (0, 0)), constant_values=GAP).tolist()
    lines = []
    for upper, lower in zip(rows[::2], rows[1::2], strict=True):
        lines.append("".join(map(_half_blocks, upper, lower)) + "\x1b[0m")
    return "\n".join(lines)


def _half_blocks(upper: int, lower: int) -> str:
    """The upper cell is the character's colour, and the lower one its background."""
    return f"\x1b[38;5;{_COLOURS[upper]};48;5;{_COLOURS[lower]}m▀"


def preview_png(code: Tiled) -> bytes:
    """The first codewords, or the top left corner of the first."""
    height = min(code.rows, _PREVIEW_CELLS)
    width = min(code.columns, _PREVIEW_CELLS)
    count = min(code.size, 64, _PREVIEW_CELLS**2 // (height * width))
    arrays = Arrays.of_code(code, range(count), (0, 0, height, width))
    fitting = _PREVIEW_PIXELS // max(Sheet.of(arrays).grid)
    cell = min(max(fitting, 1), 16)
    file = BytesIO()
    write_png(file, arrays, Sheet.of(arrays, cell))
    return file.getvalue()
