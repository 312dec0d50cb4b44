"""Construction 3: with a window one column wide, the cycles of a factor stand side by side."""

from dataclasses import dataclass

from ...factors.affine import AffineFactor, perfect_factor
from ...factors.factor import Column, PerfectFactor
from ...ints import Ints, mask
from ...sequences.complexity import Complexity
from ..size import Size
from ..sums.families import ONES, BinomialFamily
from ..sums.integral import Integral, Term
from ..sums.pieces import PiecewiseFamily
from .factor_code import FactorCode


@dataclass(frozen=True, repr=False)
class Columns(FactorCode):
    """A codeword is 2^t consecutive cycles, the even ones on the left and the odd on the right.

    Over the standard factor the right half is the complement of the left, so every row is
    self-dual and can be lifted as often as any row of its length.

    So a column's number, rotated left by one bit, is the low t bits of its cycle's index. With four
    columns, codeword 1 has the cycles 4, 6, 5 and 7.
    """

    name = "columns"
    title = "cycles side by side (Construction 3)"

    @staticmethod
    def unmet(size: Size) -> str | None:
        if size.m != 1 or size.rows == 1:
            return "a window one column wide, and at least two rows"
        return None

    @staticmethod
    def _standard_factor(size: Size) -> PerfectFactor:
        factor = perfect_factor(size.n, size.k)
        return factor.paired() if size.k < size.n else factor

    def _column(self, codeword: Ints, column: Ints) -> Column:
        t = self.shape.t
        rotated = ((column << 1) | (column >> max(t - 1, 0))) & mask(t)
        return Column((codeword << t) | rotated, column & 0)

    def _place_of(self, columns: list[Column]) -> tuple[Ints, Ints, Ints]:
        ((index, row),) = columns
        t = self.shape.t
        rotated = index & mask(t)
        return index >> t, row, (rotated >> 1) | ((rotated & 1) << max(t - 1, 0))

    @property
    def _joins_left(self) -> int:
        return self.shape.n - self.shape.k - self.shape.t

    @property
    def _row_complexity(self) -> Complexity:
        if self.columns > 1 and self.factor == self._standard_factor(self.base):
            return Complexity(self.columns, self.columns // 2 + 1, True)
        return Complexity.unknown(self.columns)

    def _integral(self, down: int, across: int) -> Integral:
        factor = self.factor
        t = self.shape.t
        if not isinstance(factor, AffineFactor):
            return super()._integral(down, across)
        # A cycle is the common one, plus C(row, degree) for each set bit of its index. High bits
        # are the codeword's. Low bit i is bit i - 1 of the column, which is C(column, 2^(i - 1)).
        by_codeword = BinomialFamily((), tuple(1 << degree for degree in factor.degrees[t:]))
        terms = [Term(PiecewiseFamily.of(factor.common), ONES), Term(by_codeword, ONES)]
        for bit, degree in enumerate(factor.degrees[:t]):
            column_bit = (bit - 1) % t
            terms.append(Term(BinomialFamily((degree,)), BinomialFamily((1 << column_bit,))))
        summed = (Term(term.down.summed(down), term.across.summed(across)) for term in terms)
        return Integral(tuple(summed))
