"""A patch of cells, some of them doubtful or unknown, and the ways it may be turned."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import limits
from ..errors import DbacError
from ..ints import UNKNOWN, Bits

# Signed confidences: 1 for a sure 1, -1 for a sure 0, and 0 for an unknown cell. Each is a whole
# number of steps, so sums of them are exact and ties are ties.
Weights: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, int]

STEPS = 32
_SURE = 0.8  # of the greatest confidence in a patch: from here on a cell counts in full
_CLEAR = 0.5  # the least weight of a cell that counts as known
_GREY_LEVELS = 16  # numbers above 1 are grey levels only if they reach this
_SPELLED = {"0": 0, "1": 1, "?": -1}


class View(NamedTuple):
    """What a patch shows if it was mirrored left to right, and then turned clockwise.

    ``weights`` has that undone, and so lies upright, as the code does.
    """

    weights: Weights
    rotation: int = 0
    mirrored: bool = False

    @classmethod
    def of(cls, seen: Weights, rotation: int, mirrored: bool) -> "View":
        upright = np.rot90(seen, rotation // 90)
        if mirrored:
            upright = np.fliplr(upright)
        return cls(upright, rotation, mirrored)

    @property
    def shape(self) -> Shape:
        return self.weights.shape[0], self.weights.shape[1]

    def as_seen(self, tile: Bits) -> Bits:
        """An upright tile, turned the way that the camera saw it."""
        if self.mirrored:
            tile = np.fliplr(tile)
        return np.rot90(tile, -self.rotation // 90)


def views(weights: Weights, any_orientation: bool) -> Iterator[View]:
    if not any_orientation:
        yield View(weights)
        return
    for mirrored in False, True:
        for rotation in 0, 90, 180, 270:
            yield View.of(weights, rotation, mirrored)


def clear(weights: Weights) -> Weights:
    """Only the cells that are clearly 0 or 1, each at full weight."""
    signs: Weights = np.sign(weights) * (np.abs(weights) >= _CLEAR)
    return signs


def run_weights(run: Bits) -> Weights:
    """A run of bits as a patch of one row."""
    weight_of = np.array([-1.0, 1.0, 0.0])  # 0, 1 and UNKNOWN
    return weight_of[run][None]


def patch_cells(patch: ArrayLike, most: int = limits.PATCH_CELLS) -> Bits:
    """A caller's bits, with ``UNKNOWN`` for ``?``, -1, NaN or a masked cell."""
    values = _numbers(patch, most)
    unknown = np.isnan(values)
    if not (unknown | (values == 0) | (values == 1)).all():
        raise DbacError("a patch must hold only 0, 1, and -1 or NaN for an unknown cell")
    return np.where(unknown, UNKNOWN, values).astype(np.uint8)


def patch_weights(patch: ArrayLike) -> Weights:
    """A caller's bits, probabilities or grey levels.

    >>> patch_weights([[0, 0.05, 0.4, 0.5, 0.7]]).tolist()
    [[-1.0, -1.0, -0.25, 0.0, 0.5]]
    """
    values = _numbers(patch, limits.PATCH_CELLS).astype(np.float64)
    known = values[~np.isnan(values)]
    _check_range(known)
    is_grey = known.max(initial=0) > 1
    signed = np.nan_to_num(_contrast(values, known) if is_grey else 2 * values - 1)
    sure = _SURE * np.abs(signed).max()
    if sure:
        signed = (signed / sure).clip(-1, 1)
    weights: Weights = np.rint(signed * STEPS) / STEPS
    return weights


def _check_range(known: Weights) -> None:
    low = known.min(initial=0)
    high = known.max(initial=0)
    if low < 0 or 1 < high < _GREY_LEVELS or np.isinf(high):
        raise DbacError(
            "a patch must hold only 0, 1, probabilities between them, or grey levels such as 0 to "
            f"255, and -1 or NaN for an unknown cell; it has {low if low < 0 else high:g}"
        )
    if high > 1 and set(np.unique(known)) == {0, 1, high}:  # as when -1 is stored in a byte
        raise DbacError(f"the patch has bits and {high:g}; write -1 or NaN for an unknown cell")


def _contrast(levels: Weights, known: Weights) -> Weights:
    """From -1 for a typical dark cell to 1 for a typical light one.

    Those are the outer quartiles of the two groups, which neither a glare nor grey cells shift.
    """
    middle = _first_middle(known)
    if middle is None:
        return np.zeros_like(levels)
    for _ in range(4):
        dark = float(np.quantile(known[known < middle], 0.25))
        light = float(np.quantile(known[known >= middle], 0.75))
        middle = (dark + light) / 2
    return ((levels - middle) / (light - middle)).clip(-1, 1)


def _first_middle(known: Weights) -> float | None:
    """A level that has cells on both sides. None if all are alike."""
    without_extremes = known.clip(*np.quantile(known, [0.02, 0.98]))
    for middle in without_extremes.mean(), known.mean():
        if known.min() < middle < known.max():
            return float(middle)
    return None


def _numbers(patch: ArrayLike, most: int) -> NDArray[np.float32]:
    """With NaN for each unknown cell."""
    if isinstance(patch, str):
        patch = _spelled_rows(patch)
    try:
        values = np.ma.filled(np.ma.asarray(patch).astype(np.float32), -1)
    except (ValueError, TypeError):
        raise DbacError("a patch must be a rectangle of numbers, with equally long rows") from None
    if values.ndim != 2 or not 0 < values.size <= most:
        raise DbacError(f"a patch must be one rectangle of up to {most} cells, not {values.shape}")
    return np.where(values == -1, np.float32("nan"), values)


def _spelled_rows(text: str) -> list[list[int]]:
    rows = text.replace("/", " ").split()
    if stray := set("".join(rows)) - set(_SPELLED):
        raise DbacError(f"a patch is spelled with 0, 1, ? and /, not {min(stray)!r}")
    return [list(map(_SPELLED.__getitem__, row)) for row in rows]
