"""``.npy`` files, read from disk a block at a time."""

from math import prod
from tokenize import TokenError
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..arrays import Arrays
from ..errors import DbacError
from ..ints import Bits
from .input_file import InputFile

Numbers: TypeAlias = NDArray[Any]  # of whatever type a file holds

MAGIC = b"\x93NUMPY"
_DAMAGED = "it is cut off, or holds Python objects, which are never loaded"


class _Stored(NamedTuple):
    """One saved array, as its header gives it."""

    shape: tuple[int, ...]  # with three axes
    dtype: np.dtype[np.generic]
    offset: int
    order: Literal["C", "F"]


def npy_numbers(file: InputFile) -> Arrays:
    """The numbers as they are stored. Saving to an open file again and again adds arrays."""
    stored = _headers(file)
    _, height, width = stored[0].shape
    if any(each.shape[1:] != (height, width) for each in stored):
        raise DbacError("it holds several arrays that differ in size")

    def read(codewords: range, rows: range, columns: range) -> Numbers:
        data = file.mapped()
        blocks = []
        first = 0  # the number of a stack's first array
        for shape, dtype, offset, order in stored:
            stack: Numbers = np.ndarray(shape, dtype, data, offset, order=order)
            wanted = stack[max(codewords.start - first, 0) : max(codewords.stop - first, 0)]
            blocks.append(wanted[:, rows.start : rows.stop, columns.start : columns.stop])
            first += len(stack)
        return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)

    count = sum(each.shape[0] for each in stored)
    return Arrays((count, height, width), read)


def npy_arrays(file: InputFile) -> Arrays:
    """The same as bits. Any other number is refused when its block is read."""
    numbers = npy_numbers(file)

    def read(codewords: range, rows: range, columns: range) -> Bits:
        values: Numbers = numbers.read(codewords, rows, columns)
        if values.dtype in (np.uint8, bool):  # the usual case, in two quick passes
            as_bytes = values.view(np.uint8)
            if as_bytes.max(initial=0) <= 1:
                return as_bytes.copy()
        stray = (values != 0) & (values != 1)
        if stray.any():
            q, r, c = np.argwhere(stray)[0]
            raise DbacError(
                f"array {codewords[q]}, row {rows[r]}, column {columns[c]} holds "
                f"{values[q, r, c]}, which is not 0 or 1"
            )
        bits: Bits = (values == 1).view(np.uint8)
        return bits

    return Arrays(numbers.shape, read)


def _headers(file: InputFile) -> list[_Stored]:
    data = file.mapped()
    found = []
    at = 0
    while data[at : at + len(MAGIC)] == MAGIC:
        data.seek(at)
        try:
            if np.lib.format.read_magic(data) == (1, 0):
                shape, fortran, dtype = np.lib.format.read_array_header_1_0(data)
            else:
                shape, fortran, dtype = np.lib.format.read_array_header_2_0(data)
        except (ValueError, EOFError, SyntaxError, TokenError):
            raise DbacError(_DAMAGED) from None
        at = data.tell() + prod(shape) * dtype.itemsize
        if dtype.hasobject or at > file.size:
            raise DbacError(_DAMAGED)
        if dtype.kind not in "biuf" or not 1 <= len(shape) <= 3 or min(shape) < 1:
            raise DbacError(f"it holds {dtype} of shape {shape}, not arrays of bits")
        axes = (1, 1, *shape)[-3:]
        found.append(_Stored(axes, dtype, data.tell(), "F" if fortran else "C"))
    return found
