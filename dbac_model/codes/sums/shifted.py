"""The cycles of a standard factor from any shift on, and their running sums."""

from functools import partial

from ...factors.affine import AffineFactor
from ...ints import Ints, mask, moved
from ...sequences import binomial
from .families import BinomialFamily, SequenceFamily
from .pieces import PiecewiseFamily


class ShiftedFamily(SequenceFamily):
    """Summed ``depth`` times. A number is a shift in its low k bits, and then a cycle's index.

    With ``halved``, the index leaves out its lowest bit, which is 0.

    Let F_d be a cycle summed d times from its place 0. Summed once from shift s, it is
    F_1(s + x) + F_1(s). Summed again, F_2(s + x) + F_2(s) + x * F_1(s). And so on, with C(x, j).
    """

    def __init__(self, factor: AffineFactor, depth: int = 0, *, halved: bool = False) -> None:
        self.factor = factor
        self.depth = depth
        self.halved = halved
        degrees = factor.degrees[1:] if halved else factor.degrees
        options = BinomialFamily((), tuple(1 << degree for degree in degrees))
        # F_d is the sum of entry d: the cycle that all have in common, and what an index adds.
        self._sums = [(PiecewiseFamily.of(factor.common), options)]
        for _ in range(depth):
            common, options = self._sums[-1]
            self._sums.append((common.summed(1), options.summed(1)))
        self.number_bits = factor.n - 1 if halved else factor.n
        self.period = max(part.period for part in self._sums[-1])

    def compute(self, number: Ints, place: Ints) -> Ints:
        index = number >> self.factor.k
        shift = number & mask(self.factor.k)

        def total(depth: int, x: Ints) -> Ints:
            """F_depth(x)."""
            common, options = self._sums[depth]
            return common.bits(0, x) ^ options.bits(index, x)

        bit = moved(partial(total, self.depth), place, shift, self.period)
        for j in range(self.depth):
            bit = bit ^ (binomial.choose(place, j) & total(self.depth - j, shift))
        return bit

    def summed(self, depth: int) -> "ShiftedFamily":
        return ShiftedFamily(self.factor, self.depth + depth, halved=self.halved)
