"""When a captured pixel counts as one of the original's, though its value may be a little off."""

from collections.abc import Callable
from functools import partial
from math import ceil, log2
from typing import NamedTuple

import numpy as np

from dbac_model.ints import IntArray

from ..original import Original
from ..shot import Flags, brightness, differing
from .colours import planes_of

_EVIDENCE = 26  # bits that a run of pixels must show before it is believed
_LUMAS = ((0.299, 0.587, 0.114), (0.2126, 0.7152, 0.0722))  # BT.601 and BT.709
_FINE = 4  # keys for each level of brightness

Keys = Callable[[IntArray], IntArray]


class Likeness(NamedTuple):
    """Two functions give one number for each pixel, and these may differ by ``tolerance``.

    ``sure`` is how many pixels in a row must be alike for that to be no chance.
    """

    seen_keys: Keys
    sent_keys: Keys
    tolerance: int
    sure: int


def alike(these: IntArray, those: IntArray, tolerance: int) -> Flags:
    found: Flags = np.abs(these - those) <= tolerance if tolerance else these == those
    return found


def likeness_of(original: Original, seen: IntArray, sent: IntArray) -> Likeness:
    """From pixels in their places, of shape (pixels, channels). ``sent`` is already wired.

    The planes that are right are compared bit for bit. If too many are not, the brightness is
    compared, since every conversion of colour keeps that best.
    """
    sent_planes = planes_of(sent, original.depths)
    right = (planes_of(seen, original.depths) == sent_planes).mean(axis=0) > 0.97
    varied = sent_planes.any(axis=0) & ~sent_planes.all(axis=0)
    if len(right) == 1:
        right = varied = np.ones(1, bool)
    words = partial(_words, original.depths, sum(1 << int(p) for p in np.flatnonzero(right)))
    bits = int(np.count_nonzero(right & varied))
    is_exact = alike(words(seen), words(sent), 0).mean() > 0.97 or len(right) == 1
    if is_exact and bits and right.mean() >= 0.85:
        return Likeness(words, words, 0, _sure(original, bits))
    if _is_partly_exact(original, seen, sent):
        whole = partial(_words, original.depths, (1 << len(right)) - 1)
        return Likeness(whole, whole, 0, _sure(original, max(int(np.count_nonzero(varied)), 1)))
    choices = [_by_brightness(original, original.weights(luma), seen, sent) for luma in _LUMAS]
    return min(choices, key=lambda choice: choice.tolerance)


def _is_partly_exact(original: Original, seen: IntArray, sent: IntArray) -> bool:
    """Many pixels are right and the others far off, so those are other pixels, and not rounded."""
    wrong = differing(seen, sent)
    errors = np.abs(seen[wrong].astype(np.int32) - sent[wrong]) / (1 << np.array(original.depths))
    return bool(0 < wrong.mean() < 0.85 and errors.mean() > 0.2)


def _by_brightness(
    original: Original, weights: list[float], seen: IntArray, sent: IntArray
) -> Likeness:
    """A straight line takes the brightness that was sent to that seen, as in limited range."""
    seen_levels, sent_levels = brightness(seen, weights), brightness(sent, weights)
    spread = max(float(sent_levels.std()), 1.0)
    gain = float(np.cov(seen_levels, sent_levels, bias=True)[0, 1]) / spread**2
    offset = float(seen_levels.mean() - gain * sent_levels.mean())
    errors = np.abs(seen_levels - gain * sent_levels - offset)
    tolerance = 1.5 * float(np.quantile(errors, 0.97)) + 1
    chance = min(tolerance / (1.7 * spread * max(abs(gain), 0.1)), 0.7)
    return Likeness(
        partial(_levels, weights, 1, 0),
        partial(_levels, weights, gain, offset),
        ceil(_FINE * tolerance),
        _sure(original, -log2(chance)),
    )


def _sure(original: Original, bits: float) -> int:
    pixels = ceil(_EVIDENCE / bits) * original.cell
    return max(min(pixels, original.width // 3), 2)


def _words(depths: tuple[int, ...], mask: int, values: IntArray) -> IntArray:
    kind = np.min_scalar_type(-(1 << sum(depths)))
    kind = np.promote_types(kind, np.int16) if sum(depths) > 1 else kind
    words = values[..., 0].astype(kind)
    for channel in range(1, len(depths)):
        words |= values[..., channel].astype(kind) << sum(depths[:channel])
    words &= mask
    return words


def _levels(weights: list[float], gain: float, offset: float, values: IntArray) -> IntArray:
    levels = brightness(values, [_FINE * gain * weight for weight in weights])
    return (levels + np.float32(_FINE * offset)).astype(np.int16)
