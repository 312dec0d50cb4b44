"""Writers of the formats that hold nothing but cells. Each streams in bounded memory."""

from typing import BinaryIO

import numpy as np

from ..arrays import Arrays


def write_npy(file: BinaryIO, arrays: Arrays) -> None:
    shape = arrays.shape[2:] if arrays.flat else arrays.shape
    header = {"descr": "|u1", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(file, header)
    for block in arrays.blocks():
        file.write(np.ascontiguousarray(arrays.read(*block)).data)


def write_text(file: BinaryIO, arrays: Arrays, separator: bytes = b"") -> None:
    """A line for each row, and an empty line between arrays."""
    step = 1 + len(separator)
    for codewords, rows, columns in arrays.blocks():
        ends_row = columns.stop == arrays.shape[2]
        starts_array = rows.start == 0 and columns.start == 0
        # A line's end takes the place of its last separator, or else is one byte more.
        length = step * len(columns)
        if ends_row and not separator:
            length += 1
        text = np.full((len(codewords), len(rows), length), ord(separator or b"\n"), np.uint8)
        text[:, :, : step * len(columns) : step] = arrays.read(codewords, rows, columns) + ord("0")
        if ends_row:
            text[:, :, -1] = ord("\n")
        for number, lines in zip(codewords, text, strict=True):
            if starts_array and number > 0:
                file.write(b"\n")
            file.write(lines.data)


def write_packed(file: BinaryIO, arrays: Arrays, flip: bool = False) -> None:
    """Each row starts a byte, and zeros fill its last."""
    for codewords, rows, columns in arrays.blocks(1 << 26):
        packed = arrays.read_packed(codewords, rows, columns)
        if flip:
            filling = -len(columns) % 8
            packed = ~packed
            packed[:, :, -1] &= (0xFF << filling) & 0xFF
        file.write(np.ascontiguousarray(packed).data)
        del packed  # so that the next block takes its memory
