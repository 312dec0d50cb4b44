"""Sequences of period 2^t as polynomials S(x) = sum of a_i * C(x, i) mod 2.

In this basis D lowers every degree by one, the running sum raises it by one, and the linear
complexity is the degree plus one. Coefficients and windows are both packed, a_i or S(i) in bit i.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..ints import Bits, Ints, Kind, at_least, int_type, lookup, mask, parity, power_at_least


def choose(x: Ints, degree: int) -> Ints:
    """C(x, degree) mod 2, by Lucas's theorem."""
    return at_least(x & degree, degree)


@cache
def _butterflies(length: int) -> tuple[tuple[int, int], ...]:
    steps = (1 << b for b in range((length - 1).bit_length()))
    return tuple((s, sum(1 << i for i in range(length - s) if not i & s)) for s in steps)


def transform(word: Kind, length: int) -> Kind:
    """The first ``length`` values from the coefficients, or the reverse: it is its own inverse."""
    for step, lower in _butterflies(length):
        word = word ^ ((word & lower) << step)
    return word


def shifted(coefficients: Kind, steps: Kind | int, length: int) -> Kind:
    """The coefficients of E^steps S, for S of degree below ``length``; steps may be negative."""
    for b in range((length - 1).bit_length()):
        coefficients = coefficients ^ ((coefficients >> (1 << b)) * ((steps >> b) & 1))
    return coefficients


@cache
def _pascal(length: int) -> NDArray[Any]:
    period = power_at_least(length)
    rows = [sum(1 << d for d in range(length) if (x & d) == d) for x in range(period)]
    return np.array(rows, int_type(length))


def evaluate(coefficients: Ints, x: Ints, length: int) -> Ints:
    """S(x), for S of degree below ``length``."""
    rows = _pascal(length)
    return parity(coefficients & lookup(rows, x & (len(rows) - 1)))


def values(coefficients: int, period: int) -> Bits:
    """S(0) .. S(period - 1)."""
    word = transform(coefficients & mask(period), period)
    return np.array([(word >> x) & 1 for x in range(period)], np.uint8)
