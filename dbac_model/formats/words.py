"""Vector files for $readmemh and $readmemb: one beat of the hardware's stream on each line."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from .. import limits
from ..arrays import Arrays
from ..ints import Bits, checked_int

_BLOCK = 1 << 22
_DIGITS = np.frombuffer(b"0123456789abcdef", np.uint8)


def word_width(arrays: Arrays, width: int | None) -> int:
    """By default a word is a whole column, or one bit of a 1D register."""
    rows = checked_int(arrays.shape[1], "the height of a column of words", 1, _BLOCK)
    most = limits.STEPS_A_CLOCK if arrays.flat else rows
    return rows if width is None else checked_int(width, "--width", 1, most)


def write_words(
    file: BinaryIO, arrays: Arrays, width: int, msb_first: bool, digit_bits: int
) -> None:
    """A digit has 4 bits for .hex, and 1 for .mem."""
    digits = -(-width // digit_bits)
    weights = 1 << np.arange(digit_bits, dtype=np.uint8)
    for bits in _runs(arrays, width):
        words = _filled(bits, width).reshape(-1, width)  # (words, bits), the lowest bit first
        if msb_first:
            words = words[:, ::-1]
        values = _filled(words, digit_bits).reshape(len(words), digits, digit_bits) @ weights
        lines = np.full((len(words), digits + 1), ord("\n"), np.uint8)
        lines[:, :-1] = _DIGITS[values][:, ::-1]
        file.write(lines.data)


def _filled(rows: Bits, multiple: int) -> Bits:
    """With zeros after each row, up to a multiple of bits."""
    return np.pad(rows, ((0, 0), (0, -rows.shape[1] % multiple)))


def _runs(arrays: Arrays, width: int) -> Iterator[Bits]:
    """Rows of bits that each start a word: columns, or a long stretch of a 1D register."""
    count, rows, columns = arrays.shape
    deep = max(_BLOCK // (rows * columns), 1)
    across = _BLOCK // width * width if arrays.flat else _BLOCK // rows
    for first in range(0, count, deep):
        codewords = range(first, min(first + deep, count))
        for left in range(0, columns, across):
            cells = arrays.read(codewords, range(rows), range(left, min(left + across, columns)))
            if arrays.flat:
                yield cells[0]
            else:
                yield cells.transpose(0, 2, 1).reshape(-1, rows)
