"""The bytes of a file or a pipe, in a form that can be read more than once."""

import mmap
import os
import stat
import sys
import tempfile
import weakref
from contextlib import nullcontext
from pathlib import Path
from typing import BinaryIO

from .. import limits
from ..errors import DbacError
from ..ints import log2
from .atomic import StrPath

_HEAD = 1 << 16
_CHUNK = 1 << 20
_READ_IN_BLOCKS = (b"\x93NUMPY", b"P4")


class InputFile:
    """A file, or ``-`` for standard input. A pipe is copied to a temporary file with no name.

    ``packed`` says that it holds packed bits, which may be larger than any image or text.
    ``head`` is its first bytes, which tell the format.
    """

    def __init__(self, path: StrPath, packed: bool = False) -> None:
        self._path = Path(path)
        self._copy: BinaryIO | None = None
        is_stdin = os.fspath(path) == "-"
        with nullcontext(sys.stdin.buffer) if is_stdin else self._path.open("rb") as file:
            self.head = file.read(_HEAD)
            if is_stdin or not stat.S_ISREG(self._path.stat().st_mode):
                large = packed or self.head.startswith(_READ_IN_BLOCKS)
                self._copy = self._copied(file, limits.PIPED_BYTES if large else 4 * limits.PIXELS)
        self.size = self._copy.tell() if self._copy else self._path.stat().st_size

    def _copied(self, pipe: BinaryIO, most: int) -> BinaryIO:
        copy = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, copy.close)
        copy.write(self.head)
        while chunk := pipe.read(_CHUNK):
            if copy.tell() + len(chunk) > most:
                raise DbacError(f"it sends over 2^{log2(most)} bytes; save it to a file")
            copy.write(chunk)
        copy.flush()
        return copy

    def mapped(self) -> mmap.mmap:
        """All bytes. Take a new map for each block, so that pages once read do not pile up."""
        with nullcontext(self._copy) if self._copy else self._path.open("rb") as file:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
