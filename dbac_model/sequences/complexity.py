"""Linear complexity: measured on a sequence, and tracked through constructions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DbacError
from ..ints import Bits, binary, is_power_of_two


def cycle_bits(sequence: ArrayLike) -> Bits:
    """A caller's binary sequence, checked."""
    bits = binary(sequence, "a sequence")
    if bits.ndim != 1 or not bits.size:
        raise DbacError(f"a sequence must be one row of at least one bit, not shape {bits.shape}")
    return bits


def games_chan(cycle: ArrayLike) -> int:
    """The linear complexity of a cycle whose length is a power of two, in linear time.

    With halves of length L, D^L adds one half to the other. If that leaves anything, the complexity
    is L more than that of the sum. Otherwise the cycle is one half twice over.

    >>> games_chan("00010111")  # the halves add up to 0110, and those of that to 11: 4 + 2 + 1
    7
    """
    bits = cycle_bits(cycle)
    if not is_power_of_two(len(bits)):
        raise DbacError(f"Games-Chan needs a length that is a power of two, not {len(bits)}")
    complexity = 0
    while len(bits) > 1:
        left, right = np.split(bits, 2)
        bits = left ^ right
        if bits.any():
            complexity += len(left)
        else:
            bits = left
    return complexity + int(bits[0])


def berlekamp_massey(word: ArrayLike) -> int:
    """The order of the shortest linear recurrence that gives a finite word."""
    return shortest_recurrence(cycle_bits(word))[0]


def shortest_recurrence(bits: Bits) -> tuple[int, int]:
    """Its order, and its polynomial with x^d in bit d for the bit from d steps before.

    Berlekamp and Massey's method. Where the polynomial fails on a bit, it is mended with an earlier
    one that also failed, moved so that the two failures cancel.

    >>> order, polynomial = shortest_recurrence(cycle_bits("0010111"))
    >>> order, bin(polynomial)  # s(i) = s(i - 2) + s(i - 3)
    (3, '0b1101')
    """
    order = 0
    current = 1
    previous = 1  # the polynomial before the order last grew
    gap = 1  # the steps since then
    history = 0  # the bits so far, the newest in bit 0
    for place, bit in enumerate(bits.tolist()):
        history = (history << 1) | bit
        if (current & history).bit_count() & 1:
            mended = current ^ (previous << gap)
            if 2 * order <= place:
                order = place + 1 - order
                previous = current
                gap = 0
            current = mended
        gap += 1
    return order, current


def linear_complexity(cycle: ArrayLike) -> int:
    """The order of the shortest linear recurrence that a cycle of any length obeys."""
    bits = cycle_bits(cycle)
    if is_power_of_two(len(bits)):
        return games_chan(bits)
    return berlekamp_massey(np.tile(bits, 2))


@dataclass(frozen=True)
class Complexity:
    """What is known of a set of cycles of one length 2^k, such as all columns of a code.

    None has a linear complexity above ``bound``; if ``exact``, all have just that. A cycle has odd
    weight exactly when its complexity is its length, and each running sum adds one.
    """

    length: int
    bound: int
    exact: bool = False

    @classmethod
    def unknown(cls, length: int) -> "Complexity":
        """What holds for any cycles of this length."""
        return cls(length, length)

    @classmethod
    def of(cls, cycles: Bits) -> "Complexity":
        """Measured on an array of shape (cycles, length)."""
        found = {games_chan(cycle) for cycle in cycles}
        exact = len(found) == 1 and 0 not in found  # a sum of zeros may stay at complexity 0
        return cls(cycles.shape[1], max(found), exact)

    @property
    def slack(self) -> int:
        """How often the cycles can surely be summed before one of them doubles in length."""
        return self.length - self.bound

    @property
    def odd(self) -> bool:
        """Whether every cycle surely has odd weight."""
        return self.exact and not self.slack

    def summed(self) -> "Complexity":
        """After a running sum. With no slack left, the sums may need twice the length."""
        length = self.length if self.slack else 2 * self.length
        return Complexity(length, self.bound + 1, self.exact)

    def joined(self, times: int) -> "Complexity":
        """After splicing 2^times cycles in phase. Their moments add, so no slack is lost."""
        if not times:
            return self
        length = self.length << times
        slack = 1 if self.odd else self.slack  # two odd weights make an even one
        return Complexity(length, length - slack)
