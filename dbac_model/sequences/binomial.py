"""Sequences of period 2^t as polynomials S(x) = sum of a_i * C(x, i) mod 2.

The binomials modulo 2 are the columns of Pascal's triangle::

    x          0 1 2 3 4 5 6 7
    C(x, 0)    1 1 1 1 1 1 1 1
    C(x, 1)    0 1 0 1 0 1 0 1
    C(x, 2)    0 0 1 1 0 0 1 1
    C(x, 3)    0 0 0 1 0 0 0 1
    C(x, 4)    0 0 0 0 1 1 1 1

C(x, i) has its first 1 at x = i, so the first 2^t of them are a basis for the sequences of period
2^t. Pascal's rule says that C(x + 1, i) + C(x, i) is C(x, i - 1). So in this basis the derivative
D = E + 1 lowers every degree by one, the running sum raises it by one, and the linear complexity is
the degree plus one.

Coefficients and windows are both packed, a_i or S(i) in bit i. For S = C(x, 3) + C(x, 1):

>>> values(0b1010, 8).tolist()
[0, 1, 0, 0, 0, 1, 0, 0]
>>> values(0b1010 >> 1, 8).tolist()  # D S
[1, 1, 0, 0, 1, 1, 0, 0]
"""

from functools import cache

import numpy as np

from ..ints import (
    Bits,
    IntArray,
    Ints,
    Kind,
    at_least,
    int_type,
    lookup,
    mask,
    parity,
    power_at_least,
)


def choose(x: Ints, degree: int) -> Ints:
    """C(x, degree) mod 2. By Lucas's theorem it is 1 just when x has all the bits of the degree."""
    return at_least(x & degree, degree)


@cache
def _butterflies(length: int) -> tuple[tuple[int, int], ...]:
    """For each bit of a place: its weight, and a mask of the places that lack it."""
    stages = []
    for bit in range((length - 1).bit_length()):
        step = 1 << bit
        lacking = sum(1 << place for place in range(length - step) if not place & step)
        stages.append((step, lacking))
    return tuple(stages)


def transform(word: Kind, length: int) -> Kind:
    """The first ``length`` values from the coefficients, or the reverse: it is its own inverse.

    S(x) is the sum of the a_i whose i has no bit that x lacks. Each stage sums over one bit.

    >>> bin(transform(0b1010, 8)), bin(transform(0b100010, 8))
    ('0b100010', '0b1010')
    """
    for step, lacking in _butterflies(length):
        word = word ^ ((word & lacking) << step)
    return word


def shifted(coefficients: Kind, steps: Kind | int, length: int) -> Kind:
    """The coefficients of E^steps S, for S of degree below ``length``; steps may be negative.

    E^(2^b) is 1 + D^(2^b) modulo 2, so each bit of the steps adds the coefficients moved down.

    >>> bin(shifted(0b1000, 2, 4))  # C(x + 2, 3) is C(x, 3) + C(x, 1)
    '0b1010'
    """
    for bit in range((length - 1).bit_length()):
        lowered = coefficients >> (1 << bit)
        coefficients = coefficients ^ (lowered * ((steps >> bit) & 1))
    return coefficients


@cache
def _pascal(length: int) -> IntArray:
    """One period of Pascal's triangle: entry x has C(x, d) in bit d, for d below ``length``."""
    rows = []
    for x in range(power_at_least(length)):
        rows.append(sum(1 << degree for degree in range(length) if (x & degree) == degree))
    return np.array(rows, int_type(length))


def evaluate(coefficients: Ints, x: Ints, length: int) -> Ints:
    """S(x), for S of degree below ``length``."""
    rows = _pascal(length)
    binomials = lookup(rows, x & (len(rows) - 1))
    return parity(coefficients & binomials)


def values(coefficients: int, period: int) -> Bits:
    """S(0) .. S(period - 1)."""
    word = transform(coefficients & mask(period), period)
    return np.array([(word >> x) & 1 for x in range(period)], np.uint8)
