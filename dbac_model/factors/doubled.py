"""From a factor of odd weight to one with cycles twice as long, also of odd weight."""

from dataclasses import dataclass

from ..ints import Ints, mask, parity
from ..sequences.complexity import Complexity
from .factor import Column, PerfectFactor
from .listed import ListedFactor


@dataclass(frozen=True, repr=False)
class DoubledFactor(PerfectFactor):
    """D^-L of a factor whose cycles Y have length L and odd weight.

    D^L is E^L + 1, so the cycles are [A, A + Y] for any A. Moving one by L adds Y to A, so A can be
    taken even. The low L - 1 bits of an index are A from its second bit on, and the rest choose Y.

    Over the cycles 0001 and 0111, the index 0b1_001 has A = 1100 and Y = 0111:

    >>> factor = DoubledFactor.of(ListedFactor(["0001", "0111"]))
    >>> factor, factor.cycle(0b1_001).tolist()
    (odd PF(7,3), [1, 1, 0, 0, 1, 0, 1, 1])
    >>> factor.locate("0111100")
    Column(cycle=9, shift=5)
    """

    n: int
    k: int
    parent: PerfectFactor

    @classmethod
    def of(cls, parent: PerfectFactor) -> "DoubledFactor":
        return cls(parent.n + parent.length, parent.k + 1, parent)

    def __repr__(self) -> str:
        return f"odd PF({self.n},{self.k})"

    @property
    def complexity(self) -> Complexity:
        return Complexity(self.length, self.length, exact=True)

    def paired(self) -> PerfectFactor:
        return ListedFactor(self).paired()

    def _left_half(self, index: Ints) -> Ints:
        """A, packed. Its first bit makes its weight even."""
        free = index & mask(self.parent.length - 1)
        return (free << 1) | parity(free)

    def _word(self, index: Ints) -> Ints:
        half = self.parent.length
        a = self._left_half(index)
        y = self.parent._word(index >> (half - 1))
        return a | ((a ^ y) << half)

    def _bits(self, index: Ints, place: Ints) -> Ints:
        half = self.parent.length
        along = place & (half - 1)
        in_right_half = place >> self.parent.k
        added = self.parent._bits(index >> (half - 1), along) & in_right_half
        return ((self._left_half(index) >> along) & 1) ^ added

    def _rank(self, word: Ints) -> Column:
        half = self.parent.length
        derivative = (word ^ (word >> half)) & mask(self.parent.n)
        index, place = self.parent._rank(derivative)
        y = self.parent._word(index)

        # The first L bits are the end of one half and then the start of the other. Turn them into
        # place, and take Y off that start.
        first = word & mask(half)
        turned = ((first << place) | (first >> (half - place))) & mask(half)
        below_place = ~(~(place & 0) << place)
        own_half = turned ^ (y & below_place)

        in_right_half = parity(own_half)  # A is even, and A + Y is odd
        a = own_half ^ (y * in_right_half)
        return Column((index << (half - 1)) | (a >> 1), place + in_right_half * half)
