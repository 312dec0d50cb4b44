"""Where each image ends, in a file that may hold several in a row, and then other bytes."""

import re
from collections.abc import Callable, Iterator
from mmap import mmap
from typing import NamedTuple

from ..errors import DbacError

BINARY_PBM, BINARY_PPM = 4, 6  # two kinds of Netpbm

_SPACE = rb"(?:\s|#[^\r\n]*[\r\n])+"
_NUMBER = _SPACE + rb"(\d{1,12})"
# The kind, the width and the height, and for all but a PBM the level of white.
_NETPBM = re.compile(
    rb"P(?:([14])" + 2 * _NUMBER + rb"|([2356])" + 3 * _NUMBER + rb")(?:#[^\r\n]*)?\s"
)
_PLAIN_PIXELS = re.compile(rb"(?:[\d\s]+|#[^\r\n]*)*+")
_JPEG_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd8\xff]")  # the end, or one with a length
_BLANK = re.compile(rb"[\s\0]*")


class Netpbm(NamedTuple):
    """The header of a PBM, PGM or PPM. ``kind`` is the digit after the P."""

    kind: int
    shape: tuple[int, int]
    pixels: int  # where they start
    end: int

    @property
    def is_binary(self) -> bool:
        return self.kind >= BINARY_PBM


def netpbm(data: mmap, start: int) -> Netpbm | None:
    header = _NETPBM.match(data, start)
    if not header:
        return None
    kind, width, height, *white = (int(group) for group in header.groups() if group)
    pixels = header.end()
    if kind < BINARY_PBM:
        return Netpbm(kind, (height, width), pixels, _after(_PLAIN_PIXELS, data, pixels))

    if kind == BINARY_PBM:
        row_bytes = (width + 7) // 8
    else:
        channels = 3 if kind == BINARY_PPM else 1
        sample_bytes = 2 if white[0] > 255 else 1
        row_bytes = width * channels * sample_bytes
    size = height * row_bytes
    # One byte ends the header, but a program that writes its lines with CR LF puts two.
    ends_in_two = b"\r\n" in header[0] and data[pixels - 1 : pixels + 1] == b"\r\n"
    if ends_in_two and pixels + size < len(data):
        pixels += 1
    return Netpbm(kind, (height, width), pixels, pixels + size)


def _after(pattern: re.Pattern[bytes], data: mmap, start: int) -> int:
    match = pattern.match(data, start)
    return match.end() if match else start


def _netpbm_end(data: mmap, start: int) -> int:
    header = netpbm(data, start)
    if not header:
        return len(data)
    if header.end > len(data):
        raise DbacError("the image is damaged: it is cut off")
    return header.end


def _png_end(data: mmap, start: int) -> int:
    """After 8 bytes come chunks: a length, a name, so many bytes, and a checksum."""
    at = start + 8
    name = b""
    while at < len(data) and name != b"IEND":
        name = data[at + 4 : at + 8]
        at += 12 + int.from_bytes(data[at : at + 4], "big")
    return at


def _jpeg_end(data: mmap, start: int) -> int:
    """Segments are stepped over by their length, since one may hold a whole thumbnail."""
    while marker := _JPEG_MARKER.search(data, start):
        if marker[0] == b"\xff\xd9":
            return marker.end()
        start = marker.end() + int.from_bytes(data[marker.end() : marker.end() + 2], "big")
    return len(data)


def _bmp_end(data: mmap, start: int) -> int:
    size = int.from_bytes(data[start + 2 : start + 6], "little")
    return start + size if size > 26 else len(data)  # some programs leave it 0


def _webp_end(data: mmap, start: int) -> int:
    return start + 8 + int.from_bytes(data[start + 4 : start + 8], "little")


_ENDS: dict[bytes, Callable[[mmap, int], int]] = {
    rb"P[1-6][\s#]": _netpbm_end,
    rb"\x89PNG\r\n": _png_end,
    rb"\xff\xd8\xff": _jpeg_end,
    rb"BM....\0\0\0\0": _bmp_end,
    rb"RIFF....WEBP": _webp_end,
    rb"GIF8[79]a|II\*\0|MM\0\*": lambda data, start: len(data),  # these have frames of their own
}


def parts(data: mmap) -> Iterator[range]:
    """The bytes of each image. Bytes after the last that start no image are left out."""
    start = 0
    while start < len(data):
        stop = _image_end(data, start)
        if stop is None:
            if start == 0:  # Pillow may know the format all the same
                yield range(len(data))
            return
        yield range(start, stop)
        start = _after(_BLANK, data, stop)


def _image_end(data: mmap, start: int) -> int | None:
    head = data[start : start + 12]
    for magic, end in _ENDS.items():
        if re.match(magic, head, re.DOTALL):
            return min(end(data, start), len(data))
    return None
