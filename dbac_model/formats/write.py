"""Writing arrays in the format that a file's ending names."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from .. import limits
from ..arrays import Arrays
from ..errors import DbacError
from ..ints import log2
from .atomic import StrPath, replacing

Progress = Callable[[int], object]


def _npy(file: BinaryIO, arrays: Arrays, progress: Progress) -> None:
    shape = arrays.shape[2:] if arrays.flat else arrays.shape
    header = {"descr": "|u1", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(file, header)
    for block in arrays.blocks():
        cells = arrays.read(*block)
        file.write(cells.tobytes())
        progress(cells.size)


def _txt(file: BinaryIO, arrays: Arrays, progress: Progress) -> None:
    width = arrays.shape[2]
    for codewords, rows, columns in arrays.blocks():
        cells = arrays.read(codewords, rows, columns)
        ends = int(columns.stop == width)
        text = np.pad(cells + ord("0"), ((0, 0), (0, 0), (0, ends)), constant_values=ord("\n"))
        for number, lines in zip(codewords, text, strict=True):
            file.write(b"\n" * (number > 0 and rows.start == columns.start == 0) + lines.tobytes())
        progress(cells.size)


_WRITERS = {".npy": _npy, ".txt": _txt}


def check_writable(path: StrPath, shape: tuple[int, int, int]) -> None:
    """Refuse, before any work is done, arrays that ``write_arrays`` would refuse."""
    if Path(path).suffix.lower() not in _WRITERS:
        raise DbacError(f"cannot tell the format of {path}; end it in {', '.join(_WRITERS)}")
    if shape[0] * shape[1] * shape[2] > limits.TILE_CELLS:
        raise DbacError(
            f"over 2^{log2(limits.TILE_CELLS)} cells; narrow it with --codewords or --region"
        )


def write_arrays(
    path: StrPath, arrays: Any, *, progress: Callable[[int, int], object] | None = None
) -> None:
    """Write arrays, whole or not at all. ``progress`` gets the cells done and their total."""
    source = arrays if isinstance(arrays, Arrays) else Arrays.of(arrays)
    check_writable(path, source.shape)
    done = 0

    def advance(cells: int) -> None:
        nonlocal done
        done += cells
        if progress:
            progress(done, source.cells)

    with replacing(path) as scratch, scratch.open("wb") as file:
        _WRITERS[Path(path).suffix.lower()](file, source, advance)
