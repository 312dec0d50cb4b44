"""What still differs from the picture that the named faults predict: rounding, or noise."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model.ints import IntArray

from ...captures.events import counted
from ..original import Original
from ..shot import Finding, Flags, differing, named
from .anchors import Turn
from .colours import Wiring, plane_names, planes_of
from .likeness import Likeness, alike

_SAMPLED = 1 << 16  # wrong pixels that are looked at closely
_FEW = 8  # wrong pixels, among which equal values are no chance
_A_LITTLE = 4  # levels of 255
_LIMITED = 219 / 255  # the share of the levels that limited range uses

Place = tuple[int, int]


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
            is_clipped = differing((seen == 0) | (seen == whites), np.zeros(1, bool))
            wrong &= ~alike(*keys, 3 * likeness.tolerance) & ~is_clipped
        rounded = ~wrong[sample]
        if rounded.any():
            findings.append(_rounding(original, seen[sample][rounded], predicted[sample][rounded]))
            wrong[wrong] = ~_rounded_first(seen[wrong], sent[wrong], wiring, steps)
    if original.depths != (1,) and np.count_nonzero(wrong) <= _FEW:
        for here, there in _exchanged(seen, predicted, wrong):
            findings.append(_exchange(here, there, turn, wrong.shape))
            wrong[here] = wrong[there] = False
    noisy = turn.done(wrong)
    if wrong.any():
        sample = _sample(wrong)
        findings += _noise(original, noisy, seen[sample], predicted[sample])
    return Residue(findings, noisy)


def _exchanged(seen: IntArray, predicted: IntArray, wrong: Flags) -> list[tuple[Place, Place]]:
    """Pairs of wrong pixels, however far apart, each of which has the other's value."""
    pairs = []
    waiting: dict[tuple[bytes, bytes], Place] = {}  # by what they have and should have
    for line, column in np.argwhere(wrong).tolist():
        has, lacks = seen[line, column].tobytes(), predicted[line, column].tobytes()
        if (lacks, has) in waiting:
            pairs.append((waiting.pop((lacks, has)), (line, column)))
        else:
            waiting[has, lacks] = line, column
    return pairs


def _exchange(here: Place, there: Place, turn: Turn, shape: tuple[int, ...]) -> Finding:
    """The places are told as they lie in the capture."""
    both = np.zeros(shape, bool)
    both[here] = both[there] = True
    places = [f"line {y:,}, column {x:,}" for y, x in np.argwhere(turn.done(both))]
    return Finding("reordered", f"the pixels at {places[0]} and at {places[1]} changed places")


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


def _rounding(original: Original, seen: IntArray, sent: IntArray) -> Finding:
    """Both have the shape (pixels, channels)."""
    errors = np.abs(seen.astype(np.int32) - sent)
    whites = (1 << np.array(original.depths)) - 1
    cause = _cause(seen / whites, sent / whites)
    size = f"values are off by up to {errors.max():,}, and by {errors.mean():.1f} on average"
    return Finding("rounded", size + cause, cause)


def _cause(seen: NDArray[np.float64], sent: NDArray[np.float64]) -> str:
    """The end of the sentence. The values run from 0 to 1."""
    if seen.shape[1] > 1 and (seen == seen[:, :1]).all():
        return ": the picture is grey, and its colour is lost"
    if _is_gamma(seen, sent):
        return ", as after a gamma curve"
    gain = np.cov(seen.ravel(), sent.ravel(), bias=True)[0, 1] / max(sent.var(), 1e-9)
    scatter = (seen - gain * sent).std()
    if scatter < 0.02 and abs(gain - _LIMITED) < 0.02:
        return ": full range was squeezed into limited range"
    if 1.05 < gain < 1 / _LIMITED + 0.02:  # less than that ratio, since the ends are clipped
        return ": it was taken for limited range, and stretched"
    if scatter > 0.06:
        return ", as after subsampled chroma, a blur or compression"
    if np.abs(seen - sent).mean() > 0.01:
        return ", as after a change of brightness or of the colour matrix, or compression"
    return ", as after limited range or YCbCr"


def _is_gamma(seen: NDArray[np.float64], sent: NDArray[np.float64]) -> bool:
    """Whether ``seen`` is a power of ``sent``, other than the first, to within about a level."""
    midtones = (sent > 0.2) & (sent < 0.8) & (seen > 0)
    if not midtones.any():
        return False
    gamma = np.median(np.log(seen[midtones]) / np.log(sent[midtones]))
    return bool(abs(gamma - 1) > 0.03 and np.abs(seen - sent**gamma).mean() < 1 / 255)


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
