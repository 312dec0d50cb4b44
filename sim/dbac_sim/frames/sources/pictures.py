"""Captures that hold whole frames. One frame is in memory at a time."""

import re
import struct
import warnings
from collections.abc import Iterator
from io import BytesIO
from itertools import count
from math import prod
from tokenize import TokenError

import numpy as np
from PIL import Image, ImageSequence, UnidentifiedImageError

from dbac_model import DbacError, limits
from dbac_model.formats.frames import low_bytes
from dbac_model.formats.npy import Numbers
from dbac_model.ints import IntArray

from ...captures.readers.byte_stream import ByteStream
from ..original import Original
from ..shot import Finding, Notes, Shot

PNG = b"\x89PNG\r\n\x1a\n"

_PNG_DEPTH = 24  # the byte that gives the bits of a sample
_MOST_PIXELS = 2 * limits.CARD_WIDTH * limits.CARD_HEIGHT
_GAP = rb"(?:\s|#[^\n]*\n)+"
_NETPBM = re.compile(rb"\s*P([56])" + (_GAP + rb"(\d{1,9})") * 3 + rb"(?:\r\n|[ \t\n])")
_LONGEST_HEADER = 1 << 12
_RAW_NAMES = {(1, 8): "gray", (3, 8): "rgb24", (1, 16): "gray16le", (3, 16): "rgb48le"}  # ffmpeg's


def of_raw(original: Original, stream: ByteStream, notes: Notes) -> Iterator[Shot]:
    """Frames of the original's size, one after another. A raster's are rgb24, or gray by name."""
    pixel = original.pixel
    is_gray = stream.is_named(".gray") or (pixel is not None and pixel.is_gray)
    bits = pixel.sample_bits if pixel else 8
    shape = original.height, original.width, 1 if is_gray else 3
    size = prod(shape) * bits // 8
    kind = f"{_RAW_NAMES[shape[2], bits]} of {original.width}x{original.height}"
    notes.assumed.append(f"raw frames are {kind}")
    for number in count():
        data = _exactly(stream, size)
        if len(data) < size:
            break
        samples = np.frombuffer(data, f"<u{bits // 8}").reshape(shape)
        yield Shot(original.from_samples(samples, bits), _when(stream.name, number))
    if data:
        rest = f"{len(data):,} bytes, but a frame in {kind} has {size:,}"
        if not number:
            raise DbacError(f"{stream.name} has {rest}; give other sizes as pictures, such as PPM")
        notes.flaws.append(Finding("framing", f"{stream.name} ends with a part of {rest}"))


def of_netpbm(original: Original, stream: ByteStream) -> Iterator[Shot]:
    """Binary PGM and PPM pictures, one after another, as ffmpeg's image2pipe sends them."""
    for number in count():
        header = b""
        match = None
        while not match and len(header) < _LONGEST_HEADER and (byte := stream.read(1)):
            header += byte
            match = _NETPBM.fullmatch(header)
        if not header.strip():
            return
        when = _when(stream.name, number)
        if not match or not 0 < int(match[4]) < 1 << 16:
            raise DbacError(f"{when} has no sound PPM or PGM header")
        width, height, white = map(int, match.groups()[1:])
        _check_size(when, width, height)
        shape = height, width, 1 if match[1] == b"5" else 3
        stored = np.dtype("u1" if white < 256 else ">u2")
        data = _exactly(stream, prod(shape) * stored.itemsize)
        if len(data) < prod(shape) * stored.itemsize:
            raise DbacError(f"{when} is cut off")
        samples = np.frombuffer(data, stored).astype(stored.newbyteorder("="), copy=False)
        yield Shot(original.from_samples(samples.reshape(shape), white.bit_length()), when)


def of_pngs(original: Original, stream: ByteStream) -> Iterator[Shot]:
    """PNG pictures, one after another. Each ends with its chunk IEND."""
    for number in count():
        parts = [_exactly(stream, len(PNG))]
        if parts[0] != PNG:
            return
        when = _when(stream.name, number)
        name = b""
        while name != b"IEND":
            head = _exactly(stream, 8)
            if len(head) < 8:
                raise DbacError(f"{when} is cut off")
            length, name = struct.unpack(">I4s", head)
            parts += [head, _exactly(stream, min(length, 8 * _MOST_PIXELS) + 4)]
        yield from of_image(original, b"".join(parts), when)


def of_image(original: Original, content: bytes, name: str) -> Iterator[Shot]:
    """Whatever Pillow reads. Transparency is left aside."""
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(BytesIO(content))
        for number, picture in enumerate(ImageSequence.Iterator(image)):
            _check_size(name, *picture.size)
            samples = _samples(picture, content)
            yield Shot(original.from_samples(samples, 8 * samples.itemsize), _when(name, number))
    except DbacError:
        raise
    except (OSError, ValueError, SyntaxError, EOFError, Image.DecompressionBombError) as error:
        cause = "it is no picture" if isinstance(error, UnidentifiedImageError) else error
        raise DbacError(f"{name} is damaged: {cause}") from None


def _samples(picture: Image.Image, content: bytes) -> IntArray:
    """Of shape (lines, pixels, channels)."""
    if picture.mode[0] == "I":  # grey of 16 bits
        return np.asarray(picture).astype(np.uint16)[..., None]
    if picture.mode in ("1", "L", "LA", "F"):
        return np.asarray(picture.convert("L"))[..., None]
    if picture.mode == "RGB" and picture.format == "PNG" and content[_PNG_DEPTH] == 16:
        return (np.asarray(picture).astype(np.uint16) << 8) | low_bytes(content)
    return np.asarray(picture if picture.mode == "RGB" else picture.convert("RGB"))


def of_npy(original: Original, stream: ByteStream) -> Iterator[Shot]:
    try:
        is_old = np.lib.format.read_magic(stream) == (1, 0)
        read = (
            np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
        )
        shape, is_by_columns, dtype = read(stream)
    except (ValueError, EOFError, SyntaxError, TokenError):
        raise DbacError(f"{stream.name} has a damaged .npy header") from None
    frames, *frame = _frames_shape(original, shape, dtype, stream.name)
    if is_by_columns:  # its frames are interleaved, so it is read whole
        frames = 1
        frame = list(shape)
    for number in range(frames):
        data = _exactly(stream, prod(frame) * dtype.itemsize)
        if len(data) < prod(frame) * dtype.itemsize:
            raise DbacError(f"{stream.name} is cut off")
        numbers = np.frombuffer(data, dtype).reshape(frame, order="F" if is_by_columns else "C")
        if is_by_columns:
            yield from of_array(original, numbers, stream.name)
        else:
            yield _of_numbers(original, numbers, _when(stream.name, number))


def of_array(original: Original, array: Numbers, name: str) -> Iterator[Shot]:
    """The values of one frame, or of a stack of them."""
    frames = array.reshape(_frames_shape(original, array.shape, array.dtype, name))
    for number, frame in enumerate(frames):
        yield _of_numbers(original, frame, _when(name, number))


def _frames_shape(
    original: Original, shape: tuple[int, ...], dtype: np.dtype[np.generic], name: str
) -> tuple[int, ...]:
    """As (frames, lines, pixels, channels)."""
    is_colour = len(original.depths) == 3
    has_channels = len(shape) > 2 and shape[-1] == 3 and original.width != 3
    full = shape if has_channels else (*shape, 1)
    fits = dtype.kind in "biu" and len(full) in (3, 4) and 0 not in full
    if not fits or (is_colour and not has_channels):
        wanted = "(frames, height, width, 3)" if is_colour else "(frames, height, width)"
        raise DbacError(f"{name} holds {dtype} of shape {shape}, not whole numbers in {wanted}")
    _check_size(name, full[-2], full[-3])
    return (1, *full)[-4:]


def _of_numbers(original: Original, numbers: Numbers, when: str) -> Shot:
    """They are values. If they are too large for that, they are samples of their whole type."""
    tops = [int(numbers[..., channel].max()) for channel in range(numbers.shape[2])]
    is_negative = numbers.dtype.kind == "i" and numbers.min() < 0
    if is_negative or max(tops) >= 1 << 16:
        raise DbacError(f"{when} holds numbers from {numbers.min()} to {max(tops)}, so no pixels")
    depths = original.depths
    if len(tops) == len(depths) and not any(
        x >> bits for x, bits in zip(tops, depths, strict=True)
    ):
        return Shot(numbers.astype(np.uint8 if max(depths) <= 8 else np.uint16, copy=False), when)
    bits = 8 if max(tops) < 256 else 16
    return Shot(original.from_samples(numbers.astype(f"u{bits // 8}"), bits), when)


def _exactly(stream: ByteStream, size: int) -> bytes:
    """Fewer only at the end."""
    parts = []
    while size and (part := stream.read(size)):
        parts.append(part)
        size -= len(part)
    return b"".join(parts)


def _check_size(name: str, width: int, height: int) -> None:
    if not 0 < width * height <= _MOST_PIXELS:
        raise DbacError(f"{name} is {width}x{height}; a frame has 1 to {_MOST_PIXELS:,} pixels")


def _when(name: str, number: int) -> str:
    return f"picture {number + 1:,} of {name}" if number else name
