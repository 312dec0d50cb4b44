"""Periodic linear recurrences over the integers, evaluated at any place without stepping.

A solution is fixed by its first m values, and also by m *digits*. Digit i counts *response* i, the
solution that is 1 at place i and 0 at the m - 1 places before. Where four in a row add up to 0::

    place                      0  1  2  3
    response 0                 1 -1  0  0
    response 1                 0  1 -1  0
    response 2                 0  0  1 -1
    the digits 5, 7, 8 give    5  2  1 -8

>>> summing = Recurrence.summing(3)
>>> summing.digits([5, 2, 1])
[5, 7, 8]
>>> summing.respond([5, 7, 8], 3), summing.extend([5, 2, 1], 3)
(-8, -8)
>>> summing.rewind([1, -8, 5], 2)
[5, 2, 1]

No result is reduced, so a caller masks it to its own width. With ``xor``, each bit of the values
obeys the recurrence modulo 2 on its own.
"""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..ints import IntArray, Ints, is_symbolic, log2, lookup, pick, power_at_least, select, tree
from ..values import Value, cached_property


@dataclass(frozen=True)
class Recurrence(Value):
    """s(x + m) = sum of taps[i] * s(x + i), all of whose solutions repeat after ``period``.

    To be evaluated, its period must be a power of two.
    """

    taps: tuple[int, ...]
    period: int

    @classmethod
    def cycling(cls, span: int) -> "Recurrence":
        """s(x + m) = s(x)."""
        return cls((1,) + (0,) * (span - 1), span)

    @classmethod
    def summing(cls, span: int) -> "Recurrence":
        """Any m + 1 values in a row add up to 0."""
        return cls((-1,) * span, span + 1)

    @classmethod
    def binomial(cls, span: int) -> "Recurrence":
        """(E - 1) times E^(2^b) + 1 for each set bit b of span - 1: (E + 1)^span modulo 2.

        (E - 1)(E^2 + 1) is E^3 - E^2 + E - 1, so s(x + 3) = s(x) - s(x + 1) + s(x + 2).

        >>> Recurrence.binomial(3)
        Recurrence(taps=(1, -1, 1), period=4)
        """
        product = [int((i & (span - 1)) == i) for i in range(span)]
        times_e = [0, *product[:-1]]
        taps = tuple(plain - moved for plain, moved in zip(product, times_e, strict=True))
        return cls(taps, power_at_least(span))

    @cached_property
    def weights(self) -> IntArray:
        """Of shape (m, period). weights[i, x] is the share of s(i) in s(x)."""
        span = len(self.taps)
        shares = list(np.eye(span, dtype=np.int64))
        while len(shares) < self.period:
            shares.append(np.array(self.taps) @ np.array(shares[-span:]))
        return np.array(shares).T.copy()

    @cached_property
    def responses(self) -> IntArray:
        """Of shape (m, period). Row i is 1 at place i, and 0 at the m - 1 places before."""
        span = len(self.taps)
        last = self.weights[-1]
        return np.array([np.roll(last, i + 1 - span) for i in range(span)])

    def extend(self, first: Sequence[Ints], x: Ints, *, xor: bool = False) -> Ints:
        """s(x) from s(0) .. s(m - 1)."""
        return _weighted_sum(self._column(self.weights, x), first, xor)

    def rewind(self, values: Sequence[Ints], x: Ints, *, xor: bool = False) -> list[Ints]:
        """s(0) .. s(m - 1) from s(x) .. s(x + m - 1)."""
        if not is_symbolic(x):
            return [self.extend(values, i - x, xor=xor) for i in range(len(values))]
        # In gates it is cheaper to complete one period, and to turn that by each bit of x.
        ring = [self.extend(values, i, xor=xor) for i in range(self.period)]
        for bit in range(log2(self.period)):
            flag = (x >> bit) & 1
            ring = [select(flag, ring[i - (1 << bit)], ring[i]) for i in range(self.period)]
        return ring[: len(values)]

    def respond(self, digits: Sequence[Ints], x: Ints, *, xor: bool = False) -> Ints:
        """s(x) for the solution that has these digits."""
        if is_symbolic(x):  # constant weights and a choice take fewer gates than products
            solution = [self.respond(digits, i, xor=xor) for i in range(self.period)]
            return pick(solution, x)
        return _weighted_sum(self._column(self.responses, x), digits, xor)

    def digits(self, first: Sequence[Ints], *, xor: bool = False) -> list[Ints]:
        """The digits of the solution that starts so.

        Each is how far a value lies from what the taps make of the values before it.
        """
        weights = [-tap for tap in self.taps] + [1]
        counts = range(1, len(first) + 1)
        return [_weighted_sum(weights[-count:], first[:count], xor) for count in counts]

    def _column(self, table: IntArray, x: Ints) -> Iterable[Ints]:
        """``table[:, x]``, an entry at a time, since each may be a large array."""
        return (lookup(row, x & (self.period - 1)) for row in table)


def _weighted_sum(weights: Iterable[Ints], values: Sequence[Ints], xor: bool) -> Ints:
    """The sum in balanced trees. Terms of negative weight are subtracted once, all together."""
    added = [values[0] & 0]
    subtracted: list[Ints] = []
    for weight, value in zip(weights, values, strict=True):
        if xor:
            weight = weight & 1
        if not isinstance(weight, int) or weight > 0:
            added.append(weight * value)
        elif weight < 0:
            subtracted.append(-weight * value)
    total = tree(operator.xor if xor else operator.add, added)
    if subtracted:
        return total - tree(operator.add, subtracted)
    return total
