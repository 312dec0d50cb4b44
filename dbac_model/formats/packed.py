"""Files of packed bits, ``.bin`` and binary ``.pbm``, read from disk a block at a time."""

import re
from itertools import islice
from typing import Literal

import numpy as np

from ..arrays import Arrays
from ..errors import DbacError
from ..ints import Bits, checked_ints
from .input_file import InputFile
from .parts import BINARY_PBM, netpbm, parts
from .sheet import Sheet

BitOrder = Literal["big", "little"]


def packed_arrays(
    file: InputFile, shape: tuple[int, int], bit_order: BitOrder, padded: bool
) -> Arrays:
    """Without padding, rows and arrays follow each other bit by bit."""
    height, width = checked_ints(shape, "the shape's sides", 2, 1)
    if bit_order not in ("big", "little"):
        raise DbacError(f"the bit order must be 'big' or 'little', not {bit_order!r}")
    stride = _whole_bytes(width) if padded else width
    tail = file.mapped()[-2:] if file.size else b""
    for ending in b"", b"\n", b"\r\n":  # a program may have ended the file as a line
        count, spare = divmod(8 * (file.size - len(ending)), height * stride)
        if tail.endswith(ending) and count > 0 and spare < 8:
            return _rows(file, (count, height, width), 0, stride, bit_order)
    refusal = f"its {file.size} bytes are no whole number of {height}x{width} arrays"
    if stride > width:
        refusal += "; if rows do not fill whole bytes, add --unpadded"
    raise DbacError(refusal)


def _whole_bytes(bits: int) -> int:
    return bits + -bits % 8


def _rows(
    file: InputFile,
    shape: tuple[int, int, int],
    offset: int,
    stride: int,
    bit_order: BitOrder = "big",
    flip: bool = False,
) -> Arrays:
    """Rows that start ``stride`` bits apart, from byte ``offset`` on."""
    count, height, _ = shape

    def aligned(codewords: range, rows: range, columns: range) -> Bits:
        stored = np.ndarray((count, height, stride // 8), np.uint8, file.mapped(), offset)
        first_byte, skipped = divmod(columns.start, 8)
        last_byte = (columns.stop - 1) // 8
        block = stored[codewords.start : codewords.stop, rows.start : rows.stop]
        block = block[:, :, first_byte : last_byte + 1]
        cells = np.unpackbits(~block if flip else block, axis=2, bitorder=bit_order)
        return cells[:, :, skipped : skipped + len(columns)]

    def unaligned(codewords: range, rows: range, columns: range) -> Bits:
        stored = np.frombuffer(file.mapped(), np.uint8, offset=offset)
        q = np.arange(codewords.start, codewords.stop)[:, None]
        r = np.arange(rows.start, rows.stop)
        # Both (codewords, rows): the byte in which a row starts, and the bits before it there.
        first_byte, skipped = np.divmod((q * height + r) * stride + columns.start, 8)
        block = stored.take(first_byte[:, :, None] + np.arange(len(columns) // 8 + 2), mode="clip")
        bits = np.unpackbits(block, axis=2, bitorder=bit_order)
        cells = np.empty((len(codewords), len(rows), len(columns)), np.uint8)
        for skip in range(8):
            cells[skipped == skip] = bits[skipped == skip, skip : skip + len(columns)]
        return cells

    return Arrays(shape, unaligned if stride % 8 else aligned)


def pbm_sheet(head: bytes) -> Sheet | None:
    """The metadata in a PBM's comment."""
    comment = re.match(rb"P4\n# (\{.*\})\n", head)
    return Sheet.parse(comment[1].decode("latin-1")) if comment else None


def plain_pbm(file: InputFile, cell: float | None, invert: bool) -> Arrays | None:
    """A binary PBM that is known to be one array with a pixel for each cell."""
    data = file.mapped()
    header = netpbm(data, 0)
    if not header or header.kind != BINARY_PBM or not all(header.shape):
        return None
    if len(list(islice(parts(data), 2))) > 1:
        return None
    sheet = pbm_sheet(file.head)
    if sheet and sheet.pixels == header.shape:
        plain = sheet.cell == 1 and sheet.count == 1 and cell in (None, 1)
    else:
        plain = cell == 1
    if not plain:
        return None
    height, width = header.shape
    flip = not (invert or (sheet and sheet.invert))  # in a PBM, 1 is black
    return _rows(file, (1, height, width), header.pixels, _whole_bytes(width), flip=flip)
