"""Discrete logarithms to the base x, modulo a polynomial that ends in 1.

Pohlig and Hellman's method splits the period into primes. Baby steps and giant steps search each.

Modulo x^4+x+1 the period is 15. Say that x^t is x^3+x+1. Its fifth power is 1 step of x^5, so t is
1 modulo 3. Its cube is 2 steps of x^3, so t is 2 modulo 5:

>>> Logarithm(0b10011)(0b1011)
7
"""

from math import isqrt

import numpy as np
from numpy.typing import DTypeLike

from ..errors import Undecided
from ..ints import IntArray, log2, power_at_least
from ..values import cached_property
from .periods import order_of_x
from .polynomials import X, degree, inverse, power, product, times_x

_STEPS = 1 << 22  # baby steps, and as many giant ones


class Logarithm:
    """Call it with an element. ``reach`` is the largest range that one search covers."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        self.bits = degree(modulus)
        # Words of over 64 bits are Python's own, and each byte of them costs a pass.
        self.dtype: DTypeLike = np.uint64 if self.bits <= 64 else object
        steps = _STEPS if self.bits <= 64 else _STEPS * 4 // power_at_least(self.bits)
        self.reach = steps * steps
        self._baby_steps: dict[tuple[int, int], tuple[IntArray, IntArray]] = {}

    @cached_property
    def _order(self) -> tuple[int, set[int]]:
        return order_of_x(self.modulus)

    @property
    def period(self) -> int:
        period, _ = self._order
        return period

    def __call__(self, element: int) -> int | None:
        """The least t with x^t = element, or None if there is none."""
        try:
            period, primes = self._order
        except Undecided as cause:
            return self._nearby(element, str(cause))
        if power(element, period, self.modulus) != 1:
            return None
        largest = max(primes, default=1)
        if largest > self.reach:
            too_large = f"the period has a prime factor of {largest.bit_length()} bits"
            return self._nearby(element, too_large)
        # Each round learns t modulo one more prime: what is left of t is a multiple of `known`.
        t = 0
        known = 1
        for prime in sorted(primes):
            while period % (known * prime) == 0:
                rest = product(element, power(X, period - t, self.modulus), self.modulus)
                wanted = power(rest, period // (known * prime), self.modulus)
                base = power(X, period // prime, self.modulus)
                digit = self._search(base, wanted, prime)
                if digit is None:
                    return None
                t += digit * known
                known *= prime
        return t if power(X, t, self.modulus) == element else None

    def _nearby(self, element: int, cause: str) -> int:
        """Where the period cannot be split, one search still covers the first steps."""
        found = self._search(X, element, self.reach)
        if found is None:
            raise Undecided(
                f"these bits are not within the first 2^{log2(self.reach)} steps, and the rest is "
                f"out of reach, since {cause}"
            )
        return found

    def _search(self, base: int, wanted: int, count: int) -> int | None:
        """The least t below about ``count`` with base^t = wanted.

        Write t as giant * steps + baby. Then wanted / base^(giant * steps) is base^baby, which a
        sorted table holds.
        """
        steps = isqrt(count - 1) + 1
        if (base, steps) not in self._baby_steps:
            self._baby_steps[base, steps] = np.unique(self._run(1, base, steps), return_index=True)
        values, places = self._baby_steps[base, steps]
        stride = inverse(power(base, steps, self.modulus), self.modulus)
        giants = self._run(wanted, stride, steps)
        at = np.searchsorted(values, giants).clip(max=len(values) - 1)
        hits = np.flatnonzero(values[at] == giants)
        if not len(hits):
            return None
        giant = int(hits[0])
        return giant * steps + int(places[at[giant]])

    def _run(self, first: int, ratio: int, count: int) -> IntArray:
        """first, first * ratio, first * ratio^2 ... Each round doubles the run."""
        run = np.array([first], self.dtype)
        while len(run) < count:
            run = np.concatenate([run, self._times(run[: count - len(run)], ratio)])
            ratio = product(ratio, ratio, self.modulus)
        return run

    def _times(self, elements: IntArray, factor: int) -> IntArray:
        """Multiplying by a constant is linear, so it is one table for each byte."""
        total = np.zeros(len(elements), self.dtype)
        for low in range(0, self.bits, 8):
            table = np.zeros(1, self.dtype)
            for _ in range(8):
                table = np.concatenate([table, table ^ factor])
                factor = times_x(factor, self.modulus)
            total ^= table[((elements >> low) & 255).astype(np.intp)]
        return total
