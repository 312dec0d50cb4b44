"""A patch of grey levels or probabilities, from text."""

import re
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..errors import DbacError
from .text import decoded

# No number has a leading zero, so that 0110 stays a run of bits.
_NUMBER = re.compile(r"[-+]?((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[-+]?\d+)?")
_UNKNOWN = ("?", "nan", "null", "none")


def parse_numbers(raw: bytes) -> NDArray[np.float64] | None:
    """A table with -1 for unknown cells. None if the text is rather bits with a slip in them.

    >>> parse_numbers(b"levels\\n0,9; ?\\n0,25; 1").tolist()
    [[0.9, -1.0], [0.25, 1.0]]
    """
    rows = _rows(raw)
    is_column = all(len(row) == 1 for row in rows)
    if is_column or not any(map(_is_level, chain.from_iterable(rows))):
        return None
    table = []
    for number, row in enumerate(rows):
        table.append([_value(token, number) for token in row])
        if len(row) != len(rows[0]):
            raise DbacError(f"row {number} has {len(row)} cells, but row 0 has {len(rows[0])}")
    return np.array(table, np.float64)


def _rows(raw: bytes) -> list[list[str]]:
    """The tokens of each, without comments, brackets and titles."""
    text = decoded(raw).lower().replace("\r", "\n")
    text = re.sub(r"(#|//|%).*", "", text)
    if nested := re.search(r"\[\s*\[.*\]\s*\]", text, re.DOTALL):  # a row may span several lines
        one_line = " ".join(nested[0].replace("[", " ").split())
        text = re.sub(r"\]\s*,?", "\n", one_line)
    rows = [_tokens(line) for line in text.splitlines() if line.strip()]
    while rows and not any(map(_is_cell, rows[0])):
        del rows[0]
    return rows


def _tokens(line: str) -> list[str]:
    line = line.strip().rstrip(",;")
    if ";" in line:  # as a spreadsheet writes decimal commas
        line = line.replace(",", ".")
    return [token.strip("\"'") for token in re.split(r"\s*[,;]\s*|\s+", line)]


def _is_cell(token: str) -> bool:
    return token in _UNKNOWN or bool(_NUMBER.fullmatch(token))


def _is_level(token: str) -> bool:
    """Whether it is a number that a file of bits would not have."""
    if not _NUMBER.fullmatch(token) or not token.strip("01"):
        return False
    return float(token) not in (-1, 0, 1)


def _value(token: str, row: int) -> float:
    if not _is_cell(token):
        raise DbacError(f"row {row} has {token[:20]!r}, which is not a number")
    return -1 if token in _UNKNOWN else float(token)
