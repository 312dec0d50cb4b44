"""Primitive polynomials over GF(2), the linear part of a de Bruijn register."""

from functools import cache
from itertools import combinations

from ..linear.periods import is_primitive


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
    # With an even number of terms, x + 1 would be a factor.
    for count in range(1, n, 2):
        for middle in combinations(range(1, n), count):
            if is_primitive((1 << n) | sum(1 << i for i in middle) | 1):
                return (1, *(i + 1 for i in middle))
    raise AssertionError("every degree has a primitive polynomial")
