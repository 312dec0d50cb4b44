"""The indicator rows of the lifts: the first row of each child of a parent codeword.

Below each place of the parent, every m-tuple must occur once among the children's rows. If the
parent's columns are odd, the lower half of a child is the complement of its upper half, and the
rows hold one of each two complementary m-tuples.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ... import limits
from ...factors.affine import AffineFactor
from ...factors.factor import Column
from ...ints import (
    IntArray,
    Ints,
    as_array,
    as_int64,
    at_least,
    int_type,
    is_symbolic,
    lookup,
    mask,
    power_at_least,
    select,
)
from ...sequences import binomial
from ...sequences.complexity import Complexity
from ...values import Value, cached_property
from ..sums.families import BinomialFamily, SequenceFamily, TabulatedFamily
from ..sums.shifted import ShiftedFamily

_TABULATED_SPAN = 10  # up to here, the answer for every tuple is kept


@dataclass(slots=True)  # made for each lift of each look-up, and sooner than a NamedTuple
class Found:
    """Where a tuple stands in the indicator rows. ``flipped`` is 1 if its complement does."""

    child: Ints
    column: Ints
    flipped: Ints


@dataclass(frozen=True)
class Indicators(Value, ABC):
    """Rows for a parent ``width`` columns wide, with windows ``span`` columns wide."""

    span: int
    width: int
    odd: bool

    @property
    def widening(self) -> int:
        """A row spans 2^widening copies of the parent."""
        return 0

    @cached_property
    def children(self) -> int:
        """There are 2^children rows."""
        return self.span - self.odd - self.widening

    @property
    @abstractmethod
    def family(self) -> SequenceFamily:
        """The rows, by child and column."""

    @property
    @abstractmethod
    def complexity(self) -> Complexity:
        """What is known of the rows' linear complexity."""

    @abstractmethod
    def find(self, word: Ints, column: Ints) -> Found:
        """The place of an m-tuple, with its first cell in bit 0, given its column in the parent."""


@dataclass(frozen=True)
class PolynomialRows(Indicators):
    """The sequences that (E + 1)^m kills; if odd, those that start with 0.

    Each bit of a number adds the sequence that is 1 at its own place and 0 on the m - 1 before.
    A joined row runs through 2^joins numbers in order, one for each copy of the parent, so each
    carry passes to a companion state. No tuple repeats, by Lemma 2 of docs/reference/conjecture.md.

    With m = 2 and a parent 4 wide, bit 0 adds 1010 and bit 1 adds 0101. One join sets the numbers
    0 and 1 side by side as *laps*, and also 2 and 3:

    >>> PolynomialRows(span=2, width=4, odd=False, joins=1).family.table().tolist()
    [[0, 0, 0, 0, 1, 0, 1, 0], [0, 1, 0, 1, 1, 1, 1, 1]]
    """

    joins: int = 0

    @property
    def widening(self) -> int:
        return self.joins

    @cached_property
    def _units(self) -> list[int]:
        """The coefficients of the sequence that each bit of a number adds."""
        m = self.span
        first = 1 if self.odd else 0  # the others all start with 0
        highest = 1 << (m - 1)  # C(x, m - 1), which is 1 at place m - 1 and 0 before
        return [binomial.shifted(highest, m - 1 - i, m) for i in range(first, m)]

    @cached_property
    def family(self) -> SequenceFamily:
        # Bit i of the lap's number is C(x, width * 2^i), and multiplying by it adds degrees.
        degrees = []
        for i, unit in enumerate(self._units[: self.joins]):
            for degree in range(self.span):
                if (unit >> degree) & 1:
                    degrees.append((self.width << i) + degree)
        return BinomialFamily(tuple(degrees), tuple(self._units[self.joins :]))

    @property
    def complexity(self) -> Complexity:
        length = self.width << self.joins
        if not self.joins:
            return Complexity(length, self.span)
        return Complexity(length, length // 2 + self.span, True)

    def find(self, word: Ints, column: Ints) -> Found:
        if is_symbolic(word) or self.span > _TABULATED_SPAN:
            answer = self._solve(word, column)
        else:
            period = self._period
            near_seam = (column + period) // self.width  # 1 in the last period of a lap
            line = (near_seam * period) | (column & (period - 1))
            answer = lookup(self._solved, (line << self.span) | word)
        lap = (answer >> 1) & mask(self.joins)
        return Found(answer >> (self.joins + 1), lap * self.width + column, answer & 1)

    @cached_property
    def _period(self) -> int:
        """Of the sequence in a lap."""
        return power_at_least(self.span)

    @cached_property
    def _solved(self) -> IntArray:
        """``_solve`` of every tuple, for the first period of a lap's columns and for the last.

        Only a tuple in the last can reach over the seam, so all others are like the first.
        """
        first = np.arange(self._period)
        columns = np.append(first, first - self._period).astype(int_type(self.width.bit_length()))
        answers = self._solve(np.arange(1 << self.span), columns[:, None] % self.width)
        return as_int64(as_array(answers)).ravel()

    def _solve(self, word: Ints, column: Ints) -> Ints:
        """Twice the number of the lap that the tuple starts in, plus 1 if it is complemented.

        A tuple gives the coefficients of its sequence. Moved back to column 0, they give the first
        m cells of the lap, and those give its number.
        """
        m = self.span
        if self.joins:
            word = self._within_one_lap(word, column)
        coefficients = binomial.shifted(binomial.transform(word, m), -column, m)
        start = binomial.transform(coefficients, m)
        flipped = start & self.odd
        number = self._digits(start ^ (flipped * mask(m))) >> self.odd
        return ((number << 1) | flipped) + (column & 0)  # with the column's shape, even if m = 1

    def _within_one_lap(self, word: Ints, column: Ints) -> Ints:
        """A tuple that reaches over a seam, as it would be if its first lap went on.

        Its last cells are the head of the next lap. They tell the low bits of that lap's number,
        which is counted back by one.
        """
        m = self.span
        at_seam = at_least(column, self.width - m)
        before = select(at_seam, (-column) & mask(m.bit_length()), m)  # cells before the seam
        head = word >> before
        digits = self._digits(head ^ ((head & self.odd) * mask(m)))
        changed = (digits ^ (digits - (1 << self.odd))) & (mask(self.joins) << self.odd)
        change = _times_power(changed, -m, m)  # the reverse of ``_digits``
        return word ^ ((change & (mask(m) >> before)) << before)

    def _digits(self, start: Ints) -> Ints:
        """A lap's number from its first m cells. As a series in z, bit i adds z^i / (1 + z)^m."""
        return _times_power(start, self.span, self.span)


def _times_power(word: Ints, power: int, length: int) -> Ints:
    """A word as a power series in z, times (1 + z)^power, to ``length`` terms.

    Modulo 2, (1 + z)^(2^b) is 1 + z^(2^b). That is 1 from 2^b = length on, so the power may be
    negative.

    >>> bin(_times_power(1, 2, 4)), bin(_times_power(1, -1, 4))
    ('0b101', '0b1111')
    """
    for bit in range((length - 1).bit_length()):
        if (power >> bit) & 1:
            step = 1 << bit
            word = word ^ ((word & mask(length - step)) << step)
    return word


@dataclass(frozen=True)
class ShiftedRows(Indicators):
    """Every shift of every cycle of a perfect factor (Constructions 5, 6 and 9).

    A child's number is a cycle's index above a shift. If odd, cycles 2i and 2i + 1 are complements,
    and only the first is a row.
    """

    factor: AffineFactor

    @cached_property
    def family(self) -> SequenceFamily:
        return ShiftedFamily(self.factor, halved=self.odd)

    @property
    def complexity(self) -> Complexity:
        return self.factor.complexity

    def find(self, word: Ints, column: Ints) -> Found:
        index, place = self.factor._rank(word)
        child = ((index >> self.odd) << self.factor.k) | ((place - column) & (self.width - 1))
        return Found(child, column, index & self.odd)


@dataclass(frozen=True)
class ShortenedRows(Indicators):
    """Zeros for one copy of the parent, then a shortened cycle repeated (Constructions 7, 8, 10).

    ``factor`` is one de Bruijn sequence, or a half de Bruijn sequence and its complement. The
    shortened cycle has an odd length, so it meets each column of the parent in each of its places.

    With m = 2 and a parent 4 wide, 0011 is shortened to 011. The one row is 0000 011 011 011 011.
    A half de Bruijn sequence gives a row half as long, and its complement.
    """

    factor: AffineFactor

    @property
    def widening(self) -> int:
        return self.factor.k

    @cached_property
    def zeros(self) -> Column:
        """Where the factor has its run of m zeros."""
        return self.factor._rank(0)

    @cached_property
    def family(self) -> SequenceFamily:
        index, start = self.zeros
        length = self.factor.length

        def bits(child: Ints, column: Ints) -> Ints:
            # Place 0 is the zero that the shortened cycle leaves out. The first copy stays there.
            place = ((column - self.width) % (length - 1) + 1) * at_least(column, self.width)
            return self.factor._bits(index, (start + place) & (length - 1)) ^ child

        return TabulatedFamily(bits, self.children, self.width << self.widening)

    @cached_property
    def complexity(self) -> Complexity:
        if (self.family.period << self.children) > limits.SCAN_CELLS:
            return Complexity.unknown(self.family.period)
        return Complexity.of(self.family.table())

    def find(self, word: Ints, column: Ints) -> Found:
        index, place = self.factor._rank(word)
        shortened = self.factor.length - 1
        flipped = index ^ self.zeros.cycle
        place = ((place - self.zeros.shift) & shortened) - 1  # -1 for the tuple of zeros
        # So many turns of the shortened cycle bring that place to this column of the parent.
        turns = ((column - place) * pow(shortened, -1, self.width)) & (self.width - 1)
        found = select(at_least(place, 0), self.width + place + turns * shortened, column)
        if self.odd:  # one row, and the complement is its lower half
            return Found(flipped & 0, found, flipped)
        return Found(flipped, found, flipped & 0)
