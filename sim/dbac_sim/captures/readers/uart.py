"""The frames of a board's UART, from a file or straight from a port.

A frame is one beat: its ``last`` and then its data, seven bits a byte from the low end. The top bit
of a byte is set only in a frame's first.
"""

import re
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from functools import partial
from itertools import chain, groupby
from time import monotonic
from typing import TypeAlias

import numpy as np

from dbac_model import DbacError
from dbac_model.extras import require
from dbac_model.interface import frame_bytes
from dbac_model.ints import UNKNOWN, Bits

from ..events import Capture, CutOff, Event, Restart, Transfers

_FRAME = re.compile(rb"[\x80-\xff][\x00-\x7f]*|[\x00-\x7f]+")
_FEW_BYTES = 24
_SETTLING = 16  # bytes, beside one frame, that a receiver may take to find the start bits

_Frame: TypeAlias = tuple[int, bytes]  # its offset and its bytes


def looks_like_frames(head: bytes, width: int) -> bool:
    """Whether most bytes lie in frames of the right length, or nearly all in those of another."""
    found = _FRAME.findall(head)
    size = frame_bytes(width)
    if len(head) < _FEW_BYTES:  # raw data may have the right lengths by chance
        right = [frame for frame in found if _is_sound(frame, width)]
    else:
        right = [frame for frame in found if _is_whole(frame, size)]
    inner = len(head)
    if len(found) > 3:  # either end may be the part of a frame
        inner -= min(len(found[0]), size) + min(len(found[-1]), size)
    if len(right) * size > 0.6 * inner or sum(_is_whole(x, size) for x in found[:64]) > 62:
        return True
    if len(set(found[1:-1])) < 2:  # raw data with a short period
        return False
    lengths = Counter(len(frame) for frame in found if frame[0] >= 0x80)
    return any(count >= 8 and length * count > 0.9 * inner for length, count in lengths.items())


def port_chunks(port: str, baud: int, seconds: float, width: int) -> Generator[bytes, None, None]:
    """What arrives on a port. It ends in ``CutOff`` once no frame has begun for ``seconds``."""
    serial = require("serial", "fpga")
    try:
        connection = serial.Serial(port, baud, timeout=seconds)
    except (serial.SerialException, ValueError) as error:
        raise DbacError(f"cannot open {port}: {error}") from None
    patience = seconds + 20 * frame_bytes(width) / baud
    with connection:
        deadline = monotonic() + patience
        sends = "bytes that are no frames"
        while monotonic() < deadline:
            try:
                chunk = connection.read(max(connection.in_waiting, 1))
            except OSError:
                raise CutOff(f"{port} went away") from None
            if not chunk:
                raise CutOff(f"{port} was silent for {seconds:g} s")
            if not chunk.isascii():
                deadline = monotonic() + patience
                sends = "no more frames"
            yield chunk
    raise CutOff(f"{port} sends {sends}; is --baud {baud} right?")


def frame_capture(chunks: Iterable[bytes], width: int, live: bool = False) -> Capture:
    """A ``live`` port is joined at any moment, so its first frame is passed over."""
    size = frame_bytes(width)

    def events() -> Iterator[Event]:
        blocks = _frames(chunks, size)
        head: list[_Frame] = []
        cut = None
        try:
            for block in blocks:
                head += block
                if head and head[-1][0] >= _SETTLING + size:
                    break
        except CutOff as error:
            cut = error  # the frames before it still count
        skipped, garbled = _joined(head, size, width)
        if live:
            skipped = max(skipped, 1)
        if garbled:
            capture.assumed.append(
                "the receiver joined in the middle of a byte, "
                f"so {skipped} garbled frames are passed over"
            )
        del head[:skipped]
        if head:
            explains = _anything if garbled else partial(_garbles_to, head[0][1])
            yield Restart("gap", garbled=explains)
        for block in chain([head], blocks):
            yield from _transfers(block, size)
        if cut:
            raise cut

    unchecked = ["the handshake and resets, which frames do not show"]
    capture = Capture(events(), 7 * size - 1, unchecked=unchecked)
    return capture


def _frames(chunks: Iterable[bytes], size: int) -> Iterator[list[_Frame]]:
    """The part of a frame at the very end is passed over."""
    held = b""
    offset = 0  # of what is held
    cut = None
    try:
        for chunk in chunks:
            text = held + chunk
            found = [(offset + match.start(), match[0]) for match in _FRAME.finditer(text)]
            # The last frame may still grow, unless it is far too long already.
            _, held = found[-1]
            if len(held) <= size + _SETTLING:
                found.pop()
            else:
                held = b""
            offset += len(text) - len(held)
            yield found
    except CutOff as error:
        cut = error
    if len(held) >= size:
        yield [(offset, held)]
    if cut:
        raise cut


def _is_whole(frame: bytes, size: int) -> bool:
    return len(frame) == size and frame[0] >= 0x80


def _is_sound(frame: bytes, width: int) -> bool:
    """Whole, and with zeros beyond the beat."""
    size = frame_bytes(width)
    used = width + 1 - 7 * (size - 1)  # bits of the last byte
    return _is_whole(frame, size) and not (frame[-1] & 0x7F) >> used


def _joined(head: list[_Frame], size: int, width: int) -> tuple[int, bool]:
    """How many frames at the head to pass over, and whether they were garbled."""
    starts_inside_a_frame = bool(head) and head[0][1][0] < 0x80 and len(head[0][1]) < size
    first = 1 if starts_inside_a_frame else 0
    if len(head) == first or _is_sound(head[first][1], width):
        return first, False
    skipped = 0
    for number, (offset, raw) in enumerate(head, 1):
        if offset + len(raw) <= _SETTLING + size and not _is_sound(raw, width):
            skipped = number
    return skipped, skipped > first


def _anything(bits: Bits, last: int) -> bool:
    return True


def _garbles_to(received: bytes, bits: Bits, last: int) -> bool:
    """Whether a receiver gets that if it takes a bit of this frame's first byte for a start bit."""
    payload = np.resize(np.append(last, bits), 7 * len(received)).reshape(-1, 7)
    line = []
    for number, seven in enumerate(payload.tolist()):
        line += [0, *seven, int(number == 0), 1]  # between a start bit and a stop bit
    line += [1] * 10
    return any(line[at] == 0 and _heard(line, at) == received for at in range(1, 8))


def _heard(line: list[int], at: int) -> bytes:
    """The bytes of a receiver that listens from this bit on."""
    heard = bytearray()
    while 0 in line[at:]:
        start = line.index(0, at)
        heard.append(sum(bit << place for place, bit in enumerate(line[start + 1 : start + 9])))
        at = start + 9  # a stop bit that is 0 starts the next byte
    return bytes(heard)


def _transfers(frames: list[_Frame], size: int) -> Iterator[Transfers]:
    def wrong_length(frame: _Frame) -> int:
        _, raw = frame
        return 0 if _is_whole(raw, size) else len(raw)

    for length, group in groupby(frames, wrong_length):
        offsets, raw = zip(*group, strict=True)
        when = partial(_byte_of, offsets)
        if length:
            bits = np.full((len(raw), 7 * size), UNKNOWN, np.uint8)
            fault = f"a frame of {length} bytes, not {size}"
        else:
            octets = np.frombuffer(b"".join(raw), np.uint8)[:, None]
            bits = np.unpackbits(octets, axis=1, count=7, bitorder="little").reshape(len(raw), -1)
            fault = ""
        yield Transfers(bits[:, 1:], bits[:, 0], when, fault)


def _byte_of(offsets: tuple[int, ...], index: int) -> str:
    return f"byte {offsets[index]}"
