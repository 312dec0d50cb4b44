"""Arrays in the brackets of Python, JSON, C and MATLAB.

A row is an innermost bracket, or its part up to a semicolon. With no brackets inside brackets, as
in MATLAB, the end of a line ends a row too.
"""

import re

from ..errors import DbacError
from .text_rows import Line, Row, is_title, row_of

# What may stand before the first bracket, such as `a = np.array(`.
_OPENING = re.compile(r"\s*([^=]*=\s*)?((np\.|numpy\.)?(array|matrix)\(\s*)?(?=[\[{(])")
_NESTED = re.compile(r"\s*[\[{(]\s*[\[{(]")
# A bracket or a semicolon, a cell, or the empty cell between two commas.
_TOKEN = re.compile(r"[\[\]{}();]|[^\s,\[\]{}();]+|(?<=,)\s*,")
_CONTINUATION = re.compile(r"(?<!,)\s\.\.\.\s*$")  # MATLAB's; after a comma, numpy left cells out
_NUMPY_NOTE = re.compile(r",\s*(dtype|shape)\s*=.*")
_QUOTED_RUN = re.compile("[\"'][01?]{2,}[\"']")


def opens_brackets(text: str) -> bool:
    """Whether a line starts arrays in brackets, and is no title such as ``[first try]``."""
    opening = _OPENING.match(text)
    if not opening:
        return False
    return not is_title(text[opening.end() :].partition("dtype")[0])


def bracketed_arrays(lines: list[Line]) -> list[list[Row]]:
    """The rows of each array, of which some may have none. The first line opens brackets."""
    first, *others = lines
    opening = _OPENING.match(first.text)
    assert opening
    lines = [Line(first.number, first.text[opening.end() :]), *others]
    head = "".join(line.text[:99] for line in lines[:9])

    reader = _Reader(nested=bool(_NESTED.match(head)))
    for line in lines:
        reader.read(line)
    if reader.depth:
        raise DbacError(f"a bracket is still open at the end, on line {lines[-1].number}")
    return reader.arrays


class _Reader:
    def __init__(self, nested: bool) -> None:
        self.arrays: list[list[Row]] = [[]]
        self.depth = 0
        self._nested = nested
        self._deepest = 0
        self._tokens: list[str] = []  # of the row that is being read

    def read(self, line: Line) -> None:
        text, continued = _CONTINUATION.subn("", line.text)
        text = _NUMPY_NOTE.sub("", text)
        if not self.depth and not text.strip():
            self.arrays.append([])
        for token in _TOKEN.findall(text):
            if token in "[{(":
                self._open(line.number)
            elif token in "]})" and self.depth:
                self._close(line.number)
            elif token == ";":
                self._end_row(line.number)
            elif self.depth:
                self._tokens.append(token.strip(" ,"))
            elif token != ")":  # that of `array(`
                raise DbacError(f"line {line.number}: {token[:20]!r} stands outside the brackets")
        if not self._nested and not continued and not text.rstrip().endswith(","):
            self._end_row(line.number)

    def _open(self, line: int) -> None:
        if self._tokens:
            raise DbacError(f"line {line} has cells and brackets side by side")
        self.depth += 1
        self._deepest = max(self.depth, self._deepest)

    def _close(self, line: int) -> None:
        self._end_row(line)
        self.depth -= 1
        if self.depth == self._deepest - 2:  # it was the bracket round some rows
            self.arrays.append([])

    def _end_row(self, line: int) -> None:
        tokens = self._tokens
        if not tokens:
            return
        if all(map(_QUOTED_RUN.fullmatch, tokens)):  # ["011", "101"] is two rows
            self.arrays[-1] += [row_of([token], line) for token in tokens]
        else:
            self.arrays[-1].append(row_of(tokens, line))
        self._tokens = []
