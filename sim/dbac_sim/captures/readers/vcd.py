"""VCD files of any size, from any writer, in flat memory.

Headers are where writers bend the format, so they are read here. The changes go to pywellen a piece
at a time, under a plain header. A piece that it cannot take is read word by word, and so is every
piece where pywellen is not installed.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain
from math import gcd
from pathlib import Path

import numpy as np

from dbac_model import DbacError

from ..events import CutOff
from . import wellen
from .byte_stream import ByteStream
from .sieve import Sieve
from .waves import Changes, Chunk, Signal, Waves, bit_rows, spell_time

_PIECE = 1 << 24
_LONGEST_HEADER = 1 << 28
_NOT_BITS = (b"string", b"real", b"realtime", b"event", b"shortreal", b"real_parameter")
_SECTION = re.compile(
    rb"(?<!\S)(?:(#[0-9]|\$dump)|(\$\w+)(.*?)(?<!\S)\$end(?!\S)|\$\w+)", re.DOTALL
)
_STAMP = re.compile(rb"(?:^|\n)[ \t]*#([0-9]+)")
_RATE = re.compile(rb"samplerate: *([0-9.]+) *([kMG]?)|channels at ([0-9.]+) ([kMG]?)Hz")
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9, "ps": 10**12, "fs": 10**15}


class VcdWaves(Waves):
    def __init__(self, stream: ByteStream, folder: Path) -> None:
        self.name, self._scratch = stream.name, folder / "piece.vcd"
        self.signals, self._factor, self._unit = [], 1, ""
        self._declared: dict[bytes, bytes] = {}
        wide = b"\0" in stream.head[:4]
        self._chunks = stream.text_chunks() if wide else stream.chunks(_PIECE)
        text = b""
        while (body := self._header(text)) is None:
            more = b"".join(next(self._chunks, b"") for _ in range(1 + len(text) // _PIECE))
            if not more and b"$" in text:
                raise CutOff(f"{self.name} is cut off in its header")
            if not more or len(text) > _LONGEST_HEADER:
                break
            text += more if text else more.removeprefix(b"\xef\xbb\xbf")
        if not self.signals:
            raise DbacError(f"{self.name} declares no signals of bits, or is no VCD file")
        self._chunks, self._rate = (
            chain([text[body:]], self._chunks),
            _RATE.search(text, 0, body or 0),
        )

    def _header(self, text: bytes) -> int | None:
        """Read the declarations. Returns where the changes begin, or None if that is further on."""
        scopes: list[str] = []
        self.signals.clear()
        for match in _SECTION.finditer(text):
            if match[1] or not match[2]:
                return match.start() if match[1] else None
            keyword, words = match[2], match[3].split()
            if keyword == b"$enddefinitions":
                return match.end()
            if keyword == b"$timescale":
                if scale := re.fullmatch(
                    r"(\d+)(?:\.0*)?([munpf]?s)", b"".join(words).decode("latin-1")
                ):
                    self._factor, self._unit = int(scale[1]), scale[2]
                    self.seconds = self._factor / _PER_SECOND[self._unit]
            elif keyword == b"$scope":
                scopes.append(b"".join(words[-1:]).decode(errors="replace"))
                self.at_edge |= words == [b"dumped_signals"]  # LiteScope
            elif keyword in (b"$upscope", b"$unscope"):
                del scopes[-1:]
            elif keyword == b"$var" and len(words) > 3:
                self._variable(scopes, *words)
        return None

    def _variable(
        self, scopes: list[str], kind: bytes, size: bytes, code: bytes, *name: bytes
    ) -> None:
        leaf = b"".join(name).decode(errors="replace").lstrip("\\").replace("$", "_")
        if not size.isdigit():
            raise DbacError(f"{self.name} gives {leaf[:40]} a width that is no number")
        if kind in _NOT_BITS or not int(size):
            other = {b"string": b"string 1", b"event": b"event 1"}.get(kind, b"real 64")
            self._declared[code] = other if kind in _NOT_BITS else b"wire 1"
            return
        self._declared[code] = b"wire " + size
        self.signals.append(
            Signal.declared(".".join(filter(None, [*scopes, leaf])), int(size), code)
        )

    def chunks(self, signals: list[Signal], clocked: bool) -> Iterator[Chunk]:
        numbers = {code: number for number, code in enumerate(self._declared)}
        lines = (b"$var %b %b v%d $end\n" % (self._declared[x], x, numbers[x]) for x in numbers)
        header = b"".join([*lines, b"$enddefinitions $end\n"])
        when = partial(spell_time, factor=self._factor, unit=self._unit)
        sieve = Sieve(x.net for x in signals)
        for whole, following in self._pieces(max(_PIECE // 2, 16 * len(header))):
            parts = [kept for part in whole for kept in sieve(part)]
            changes = None
            if wellen.is_installed():
                with suppress(wellen.Unreadable):
                    changes = self._by_library(header, parts, signals, numbers)
            if changes is None:
                changes = self._by_words(b"".join(parts), signals)
            end = 0.0 if clocked else self._end(b"".join(parts), following)
            yield Chunk(changes, end, when)

    def _pieces(self, least: int) -> Iterator[tuple[list[bytes | memoryview], bytes]]:
        """Stretches that end between two times, each with the head of what follows it."""
        held: list[bytes | memoryview] = []
        for chunk in self._chunks:
            at = _between_times(chunk) if sum(map(len, held)) + len(chunk) >= least else 0
            if at:
                yield [*held, memoryview(chunk)[:at]], chunk[at : at + 64]
                held.clear()
            held.append(chunk[at:])
        text = b"".join(held)
        fault = _cut_end(text)
        yield [text[: text.rfind(b"\n") + 1] if fault else text], b""
        if fault:
            raise CutOff(f"{self.name} is cut off {fault}")

    def _by_library(
        self,
        header: bytes,
        parts: list[bytes | memoryview],
        signals: list[Signal],
        numbers: dict[bytes, int],
    ) -> list[Changes]:
        with self._scratch.open("wb") as file:
            file.writelines([header, *parts, b"\n"])
        with wellen.guarded(self.name):
            piece = wellen.waveform(self._scratch)
            return [wellen.changes_of(piece[f"v{numbers[x.net]}"], x.width) for x in signals]

    def _by_words(self, text: bytes, signals: list[Signal]) -> list[Changes]:
        """Slow, but it takes fractions of a time step and undeclared signals."""
        found: dict[bytes, tuple[list[float], list[str]]] = {x.net: ([], []) for x in signals}
        words = iter(re.sub(rb"(?s)\$comment\s.*?\$end", b"", text).split())
        time: float = 0  # an int for as long as the file's times are, so that none is rounded
        for word in words:
            if word[:1] == b"#":
                time = self._time(word, time)
            elif word[:1] != b"$":
                vector = word[:1] in b"bBrRsS"
                value, code = (word[1:], next(words, b"")) if vector else (word[:1], word[1:])
                if code in found:
                    found[code][0].append(time)
                    found[code][1].append(value.decode("latin-1") or "x")
        return [
            Changes(np.array(found[x.net][0]), bit_rows(found[x.net][1], x.width)) for x in signals
        ]

    def _time(self, word: bytes, before: float) -> float:
        if not re.fullmatch(rb"#[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", word):
            raise DbacError(
                f"{self.name} has a time that is no number: {word[:20].decode('latin-1')}"
            )
        time = int(word[1:]) if word[1:].isdigit() else float(word[1:])
        if time < before:
            raise DbacError(f"{self.name} goes back in time, from {before} to {time}")
        return time

    def _end(self, text: bytes, following: bytes) -> float:
        """With no clock: where a piece's samples end. A last time with no change is none."""
        stamps = [int(stamp) for stamp in _STAMP.findall(text)] or [0]
        if self.step is None and self._rate and self._unit:
            number, prefix = self._rate[1] or self._rate[3], self._rate[2] or self._rate[4] or b""
            hertz = Fraction(number.decode()) * 1000 ** b" kMG".find(prefix or b" ")
            self.step = _PER_SECOND[self._unit] / (hertz * self._factor)
        self.step = self.step or Fraction(gcd(*(stamp - stamps[0] for stamp in stamps)) or 1)
        if match := _STAMP.match(following):
            return int(match[1])
        return stamps[-1] + float(self.step) * (not re.search(rb"\n#[0-9]+\s*\Z", text[-64:]))


def _between_times(chunk: bytes) -> int:
    """The start of a late line whose time differs from the one before it, or 0."""
    at = chunk.rfind(b"\n#", 0, max(len(chunk) - 64, 0))
    while at > 0 and (earlier := chunk.rfind(b"\n#", 0, at)) >= 0:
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
