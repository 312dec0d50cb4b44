"""Arrays from text, as people and programs write them. What is ambiguous is refused."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from ..errors import DbacError
from ..ints import UNKNOWN, Bits
from .brackets import bracketed_arrays, opens_brackets
from .text_rows import Line, Row, is_data, is_title, row_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A spreadsheet's #N/A is no comment, and nor is a # that may stand for a row's first cell.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]|[01,;\t]+$)|//|%|```).*")
_DRAWING = re.compile(r"[#.?\s,;]*[#.][#.?\s,;]*")
_DRAWN = str.maketrans("#.", "10")
_SEPARATORS = ";|\t,"  # the first of these that a row has; with none, spaces
_VALUES = bytes.maketrans(b"01?", bytes([0, 1, UNKNOWN]))


def parse_text(raw: bytes, *, unknown: bool = False) -> Bits:
    """The arrays in a text, with shape (codewords, rows, columns).

    >>> parse_text(b"Two arrays\\n01\\n10  # a note\\n\\n1,1\\n0,0").tolist()
    [[[0, 1], [1, 0]], [[1, 1], [0, 0]]]
    """
    texts = re.split(r"\r*\n|\r", decoded(raw))
    lines = list(_without_comments(texts))
    for at, line in enumerate(lines):
        if opens_brackets(line.text):
            return _stacked(bracketed_arrays(lines[at:]), unknown)
        if is_data(line.text):
            return _stacked(_plain_arrays(lines), unknown)
    raise DbacError("it holds no cells; write them as 0 and 1, or as . and #")


def encoding_of(head: bytes) -> str:
    """What a text's first bytes say of its encoding."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if b"\0" in head[:2]:
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return "utf-8"


def decoded(raw: bytes) -> str:
    # Cells are ASCII, so another code page can only garble a title.
    text = raw.decode(encoding_of(raw), "replace").rstrip("\x1a\0")
    if "\0" in text:
        raise DbacError("it is no text, .npy or image; for packed bits, end it in .bin")
    return plain_characters(text)


def plain_characters(text: str) -> str:
    """Without invisible marks, and with wide digits and special spaces as ordinary ones."""
    if text.isascii():
        return text
    return re.sub("[\ufeff\u200b-\u200f\u2060]", "", unicodedata.normalize("NFKC", text))


def _without_comments(texts: list[str]) -> Iterator[Line]:
    """In a text with no digits, # and . are cells, and become 1 and 0."""
    is_drawn = not any(map(_has_digits, texts))
    for number, text in enumerate(texts, 1):
        if _DRAWING.fullmatch(text):
            if is_drawn:
                yield Line(number, text.translate(_DRAWN))
                continue
            if "." in text and "#" in text:
                raise DbacError(f"line {number} is drawn with # and ., but others have 0 and 1")
        may_have_comment = re.search("[#/%`]", text)  # far faster on a long line
        comment = _COMMENT.search(text) if may_have_comment else None
        if comment is None:
            yield Line(number, text)
        elif comment.start():  # a line of only a comment is no empty line, and ends no array
            yield Line(number, text[: comment.start()])


def _has_digits(text: str) -> bool:
    return bool(re.search("[01]", _COMMENT.sub("", text)[:64])) and not is_title(text)


def _plain_arrays(lines: list[Line]) -> list[list[Row]]:
    """A row ends with its line or at a slash, and an array at an empty line."""
    arrays: list[list[Row]] = [[]]
    indent = None  # a spreadsheet may leave the same columns empty in every row
    for number, text in lines:
        if not is_data(text):
            if arrays[-1] and is_title(text):
                raise DbacError(f"line {number}: {text.strip()[:20]!r} is not a row of 0 and 1")
            arrays.append([])
            continue
        for part in text.split("/"):
            tokens = _separated(part, number)
            empty = _leading_empty(tokens)
            if indent is None:
                indent = empty
            arrays[-1].append(row_of(tokens[min(indent, empty) :], number))
    return arrays


def _separated(row: str, line: int) -> list[str]:
    inner = re.sub(r",\s*\t", ",", row.strip().rstrip(";"))
    separator = next((mark for mark in _SEPARATORS if mark in inner), None)
    # Between semicolons, a comma can only be that of a decimal such as 1,0.
    if separator == ";" and re.search(r"\d,\s*[1-9]|\d,\s|\d\s+\d", row):
        raise DbacError(f"line {line} has two kinds of separator; put rows in brackets")
    return row.strip(" ").rstrip(" \t,;|").split(separator)


def _leading_empty(tokens: list[str]) -> int:
    for count, token in enumerate(tokens):
        if token.strip(" \"'"):
            return count
    return len(tokens)


def _stacked(arrays: list[list[Row]], unknown: bool) -> Bits:
    arrays = [rows for rows in arrays if rows]
    if not arrays:
        raise DbacError("it holds no cells")
    first = arrays[0][0]
    height = len(arrays[0])
    width = len(first.cells)
    spelled = []
    for rows in arrays:
        for line, cells in rows:
            if len(cells) != width:
                raise DbacError(
                    f"line {line} has {len(cells)} cells, but line {first.line} has {width}"
                )
            if not unknown and "?" in cells:
                raise DbacError(f"line {line} has an unknown cell, which only a patch may have")
            spelled.append(cells)
        if len(rows) != height:
            raise DbacError(
                f"the array from line {rows[0].line} has {len(rows)} rows, but the first has "
                f"{height}; an empty line starts a new array"
            )
    values = "".join(spelled).encode().translate(_VALUES)
    return np.frombuffer(values, np.uint8).reshape(len(arrays), height, -1)
