"""Raw bytes and ``.npy`` files: bits, words, or the arrays that ``generate`` writes."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tokenize import TokenError
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from dbac_model import Arrays, DbacError, open_arrays
from dbac_model.interface import StreamFormat
from dbac_model.ints import Bits

from ..events import Capture, CutOff, Event, Transfers
from .byte_stream import ByteStream
from .numerals import CHIPS
from .plain import bit_events, counted, data_capture

Numbers: TypeAlias = NDArray[np.integer | np.floating]

_BLOCK = 1 << 19  # bytes, or numbers
_CELLS = 1 << 22


def raw_capture(stream: ByteStream, beats: StreamFormat, sized: bool, folder: Path) -> Capture:
    """``sized`` says that --width was given."""
    code = beats.code
    if code and not sized:
        arrays = _whole_arrays(stream.as_file(folder), stream.name, code.rows, code.columns)
        return _array_capture(arrays, beats, "the bytes are whole arrays, packed along each row")
    blocks = (np.frombuffer(chunk, np.uint8) for chunk in stream.chunks(_BLOCK))
    if set(stream.head) == {0, 1}:
        bits = _bits(blocks, 0, stream.name)
        return data_capture(bit_events(bits, beats), beats.width, "each byte is one bit")
    if beats.width == 1:
        return _packed_bits(stream, beats)
    if beats.bytes == 1:
        return data_capture(_raw_words(stream, 1), 8, "each byte is a word")
    reading = f"each {beats.bytes} bytes are a word, the lowest first"
    return data_capture(_raw_words(stream, beats.bytes), 8 * beats.bytes, reading)


def _packed_bits(stream: ByteStream, beats: StreamFormat) -> Capture:
    def blocks() -> Iterator[Bits]:
        held = np.zeros(0, np.uint8)  # the latest byte, but for its first bit
        for chunk in stream.chunks(_BLOCK):
            bits = np.unpackbits(np.frombuffer(chunk, np.uint8))
            yield np.concatenate([held, bits[:-7]])
            held = bits[-7:]
        kept = len(held.tobytes().rstrip(b"\0"))
        yield held[:kept]
        if kept < len(held):
            capture.unchecked.append("the zeros that end the last byte, which may only fill it up")

    reading = "the bytes are bits in the order of time, the top one first"
    capture = data_capture(bit_events(blocks(), beats), 1, reading)
    return capture


def _whole_arrays(path: Path, name: str, rows: int, columns: int) -> Arrays:
    try:
        return open_arrays(path, shape=(rows, columns))
    except DbacError:
        raise DbacError(
            f"{name} holds no whole number of {rows}x{columns} arrays; "
            "if it holds a word for each beat, give --width"
        ) from None


def _raw_words(stream: ByteStream, size: int) -> Iterator[Event]:
    done, rest = 0, b""
    for chunk in stream.chunks(_BLOCK):
        raw = rest + chunk
        whole = len(raw) - len(raw) % size
        rest = raw[whole:]
        words = np.frombuffer(raw, np.uint8, whole).reshape(-1, size)
        bits = np.unpackbits(words, axis=1, bitorder="little")
        yield Transfers(bits, None, counted("byte", done, size))
        done += whole
    if rest:
        raise CutOff(f"{stream.name} ends with {len(rest)} of a word's {size} bytes")


def npy_capture(path: Path, name: str, beats: StreamFormat, sized: bool) -> Capture:
    try:
        stored = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, TokenError):
        cause = "it is cut off, or holds Python objects, which are never loaded"
        raise DbacError(f"cannot read {name}: {cause}") from None
    if stored.dtype.kind not in "biuf":
        raise DbacError(f"{name} holds {stored.dtype}, and no bits or words")
    if (beats.code or beats.free_register) and stored.ndim > 1:
        return _array_capture(open_arrays(path), beats, "the numbers are the cells of arrays")

    numbers = stored.reshape(-1)
    blocks = (numbers[at : at + _BLOCK] for at in range(0, len(numbers), _BLOCK))
    values = set(np.unique(numbers[:_BLOCK]).tolist())
    if values <= {0, 1}:
        events = bit_events(_bits(blocks, 0, name), beats)
        return data_capture(events, beats.width, "the numbers are bits in the order of time")
    if values == {-1, 1}:
        return data_capture(bit_events(_bits(blocks, -1, name), beats), beats.width, CHIPS)
    if stored.dtype.kind == "f":
        raise DbacError(
            f"{name} holds floats other than 0 and 1, or -1 and 1; make them bits first"
        )
    width = 8 * stored.itemsize
    if beats.flat and not sized and min(values) >= 0:  # they may be a register's states
        width = int(numbers.max()).bit_length()
    return data_capture(_npy_words(blocks, width), width, "each number is a word")


def _bits(blocks: Iterator[Numbers], zero: int, name: str) -> Iterator[Bits]:
    """From numbers that are ``zero`` or 1."""
    done = 0
    for block in blocks:
        ones = block == 1
        other = ~ones & (block != zero)
        if other.any():
            at = int(other.argmax())
            raise DbacError(f"{name}: number {done + at} is {block[at]}, and not {zero} or 1")
        yield np.asarray(ones).view(np.uint8)
        done += len(block)


def _npy_words(blocks: Iterator[Numbers], width: int) -> Iterator[Event]:
    done = 0
    for block in blocks:
        octets = np.array(block, f"<u{block.itemsize}")[:, None].view(np.uint8)
        bits = np.unpackbits(octets, axis=1, count=width, bitorder="little")
        yield Transfers(bits, None, counted("word", done))
        done += len(block)


def _array_capture(arrays: Arrays, beats: StreamFormat, reading: str) -> Capture:
    """The columns of each array in turn, cut into beats as a generator sends them."""
    count, rows, columns = arrays.shape
    design = beats.code or beats.free_register
    if design and rows != design.rows:
        raise DbacError(f"the arrays have {rows} rows, but the design has {design.rows}")
    spare = -rows % beats.width  # the last beat of a column is filled up with zeros

    def blocks() -> Iterator[Bits]:
        arrays_at_once = max(_CELLS // (rows * columns), 1)
        columns_at_once = max(_CELLS // rows, 1)
        for first in range(0, count, arrays_at_once):
            for left in range(0, columns, columns_at_once):
                some = range(first, min(first + arrays_at_once, count))
                span = range(left, min(left + columns_at_once, columns))
                cells = arrays.read(some, range(rows), span)  # (arrays, rows, columns)
                yield np.pad(cells.transpose(0, 2, 1), [(0, 0), (0, 0), (0, spare)]).ravel()

    def when(first: int, index: int) -> str:
        array, column = divmod((first + index) // beats.parts, columns)
        return f"array {array}, column {column}"

    def events() -> Iterator[Event]:
        done = 0
        for block in blocks():
            words = block.reshape(-1, beats.width)
            if beats.msb_first:
                words = words[:, ::-1]
            yield Transfers(words, None, partial(when, done))
            done += len(words)

    return data_capture(events(), beats.width, reading)
