"""A card's frames as files. Only one frame is in memory at a time."""

import struct
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .. import limits
from ..errors import DbacError
from ..formats.atomic import StrPath, ending_of, is_stream, writing
from ..ints import IntArray, checked_int
from .card import Card

ENDINGS = ("png", "ppm", "rgb", "hex", "npy")

_HEX_LINES = 64  # of a frame, that are spelled out at once
_DIGITS = np.frombuffer(b"0123456789abcdef", np.uint8)


def write_frames(
    target: StrPath,
    card: Card,
    frames: range = range(1),
    *,
    form: str | None = None,
    width: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Path]:
    """Write frames of a card, and return the files' names. docs/reference/card.md has the formats.

    Args:
        target: A name, or - for standard output. Several PNG frames go to a file each, as in
            card-000007.png; a stream takes them one after another.
        card: What to write.
        frames: Their numbers.
        form: png, ppm, rgb, hex or npy. By default it is the name's ending, or rgb for a stream.
        width: The pixels on a line of a .hex file, as in a beat of the generator.
        progress: Is called with the frames written and their total.
    """
    lanes = 1 if width is None else checked_int(width, "--width", 1, limits.CARD_LANES)
    writer = FrameWriter(target, card, frames, form=form, lanes=lanes)
    if width is not None and writer.ending != "hex":
        raise DbacError("--width is for .hex, where it gives the pixels of a word")
    return writer.write(card.frame, progress)


class FrameWriter:
    """For frames of a card's size and format, from any source. It refuses a bad name at once."""

    def __init__(
        self, target: StrPath, card: Card, frames: range, *, form: str | None = None, lanes: int = 1
    ) -> None:
        ending = ending_of(target, "rgb") if form is None else form.lower().removeprefix(".")
        if ending not in ENDINGS:
            raise DbacError(f"a card is written as .{', .'.join(ENDINGS)}, not as {ending[:40]!r}")
        if not isinstance(frames, range) or not frames:
            raise DbacError(f"frames must be a range that is not empty, not {frames!r}")
        self.card = card
        self.frames = frames
        self.ending = ending
        self.lanes = lanes
        self.contents = {target: frames}
        if ending == "png" and len(frames) > 1 and not is_stream(target):
            path = Path(target)
            self.contents = {path.with_stem(f"{path.stem}-{n:06}"): range(n, n + 1) for n in frames}

    def write(
        self, frame: Callable[[int], IntArray], progress: Callable[[int, int], None] | None = None
    ) -> list[Path]:
        """``frame`` gives the values for a number."""
        for name, numbers in self.contents.items():
            with writing(name) as file:
                if self.ending == "npy":
                    _write_npy_header(file, self.card, len(numbers))
                for number in numbers:
                    _write_frame(file, self.card, frame(number), self.ending, self.lanes)
                    if progress:
                        progress(self.frames.index(number) + 1, len(self.frames))
        return [Path(name) for name in self.contents]


def _write_npy_header(file: BinaryIO, card: Card, frames: int) -> None:
    header = {"descr": card.pixel.dtype.str, "fortran_order": False, "shape": (frames, *card.shape)}
    np.lib.format.write_array_header_1_0(file, header)


def _write_frame(file: BinaryIO, card: Card, values: IntArray, ending: str, lanes: int) -> None:
    if ending == "npy":
        file.write(values.data)
    elif ending == "hex":
        _write_hex(file, card, values, lanes)
    elif ending == "rgb":
        file.write(_samples(card, values, "<").data)
    elif ending == "png":
        _write_png(file, card, _samples(card, values, ">"))
    else:
        magic = "P5" if card.pixel.is_gray else "P6"
        white = (1 << card.pixel.sample_bits) - 1
        file.write(f"{magic}\n{card.width} {card.height}\n{white}\n".encode())
        file.write(_samples(card, values, ">").data)


def _samples(card: Card, values: IntArray, byte_order: str) -> IntArray:
    """The bytes of each line."""
    stored = f"{byte_order}u{card.pixel.dtype.itemsize}"
    samples = card.pixel.samples(values).astype(stored, copy=False)
    return samples.reshape(card.height, -1).view(np.uint8)


def _write_png(file: BinaryIO, card: Card, lines: IntArray) -> None:
    """Pillow writes no colour of 16 bits, and would try in vain to compress the pixels."""
    colour_type = 0 if card.pixel.is_gray else 2
    unfiltered = np.pad(lines, ((0, 0), (1, 0)))
    chunks = {
        b"IHDR": struct.pack(
            ">IIBB3x", card.width, card.height, card.pixel.sample_bits, colour_type
        ),
        b"IDAT": zlib.compress(unfiltered.data, level=0),
        b"IEND": b"",
    }
    file.write(b"\x89PNG\r\n\x1a\n")
    for name, data in chunks.items():
        file.write(struct.pack(">I", len(data)) + name)
        file.write(data)
        file.write(struct.pack(">I", zlib.crc32(data, zlib.crc32(name))))


def _write_hex(file: BinaryIO, card: Card, values: IntArray, lanes: int) -> None:
    digits = -(-lanes * card.pixel.bits // 4)
    for top in range(0, card.height, _HEX_LINES):
        beats = card.pixel.beats(card.pixel.pack(values[top : top + _HEX_LINES]), lanes)
        nibbles = np.stack([beats & 15, beats >> 4], axis=2).reshape(len(beats), -1)
        text = np.full((len(beats), digits + 1), ord("\n"), np.uint8)
        text[:, :-1] = _DIGITS[nibbles[:, :digits]][:, ::-1]
        file.write(text.data)
