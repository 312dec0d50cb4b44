"""The lifts: Constructions 5 to 10 and the general one. Each makes the window one row taller.

A child's top row is an *indicator* row, and each next row is the one above XOR a row of the parent.
So the differences of a window's rows are a window of the parent, which tells the parent's place.
The window's top row, less the parent's rows above it, is a piece of the indicator. That tells which
child it is. Columns of odd weight come round inverted, so their child goes round twice:

    parent 4x4:2x2      its child under the indicator 0101

        0001                0101     1010
        0010                0100     1011
        1011                0110     1001
        0111                1101     0010
                         rows 0-3   rows 4-7

>>> from dbac_model import design
>>> design("4x4:2x2+lift").tile(1, 0, 0, 5, 4).tolist()
[[0, 1, 0, 1], [0, 1, 0, 0], [0, 1, 1, 0], [1, 1, 0, 1], [1, 0, 1, 0]]

No cell is found by walking down a column: ``sums/integral.py`` has the sums at any place.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...errors import DbacError
from ...factors.affine import perfect_factor
from ...ints import Ints
from ...sequences.complexity import Complexity
from ...values import cached_property
from ..code import Code, Step
from ..power_of_two import PowerOfTwoCode, join_step, with_power_of_two_sides
from ..size import Size
from ..sums.families import ONES
from ..sums.integral import Integral, Term
from ..window import Window
from .indicators import Indicators, PolynomialRows, ShiftedRows, ShortenedRows
from .weights import has_odd_columns, parity_name


@dataclass(frozen=True, repr=False)
class Lift(PowerOfTwoCode):
    """The parent repeated sideways, each column summed (D^-1), plus an indicator row.

    A codeword's number is its parent's, with the number of its indicator row in the low bits.
    """

    parent: PowerOfTwoCode
    name: str
    indicators: Indicators

    @property
    def parents(self) -> tuple[PowerOfTwoCode, ...]:
        return (self.parent,)

    @cached_property
    def shape(self) -> Size:
        rows, columns, n, m = self.parent.shape
        return Size(rows << self.indicators.odd, columns << self.indicators.widening, n + 1, m)

    @property
    def steps(self) -> tuple[Step, ...]:
        own = Step(self.name, self.unjoined.shape, LIFTS[self.name].meaning)
        joins = self.shape.t - self.unjoined.shape.t
        return (*self.parent.steps, own, *join_step(joins, self.shape))

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        return self._expansion.cells(codeword, row, column)

    @property
    def _locates_in_gates(self) -> bool:
        return self.parent._locates_in_gates

    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        return self._from_parent(*self.parent._locate(window.derivative()), window.top_row())

    def _from_parent(
        self, codeword: Ints, row: Ints, column: Ints, top_row: Ints
    ) -> tuple[Ints, Ints, Ints]:
        """A window's place, from its top row and the place of its derivative in the parent."""
        indicator = top_row ^ self._summed_above(codeword, row, column)
        found = self.indicators.find(indicator, column)
        codeword = (codeword << self.indicators.children) | found.child
        return codeword, row + found.flipped * self.parent.rows, found.column

    @cached_property
    def _expansion(self) -> Integral:
        """Its own cells, as a sum of outer products and perhaps a scan of the base."""
        return self._integral(0, 0)

    @property
    def _outer_products(self) -> tuple[Term, ...]:
        return () if self._expansion.scan else self._expansion.terms

    @cached_property
    def _summed_above(self) -> Callable[[Ints, Ints, Ints], Ints]:
        """From a place of the parent to the XOR of the rows above it, m columns wide."""
        return self.parent._integral(1, 0).row_reader(self.shape.m)

    def _integral(self, down: int, across: int) -> Integral:
        term = Term(ONES.summed(down), self.indicators.family.summed(across))
        return self.parent._integral(down + 1, across).plus(term, self.indicators.children)

    @cached_property
    def _column_complexity(self) -> Complexity:
        parent = self.parent._column_complexity
        if self.indicators.odd:
            return Complexity(self.rows, parent.length + 1, True)
        return parent.summed() if parent.slack else Complexity.unknown(self.rows)

    @cached_property
    def _row_complexity(self) -> Complexity:
        # A row is an indicator plus rows of the parent, and the higher complexity prevails.
        own = self.indicators.complexity
        parent = self.parent._row_complexity.bound
        return Complexity(self.columns, max(own.bound, parent), own.exact and own.bound > parent)

    @property
    def _joins_left(self) -> int:
        return self.indicators.children if isinstance(self.indicators, PolynomialRows) else 0

    def _joined(self, times: int) -> "Lift":
        rows = self.indicators
        assert isinstance(rows, PolynomialRows)
        return replace(self, indicators=replace(rows, joins=rows.joins + times))

    @cached_property
    def unjoined(self) -> "Lift":
        rows = self.indicators
        if isinstance(rows, PolynomialRows) and rows.joins:
            return replace(self, indicators=replace(rows, joins=0))
        return self


class _Rule(NamedTuple):
    """One kind of lift. Its parent has 2^t columns, and windows m wide."""

    meaning: str
    rows: Callable[[int, int, bool], Indicators]  # from m, t and whether the columns are odd
    odd: bool | None = None  # the weight that the parent's columns must have; None for either
    counterpart: str = ""  # the lift to use for the other weight
    needs: str = ""  # ``holds``, in words
    holds: Callable[[int, int], bool] = lambda m, t: True


def _polynomials(m: int, t: int, odd: bool) -> Indicators:
    return PolynomialRows(m, 1 << t, odd)


def _shifted(m: int, t: int, odd: bool) -> Indicators:
    factor = perfect_factor(m, t)
    return ShiftedRows(m, 1 << t, odd, factor.paired() if odd else factor)


def _shortened(m: int, t: int, odd: bool) -> Indicators:
    return ShortenedRows(m, 1 << t, odd, perfect_factor(m, m))


def _half(m: int, t: int, odd: bool) -> Indicators:
    return ShortenedRows(m, 1 << t, odd, perfect_factor(m, m - 1).paired())


LIFTS = {
    "lift": _Rule(
        "sum each column; the indicator rows are the polynomials of degree below m",
        _polynomials,
    ),
    "lift-debruijn": _Rule(
        "sum each column; the indicator rows are shifts of a de Bruijn sequence (Construction 5)",
        _shifted,
        odd=False,
        counterpart="lift-odd",
        needs="exactly 2^m columns",
        holds=lambda m, t: t == m,
    ),
    "lift-factor": _Rule(
        "sum each column; the indicator rows are shifts of a perfect factor (Construction 6)",
        _shifted,
        odd=False,
        counterpart="lift-odd",
        needs="from 2 to 2^m columns",
        holds=lambda m, t: 1 <= t <= m,
    ),
    "lift-wide": _Rule(
        "sum each column of 2^m copies, under a shortened de Bruijn sequence (Construction 7)",
        _shortened,
        odd=False,
        counterpart="lift-odd-wide",
    ),
    "lift-half": _Rule(
        "sum each column of 2^(m-1) copies, under a half de Bruijn sequence (Construction 8)",
        _half,
        odd=False,
        counterpart="lift-odd-wide",
        needs="m >= 3",
        holds=lambda m, t: m >= 3,
    ),
    "lift-odd": _Rule(
        "sum each odd column twice round, under shifts of half a perfect factor (Construction 9)",
        _shifted,
        odd=True,
        counterpart="lift-factor",
        needs="from 2 to 2^(m-1) columns",
        holds=lambda m, t: 1 <= t < m,
    ),
    "lift-odd-wide": _Rule(
        "sum each odd column of 2^(m-1) copies, under a half de Bruijn sequence (Construction 10)",
        _half,
        odd=True,
        counterpart="lift-wide",
        needs="m >= 3",
        holds=lambda m, t: m >= 3,
    ),
}


def lift(code: Code, name: str = "lift") -> Code:
    """The code with a window one row taller, by the lift of that name.

    Args:
        code: The parent. Its columns must be all of even or all of odd weight.
        name: A lift from docs/reference/recipes.md. The plain one takes either weight.

    >>> print(lift(design("4x4:3x3@csr"), "lift-odd").shape)
    8x4:4x3
    """
    if name not in LIFTS:
        raise DbacError(f"unknown lift {name!r}; choose from {', '.join(LIFTS)}")
    code = with_power_of_two_sides(code, name)
    rule = LIFTS[name]
    n, m = code.window
    t = code.shape.t
    odd = has_odd_columns(code, name)
    if rule.odd not in (None, odd):
        advice = rule.counterpart if LIFTS[rule.counterpart].holds(m, t) else "lift"
        raise DbacError(
            f"{name} needs {parity_name(not odd)} columns, but column 0 of codeword 0 has "
            f"{parity_name(odd)} weight; use {advice}"
        )
    if not rule.holds(m, t):
        raise DbacError(f"{name} needs {rule.needs}, but its parent is {code.shape}; use lift")
    Size(code.rows << odd, code.columns, n + 1, m).check()
    return Lift(code, name, rule.rows(m, t, odd))
