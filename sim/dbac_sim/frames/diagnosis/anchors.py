"""Finding a few patches of a faulty picture in the original, whatever else befell it.

A card is asked first: any 64 right bits of one plane tell their place. Where too few bits are
right, and for a raster, the whole picture is correlated with the frames that it may be.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dbac_model import DbacError
from dbac_model.ints import IntArray

from ..original import CardOriginal, Original
from ..shot import brightness
from .faint import faint_frame

Levels = NDArray[np.float32]

# A line's piece survives any fault of the lines, and a column's piece any fault of the columns.
_SHAPES = ((8, 8), (1, 64), (64, 1))
_GRID = (6, 3)  # patches down and across
_ENOUGH = 4  # patches that were found, for them to speak for the picture
_CORRELATED = 4  # frames
_LEAST_PEAK = 6.0  # standard deviations of a correlation by chance
_TILE = 8  # cells on a side of the patches that a correlation gives


class Turn(NamedTuple):
    """Flips, and groups of pixels that are each in reverse order, as in a bus of several."""

    across: bool = False
    down: bool = False
    group: int = 1

    def undone(self, picture: IntArray) -> IntArray:
        """For an array whose first two axes are lines and pixels."""
        if self.down:
            picture = picture[::-1]
        if self.across:
            picture = picture[:, ::-1]
        if self.group > 1:
            order = np.arange(picture.shape[1])
            whole = len(order) - len(order) % self.group
            order[:whole] ^= self.group - 1
            picture = picture.take(order, axis=1)
        return picture

    def done(self, picture: IntArray) -> IntArray:
        """The inverse of ``undone``."""
        return self._replace(group=1).undone(Turn(group=self.group).undone(picture))


FLIPS = [Turn(across, down) for down in (False, True) for across in (False, True)]
_GROUPS = (2, 4, 8)


class Anchor(NamedTuple):
    """A rectangle of the picture, once its turn is undone, and where its corner belongs."""

    lines: slice
    pixels: slice
    frame: int
    row: int
    column: int

    def sent(self, original: Original) -> IntArray:
        rows = slice(self.row, self.row + self.lines.stop - self.lines.start)
        columns = slice(self.column, self.column + self.pixels.stop - self.pixels.start)
        return original.frame(self.frame)[rows, columns]


class Anchored(NamedTuple):
    """The anchors are in order from the top."""

    turn: Turn
    anchors: list[Anchor]


def anchored(original: Original, values: IntArray, due: int | None) -> Anchored | None:
    """None if nothing of the picture is found."""
    if isinstance(original, CardOriginal):
        return _in_a_card(original, values, due)
    frames = [] if due is None else [due]
    for turn in FLIPS:
        frames += original.guesses(turn.undone(values))[:4]
    return _by_correlation(original, values, frames or [0])


def _in_a_card(original: CardOriginal, values: IntArray, due: int | None) -> Anchored | None:
    found = by_patches(original, values)
    if found and len(found.anchors) >= _ENOUGH:
        return found
    if found:
        # After a gamma curve most bits are right, and a patch or two is whole by luck. Those tell
        # the frame. They tell neither how it is turned nor how its values have changed.
        frames = [anchor.frame for anchor in found.anchors]
        return _by_correlation(original, values, frames) or found
    levels = brightness(values, original.luma)
    for turn in FLIPS:
        frame = faint_frame(original, turn.undone(levels))
        if frame is not None:
            return _by_correlation(original, values, [frame])
    return _by_correlation(original, values, [due or 0])


def by_patches(original: CardOriginal, values: IntArray) -> Anchored | None:
    """The turn under which most patches are found. Squares decide, since lines hide a flip."""
    grouped = [flip._replace(group=group) for group in _GROUPS for flip in FLIPS]
    corners = _Corners(values.shape[0], values.shape[1])
    best = None
    for turn in FLIPS + grouped:
        squares = list(_located(original, values, corners, turn, _SHAPES[0]))
        if squares and (not best or len(squares) > len(best.anchors)):
            best = Anchored(turn, squares)
        if len(squares) > len(corners.of(_SHAPES[0])) // 2:
            break
    for turn in [best.turn] if best else FLIPS:
        anchors = best.anchors if best else []
        for shape in _SHAPES[1:]:
            anchors += _located(original, values, corners, turn, shape)
        if anchors:
            return Anchored(turn, sorted(anchors, key=lambda anchor: anchor.lines.start))
    return None


class _Corners(NamedTuple):
    height: int
    width: int

    def of(self, shape: tuple[int, int]) -> list[tuple[int, int]]:
        """Where patches of a shape are taken: on a grid that reaches every edge."""
        if shape[0] > self.height or shape[1] > self.width:
            return []
        tops = np.linspace(0, self.height - shape[0], _GRID[0]).astype(int)
        lefts = np.linspace(0, self.width - shape[1], _GRID[1]).astype(int)
        return sorted(set(product(tops.tolist(), lefts.tolist())))


def _located(
    original: CardOriginal, values: IntArray, corners: _Corners, turn: Turn, shape: tuple[int, int]
) -> Iterator[Anchor]:
    """Each patch by the top bits of its channels and one lower, upright or inverted."""
    height, width = shape
    places = corners.of(shape)
    if not places:
        return
    rows = Turn(down=turn.down).undone(np.arange(values.shape[0])[:, None])[:, 0]
    columns = turn._replace(down=False).undone(np.arange(values.shape[1])[None])[0]
    patches = np.stack(
        [values[np.ix_(rows[y : y + height], columns[x : x + width])] for y, x in places]
    )  # (patches, height, width, channels)
    planes = []
    for channel, depth in enumerate(original.depths):
        for bit in depth - 1, depth - 2, depth - 4:
            plane = (patches[..., channel] >> bit) & 1
            planes += [plane, plane ^ 1]
    stack = np.stack(planes, axis=1)  # (patches, planes, height, width)
    left = list(range(len(places)))
    for tried in slice(0, 1), slice(1, None):  # each find costs a logarithm, and one is enough
        try:
            found = original.card.locate(stack[left, tried])  # each (patches, planes)
        except DbacError:  # in a very narrow card, a shape may tell too little
            return
        inside = (found.row + height <= original.height) & (found.column + width <= original.width)
        is_found = (found.frame >= 0) & inside
        for index in np.flatnonzero(is_found.any(axis=1)):
            y, x = places[left[index]]
            frame, row, column, _ = (int(each[index, is_found[index].argmax()]) for each in found)
            yield Anchor(slice(y, y + height), slice(x, x + width), frame, row, column)
        left = [left[index] for index in np.flatnonzero(~is_found.any(axis=1))]
        if not left:
            return


class _Peak(NamedTuple):
    """The picture is the frame, moved ``down`` and ``right`` round its edges."""

    strength: float
    turn: Turn
    frame: int
    down: int
    right: int


def _by_correlation(original: Original, values: IntArray, frames: list[int]) -> Anchored | None:
    frames = list(dict.fromkeys(frames))[:_CORRELATED]
    levels = centred(brightness(values, original.luma))
    size = max(levels.shape[0], original.height), max(levels.shape[1], original.width)
    sent = {frame: centred(brightness(original.frame(frame), original.luma)) for frame in frames}
    spectra = {frame: np.fft.rfft2(sent[frame], size).conj() for frame in frames}
    peaks = []
    for turn in FLIPS + [Turn(group=group) for group in _GROUPS if original.cell % group]:
        spectrum = np.fft.rfft2(turn.undone(levels), size)
        for frame in frames:
            strengths = np.abs(np.fft.irfft2(spectrum * spectra[frame], size)) / levels.size
            # Of equal peaks take the first, which is no move at all if that is among them.
            first = np.argmax(strengths >= strengths.max() - 1e-4)
            down, right = divmod(int(first), size[1])
            peaks.append(_Peak(round(float(strengths[down, right]), 3), turn, frame, down, right))
        if max(peak.strength for peak in peaks) > 0.9:
            break
    best = max(peaks, key=lambda peak: peak.strength)
    by_chance = original.cell / np.sqrt(levels.size)
    if best.strength < min(_LEAST_PEAK * by_chance, 0.6):
        return None
    anchors = []
    for frame in frames:
        of_frame = (peak for peak in peaks if (peak.turn, peak.frame) == (best.turn, frame))
        peak = next(of_frame)
        if peak is best or peak.strength > _LEAST_PEAK * by_chance:
            anchors += _best_tiles(best.turn.undone(levels), sent[frame], peak, original.cell)
    anchors.sort(key=lambda anchor: anchor.lines.start)
    return Anchored(best.turn, anchors) if anchors else None


def _best_tiles(seen: Levels, sent: Levels, peak: _Peak, cell: int) -> list[Anchor]:
    """The patches that fit best under a peak. A fault may have moved the others."""
    period = np.maximum(seen.shape, sent.shape)
    height, width = (min(_TILE * cell, max(side // 3, 1)) for side in seen.shape)
    fits = []
    for y, x in _Corners(*seen.shape).of((height, width)):
        row, column = (np.array([y - peak.down, x - peak.right]) % period).tolist()
        here = seen[y : y + height, x : x + width]
        there = sent[row : row + height, column : column + width]
        if here.shape == there.shape:
            anchor = Anchor(slice(y, y + height), slice(x, x + width), peak.frame, row, column)
            fits.append((abs(float((centred(here) * centred(there)).mean())), anchor))
    best = max((fit for fit, _ in fits), default=0)
    return [anchor for fit, anchor in fits if fit >= 0.95 * best]


def centred(levels: Levels) -> Levels:
    """With a mean of 0 and a deviation of 1; or all 0, if they are flat."""
    spread = levels.std()
    if spread < 1e-3:
        return np.zeros_like(levels)
    scaled: Levels = (levels - levels.mean()) / spread
    return scaled
