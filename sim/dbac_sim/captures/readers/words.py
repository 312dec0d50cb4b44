"""Text with no signals beside the data: bits, chips of +1 and -1, or words."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice, repeat
from typing import NamedTuple

import numpy as np

from dbac_model import DbacError
from dbac_model.interface import StreamFormat
from dbac_model.ints import UNKNOWN, Bits

from ..events import Capture, Event, Transfers
from . import numerals
from .byte_stream import ByteStream
from .plain import bit_events, data_capture
from .waves import bit_rows

_COMMENT = re.compile(
    rb"/\*.*?\*/|(?://|#(?!N/A|[A-Z/0]+[!?])|%|--|```|^[ \t]*;)[^\n]*"
    rb"|^[^\n$]{0,200}\$(?:finish|stop)[^\n]*",  # a simulator's last words
    re.DOTALL | re.MULTILINE,
)
_TOKEN = re.compile(r"[^\s,;|\[\]{}()]+")
_SEPARATORS = b" \t\n,;|_[]{}()\"'"
_OTHER = 3  # a character that is no bit
_KNOWN_LEVELS = {"0": 0, "1": 1} | dict.fromkeys("xXzZ?", UNKNOWN)
_LEVELS = bytes(_KNOWN_LEVELS.get(chr(code), _OTHER) for code in range(256))
_LONG_LINE = 1 << 20


class _Piece(NamedTuple):
    """A stretch of the text, which ends outside comments and words."""

    first_line: int
    text: bytes

    def lines(self) -> Iterator[tuple[int, str]]:
        text = _without_comments(self.text).decode(errors="replace")
        return enumerate(text.split("\n"), self.first_line)

    def words(self) -> Iterator[tuple[int, str]]:
        """Each with its line."""
        for line, text in self.lines():
            for word in _words(text):
                yield line, word


def _tokens(line: str) -> list[str]:
    return [numerals.tidy(token) for token in _TOKEN.findall(line) if token.strip("\"'")]


def _words(line: str) -> list[str]:
    """An address such as @1f is none."""
    return [token for token in _tokens(line) if not token.startswith("@")]


def _is_data(line: str) -> bool:
    tokens = [token.lstrip("@").replace("?", "x") for token in _tokens(line[:4096])]
    return 2 * sum(bool(numerals.NUMERAL.fullmatch(token)) for token in tokens) > len(tokens)


def _without_comments(text: bytes) -> bytes:
    return _COMMENT.sub(lambda match: b"\n" * match[0].count(b"\n"), text)


def text_capture(stream: ByteStream, beats: StreamFormat, sized: bool) -> Capture | None:
    """None if the text is not made of numbers. ``sized`` says that --width was given."""
    head = _without_comments("\n".join(stream.head_text.splitlines()).encode())
    lines = head.decode().split("\n")
    skipped = _title_lines(lines)
    if skipped is None:
        return None
    tokens = _words("\n".join(lines[skipped:]))
    if len(tokens) > 1 and not stream.is_all_head:
        tokens.pop()  # it may be the half of one
    as_hex = stream.is_named(".hex")

    assumed = []
    if not as_hex and _is_name_of_bits(tokens) and len(_words(lines[skipped])) == 1:
        assumed.append(f"{lines[skipped].strip()} is a title, and no word")
        skipped += 1
        del tokens[0]
    pieces = _pieces(stream, skipped)

    if numerals.are_chips(tokens):
        events = bit_events((_chips(stream.name, piece) for piece in pieces), beats)
        return data_capture(events, beats.width, *assumed, numerals.CHIPS)
    if not as_hex and _are_bits(tokens, beats.width):
        events = bit_events((_bits(stream.name, piece) for piece in pieces), beats)
        return data_capture(events, beats.width, *assumed, "the text is bits in the order of time")
    if beats.flat and not sized:  # they may be a register's states, or need --width
        radix = 16 if as_hex else numerals.guess_radix(tokens, None, 16)
        width = _widest(stream.name, tokens, radix)
    else:
        radix = numerals.guess_radix(tokens, beats.width, 16)
        width = beats.width
    events = (_word_event(stream.name, piece, radix, width) for piece in pieces)
    return data_capture(events, width, *assumed, f"the text is {numerals.BASES[radix]} words")


def _title_lines(lines: list[str]) -> int | None:
    """How many come before the first words, or None if too many have no words."""
    filled = [number for number, line in enumerate(lines) if _tokens(line[:4096])]
    are_data = [_is_data(lines[number]) for number in filled]
    if True not in are_data[:5]:
        return None
    first = are_data.index(True)
    return None if 10 * are_data[first:].count(False) > len(filled) else filled[first]


def _is_name_of_bits(tokens: list[str]) -> bool:
    """Whether the first is a name like D0, which would pass for a hex word."""
    rest = set(tokens[1:])
    are_bits = rest == {"0", "1"} or numerals.are_chips(rest)
    return are_bits and len(tokens) > 16 and tokens[0][:1] in "abcdef"


def _are_bits(tokens: list[str], width: int) -> bool:
    """Digits 0 and 1 that are as many as fit in a beat are binary words instead."""
    if "".join(tokens).strip("01xz?") or any(token.startswith("0x") for token in tokens):
        return False
    longest = max(map(len, tokens), default=1)
    return width == 1 or longest == 1 or longest > width


def _widest(name: str, tokens: list[str], radix: int) -> int:
    widths = [1]
    for token in tokens:
        try:
            number = numerals.value(token.replace("?", "x"), radix, 1 << 16)
        except ValueError as error:
            raise DbacError(f"{name}: {error}") from None
        if isinstance(number, int):
            widths.append(number.bit_length())
    return max(widths)


def _pieces(stream: ByteStream, skipped: int) -> Iterator[_Piece]:
    """The text after the lines of its title."""
    line = 1
    for text in _whole_texts(stream):
        if line <= skipped:
            lines = _without_comments(text).split(b"\n", skipped + 1 - line)
            text = b"\n" * (len(lines) - 1) + lines[-1]
        yield _Piece(line, text)
        line += text.count(b"\n")


def _whole_texts(stream: ByteStream) -> Iterator[bytes]:
    rest = b""
    for chunk in stream.text_chunks():
        text = rest + chunk
        end = text.rfind(b"\n") + 1
        may_have_comment = not end and any(mark in text for mark in (b"/", b"#", b"%", b"--", b"`"))
        if not end and len(text) > _LONG_LINE and not may_have_comment:
            end = max(text.rfind(b" "), text.rfind(b",")) + 1 or len(text)
        opened = text.rfind(b"/*", 0, end)
        if opened > text.rfind(b"*/", 0, end):
            end = text.rfind(b"\n", 0, opened) + 1
        rest = text[end:]
        yield text[:end]
    yield rest


def _bits(name: str, piece: _Piece) -> Bits:
    levels = piece.text.translate(_LEVELS, _SEPARATORS)
    if _OTHER in levels:
        levels = b"".join(_line_of_bits(name, line, text) for line, text in piece.lines())
    return np.frombuffer(levels, np.uint8)


def _line_of_bits(name: str, line: int, text: str) -> bytes:
    levels = text.encode().translate(_LEVELS, _SEPARATORS)
    if _OTHER not in levels:
        return levels
    words = _words(text)
    for word in words:
        if word.strip("01xz?"):
            raise DbacError(f"{name}: line {line}: {word[:20]!r} is not made of bits")
    return "".join(words).encode().translate(_LEVELS)


def _chips(name: str, piece: _Piece) -> Bits:
    bits = bytearray()
    for line, word in piece.words():
        try:
            bits.append(numerals.chip(word))
        except ValueError as error:
            raise DbacError(f"{name}: line {line}: {error}") from None
    return np.frombuffer(bits, np.uint8)


def _word_event(name: str, piece: _Piece, radix: int, width: int) -> Event:
    values = _bare_numbers(piece.text, radix, width) or _any_numbers(name, piece, radix, width)
    return Transfers(bit_rows(values, width), None, partial(_line_of, piece))


def _bare_numbers(text: bytes, radix: int, width: int) -> list[int]:
    """The quick way through digits alone. With anything else, nothing."""
    digits = b"0123456789abcdef"[:radix]
    if text.translate(None, digits + digits.upper() + b" \t\n"):
        return []
    values = list(map(int, text.split(), repeat(radix)))
    return [] if max(values, default=0) >> width else values


def _any_numbers(name: str, piece: _Piece, radix: int, width: int) -> list[int | str]:
    values = []
    for line, word in piece.words():
        try:
            values.append(numerals.value(word.replace("?", "x"), radix, width))
        except ValueError as error:
            raise DbacError(f"{name}: line {line}: {error}") from None
    return values


def _line_of(piece: _Piece, index: int) -> str:
    line, _ = next(islice(piece.words(), index, None))
    return f"line {line}"
