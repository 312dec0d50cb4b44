"""The faults of one frame that differs from the one that was due."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dbac_model import Card, DbacError
from dbac_model.ints import IntArray

from ..original import CardOriginal, Original
from ..shot import Finding, Flags, Shot, runs_of
from .align import NOWHERE
from .anchors import FLIPS, Anchor, Turn, anchored, by_patches
from .colours import fitted
from .geometry import Geometry
from .likeness import likeness_of
from .origins import Origins
from .residue import residue_of
from .scaling import scaled
from .trace import Tracer

_MOST_FINDINGS = 12
_MOST_FRAMES = 3  # that one picture is sought in, besides the two next to its own


class Sources(NamedTuple):
    """Where each pixel of a capture came from. All have the shape (lines, pixels).

    ``indices`` count through the pixels of ``frames`` in reading order, where it is ``placed``.
    """

    frames: list[int]
    indices: IntArray
    placed: Flags
    noisy: Flags


class Explanation(NamedTuple):
    """``frames`` are those that the picture shows, its own first, and none if it is foreign."""

    frames: list[int]
    findings: list[Finding]
    sources: Sources | None = None


def explain(original: Original, shot: Shot, due: int | None) -> Explanation:
    values = shot.values
    if (values == values[0, 0]).all():
        colour = "black" if not values.any() else f"one colour, {spelled(values[0, 0])}"
        return Explanation([], [Finding("dead", f"the whole picture is {colour}")])
    if isinstance(original, CardOriginal) and (other := _other_card(original.card, values)):
        return other
    if shot.whole and (found := scaled(original, values, due)):
        return Explanation([found.frame], [found.finding, *_flips(found.turn)])
    held = anchored(original, values, due)
    if held is None:
        return _on_its_side(original, values)
    return _from_anchors(original, shot, due, held.turn, held.anchors)


def spelled(pixel: IntArray) -> str:
    """One pixel's values, as in (255, 0, 16)."""
    return str(tuple(pixel.tolist())) if len(pixel) > 1 else str(pixel[0])


def _other_card(card: Card, values: IntArray) -> Explanation | None:
    """A card of another width has the same pixels, cut into other lines."""
    height, width = values.shape[:2]
    if width == card.width:
        return None
    with suppress(DbacError):  # no card has that size
        other = CardOriginal(Card(width, height, card.pixel))
        for frame in other.guesses(values):
            if np.array_equal(values, other.frame(frame)):
                sentence = f"its lines have {width:,} pixels: it is a sound {other.card.recipe}"
                return Explanation([frame], [Finding("framing", sentence)])
    return None


def _on_its_side(original: Original, values: IntArray) -> Explanation:
    """The last resort. It is named only if every pixel then fits."""
    for turn in FLIPS:
        upright = turn.undone(values.swapaxes(0, 1))
        if upright.shape[:2] != (original.height, original.width):
            break
        for frame in original.guesses(upright)[:4]:
            if np.array_equal(upright, original.frame(frame)):
                how = "flipped about a diagonal"
                if turn.across != turn.down:
                    how = f"turned a quarter {'anticlockwise' if turn.across else 'clockwise'}"
                return Explanation([frame], [Finding("mirrored", how)])
    return Explanation([], [])


def _flips(turn: Turn) -> list[Finding]:
    ways = {"left to right": turn.across, "top to bottom": turn.down}
    return [Finding("mirrored", f"flipped {way}") for way, is_flipped in ways.items() if is_flipped]


def _from_anchors(
    original: Original, shot: Shot, due: int | None, turn: Turn, anchors: list[Anchor]
) -> Explanation:
    seen = np.ascontiguousarray(turn.undone(shot.values))
    counts = Counter(anchor.frame for anchor in anchors)
    shown = [frame for frame, _ in counts.most_common(_MOST_FRAMES)]
    anchors = [anchor for anchor in anchors if anchor.frame in shown]
    frame = due if due is not None and due in shown else anchors[0].frame

    channels = seen.shape[2]
    seen_pixels = np.concatenate([seen[x.lines, x.pixels].reshape(-1, channels) for x in anchors])
    sent_pixels = np.concatenate([x.sent(original).reshape(-1, channels) for x in anchors])
    wiring = fitted(original, seen_pixels, sent_pixels)
    likeness = likeness_of(original, seen_pixels, wiring.applied(sent_pixels))

    def traced(frames: list[int]) -> Origins:
        tape = np.concatenate([original.frame(number) for number in frames])
        keys = likeness.seen_keys(seen), likeness.sent_keys(wiring.applied(tape))
        home = original.height + shot.top
        offsets = [anchor.column - anchor.pixels.start for anchor in anchors]
        trace = Tracer(*keys, original.height, likeness).trace(home, offsets)
        return Origins.of(frames, tape, trace, home)

    frames = [(frame + step) % original.period for step in (-1, 0, 1)]
    frames += [other for other in shown if other not in frames]
    origins = traced(frames)
    if others := _other_frames(original, seen, origins):
        origins = traced(frames + others)
    if not any(origins.layouts):
        return Explanation([], [])

    geometry = Geometry(original, shot, turn, origins, [frame] if due is None else [due, frame])
    indices, placed = origins.pixels()
    residue = residue_of(seen, origins.painted(indices), placed, wiring, likeness, turn)
    findings = _few([*wiring.findings(), *geometry.findings()]) + residue.findings
    findings += _strange_filling(original, seen, placed, findings)
    sources = Sources(origins.frames, turn.done(indices), turn.done(placed), residue.noisy)
    return Explanation(geometry.frames, findings, sources)


def _other_frames(original: Original, seen: IntArray, origins: Origins) -> list[int]:
    """The lines that were not found may be from a frame in which no anchor fell."""
    lost = max(runs_of(np.flatnonzero(origins.rows == NOWHERE)), key=len, default=None)
    if lost is None or not isinstance(original, CardOriginal):
        return []
    held = by_patches(original, seen[lost.start : lost.stop])
    frames = {anchor.frame for anchor in held.anchors} if held else set()
    return sorted(frames - set(origins.frames))[:1]


def _strange_filling(
    original: Original, seen: IntArray, placed: Flags, findings: list[Finding]
) -> list[Finding]:
    """Anything may fill the gap after a move. But much that is not blank needs telling."""
    filling = seen[~placed]  # (pixels, channels)
    is_told = any(finding.diagnosis == "noise" or finding.kind == "shear" for finding in findings)
    if is_told or 4 * len(filling) < placed.size or (filling == filling[0]).all():
        return []
    sentence = f"no named fault accounts for {len(filling):,} pixels that are not in the"
    return [Finding("noise", f"{sentence} {original.noun}")]


def _few(findings: list[Finding]) -> list[Finding]:
    """The first ones, and a count of each kind of the rest."""
    rest = Counter(finding.diagnosis for finding in findings[_MOST_FINDINGS:])
    more = [Finding(kind, f"and {count:,} more of the kind {kind}") for kind, count in rest.items()]
    return findings[:_MOST_FINDINGS] + more
