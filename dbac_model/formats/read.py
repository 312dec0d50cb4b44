"""Reading arrays and perfect factors from files."""

from pathlib import Path

import numpy as np

from ..errors import DbacError
from ..factors.listed import ListedFactor
from ..ints import Bits, binary
from .atomic import StrPath


def read_arrays(path: StrPath) -> Bits:
    """The arrays in a file, with shape (codewords, rows, columns)."""
    try:
        if Path(path).suffix == ".npy":
            return np.array(binary(np.load(path, allow_pickle=False), str(path)), ndmin=3)
        blocks = Path(path).read_text(errors="replace").strip().split("\n\n")
    except OSError as error:
        raise DbacError(f"cannot read {path}: {error.strerror}") from None
    return binary(
        [[binary(row, str(path)) for row in block.split()] for block in blocks], str(path)
    )


def read_factor(path: StrPath) -> ListedFactor:
    """A perfect factor from a file with one cycle a line, each from its zero state."""
    arrays = read_arrays(path)
    try:
        return ListedFactor(row for array in arrays for row in array)
    except DbacError as error:
        raise DbacError(f"{path}: {error}") from None


def read_patch(path: StrPath) -> Bits:
    """The one patch in a file."""
    return read_arrays(path)[0]
