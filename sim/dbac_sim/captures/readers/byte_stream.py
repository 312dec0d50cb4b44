"""The bytes of a file or a pipe, which can be read only once, with a look at their head."""

import codecs
import gzip
import shutil
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

from dbac_model import DbacError
from dbac_model.formats.text import encoding_of, plain_characters

from ..events import CutOff

_HEAD = 1 << 16
_CHUNK = 1 << 22


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class ByteStream:
    """``path`` is set if these are the very bytes of a file that can be opened again."""

    def __init__(self, file: Readable, name: str, path: Path | None = None) -> None:
        self._file = file
        self.name = name
        self.path = path
        self.head = self._more(_HEAD)
        self.is_all_head = len(self.head) < _HEAD
        self._unread = self.head

    def _more(self, size: int) -> bytes:
        try:
            return self._file.read(size)
        except EOFError:
            raise CutOff(f"{self.name} is cut off inside its compressed data") from None
        except (OSError, zlib.error) as error:
            cause = getattr(error, "strerror", None) or error
            raise DbacError(f"cannot read {self.name}: {cause}") from None

    def read(self, size: int = _CHUNK) -> bytes:
        if not self._unread:
            return self._more(size)
        taken, self._unread = self._unread[:size], self._unread[size:]
        return taken

    def chunks(self, size: int = _CHUNK) -> Iterator[bytes]:
        return iter(lambda: self.read(size), b"")

    def is_named(self, *endings: str) -> bool:
        return self.name.lower().removesuffix(".gz").endswith(endings)

    def unzipped(self) -> "ByteStream":
        # The stubs ask for a seek, which reading straight through never calls.
        file = gzip.GzipFile(fileobj=self, mode="rb")  # type: ignore[call-overload]
        return ByteStream(file, self.name)

    def as_file(self, folder: Path) -> Path:
        """For a reader that has to seek."""
        if self.path:
            return self.path
        copy = folder / "capture"
        with copy.open("wb") as file:
            shutil.copyfileobj(self, file)
        return copy

    @property
    def head_text(self) -> str:
        return plain_characters(self.head.decode(encoding_of(self.head), "replace"))

    def text_chunks(self) -> Iterator[bytes]:
        """The text in UTF-8, with plain characters and line ends."""
        encoding = encoding_of(self.head)
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        after_return = False
        for chunk in self.chunks():
            if encoding != "utf-8" or not chunk.isascii():
                chunk = plain_characters(decoder.decode(chunk)).encode()
            if after_return:  # one line end may lie in two chunks
                chunk = chunk.removeprefix(b"\n")
            after_return = chunk.endswith(b"\r")
            if b"\r" in chunk:
                chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            yield chunk.rstrip(b"\x1a\0")  # DOS's end of file, or a card's empty rest

    def lines(self) -> Iterator[str]:
        rest = b""
        for chunk in self.text_chunks():
            whole, line_end, rest = (rest + chunk).rpartition(b"\n")
            if line_end:
                yield from whole.decode(errors="replace").split("\n")
        if rest:
            yield rest.decode(errors="replace")
