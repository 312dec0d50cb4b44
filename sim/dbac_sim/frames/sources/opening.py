"""Opening captures by what they hold: pictures, raw frames, arrays, waveforms or words."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from dbac_model import DbacError
from dbac_model.formats import npy
from dbac_model.interface import VideoFormat

from ...captures.readers.byte_stream import ByteStream
from ...captures.readers.sniff import is_port, opened
from ...captures.readers.waves import Waves
from ..original import Original
from ..shot import Notes, Shot
from . import pictures
from .assembly import Assembly
from .names import VideoReading
from .signals import Bus

_NETPBM = re.compile(rb"P[56]\s")
_OTHER_PICTURES = re.compile(
    rb"\xff\xd8\xff|GIF8|II\*\0|MM\0\*|BM....\0\0\0\0|RIFF....WEBP|P[1-4]\s+[#\d]|qoif", re.DOTALL
)
_FILMS = re.compile(rb"\x1aE\xdf\xa3|....ftyp|RIFF....AVI |YUV4MPEG2", re.DOTALL)
_BINARY_WAVES = (b"\0\0\0\0\0\0\0\x01\x49", b"\xfe\0\0\0", b"GHDLwave", b"PK\3\4")
_MARKED_TEXT = (b"\xff\xfe", b"\xfe\xff")  # UTF-16
_GZIP = b"\x1f\x8b\x08"
_RAW = (".rgb", ".gray", ".raw", ".bin")
_NO_TEXT = re.compile("[\0-\x08\x0e-\x19\ufffd]")


class Opener:
    """``beats`` is the design's own stream, with --width if ``reading`` has that."""

    def __init__(
        self, original: Original, beats: VideoFormat, reading: VideoReading, notes: Notes
    ) -> None:
        self._original = original
        self._beats = beats
        self._reading = reading
        self._notes = notes

    def shots(self, capture: object) -> Iterator[Shot]:
        """A path, - for standard input, a binary file, an array, or an iterable of any of these.

        An iterable of numbers, or of pairs of a number and its ``last``, is a stream's words.
        """
        if isinstance(capture, np.ndarray):
            yield from pictures.of_array(self._original, capture, "the array")
        elif isinstance(capture, str | os.PathLike) or hasattr(capture, "read"):
            with ExitStack() as stack:
                yield from self._of_stream(_stream(capture, stack))
        elif isinstance(capture, Iterable):
            items = iter(capture)
            for item in items:
                if isinstance(item, np.ndarray | str | os.PathLike) or hasattr(item, "read"):
                    yield from self.shots(item)
                else:
                    yield from self._of_signals(chain([item], items), "the words")
        else:
            kind = type(capture).__name__
            raise DbacError(f"a capture of frames is a file, an array or an iterable, not {kind}")

    def _of_stream(self, stream: ByteStream) -> Iterator[Shot]:
        if stream.head.startswith(_GZIP):
            stream = stream.unzipped()
        found = self._of_pictures(stream)
        if found is None:
            return self._of_signals(stream.path or stream, stream.name)
        self._reading.refuse_signals(stream.name)
        return found

    def _of_pictures(self, stream: ByteStream) -> Iterator[Shot] | None:
        original, head = self._original, stream.head
        if not head:
            raise DbacError(f"{stream.name} is empty")
        if head.startswith(npy.MAGIC):
            return pictures.of_npy(original, stream)
        if head.startswith(pictures.PNG):
            return pictures.of_pngs(original, stream)
        if _NETPBM.match(head):
            return pictures.of_netpbm(original, stream)
        if stream.is_named(*_RAW):
            return pictures.of_raw(original, stream, self._notes)
        if _OTHER_PICTURES.match(head):
            return pictures.of_image(original, b"".join(stream.chunks()), stream.name)
        if _FILMS.match(head):
            raise DbacError(
                f"{stream.name} is a film; unpack it through a pipe: ffmpeg -i FILM "
                "-fps_mode passthrough -f image2pipe -c:v ppm - | dbac check DESIGN -"
            )
        text = stream.head_text if head.startswith(_MARKED_TEXT) else head.decode(errors="replace")
        is_binary = 20 * len(_NO_TEXT.findall(text)) > len(text)
        if is_binary and not head.startswith(_BINARY_WAVES):
            if stream.path:
                raise DbacError(
                    f"{stream.name} is no picture, array or waveform; if it holds raw frames, "
                    "name it .rgb or give it on standard input"
                )
            return pictures.of_raw(original, stream, self._notes)
        return None

    def _of_signals(self, source: object, name: str) -> Iterator[Shot]:
        bus = Bus(self._original, self._reading, self._notes)
        with opened(source, self._beats, sized=True) as found:
            if isinstance(found, Waves):
                stretches = bus.of_waves(found)
            else:
                self._reading.refuse_signals(name)
                stretches = bus.of_words(found, self._beats.lanes)
            yield from Assembly(self._original, bus, self._notes).shots(stretches)


def _stream(capture: object, stack: ExitStack) -> ByteStream:
    if is_port(capture):
        raise DbacError("frames are not read from a port or a device; record them first")
    if capture == "-":
        return ByteStream(sys.stdin.buffer, "standard input")
    if isinstance(capture, str | os.PathLike):
        path = Path(capture)
        try:
            file = stack.enter_context(path.open("rb"))
        except OSError as error:
            raise DbacError(f"cannot read {path}: {error.strerror}") from None
        return ByteStream(file, str(path), path if path.is_file() else None)
    binary: Any = getattr(capture, "buffer", capture)  # whatever has ``read``
    stream = ByteStream(binary, "the file")
    if not isinstance(stream.head, bytes):
        raise DbacError("open the capture as a binary file")
    return stream
