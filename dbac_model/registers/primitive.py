"""Primitive polynomials over GF(2): the taps of ``lfsr:N``, and those inside ``debruijn:N``."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from ..linear.periods import is_primitive, prime_factors
from ..linear.polynomials import gcd

_SIEVED_DEGREE = 8


@cache
def primitive_taps(n: int) -> tuple[int, ...]:
    """The fewest and lowest cells whose XOR runs through all 2^n - 1 nonzero states.

    Cell i + 1 is the term x^i of the characteristic polynomial. Design strings depend on this
    choice, so it never changes.

    >>> primitive_taps(8)  # x^8 + x^7 + x^2 + x + 1
    (1, 2, 3, 8)
    """
    if n == 1:
        return (1,)
    prime_factors(n)  # the test needs them, so give up before the search if they are out of reach
    for middle in _middle_terms(n):
        powers = (0, *middle, n)
        if not _has_small_factor(powers) and is_primitive(sum(1 << power for power in powers)):
            return (1, *(power + 1 for power in middle))
    raise AssertionError("every degree has a primitive polynomial")


def _middle_terms(n: int) -> Iterator[tuple[int, ...]]:
    """The powers of x between 1 and x^n: the fewest first, and then in dictionary order."""
    # x^n + x^k + 1 is primitive just when its reciprocal is, so the lower half of the k suffices.
    yield from combinations(range(1, n // 2 + 1), 1)
    # With an even number of terms, x + 1 would be a factor.
    for count in range(3, n, 2):
        yield from combinations(range(1, n), count)


def _has_small_factor(powers: tuple[int, ...]) -> bool:
    """A quick way to rule out most sums of these powers of x, however high the last is.

    Each irreducible polynomial of degree d divides x^(2^d - 1) + 1, and modulo that a power of x
    is reduced by reducing its exponent.
    """
    for degree in range(2, min(powers[-1] // 2, _SIEVED_DEGREE) + 1):
        period = (1 << degree) - 1
        reduced = 0
        for power in powers:
            reduced ^= 1 << (power % period)
        if gcd(reduced, (1 << period) | 1) != 1:
            return True
    return False
