"""The four classic registers, whose output and cycles follow from a rule.

======  =====================  =================  ===========================================
Name    Register               Feedback           One period of the output, from the state A
======  =====================  =================  ===========================================
pcr     Pure cycling           x1                 A
ccr     Complemented cycling   x1 + 1             A, then its complement
psr     Pure summing           x1 + ... + xn      A, then the bit that makes the weight even
csr     Complemented summing   x1 + ... + xn + 1  A, then the bit that makes it odd
======  =====================  =================  ===========================================
"""

from dataclasses import dataclass

import numpy as np

from ..ints import Bits
from .feedback import Feedback


@dataclass(frozen=True)
class Classic:
    """One of the four, at any order."""

    summing: bool
    complemented: bool

    def feedback(self, order: int) -> Feedback:
        cells = range(1, order + 1) if self.summing else [1]
        return Feedback.linear(cells, complemented=self.complemented)

    def period(self, order: int) -> int:
        """The steps after which every state is back. Some are back sooner."""
        if self.summing:
            return order + 1
        return 2 * order if self.complemented else order

    def cycle(self, state: Bits) -> Bits:
        """One period of the output."""
        if self.summing:
            last = (int(state.sum()) + self.complemented) % 2
            return np.append(state, np.uint8(last))
        if self.complemented:
            return np.concatenate([state, state ^ 1])
        return state

    def cycle_lengths(self, order: int) -> dict[int, int]:
        """How many cycles there are of each length.

        Of the states that are back after d steps, those on no shorter cycle lie on cycles of length
        d. In pcr:4, 2 states are back after 1 step, 4 after 2, and 16 after 4:

        >>> CLASSIC["pcr"].cycle_lengths(4)  # 2 / 1, (4 - 2) / 2 and (16 - 4) / 4
        {1: 2, 2: 1, 4: 3}
        """
        period = self.period(order)
        states: dict[int, int] = {}  # on the cycles of each length
        for length in range(1, period + 1):
            if period % length == 0:
                on_shorter = sum(count for less, count in states.items() if length % less == 0)
                states[length] = self._back_after(length, period // length) - on_shorter
        return {length: count // length for length, count in states.items() if count}

    def _back_after(self, length: int, repeats: int) -> int:
        """How many blocks of this length, repeated so often, make a period of the output."""
        if repeats % 2 == 0:  # the weight is even, and the two halves are equal
            return 0 if self.complemented else 1 << length
        if self.summing:  # the block must have the right parity
            return 1 << (length - 1)
        if self.complemented:  # the block's second half must be the complement of its first
            return 1 << (length // 2)
        return 1 << length


CLASSIC = {
    "ccr": Classic(summing=False, complemented=True),
    "csr": Classic(summing=True, complemented=True),
    "pcr": Classic(summing=False, complemented=False),
    "psr": Classic(summing=True, complemented=False),
}
