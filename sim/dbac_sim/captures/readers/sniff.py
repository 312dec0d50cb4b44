"""Opening a capture by what it holds."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from dbac_model import DbacError
from dbac_model.interface import StreamFormat

from ..events import Capture
from . import uart, words
from .byte_stream import ByteStream
from .table import TableWaves
from .table_head import table_head
from .waves import Waves

_FST = (b"\0\0\0\0\0\0\0\x01\x49", b"\xfe\0\0\0")
_COM_PORT = re.compile(r"(?i)(\\\\\.\\)?COM\d+")  # com3, or \\.\COM12
_VCD = re.compile(r"(?<!\S)\$(var|scope|timescale|date|version|comment|enddefinitions)\s")


def is_port(capture: Any) -> bool:
    if not isinstance(capture, str | os.PathLike):
        return False
    if _COM_PORT.fullmatch(os.fspath(capture)):  # Windows may say that it exists, or refuse to say
        return not os.path.isfile(capture)
    return Path(capture).is_char_device()


@contextmanager
def opened(capture: Any, beats: StreamFormat, sized: bool) -> Iterator[Waves | Capture]:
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
            stream = ByteStream(getattr(capture, "buffer", capture), "the file")
        elif isinstance(capture, Iterable):
            yield words.iterable_capture(capture, beats.width)
            return
        else:
            raise DbacError(
                f"a capture is a file or an iterable of words, not {type(capture).__name__}"
            )
        yield _read(
            stream, beats, sized, Path(stack.enter_context(TemporaryDirectory(prefix="dbac-")))
        )


def _read(stream: ByteStream, beats: StreamFormat, sized: bool, folder: Path) -> Waves | Capture:
    if not isinstance(stream.head, bytes):
        raise DbacError("open the capture as a binary file")
    if stream.head.startswith(b"\x1f\x8b\x08"):
        stream = stream.unzipped()
    if stream.head.startswith((*_FST, b"GHDLwave")):
        from .wellen import WellenWaves

        return WellenWaves(stream.as_file(folder), stream.name)
    text = stream.head_text
    if _VCD.search(text) or stream.name.lower().endswith(".vcd"):
        from .vcd import VcdWaves

        return VcdWaves(stream, folder)
    if not text.strip():
        return Capture(iter(()), beats.width)
    odd = len(re.findall("[\0-\x08\x0e-\x19\ufffd]", text.rstrip("\0")))
    if (odd or not text.isascii()) and uart.looks_like_frames(stream.head, beats.width):
        return uart.frame_capture(stream.chunks(1 << 16), beats.width)
    if 20 * odd <= len(text):  # a title may be in another code page
        one_column = stream.is_named(".csv") and beats.width == 1
        if head := table_head(text, one_column):
            return TableWaves(stream, head, beats.width)
        if (skipped := words.title_lines(text)) is not None:
            return words.text_capture(stream, skipped, beats, sized)
    raise DbacError(
        f"{stream.name} is of no known kind: it is no VCD, FST or GHW file, "
        "no CSV table with names, "
        "no text of bits or hex words, and no series of UART frames"
    )
