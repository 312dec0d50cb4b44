"""How likely a fit is to be luck."""

from math import exp, lgamma, log
from numbers import Real

import numpy as np

from ..errors import DbacError
from .patch import STEPS, Weights

MAX_CHANCE = 1e-4

LARGEST_EXPONENT = 1000  # 2 to this power is still a float
_STEEPEST = 256.0
_HALVINGS = 24


def checked_chance(limit: object) -> float:
    if not isinstance(limit, Real) or not float(limit) >= 0:
        raise DbacError(f"--max-chance must be a number from 0 up, such as 1e-6, not {limit!r}")
    return float(limit)


def log2_ways(bits: int, errors: int) -> float:
    """log2 of the number of words within so many errors of a word of this length.

    That is C(bits, errors) + ... + C(bits, 0). From half the bits on, all words are counted.

    >>> round(2 ** log2_ways(10, 2))  # 45 + 10 + 1
    56
    """
    if 2 * errors >= bits:
        return bits
    log_largest = lgamma(bits + 1) - lgamma(errors + 1) - lgamma(bits - errors + 1)
    # Each term is kept as a share of the largest: C(n, k - 1) = C(n, k) * k / (n - k + 1).
    total = term = 1.0
    for k in range(errors, 0, -1):
        term *= k / (bits - k + 1)
        total += term
        if term < 1e-12:
            break
    return (log_largest + log(total)) / log(2)


def chance(log2_places: float, bits: int, errors: int) -> float:
    """The expected number of places that random bits would fit with at most so many errors.

    >>> round(chance(3, 10, 2), 4)  # 8 * 56 / 1024
    0.4375
    """
    exponent = log2_places + log2_ways(bits, errors) - bits
    return exp(min(exponent, LARGEST_EXPONENT) * log(2))


def log2_luck(weights: Weights, cost: float) -> float:
    """log2 of the probability that random signs disagree with one place by at most this weight.

    It is exact if all known cells weigh the same. Otherwise it is Chernoff's upper bound: for any
    slope s, the probability is at most e^(s cost) times the product of (1 + e^(-s w)) / 2.
    """
    sizes, counts = _levels(weights)
    known = int(counts.sum())
    if not known:
        return 0.0
    if len(sizes) == 1:
        return log2_ways(known, round(cost / sizes[0])) - known
    slope = odds_per_weight(weights, cost)
    log_bound = slope * cost + counts @ np.log1p(np.exp(-slope * sizes))
    return min(float(log_bound) / log(2) - known, 0)


def odds_per_weight(weights: Weights, cost: float) -> float:
    """The slope s at which errors of this total weight are to be expected.

    A cell of weight w is taken to be right e^(s w) times as often as wrong. With 10 errors in 100
    sure cells, e^s is 9:

    >>> round(exp(odds_per_weight(np.ones((10, 10)), 10)), 2)
    9.0
    """
    sizes, counts = _levels(weights)
    low, high = 0.0, _STEEPEST
    for _ in range(_HALVINGS):
        slope = (low + high) / 2
        wrong = 1 / (1 + np.exp(slope * sizes))  # the probability, for a cell of each size
        if (counts * sizes) @ wrong > cost:
            low = slope
        else:
            high = slope
    return low


def _levels(weights: Weights) -> tuple[Weights, Weights]:
    """The different weights of the known cells, and how many have each."""
    steps = (np.abs(weights) * STEPS).astype(np.int64)
    counts = np.bincount(steps.ravel())
    counts[0] = 0  # the unknown cells
    used = np.flatnonzero(counts)
    return used / STEPS, counts[used].astype(np.float64)
