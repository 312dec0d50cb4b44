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
    taken even. The low bits of an index are A from its second bit on.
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
        return Complexity(self.length, self.length, True)

    def paired(self) -> PerfectFactor:
        return ListedFactor(self).paired()

    def _word(self, index: Ints) -> Ints:
        half = self.parent.length
        free = index & mask(half - 1)
        left = (free << 1) | parity(free)
        return left | ((left ^ self.parent._word(index >> (half - 1))) << half)

    def _bits(self, index: Ints, place: Ints) -> Ints:
        half = self.parent.length
        free, along = index & mask(half - 1), place & (half - 1)
        right = self.parent._bits(index >> (half - 1), along) & (place >> self.parent.k)
        return ((((free << 1) | parity(free)) >> along) & 1) ^ right

    def _rank(self, word: Ints) -> Column:
        half = self.parent.length
        index, place = self.parent._rank((word ^ (word >> half)) & mask(self.parent.n))
        cycle, first = self.parent._word(index), word & mask(half)
        left = (((first << place) | (first >> (half - place))) & mask(half)) ^ (
            cycle & ((((place & 0) + 1) << place) - 1)
        )
        odd = parity(left)
        return Column((index << (half - 1)) | ((left ^ (cycle * odd)) >> 1), place + odd * half)
