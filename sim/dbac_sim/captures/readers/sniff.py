"""Opening a capture by what it holds."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from dbac_model import DbacError
from dbac_model.formats import npy
from dbac_model.interface import StreamFormat

from ..events import Capture
from . import binary, uart
from .byte_stream import ByteStream
from .scoreboard import iterable_capture
from .table import TableWaves
from .table_head import table_head
from .waves import Waves
from .words import text_capture

_GZIP = b"\x1f\x8b\x08"
_ZIP = b"PK\3\4"
_FST_OR_GHW = (b"\0\0\0\0\0\0\0\x01\x49", b"\xfe\0\0\0", b"GHDLwave")
_NO_RAW_DATA = (b"\x89PNG", b"%PDF", b"\x7fELF", b"\xff\xd8\xff\xe0", _ZIP)
_COM_PORT = re.compile(r"(?i)(\\\\\.\\)?COM\d+")  # com3, or \\.\COM12
_VCD = re.compile(r"(?<!\S)\$(var|scope|timescale|date|version|comment|enddefinitions)\s")
_NO_TEXT = re.compile("[\0-\x08\x0e-\x19\ufffd]")


def is_port(capture: object) -> bool:
    if not isinstance(capture, str | os.PathLike):
        return False
    if _COM_PORT.fullmatch(os.fspath(capture)):  # Windows may say that it exists, or refuse to say
        return not os.path.isfile(capture)
    return Path(capture).is_char_device()


@contextmanager
def opened(capture: object, beats: StreamFormat, sized: bool) -> Iterator[Waves | Capture]:
    """Signals that are still to be bound, or the transfers of a capture that has none.

    ``capture`` is a path, - for standard input, a binary file, or an iterable of words. ``sized``
    says that the user gave the width of a beat.
    """
    with ExitStack() as stack:
        if isinstance(capture, str | os.PathLike) and capture != "-":
            path = Path(capture)
            try:
                file = stack.enter_context(path.open("rb"))
            except OSError as error:
                raise DbacError(f"cannot read {path}: {error.strerror}") from None
            stream = ByteStream(file, str(path), path if path.is_file() else None)
        elif isinstance(capture, str):
            stream = ByteStream(sys.stdin.buffer, "standard input")
        elif hasattr(capture, "read"):
            stream = ByteStream(
                getattr(capture, "buffer", capture), getattr(capture, "label", "the file")
            )
        elif isinstance(capture, Iterable):
            yield iterable_capture(capture, beats.width)
            return
        else:
            kind = type(capture).__name__
            raise DbacError(f"a capture is a file or an iterable of words, not {kind}")
        if not isinstance(stream.head, bytes):
            raise DbacError("open the capture as a binary file")
        if stream.head.startswith(_GZIP):
            stream = stream.unzipped()
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="dbac-")))
        yield _by_signature(stream, beats, sized, folder) or _by_look(stream, beats, sized, folder)


def _by_signature(
    stream: ByteStream, beats: StreamFormat, sized: bool, folder: Path
) -> Waves | Capture | None:
    """The kinds that say in their first bytes what they are."""
    if stream.head.startswith(_FST_OR_GHW):
        from .wellen import WellenWaves

        return WellenWaves(stream.as_file(folder), stream.name)
    if stream.head.startswith(npy.MAGIC):
        return binary.npy_capture(stream.as_file(folder), stream.name, beats, sized)
    if stream.head.startswith(_ZIP):
        from . import sigrok

        path = stream.as_file(folder)
        if sigrok.is_session(path):
            return sigrok.SigrokWaves(path, stream.name)
        raise DbacError(
            f"{stream.name} is of no known kind: it is a zip archive, but no whole sigrok session; "
            "from Saleae or Vivado, export the capture as CSV"
        )
    if stream.head.startswith(b"\x89PNG"):
        raise DbacError(
            f"{stream.name} is of no known kind for a stream: it is a picture; for a frame of a "
            "raster, add --raster with its --region and --cell"
        )
    if stream.head.startswith(b"<SALEAE>"):
        raise DbacError(f"{stream.name} is Saleae's binary export; export the capture as CSV")
    return None


def _by_look(stream: ByteStream, beats: StreamFormat, sized: bool, folder: Path) -> Waves | Capture:
    text = stream.head_text
    if _VCD.search(text) or stream.is_named(".vcd"):
        from .vcd import VcdWaves

        return VcdWaves(stream, folder)
    if not text.strip():
        return Capture(iter(()), beats.width)
    odd = len(_NO_TEXT.findall(text.rstrip("\0")))
    if (odd or not text.isascii()) and uart.looks_like_frames(stream.head, beats.width):
        return uart.frame_capture(stream.chunks(1 << 16), beats.width)
    if 20 * odd <= len(text):  # a title may be in another code page
        one_column = stream.is_named(".csv") and beats.width == 1
        if head := table_head(text, one_column):
            return TableWaves(stream, head, beats.width)
        if capture := text_capture(stream, beats, sized):
            return capture
    # Any bytes can be read as raw, so the name or a width must ask for that.
    is_asked_for = stream.is_named(".bin", ".raw") or (sized and 20 * odd > len(text))
    if is_asked_for and not stream.head.startswith(_NO_RAW_DATA):
        return binary.raw_capture(stream, beats, sized, folder)
    raise DbacError(
        f"{stream.name} is of no known kind: it is no waveform, no CSV table with names, no text "
        "of bits or hex words, and no series of UART frames; if it is raw bytes, name it .bin or "
        "give --width"
    )
