"""Finding where a stream skipped or repeated a few beats, and then went on."""

from typing import NamedTuple

import numpy as np

from .reference import Reference, wrong_counts
from .tally import Scene

_REACH = 16  # beats
_SHIFTS = sorted(range(-_REACH, _REACH + 1), key=abs)[1:]
_TRIED = 8  # wrong beats, of which the earlier ones may be noise
_CLEAN = 16  # bits that must be right after a slip


class Slip(NamedTuple):
    """At beat ``at`` of a scene, ``by`` beats are skipped, or repeated if that is negative."""

    at: int
    by: int
    wrong_before: int


def find_slip(reference: Reference, scene: Scene, wrong_beats: list[int]) -> Slip | None:
    for number, at in enumerate(wrong_beats[:_TRIED]):
        # The more places are tried, the more it takes to rule out luck.
        if by := _shift(reference, scene, at, least_bits=32 if number else 2):
            return Slip(at, by, number)
    return None


def _shift(reference: Reference, scene: Scene, at: int, least_bits: int) -> int:
    """The shift that removes nearly all errors from this beat on, or 0."""
    rest = scene.seen.part(at, at + 2 * reference.sure_length)
    count = len(rest.bits)
    back = scene.cursor.moved(at - _REACH)
    if count * reference.width < least_bits or not back:
        return 0
    around = back.expect(rest.bits, count + 2 * _REACH)

    def wrong_beats(by: int) -> list[int]:
        shifted = around.part(_REACH + by, _REACH + by + count)
        return np.flatnonzero(wrong_counts(shifted, rest)).tolist()

    by = min(_SHIFTS, key=lambda by: len(wrong_beats(by)))
    before, after = wrong_beats(0), wrong_beats(by)
    if 4 * len(after) > len(before) or (after and after[0] * reference.width < _CLEAN):
        return 0
    # One wrong beat is a slip only if it is a whole byte of its neighbour.
    is_slip = len(before) - len(after) >= 2 or (abs(by) == 1 and reference.width >= 8)
    return by if is_slip else 0
