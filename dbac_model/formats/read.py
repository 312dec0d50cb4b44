"""The one reader of arrays. It goes by what a file holds, not by its ending."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np

from .. import limits
from ..arrays import Arrays
from ..errors import DbacError
from ..factors.listed import ListedFactor
from ..ints import UNKNOWN, Bits, log2
from .atomic import StrPath
from .input_file import InputFile
from .npy import MAGIC, Numbers, npy_arrays, npy_numbers
from .numbers import parse_numbers
from .packed import BitOrder, packed_arrays, plain_pbm
from .text import parse_text


class _Options(TypedDict, total=False):
    """The keywords of ``open_arrays``."""

    cell: float | None
    invert: bool
    shape: tuple[int, int] | None
    bit_order: BitOrder
    padded: bool


def open_arrays(
    path: StrPath,
    *,
    cell: float | None = None,
    invert: bool = False,
    shape: tuple[int, int] | None = None,
    bit_order: BitOrder = "big",
    padded: bool = True,
) -> Arrays:
    """The arrays in a text, ``.npy``, ``.bin`` or image file. Large ones are read as needed.

    Args:
        path: A file or a pipe; ``-`` is standard input.
        cell: An image's pixels for each cell, if it cannot be detected.
        invert: In an image, black is 1.
        shape: The rows and columns of one array in a file of packed bits.
        bit_order: There, the first cell is the top bit of a byte, or for "little" the lowest.
        padded: There, each row starts a new byte.

    >>> _ = write_arrays("torus.bin", design("16x32:3x3").arrays())
    >>> open_arrays("torus.bin", shape=(8, 32)).shape
    (2, 8, 32)
    """
    with _naming(path):
        if shape is not None:
            return packed_arrays(InputFile(path, packed=True), shape, bit_order, padded)
        if bit_order != "big" or not padded:
            raise DbacError("--bit-order and --unpadded are for packed bits; give their --shape")
        file = _described(path)
        if file.head.startswith(MAGIC):
            return npy_arrays(file)
        found = _picture_or_text(file, cell, invert, unknown=False)
        return found if isinstance(found, Arrays) else Arrays.of(found)


def read_arrays(path: StrPath, **options: Unpack[_Options]) -> Bits:
    """The arrays of ``open_arrays`` in memory, with shape (codewords, rows, columns)."""
    arrays = open_arrays(path, **options)
    if arrays.cells > limits.LISTED_CELLS:
        raise DbacError(f"{path} has over 2^{log2(limits.LISTED_CELLS)} cells to hold in memory")
    return arrays.whole()


def read_patch(
    path: StrPath, *, cell: float | None = None, invert: bool = False, soft: bool = False
) -> Numbers:
    """The one patch in a file, with -1 for ``?`` in text, NaN in ``.npy``, or grey in an image.

    With ``soft``, grey levels and probabilities are kept for ``decode`` to weigh. A picture of only
    black, white and one grey still has unknown cells.
    """
    with _naming(path):
        file = _described(path)
        if file.head.startswith(MAGIC):
            values = _only(npy_numbers(file))
            return values.copy() if soft else _bits_or_unknown(values)
        cells = _only(_picture_or_text(file, cell, invert, unknown=True, soft=soft))
    if cells.dtype != np.uint8:  # grey levels
        return cells
    return np.where(cells == UNKNOWN, np.int8(-1), cells)


def _bits_or_unknown(values: Numbers) -> Numbers:
    unknown = (values == -1) | np.isnan(values)
    stray = (values != 0) & (values != 1) & ~unknown
    if stray.any():
        row, column = np.argwhere(stray)[0]
        value = values[row, column]
        raise DbacError(f"row {row}, column {column} holds {value}, which is not 0 or 1")
    return np.where(unknown, np.int16(-1), values == 1)


def _only(found: Arrays | Numbers) -> Numbers:
    """The one array of a stack, if it is small enough for a patch."""
    count, height, width = found.shape
    if count > 1 or height * width > limits.PATCH_CELLS:
        raise DbacError(
            f"a patch is one array of up to {limits.PATCH_CELLS} cells, "
            f"not {count} x {height} x {width}"
        )
    stack = found.whole() if isinstance(found, Arrays) else found
    patch: Numbers = stack[0]
    return patch


def read_factor(path: StrPath) -> ListedFactor:
    """A perfect factor from a file with one cycle a line, each from its zero state."""
    arrays = read_arrays(path)
    with _naming(path):
        return ListedFactor(arrays.reshape(-1, arrays.shape[2]))


@contextmanager
def _naming(path: StrPath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DbacError(f"cannot read {path}: {error.strerror or error}") from None
    except DbacError as error:
        raise DbacError(f"{path}: {error}") from None


def _described(path: StrPath) -> InputFile:
    """A file that says by itself what it holds."""
    if Path(path).suffix.lower() == ".bin":
        raise DbacError(
            "a .bin file does not say its size; verify takes it as --shape ROWSxCOLUMNS"
        )
    file = InputFile(path)
    if file.head.startswith((b"%PDF", b"<svg", b"<?xml", b"PK\3\4")):
        raise DbacError("PDF, SVG and zipped files cannot be read; save it as PNG, CSV or .npy")
    return file


def _picture_or_text(
    file: InputFile, cell: float | None, invert: bool, *, unknown: bool, soft: bool = False
) -> Arrays | Numbers:
    """A stack of bits, or with ``soft`` maybe of grey levels. A large PBM stays on disk."""
    may_be_picture = file.head.strip(b"01 \t\r\n,;")  # else Pillow need not be imported
    if may_be_picture:
        from .image import image_levels, is_shaded, rounded

        if arrays := plain_pbm(file, cell, invert):
            return arrays
        levels = image_levels(file, cell, invert)
        if levels is not None:
            if soft and is_shaded(levels):
                return levels.astype(np.float32)
            return rounded(levels, unknown)
    return _text(file, unknown, soft)


def _text(file: InputFile, unknown: bool, soft: bool) -> Numbers:
    if file.size > limits.TEXT_BYTES:
        raise DbacError(f"a text may have 2^{log2(limits.TEXT_BYTES)} bytes; use .npy or .bin")
    raw = file.mapped()[:] if file.size else file.head  # an empty file cannot be mapped
    try:
        return parse_text(raw, unknown=unknown)
    except DbacError:
        numbers = parse_numbers(raw) if soft else None
        if numbers is None:
            raise
        return numbers[None]
