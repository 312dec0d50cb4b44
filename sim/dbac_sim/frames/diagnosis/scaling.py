"""Whether a picture of another size is a whole frame, scaled. Each guess is made and compared."""

from typing import NamedTuple

import numpy as np
from PIL import Image

from dbac_model.ints import IntArray

from ..original import CardOriginal, Original
from ..shot import Finding, brightness
from .anchors import FLIPS, Levels, Turn, centred
from .faint import CORNER, faint_frame

_LEAST_CHANGE = 0.03  # of a side; less is a few lines or columns lost or doubled
_LEAST_FIT = 0.7
_FILTERS = {
    "by taking the nearest pixel": Image.Resampling.NEAREST,
    "with a filter": Image.Resampling.BICUBIC,
}


class Scaled(NamedTuple):
    frame: int
    turn: Turn
    finding: Finding


def scaled(original: Original, values: IntArray, due: int | None) -> Scaled | None:
    height, width = values.shape[:2]
    changes = height / original.height - 1, width / original.width - 1
    if max(map(abs, changes)) < _LEAST_CHANGE or min(height, width) < 4:
        return None
    levels = brightness(values, original.luma)
    rows = _nearest(original.height, height)
    columns = _nearest(original.width, width)
    for turn in FLIPS:
        upright = turn.undone(levels)
        if isinstance(original, CardOriginal):
            frames = [faint_frame(original, upright[np.ix_(rows[:CORNER], columns[:CORNER])])]
        else:
            frames = [due, *original.guesses(turn.undone(values)[np.ix_(rows, columns)])[:4]]
        for frame in dict.fromkeys(frames):
            if frame is not None and (finding := _tried(original, frame, upright)):
                return Scaled(frame, turn, finding)
    return None


def _nearest(count: int, others: int) -> IntArray:
    """For each of ``count`` pixels, the one of ``others`` on the same length that covers it."""
    return (2 * np.arange(count) + 1) * others // (2 * count)


def _tried(original: Original, frame: int, levels: Levels) -> Finding | None:
    """Every quarter of the lines must fit, which a picture that only lost some does not."""
    height, width = levels.shape
    sent = Image.fromarray(brightness(original.frame(frame), original.luma))
    seen = centred(levels)
    fits = {}
    for words, method in _FILTERS.items():
        guess = centred(np.asarray(sent.resize((width, height), method)))
        bands = zip(np.array_split(seen, 4), np.array_split(guess, 4), strict=True)
        fits[words] = min(float((centred(a) * centred(b)).mean()) for a, b in bands)
    words = max(fits, key=lambda words: fits[words])
    if fits[words] < _LEAST_FIT:
        return None
    sentence = f"scaled from {original.width}x{original.height} to {width}x{height}"
    if fits[words] > 0.9:
        sentence += f", {words}"
    sentence += f" (its brightness correlates {fits[words]:.2f} with that; other faults may hide)"
    is_smaller = height * width < original.height * original.width
    return Finding("dropped" if is_smaller else "repeated", sentence, f"{width}x{height}")
