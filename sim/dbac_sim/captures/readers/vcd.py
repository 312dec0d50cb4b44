"""VCD files of any size, from any writer, in flat memory.

The changes go to pywellen a piece at a time, under a plain header. A piece that it cannot take is
read word by word, and so is every piece where pywellen is not installed.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from math import gcd
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dbac_model import DbacError

from ..events import CutOff
from . import wellen
from .byte_stream import ByteStream
from .sieve import Sieve, Text
from .vcd_header import VcdHeader
from .waves import SECONDS, Changes, Chunk, Signal, Waves, bit_rows, spell_time

_PIECE = 1 << 24
_LONGEST_HEADER = 1 << 28
_STAMP = re.compile(rb"(?:^|\n)[ \t]*#([0-9]+)")


class _Piece(NamedTuple):
    """A stretch of the changes, which ends between two times."""

    parts: list[Text]
    following: bytes  # the head of the next piece


class VcdWaves(Waves):
    def __init__(self, stream: ByteStream, folder: Path) -> None:
        self.name = stream.name
        self._scratch = folder / "piece.vcd"
        is_utf_16 = b"\0" in stream.head[:4]
        chunks = stream.text_chunks() if is_utf_16 else stream.chunks(_PIECE)

        text, header = b"", VcdHeader()
        while header.end is None and len(text) <= _LONGEST_HEADER:
            # Each turn reads the header from its start, so the text doubles.
            more = b"".join(islice(chunks, 1 + len(text) // _PIECE))
            if not more and b"$" in text:
                raise CutOff(f"{self.name} is cut off in its header")
            if not more:
                break
            text = (text + more).removeprefix(codecs.BOM_UTF8)
            header = VcdHeader.read(text, self.name)
        if not header.signals:
            raise DbacError(f"{self.name} declares no signals of bits, or is no VCD file")

        self._header = header
        body = text[header.end :]
        if header.is_litescope:  # its first sample is at the same time as the unknowns before it
            body = re.sub(rb"\A\s*\$dumpvars(\s+bx+ \S+)+\s+\$end", b"", body)
        self._chunks = chain([body], chunks)
        self.signals = header.signals
        self.at_edge = header.is_litescope
        if header.unit and header.factor:
            self.seconds = header.factor * SECONDS[header.unit]
        if self.seconds and header.sample_rate:
            self.step = Fraction(1 / (header.sample_rate * self.seconds))

    def chunks(self, signals: list[Signal], clocked: bool) -> Iterator[Chunk]:
        header = self._header
        declarations = header.plain()
        when = partial(spell_time, factor=header.factor, unit=header.unit)
        sieve = Sieve(header.codes[signal.net] for signal in signals)
        for piece in self._pieces(max(_PIECE // 2, 16 * len(declarations))):
            parts = list(chain.from_iterable(map(sieve, piece.parts)))
            changes = self._changes(declarations, parts, signals)
            end = 0.0 if clocked else self._end(b"".join(parts), piece.following)
            yield Chunk(changes, end, when)

    def _pieces(self, least: int) -> Iterator[_Piece]:
        held: list[Text] = []
        for chunk in self._chunks:
            is_enough = sum(map(len, held)) + len(chunk) >= least
            at = _between_times(chunk) if is_enough else 0
            if at:
                yield _Piece([*held, memoryview(chunk)[:at]], chunk[at : at + 64])
                held.clear()
            held.append(chunk[at:])
        text = b"".join(held)
        fault = _cut_end(text)
        if fault:
            yield _Piece([text[: text.rfind(b"\n") + 1]], b"")
            raise CutOff(f"{self.name} is cut off {fault}")
        yield _Piece([text], b"")

    def _changes(
        self, declarations: bytes, parts: list[Text], signals: list[Signal]
    ) -> list[Changes]:
        if wellen.is_installed():
            with self._scratch.open("wb") as file:
                file.writelines([declarations, *parts, b"\n"])
            with suppress(wellen.Unreadable), wellen.guarded(self.name):
                piece = wellen.waveform(self._scratch)
                return [wellen.changes_of(piece[f"v{x.net}"], x.width) for x in signals]
        return self._by_words(b"".join(parts), signals)

    def _by_words(self, text: bytes, signals: list[Signal]) -> list[Changes]:
        """Slow, but it takes fractions of a time step and undeclared signals."""
        codes = [self._header.codes[signal.net] for signal in signals]
        times: dict[bytes, list[float]] = {code: [] for code in codes}
        values: dict[bytes, list[str]] = {code: [] for code in codes}
        words = iter(re.sub(rb"(?s)\$comment\s.*?\$end", b"", text).split())
        time: float = 0  # an int for as long as the file's times are, so that none is rounded
        for word in words:
            first = word[:1]
            if first == b"#":
                time = self._time(word, time)
                continue
            if first in b"bBrRsS":  # b101 !
                value, code = word[1:], next(words, b"")
            else:  # 1!
                value, code = first, word[1:]
            if code in times and first != b"$":
                times[code].append(time)
                values[code].append(value.decode("latin-1") or "x")
        return [
            Changes(np.array(times[code]), bit_rows(values[code], signal.width))
            for code, signal in zip(codes, signals, strict=True)
        ]

    def _time(self, word: bytes, before: float) -> float:
        time: float
        if word[1:].isdigit():
            time = int(word[1:])
        elif re.fullmatch(rb"#[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", word):
            time = float(word[1:])
        else:
            text = word[:20].decode("latin-1")
            raise DbacError(f"{self.name} has a time that is no number: {text}")
        if time < before:
            raise DbacError(f"{self.name} goes back in time, from {before} to {time}")
        return time

    def _end(self, text: bytes, following: bytes) -> float:
        """With no clock: where a piece's samples end. A last time with no change is none."""
        stamps = [int(stamp) for stamp in _STAMP.findall(text)] or [0]
        if self.step is None:
            self.step = Fraction(gcd(*(stamp - stamps[0] for stamp in stamps)) or 1)
        if next_stamp := _STAMP.match(following):
            return int(next_stamp[1])
        if re.search(rb"\n#[0-9]+\s*\Z", text[-64:]):
            return stamps[-1]
        return stamps[-1] + float(self.step)


def _between_times(chunk: bytes) -> int:
    """The start of a late line whose time differs from the one before it, or 0."""
    at = chunk.rfind(b"\n#", 0, max(len(chunk) - 64, 0))
    while at > 0:
        earlier = chunk.rfind(b"\n#", 0, at)
        if earlier < 0:
            break
        if chunk[earlier : earlier + 64].split()[0] != chunk[at : at + 64].split()[0]:
            return at + 1
        at = earlier
    return 0


def _cut_end(text: bytes) -> str | None:
    """How the end of a file shows that it is not whole."""
    words = text[-(1 << 16) :].split()
    if words and not text[-1:].isspace() and words[-1] != b"$end":
        return f"in the middle of its last line, at {words[-1][:20].decode('latin-1')!r}"
    line = text[text.rstrip().rfind(b"\n") + 1 :].split()
    if len(line) == 1 and line[0][:1] in b"bBrR":
        return f"after the value {line[0][:20].decode('latin-1')!r}"
    return "inside $comment" if text.rfind(b"$comment") > text.rfind(b"$end") else None
