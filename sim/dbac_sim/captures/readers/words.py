"""Data with no signals beside it: text of bits or of words, and a Python iterable of words."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice, repeat
from typing import Any

import numpy as np

from dbac_model import DbacError
from dbac_model.interface import StreamFormat
from dbac_model.ints import UNKNOWN, Bits

from ..events import Capture, Event, Transfers
from . import numerals
from .byte_stream import ByteStream
from .waves import bit_rows

_COMMENT = re.compile(
    rb"/\*.*?\*/|(?://|#(?!N/A|[A-Z/0]+[!?])|%|--|```|^[ \t]*;)[^\n]*"
    rb"|^[^\n$]{0,200}\$(?:finish|stop)[^\n]*",  # a simulator's last words
    re.DOTALL | re.MULTILINE,
)
_TOKEN = re.compile(r"[^\s,;|\[\]{}()]+")
_SEPARATORS = b" \t\n,;|_[]{}()\"'"
_OTHER = 3
_LEVELS = bytes(
    {"0": 0, "1": 1}.get(chr(i), UNKNOWN if chr(i) in "xXzZ?" else _OTHER) for i in range(256)
)
_WORDS = 1 << 12
NO_SIGNALS = "the handshake, resets and last, since only data was recorded"


def _tokens(line: str) -> list[str]:
    return [numerals.tidy(token) for token in _TOKEN.findall(line) if token.strip("\"'")]


def _is_data(line: str) -> bool:
    tokens = _tokens(line[:4096])
    fitting = sum(bool(numerals.NUMERAL.fullmatch(x.lstrip("@").replace("?", "x"))) for x in tokens)
    return 2 * fitting > len(tokens)


def _without_comments(text: bytes) -> bytes:
    return _COMMENT.sub(lambda match: b"\n" * match[0].count(b"\n"), text)


def title_lines(head: str) -> int | None:
    """How many lines come before the first words, or None if the text is not made of words."""
    lines = _without_comments("\n".join(head.splitlines()).encode()).decode().split("\n")
    kinds = [_is_data(line) for line in lines if _tokens(line[:4096])]
    if True not in kinds[:5] or 10 * kinds[kinds.index(True) :].count(False) > len(kinds):
        return None
    return next(number for number, line in enumerate(lines) if _is_data(line))


def _pieces(stream: ByteStream, skipped: int) -> Iterator[tuple[int, bytes]]:
    """The text after its title, cut outside comments and words, with each piece's first line."""
    line, rest = 1, b""
    for chunk in chain(stream.text_chunks(), [None]):
        text = rest + (chunk or b"")
        at = len(text) if chunk is None else text.rfind(b"\n") + 1
        if not at and len(text) > (1 << 20) and not any(mark in text for mark in b"/#%-`"):
            # One endless line, with no comment.
            at = max(text.rfind(b" "), text.rfind(b",")) + 1 or len(text)
        if chunk is not None and (opened := text.rfind(b"/*", 0, at)) > text.rfind(b"*/", 0, at):
            at = text.rfind(b"\n", 0, opened) + 1
        piece, rest = text[:at], text[at:]
        if line <= skipped:
            lines = _without_comments(piece).split(b"\n", skipped + 1 - line)
            piece = b"\n" * (len(lines) - 1) + lines[-1]
        yield line, piece
        line += piece.count(b"\n")


def text_capture(stream: ByteStream, skipped: int, beats: StreamFormat, sized: bool) -> Capture:
    """Bits in the order of time, or a word for each beat. ``sized`` says that --width was given."""
    head = _without_comments("\n".join(stream.head_text.splitlines()).encode()).decode()
    tokens = [x for line in head.split("\n")[skipped:] for x in _tokens(line) if x[:1] != "@"]
    tokens = tokens[:-1] if len(tokens) > 1 and len(stream.head) >= (1 << 16) else tokens
    longest, width = max(map(len, tokens)), beats.width
    binary, as_hex = not "".join(tokens).strip("01xz?"), ".hex" in stream.name.lower()
    if (
        binary
        and not any(x.startswith("0x") for x in tokens)
        and not as_hex
        and (width == 1 or longest == 1 or longest > width)
    ):
        events = _bit_events(_bits(stream, skipped), beats)
        return Capture(
            events, width, assumed=["the text is bits in the order of time"], unchecked=[NO_SIGNALS]
        )
    if beats.flat and not sized:  # they may be a register's states, or need --width
        radix = numerals.guess_radix(tokens, None, 16) if not as_hex else 16
        width = max(
            _parsed(stream.name, 0, x, radix, 1 << 16).bit_length()
            for x in tokens
            if not re.search("[xzu?]", x[2:]) and x not in "xzu?"
        )
        width = max(width, 1)
    else:
        radix = numerals.guess_radix(tokens, width, 16)
    base = {2: "binary", 10: "decimal", 16: "hexadecimal"}[radix]
    events = _word_events(stream, skipped, radix, width)
    return Capture(events, width, assumed=[f"the text is {base} words"], unchecked=[NO_SIGNALS])


def _parsed(name: str, line: int, token: str, radix: int, width: int) -> Any:
    try:
        return numerals.value(token.replace("?", "x"), radix, width)
    except ValueError as error:
        raise DbacError(f"{name}: " + f"line {line}: " * bool(line) + str(error)) from None


def _bits(stream: ByteStream, skipped: int) -> Iterator[Bits]:
    for line, piece in _pieces(stream, skipped):
        levels = piece.translate(_LEVELS, _SEPARATORS)
        if _OTHER in levels:
            rows = enumerate(_without_comments(piece).decode(errors="replace").split("\n"), line)
            levels = b"".join(_row_of_bits(stream.name, *row) for row in rows)
        yield np.frombuffer(levels, np.uint8)


def _row_of_bits(name: str, line: int, text: str) -> bytes:
    levels = text.encode().translate(_LEVELS, _SEPARATORS)
    if _OTHER in levels:
        tokens = [token for token in _tokens(text) if token[:1] != "@"]
        levels = "".join(tokens).encode().translate(_LEVELS)
        for token in (token for token in tokens if token.strip("01xz?")):
            raise DbacError(f"{name}: line {line}: {token[:20]!r} is not made of bits")
    return levels


def _counted(unit: str, first: int, each: int = 1) -> Callable[[int], str]:
    return lambda index: f"{unit} {first + index * each}"


def _bit_events(runs: Iterator[Bits], beats: StreamFormat) -> Iterator[Event]:
    done, spare, width = 0, np.zeros(0, np.uint8), beats.width
    for bits in runs:
        bits = np.concatenate([spare, bits]) if len(spare) else bits
        whole = len(bits) - len(bits) % width
        words, spare = bits[:whole].reshape(-1, width), bits[whole:]
        yield Transfers(
            words[:, ::-1] if beats.msb_first else words, None, _counted("bit", done, width)
        )
        done += whole
    if len(spare):
        raise DbacError(f"the text ends with {len(spare)} bits of a beat of {width}")


def _word_events(stream: ByteStream, skipped: int, radix: int, width: int) -> Iterator[Event]:
    for first, piece in _pieces(stream, skipped):
        values = _bare_numbers(piece, radix, width) or [
            _parsed(stream.name, line, token, radix, width) for line, token in _words(first, piece)
        ]
        yield Transfers(bit_rows(values, width), None, partial(_line_of, first, piece))


def _bare_numbers(piece: bytes, radix: int, width: int) -> list[Any]:
    """The quick way through digits alone. With anything else, nothing."""
    digits = b"0123456789abcdef"[:radix]
    if piece.translate(None, digits + digits.upper() + b" \t\n"):
        return []
    values = list(map(int, piece.split(), repeat(radix)))
    return [] if max(values, default=0) >> width else values


def _words(first: int, piece: bytes) -> Iterator[tuple[int, str]]:
    """Each with its line. An address such as @1f is none."""
    rows = enumerate(_without_comments(piece).decode(errors="replace").split("\n"), first)
    return ((line, x) for line, text in rows for x in _tokens(text) if x[:1] != "@")


def _line_of(first: int, piece: bytes, index: int) -> str:
    return f"line {next(islice(_words(first, piece), index, None))[0]}"


def iterable_capture(words: Iterable[Any], width: int) -> Capture:
    """Each item is a word, or a word and its ``last``. One more bit shows that it is too wide."""
    capture = Capture(iter(()), width + 1, unchecked=[NO_SIGNALS])

    def events(items: Iterator[Any]) -> Iterator[Event]:
        done = 0
        while block := list(islice(items, _WORDS)):
            data, last = block, None
            if isinstance(block[0], tuple | list):
                if {len(item) if isinstance(item, tuple | list) else 0 for item in block} != {2}:
                    raise DbacError("each word must be a number, or each a number and its last")
                data, flags = map(list, zip(*block, strict=True))
                last = bit_rows([_number(flag, 1) for flag in flags], 1)[:, 0]
                capture.unchecked[:] = ["the handshake and resets, since only transfers were given"]
            bits = bit_rows([_number(word, width) for word in data], width + 1)
            yield Transfers(bits, last, _counted("word", done))
            done += len(block)

    capture.events = events(iter(words))
    return capture


def _number(word: Any, width: int) -> int | str:
    """A simulator's value that holds x or z refuses to be a number."""
    if word is None:
        return "x"
    if isinstance(word, str | bytes | float) or not hasattr(word, "__int__"):
        raise DbacError(f"a word must be a whole number, not {word!r:.40}")
    try:
        number = int(word)
    except ValueError:
        return "x"
    except TypeError:
        raise DbacError(f"a word must be a whole number, not {word!r:.40}") from None
    return (number % (1 << width)) | (((number >> width) != 0) << width)
