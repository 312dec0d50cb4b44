"""One line of a text: whether it is a title, and which cells it has."""

import re
from typing import NamedTuple

from ..errors import DbacError

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)(e[-+]?\d+)?")
_WORDS = {"true": "1", "false": "0", "nan": "?", "null": "?", "none": "?", "-1": "?"}
_LETTER = r"[^\W\d_]"
_LONGEST_TITLE = 1 << 16


class Line(NamedTuple):
    number: int  # from 1
    text: str


class Row(NamedTuple):
    line: int
    cells: str  # of 0, 1 and ?


def is_data(text: str) -> bool:
    """Whether it has more than separators, and is no title."""
    return bool(re.search(r"[^\s,;|\"']", text)) and not is_title(text)


def is_title(text: str) -> bool:
    """Words, as opposed to a row of cells with a slip in it.

    >>> [is_title(text) for text in ("Codeword 1", "0 1 x 1", "01O1", "true")]
    [True, False, False, False]
    """
    if len(text) > _LONGEST_TITLE or not re.search(_LETTER, text):
        return False
    tokens = [token.lower() for token in re.findall(r"[^\s,;|\"'\[\]{}()]+", text)]
    cells = sum(map(_looks_like_cells, tokens))
    if cells == len(tokens) or (cells > 1 and 2 * cells >= len(tokens)):
        return False
    characters = "".join(tokens)
    if re.fullmatch("[01?#.oli]+", characters):  # O for 0, and l or I for 1
        return False
    if 2 * len(re.findall("[01?#.]", characters)) > len(characters):
        return False
    has_word = bool(re.search(_LETTER + "{3}", text))
    return has_word or not cells


def _looks_like_cells(token: str) -> bool:
    return token in _WORDS or bool(re.fullmatch(r"[01?][01?.e+-]*", token))


def row_of(tokens: list[str], line: int) -> Row:
    """From separate cells, or from a single run of them.

    >>> row_of(["1.0", "false", "NaN"], 7), row_of(["'10?'"], 8)
    (Row(line=7, cells='10?'), Row(line=8, cells='10?'))
    """
    if len(tokens) == 1:
        run = tokens[0].strip().strip("\"'")
        if re.fullmatch("[01?]+", run):
            return Row(line, run)
    joined = "".join(tokens)
    if len(joined) == len(tokens) and all(tokens) and not joined.strip("01?"):
        return Row(line, joined)  # the usual case, without a call for each cell
    return Row(line, "".join(_cell(token, line) for token in tokens))


def _cell(token: str, line: int) -> str:
    token = token.strip().strip("\"'").strip().lower()
    if token in ("0", "1", "?"):
        return token
    if token in _WORDS:
        return _WORDS[token]
    if re.fullmatch("[01?]+", token):
        raise DbacError(
            f"line {line} has {token[:20]!r} among separate cells; write all cells one way"
        )
    if _NUMBER.fullmatch(token):
        value = float(token.replace(",", "."))
        if value in (0, 1):
            return str(int(value))
    if not token:
        raise DbacError(f"line {line}: a cell is empty")
    raise DbacError(f"line {line}: {token[:20]!r} is not 0 or 1")
