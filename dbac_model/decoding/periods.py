"""The periods that a patch has of its own, as a scale, stripes or a tiled block do.

Its autocorrelation gives the shifts under which it nearly repeats. One or two of those sort the
cells into classes, and the patch is then described as one bit for each class, and noise.
"""

from collections.abc import Iterator
from itertools import combinations
from math import gcd, log, log2
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .patch import STEPS, Weights

_SHIFTS = 6  # that are tried, alone and in pairs
_DEVIATIONS = 3.0  # by which the agreement under such a shift exceeds that of random cells
_SLOPES = 2 ** np.arange(-3, 6.1, 0.25)  # as in chance.odds_per_weight: from much noise to none


class _Shift(NamedTuple):
    down: int
    across: int


def periodic_bits(weights: Weights) -> float:
    """The bits that the best such description saves over listing the signs.

    Ten copies of 8 bits save 72, less the 7.3 that it takes to name a shift.

    >>> round(periodic_bits(np.tile([[1.0, 1, -1, 1, -1, -1, -1, 1]], 10)))
    65
    """
    shifts = _likely_shifts(weights)
    naming = log2(2 * weights.size)
    alone = _log_cosh_sums(weights)
    best = 0.0
    for chosen in _ones_and_pairs(shifts):
        totals = np.bincount(_classes(weights.shape, chosen).ravel(), weights.ravel())
        # A cell of weight w has its class's sign with odds e^(slope w). Averaged over both signs,
        # a class is cosh(slope Σw / 2) / Π cosh(slope w / 2) times as probable as random cells.
        saved = float((_log_cosh_sums(totals.astype(np.float64)) - alone).max()) / log(2)
        best = max(best, saved - naming * len(chosen))
    return best


def _likely_shifts(weights: Weights) -> list[_Shift]:
    """Those under which the patch agrees with itself the most, and that no earlier ones give."""
    height, width = weights.shape
    agreement = _autocorrelation(weights)
    variance = _autocorrelation(weights**2)
    deviations = agreement / np.sqrt(variance.clip(1))
    deviations[0, :width] = 0  # no shift at all, and the opposites of others in this row

    shifts: list[_Shift] = []
    while len(shifts) < _SHIFTS and deviations.max() >= _DEVIATIONS:
        down, column = divmod(int(deviations.argmax()), deviations.shape[1])
        across = column - (width - 1)
        shifts.append(_Shift(down, across))
        # A multiple of a shift has finer classes, and so saves less.
        times = np.arange(1, max(height, width))
        times = times[(times * down < height) & (times * abs(across) < width)]
        deviations[times * down, times * across + width - 1] = 0
    return shifts


def _autocorrelation(weights: Weights) -> Weights:
    """Of shape (height, 2 width - 1). Entry (down, across + width - 1) is that of a shift."""
    height, width = weights.shape
    sides = (2 * height, 2 * width)
    power = np.abs(np.fft.rfft2(weights, sides)) ** 2
    cyclic = np.fft.irfft2(power, sides)
    return cyclic[:height, np.arange(1 - width, width)].round(6)


def _ones_and_pairs(shifts: list[_Shift]) -> Iterator[tuple[_Shift, ...]]:
    yield from combinations(shifts, 1)
    yield from combinations(shifts, 2)


def _classes(shape: tuple[int, ...], shifts: tuple[_Shift, ...]) -> NDArray[np.int64]:
    """A number for each cell. Cells share it if sums and differences of the shifts join them.

    Euclid's algorithm turns the shifts into one that goes down, and a period along the rows:
    (2, 1) and (3, 0) give the same classes as (1, -1) and (0, 3).
    """
    slant = _Shift(0, 0)
    period = 0
    for shift in shifts:
        while shift.down:
            times = slant.down // shift.down
            rest = _Shift(slant.down - times * shift.down, slant.across - times * shift.across)
            slant, shift = shift, rest
        period = gcd(period, shift.across)

    row, column = np.indices(shape)
    if slant.down:
        laps, row = np.divmod(row, slant.down)
        column = column - laps * slant.across
    if period:
        column %= period
    return np.unique(column * shape[0] + row, return_inverse=True)[1]


def _log_cosh_sums(weights: Weights) -> Weights:
    """For each slope, the sum of ln cosh(slope w / 2) over these weights."""
    counts = np.bincount(np.rint(np.abs(weights) * STEPS).astype(np.int64).ravel())
    levels = np.flatnonzero(counts)
    halves = np.outer(_SLOPES, levels / STEPS / 2)  # (slopes, levels)
    sums: Weights = (np.logaddexp(halves, -halves) - log(2)) @ counts[levels]
    return sums
