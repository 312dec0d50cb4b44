"""The parser of a 2D register's feedback.

The text is parsed into steps for a stack, and never reaches Python's ``eval``. The operators have
Python's meaning and precedence, on integers that do not overflow.

>>> from dbac_model import Column
>>> formula = parse_formula("c1^1,2*s2-1", perfect_factor(3, 2), 2)
>>> formula((Column(1, 0), Column(0, 3)))
(0, 5)
"""

import re
from typing import NamedTuple

from .. import limits
from ..errors import DbacError
from ..factors.factor import PerfectFactor
from ..ints import as_int, mask
from .formula import BINARY, SHIFTS, Formula, Operation

_TOKEN = re.compile(r"[cs][0-9]+(?![a-z0-9_])|[a-z0-9_]+|<<|>>|\*\*|//|\S")
_CELL = re.compile(r"([cs])([0-9]{1,9})")
_PRECEDENCE = {"|": 1, "^": 2, "&": 3, "<<": 4, ">>": 4, "+": 5, "-": 5, "*": 6}
_OPERATORS = "+ - * & | ^ ~ << >>"
_SHOWN = 36  # characters on either side of a mistake


class _Range(NamedTuple):
    """Bounds on the value of an expression."""

    low: int
    high: int

    @property
    def bits(self) -> int:
        return max(self.low.bit_length(), self.high.bit_length())


class _Part(NamedTuple):
    """Some ``terms`` of a chain, after the operator ``symbol``, which is token ``place``."""

    symbol: str
    place: int
    terms: int
    value: _Range


def parse_formula(text: str, factor: PerfectFactor, span: int) -> Formula:
    """Read "CYCLE,SHIFT" for a register of ``span`` cells over this factor."""
    return _Parser(text, factor, span).formula()


class _Parser:
    """Each rule takes its tokens, adds its steps, and returns the range of its value."""

    def __init__(self, text: str, factor: PerfectFactor, span: int) -> None:
        self.text = text
        self.factor = factor
        self.span = span
        self.tokens = list(_TOKEN.finditer(text))
        self.place = 0
        self.steps: list[Operation] = []
        self.bits = factor.n

    def formula(self) -> Formula:
        if len(self.tokens) > limits.FORMULA_TOKENS:
            raise DbacError(f"the feedback has over {limits.FORMULA_TOKENS} terms and operators")
        self._expression(0)
        self._expect(",", "a comma and the new shift should follow")
        self._expression(0)
        self._expect("", "a feedback is two expressions, CYCLE,SHIFT")
        if _depth(self.steps) > limits.FORMULA_DEPTH:
            raise DbacError(
                f"the feedback is over {limits.FORMULA_DEPTH} operations deep; flatten it"
            )
        return Formula(self.text, tuple(self.steps), self.bits)

    @property
    def _token(self) -> str:
        """The next one, or "" at the end."""
        return self.tokens[self.place][0] if self.place < len(self.tokens) else ""

    def _expect(self, token: str, otherwise: str) -> None:
        """What must come after a whole expression."""
        if self._token == token:
            self.place += 1
        elif self._token == ")":
            raise self._mistake("this bracket was never opened")
        elif self._token in ("", ","):
            raise self._mistake(otherwise)
        else:
            raise self._mistake(f"one of the operators {_OPERATORS} should stand here")

    def _expression(self, depth: int, weakest: int = 1) -> _Range:
        """Operands, with operators between them of at least this precedence."""
        left = self._operand(depth)
        while _PRECEDENCE.get(self._token, 0) >= weakest:
            left = self._chain(left, depth)
        return left

    def _chain(self, first: _Range, depth: int) -> _Range:
        """The operators of one precedence that follow an operand, and their other operands.

        Parts of as many terms are combined at once, so a - b - c + d is (a - b) - (c - d). That
        keeps the logic of a long sum shallow. Shifts cannot be regrouped.
        """
        level = _PRECEDENCE[self._token]
        parts = [_Part("+", self.place, 1, first)]
        while _PRECEDENCE.get(self._token) == level:
            symbol = self._token
            place = self.place
            self.place += 1
            parts.append(_Part(symbol, place, 1, self._expression(depth, level + 1)))
            while len(parts) > 1 and (symbol in SHIFTS or parts[-1].terms == parts[-2].terms):
                self._combine(parts)
        while len(parts) > 1:
            self._combine(parts)
        return parts[0].value

    def _combine(self, parts: list[_Part]) -> None:
        """The last two, into one."""
        right = parts.pop()
        left = parts.pop()
        symbol = right.symbol
        if left.symbol == "-":
            symbol = "+" if symbol == "-" else "-"
        if symbol in SHIFTS:
            self._check_count(right.value, right.place)
        value = self._noted(_range_of(symbol, left.value, right.value), right.place)
        self.steps.append(Operation(symbol, right.value.high))
        parts.append(left._replace(terms=left.terms + right.terms, value=value))

    def _check_count(self, count: _Range, place: int) -> None:
        if count.low < 0:
            raise self._mistake("its count may be negative; mask it, as in (s2-1&3)", place)
        if count.high > limits.FORMULA_BITS:
            raise self._mistake(f"its count may pass the limit of {limits.FORMULA_BITS}", place)

    def _operand(self, depth: int) -> _Range:
        if depth > limits.NESTING:
            raise self._mistake(f"over {limits.NESTING} brackets and signs are nested here")
        token = self._token
        if token not in ("(", "+", "-", "~"):
            value = self._noted(self._atom(), self.place)
            self.place += 1
            return value
        self.place += 1
        if token == "(":
            inner = self._expression(depth + 1)
            self._expect(")", "a bracket is still open")
            return inner
        inner = self._operand(depth + 1)
        if token == "-":
            self.steps.append(Operation("negate"))
            return _Range(-inner.high, -inner.low)
        if token == "~":
            self.steps.append(Operation("invert"))
            return self._noted(_Range(~inner.high, ~inner.low), self.place - 1)
        return inner

    def _atom(self) -> _Range:
        if cell := _CELL.fullmatch(self._token):
            letter = cell[1]
            number = int(cell[2])
            if not 1 <= number <= self.span:
                raise self._mistake(f"the cells are numbered from 1 to {self.span}")
            self.steps.append(Operation(letter, number - 1))
            values = self.factor.size if letter == "c" else self.factor.length
            return _Range(0, values - 1)
        try:
            number = int(self._token, 0)
        except ValueError:
            wanted = f"a number, c1 to c{self.span}, s1 to s{self.span} or a bracket"
            raise self._mistake(f"{wanted} should stand here") from None
        self.steps.append(Operation("number", number))
        return _Range(number, number)

    def _noted(self, value: _Range, place: int) -> _Range:
        if value.bits > limits.FORMULA_BITS:
            raise self._mistake(f"this may pass the limit of {limits.FORMULA_BITS} bits", place)
        self.bits = max(self.bits, value.bits)
        return value

    def _mistake(self, cause: str, place: int | None = None) -> DbacError:
        """It points at a token, by default the next."""
        place = self.place if place is None else place
        at = self.tokens[place].start() if place < len(self.tokens) else len(self.text)
        first = max(at - _SHOWN, 0)
        shown = "".join(x if x.isprintable() else "?" for x in self.text[first : at + _SHOWN])
        return DbacError(
            f"cannot read the feedback at character {at + 1}: {cause}\n"
            f"  {shown}\n  {' ' * (at - first)}^"
        )


def _depth(steps: list[Operation]) -> int:
    """The most operations on any way from a cell to a result. A shift may take four."""
    depths = []
    for kind, _ in steps:
        if kind in ("number", "c", "s"):
            depths.append(0)
        elif kind in BINARY:
            own = 4 if kind in SHIFTS else 1
            depths.append(max(depths.pop(), depths.pop()) + own)
        else:
            depths[-1] += 1
    return max(depths)


def _range_of(symbol: str, left: _Range, right: _Range) -> _Range:
    """Bounds on what an operator gives.

    >>> _range_of("-", _Range(0, 3), _Range(0, 1)), _range_of("&", _Range(-9, 9), _Range(3, 3))
    (_Range(low=-1, high=3), _Range(low=0, high=3))
    """
    if symbol not in ("&", "|", "^"):  # the others have their extremes at the corners
        corners = []
        for one in left:
            corners += [as_int(BINARY[symbol](one, other)) for other in right]
        return _Range(min(corners), max(corners))
    natural = [side.high for side in (left, right) if side.low >= 0]
    if symbol == "&" and natural:
        return _Range(0, min(natural))
    ones = mask(max(left.bits, right.bits))
    return _Range(0 if len(natural) == 2 else ~ones, ones)
