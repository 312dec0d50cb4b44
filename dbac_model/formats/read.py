"""The one reader of arrays. It goes by what a file holds, not by its ending."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Arrays
from ..errors import DbacError
from ..factors.listed import ListedFactor
from ..ints import UNKNOWN, Bits, log2
from .atomic import StrPath
from .packed import packed_arrays, pbm_sheet, plain_pbm
from .text import parse_text

_HEAD = 1 << 16


def open_arrays(
    path: StrPath,
    *,
    cell: float | None = None,
    invert: bool = False,
    shape: tuple[int, int] | None = None,
) -> Arrays:
    """The arrays in a text, ``.npy``, ``.bin`` or image file. Large ones are read as needed.

    ``cell`` is an image's pixels for each cell, if it cannot be detected, and ``invert`` makes
    black 1. A ``.bin`` file needs the ``shape`` of one array.
    """
    with _naming(path):
        found = _open(Path(path), cell, invert, shape, unknown=False)
        return found if isinstance(found, Arrays) else Arrays.of(found)


def read_arrays(path: StrPath, **options: Any) -> Bits:
    """The arrays of ``open_arrays`` in memory, with shape (codewords, rows, columns)."""
    arrays = open_arrays(path, **options)
    if arrays.cells > limits.LISTED_CELLS:
        raise DbacError(f"{path} has over 2^{log2(limits.LISTED_CELLS)} cells to hold in memory")
    return arrays.whole()


def read_patch(path: StrPath, *, cell: float | None = None, invert: bool = False) -> Any:
    """The one patch in a file, with -1 for ``?`` in text, NaN in ``.npy``, or grey in an image."""
    with _naming(path):
        found = _open(Path(path), cell, invert, None, unknown=True)
        if found.shape[0] > 1 or found.shape[1] * found.shape[2] > limits.PATCH_CELLS:
            sides = " x ".join(map(str, found.shape))
            raise DbacError(
                f"a patch is one array of up to {limits.PATCH_CELLS} cells, not {sides}"
            )
        cells = (found.whole() if isinstance(found, Arrays) else found)[0]
    return np.where(cells == UNKNOWN, np.int8(-1), cells)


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


def _open(
    path: Path, cell: float | None, invert: bool, shape: tuple[int, int] | None, *, unknown: bool
) -> Arrays | Bits:
    if shape is not None:
        return packed_arrays(path, shape)
    if path.suffix.lower() == ".bin":
        raise DbacError(
            "a .bin file does not say its size; verify takes it as --shape ROWSxCOLUMNS"
        )
    with path.open("rb") as file:
        head, status = file.read(_HEAD), path.stat()
        if head.startswith(b"\x93NUMPY"):
            return _npy(path, unknown)
        if head.startswith((b"%PDF", b"<svg", b"<?xml", b"PK\3\4")):
            raise DbacError("PDF, SVG and zipped files cannot be read; save it as PNG, CSV or .npy")
        if stat.S_ISREG(status.st_mode) and head.strip(b"01 \t\r\n,;"):  # a pipe reads only once
            from .image import parse_image

            if arrays := plain_pbm(path, head, cell, invert):
                return arrays
            if (cells := parse_image(path, pbm_sheet(head), cell, invert, unknown)) is not None:
                return cells
        if status.st_size <= limits.TEXT_BYTES:
            head += file.read(limits.TEXT_BYTES)
        if max(status.st_size, len(head)) > limits.TEXT_BYTES:
            raise DbacError(f"a text may have 2^{log2(limits.TEXT_BYTES)} bytes; use .npy or .bin")
    return parse_text(head, unknown=unknown)


def _npy(path: Path, unknown: bool) -> Arrays | Bits:
    def load() -> Any:
        try:
            stored = np.load(path, mmap_mode="r", allow_pickle=False)
        except (ValueError, EOFError, SyntaxError):
            raise DbacError(
                "it is cut off, or holds Python objects, which are never loaded"
            ) from None
        if stored.dtype.kind not in "biuf" or not 1 <= stored.ndim <= 3 or not stored.size:
            raise DbacError(f"it holds {stored.dtype} of shape {stored.shape}, not arrays of bits")
        return stored.reshape((1,) * (3 - stored.ndim) + stored.shape)

    def read(*block: range) -> Bits:
        values = np.asarray(load()[tuple(slice(axis.start, axis.stop) for axis in block)])
        hidden = ((values == -1) | (values != values)) & unknown
        for at in np.argwhere((values != 0) & (values != 1) & ~hidden)[:1]:
            q, r, c = (axis[i] for axis, i in zip(block, at, strict=True))
            value = values[tuple(at)]
            raise DbacError(f"array {q}, row {r}, column {c} holds {value}, which is not 0 or 1")
        return np.where(hidden, np.uint8(UNKNOWN), values == 1)

    return Arrays(load().shape, read)
