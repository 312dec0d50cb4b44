"""From what the user names to a capture's events, as often as readings are tried on it."""

import os
import re
import sys
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from itertools import islice
from numbers import Integral
from pathlib import Path
from typing import Generic, Protocol, TypeVar, runtime_checkable

import numpy as np

from dbac_model import DbacError
from dbac_model.interface import StreamFormat
from dbac_model.ints import checked_int

from .binding.handshake import bind
from .binding.oversampled import once_a_bit
from .events import Capture, Event, Transfers, limited, skipping
from .readers import uart
from .readers.sniff import is_port, opened
from .readers.waves import Waves
from .reading import Reading, flag

Item = TypeVar("Item")

_FROM_A_PORT = 1024  # transfers
_KEPT_BYTES = 1 << 26  # of a pipe
_KEPT_ITEMS = 1 << 20  # of an iterator
_TEXT_HEAD = 1 << 12  # bytes
_WORD = re.compile(rb"(?i)(?<![^\s,;\[{])(?:0[xb]|\d+'[hb])?([0-9a-f]+)(?![^\s,;\]}])")
_READ_ONCE = "the capture is too long to be read a second time"


@runtime_checkable
class _File(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Recording:
    """A file, a pipe, a port or an iterable. What can be read only once is kept, up to a limit.

    ``name`` is its argument on a command line.
    """

    def __init__(self, source: object) -> None:
        self.is_port = is_port(source)
        self.name = os.fsdecode(source) if isinstance(source, str | os.PathLike) else "-"
        self._source = source
        self._stack = ExitStack()
        self._port: _Kept[bytes] | None = None
        if isinstance(source, str | os.PathLike):
            if source == "-":
                self._source = _KeptFile(sys.stdin.buffer, "standard input")
            elif os.access(source, os.R_OK) and Path(source).is_fifo():
                pipe = os.fdopen(os.open(source, os.O_RDONLY), "rb")
                self._source = _KeptFile(self._stack.enter_context(pipe), self.name)
        elif isinstance(source, _File):
            self._source = _KeptFile(
                source.buffer if hasattr(source, "buffer") else source, "the file"
            )
        elif isinstance(source, Iterable) and not isinstance(source, Sequence | np.ndarray):
            self._source = _Kept(iter(source))

    def close(self) -> None:
        self._stack.close()

    @contextmanager
    def contents(self, beats: StreamFormat, reading: Reading) -> Iterator[Waves | Capture]:
        """Its signals, or its transfers if it has none."""
        source = self._source
        if self.is_port:
            yield uart.frame_capture(self._port_chunks(beats, reading), beats.width, live=True)
            return
        if isinstance(source, _KeptFile):
            source.rewind()
        is_unsized = beats.flat and reading.width is None
        if is_unsized and isinstance(source, Iterable) and not isinstance(source, str):
            beats = replace(beats, width=_widest(source))
        with opened(source, beats, reading.width is not None) as found:
            yield found

    @contextmanager
    def open(self, beats: StreamFormat, reading: Reading) -> Iterator[Capture]:
        """Its events under a reading."""
        with self.contents(beats, reading) as found:
            capture = bind(found, reading) if isinstance(found, Waves) else _unnamed(found, reading)
            if "clock" in capture.signals or not capture.signals:
                if reading.bit_rate:
                    raise DbacError("--bit-rate is for times with no clock; use --samples-per-bit")
                if reading.samples_per_bit:
                    capture.events = once_a_bit(capture.events, reading.samples_per_bit, capture)
            if reading.skip:
                capture.events = skipping(capture.events, reading.skip)
            cycles = reading.cycles or (_FROM_A_PORT if self.is_port else None)
            if cycles:
                capture.events = limited(capture.events, cycles, capture.unchecked)
            yield capture

    def word_digits(self) -> int:
        """How many most words of a text have, leading zeros included. 0 if it is no text."""
        head = b""
        with suppress(OSError, DbacError):
            if isinstance(self._source, _KeptFile):
                self._source.rewind()
                head = self._source.read(_TEXT_HEAD)
            elif isinstance(self._source, str | os.PathLike) and not self.is_port:
                with open(self._source, "rb") as file:
                    head = file.read(_TEXT_HEAD)
        words = _WORD.findall(head.replace(b"\0", b""))  # which also reads UTF-16
        if 8 * sum(map(len, words)) <= len(head):
            return 0
        return Counter(map(len, words)).most_common(1)[0][0]

    def _port_chunks(self, beats: StreamFormat, reading: Reading) -> Iterable[bytes]:
        if self._port is None:
            seconds = reading.seconds
            if not 0 < seconds < 1e6:
                raise DbacError(f"the time-out must be a positive number of seconds, not {seconds}")
            baud = checked_int(reading.baud, "--baud", 1)
            chunks = uart.port_chunks(self.name, baud, seconds, beats.width)
            self._port = _Kept(self._stack.enter_context(closing(chunks)))
            return self._port
        self.close()  # a second reading is of the same bytes, and waits for no more
        return self._port


class _Kept(Generic[Item]):
    """An iterator that can be begun again."""

    def __init__(self, items: Iterator[Item]) -> None:
        self._items = items
        self._kept: list[Item] | None = []

    def __iter__(self) -> Generator[Item, None, None]:
        if self._kept is None:
            raise DbacError(_READ_ONCE)
        yield from self._kept
        for item in self._items:
            if self._kept is not None and len(self._kept) < _KEPT_ITEMS:
                self._kept.append(item)
            else:
                self._kept = None
            yield item


class _KeptFile:
    """A pipe that can be begun again."""

    def __init__(self, file: _File, label: str) -> None:
        self.label = label  # its name in messages
        self._file = file
        self._kept: bytearray | None = bytearray()
        self._place = 0

    def rewind(self) -> None:
        if self._kept is None:
            raise DbacError(_READ_ONCE)
        self._place = 0

    def read(self, size: int) -> bytes:
        if self._kept is None:
            return self._file.read(size)
        missing = self._place + size - len(self._kept)
        if missing > 0:
            more = self._file.read(missing)
            if not isinstance(more, bytes):
                raise DbacError("open the capture as a binary file")
            self._kept += more
        data = bytes(self._kept[self._place : self._place + size])
        self._place += len(data)
        if len(self._kept) > _KEPT_BYTES:
            self._kept = None
        return data


def _widest(items: Iterable[object]) -> int:
    """The bits of the first words of an iterable, which may be a register's cells."""
    words = (item[0] if isinstance(item, tuple | list) and item else item for item in items)
    numbers = (int(word) for word in islice(words, 64) if isinstance(word, Integral))
    return max(max(numbers, default=0).bit_length(), 1)


def _unnamed(capture: Capture, reading: Reading) -> Capture:
    for role, text in reading.names.items():
        if role == "last" and text == "none":
            capture.events = map(_without_last, capture.events)
            capture.unchecked.append("last, which was left out")
        elif text and text != "none":
            raise DbacError(f"this capture has no named signals; leave out {flag(role)}")
    return capture


def _without_last(event: Event) -> Event:
    return event._replace(last=None) if isinstance(event, Transfers) else event
