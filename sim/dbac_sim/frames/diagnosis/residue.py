"""What still differs from the picture that the named faults predict: rounding, or noise."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dbac_model.ints import IntArray

from ...captures.events import counted
from ..original import Original
from ..shot import Finding, Flags, differing, named
from .anchors import Turn
from .colours import Wiring, plane_names, planes_of
from .likeness import Likeness, alike

_SAMPLED = 1 << 16  # wrong pixels that are looked at closely
_A_LITTLE = 4  # levels of 255


class Residue(NamedTuple):
    """``noisy`` marks the pixels that no fault accounts for, as they lie in the capture."""

    findings: list[Finding]
    noisy: Flags


def residue_of(
    seen: IntArray, sent: IntArray, placed: Flags, wiring: Wiring, likeness: Likeness, turn: Turn
) -> Residue:
    """The pictures are (lines, pixels, channels), with each pixel that was sent where it is seen.

    Their turn is undone.
    """
    original = wiring.original
    predicted = wiring.applied(sent)
    wrong = differing(seen, predicted) & placed
    findings = []
    is_common = np.count_nonzero(wrong) > 0.02 * np.count_nonzero(placed)
    if is_common and original.depths != (1,):
        sample = _sample(wrong)
        whites = (1 << np.array(original.depths)) - 1
        steps = np.maximum(_A_LITTLE * whites // 255, 1)
        is_far = differing(np.abs(seen.astype(np.int32) - predicted) > steps, np.zeros(1, bool))
        if is_far[sample].mean() < 0.1:
            wrong &= is_far
        elif likeness.tolerance:
            keys = likeness.seen_keys(seen), likeness.sent_keys(predicted)
            wrong &= ~alike(*keys, 3 * likeness.tolerance)
        rounded = ~wrong[sample]
        if rounded.any():
            pairs = seen[sample][rounded], predicted[sample][rounded]
            findings.append(Finding("rounded", _rounding(original, *pairs)))
            wrong[wrong] = ~_rounded_first(seen[wrong], sent[wrong], wiring, steps)
    noisy = turn.done(wrong)
    if wrong.any():
        sample = _sample(wrong)
        findings += _noise(original, noisy, seen[sample], predicted[sample])
    return Residue(findings, noisy)


def _rounded_first(seen: IntArray, sent: IntArray, wiring: Wiring, steps: IntArray) -> Flags:
    """Wrong wires make much of a step from 127 to 128. The pixels are (count, channels)."""
    whites = (1 << np.array(wiring.original.depths)) - 1
    fits = np.zeros(seen.shape, bool)
    if not wiring.is_straight:
        for step in range(-_A_LITTLE, _A_LITTLE + 1):
            near = np.clip(sent + step * steps // _A_LITTLE, 0, whites).astype(sent.dtype)
            fits |= wiring.applied(near) == seen
    return ~differing(fits, np.ones(1, bool))


def _sample(flags: Flags) -> tuple[IntArray, ...]:
    indices = np.flatnonzero(flags)
    return np.unravel_index(indices[:: len(indices) // _SAMPLED + 1], flags.shape)


def _rounding(original: Original, seen: IntArray, sent: IntArray) -> str:
    """Both have the shape (pixels, channels)."""
    errors = np.abs(seen.astype(np.int32) - sent)
    sentence = f"values are off by up to {errors.max():,}, and by {errors.mean():.1f} on average"
    whites = (1 << np.array(original.depths)) - 1
    shares = seen / whites, sent / whites
    gain = np.cov(shares[0].ravel(), shares[1].ravel())[0, 1] / max(shares[1].var(), 1e-9)
    is_straight = (shares[0] - gain * shares[1]).std() < 0.02
    if is_straight and abs(gain - 219 / 255) < 0.02:
        return f"{sentence}: full range was squeezed into limited range"
    if 1.05 < gain < 255 / 219 + 0.02:  # less than that ratio, since the ends are clipped
        return f"{sentence}: it was taken for limited range, and stretched"
    if (errors / whites).mean() > 0.08 and len(whites) > 1:
        return f"{sentence}, as after subsampled chroma or compression"
    return f"{sentence}, as after limited range or YCbCr"


def _noise(original: Original, noisy: Flags, seen: IntArray, sent: IntArray) -> Iterator[Finding]:
    """Scattered pixels are noise. A cluster is a fault that has no name here."""
    count = int(np.count_nonzero(noisy))
    lines, columns = np.flatnonzero(noisy.any(axis=1)), np.flatnonzero(noisy.any(axis=0))
    neighbours = np.count_nonzero(noisy[:, 1:] & noisy[:, :-1])
    neighbours += np.count_nonzero(noisy[1:] & noisy[:-1])
    if count > 3 and 2 * neighbours > count:
        down = named("line", range(lines[0], lines[-1] + 1))
        across = named("column", range(columns[0], columns[-1] + 1))
        sentence = f"no named fault accounts for {count:,} wrong pixels in {down}, {across}"
    else:
        place = f"line {lines[0]:,}, column {noisy[lines[0]].argmax():,}"
        sentence = f"{counted(count, 'wrong pixel')}, {'the first ' if count > 1 else ''}at {place}"
    flipped = np.flatnonzero(planes_of(seen ^ sent, original.depths).any(axis=0)).tolist()
    has_planes = original.depths != (1,)
    if has_planes and len(flipped) == 1:
        sentence += f", in {plane_names(original, flipped)}"
    elif has_planes and count > 3 and not seen.any():
        sentence += ", which are black"
    yield Finding("noise", sentence)
