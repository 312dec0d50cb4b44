"""Comparing each shot with the frame that is due. A sound one costs one comparison."""

from dataclasses import dataclass, field

import numpy as np

from dbac_model.ints import IntArray

from ..captures.judge.tally import Difference
from . import diff
from .diagnosis.explain import Explanation, explain, spelled
from .order import Fault, Order
from .original import Original
from .shot import Finding, Flags, Shot, differing, named, runs_of

_EXPLAINED_PIXELS = 1 << 24  # of faulty frames; later ones are only counted
_EXPLAINED_FRAMES = 64
_LISTED_FRAMES = 1 << 12  # that have one and the same fault


@dataclass(frozen=True)
class PixelDifference(Difference):
    """A wrong pixel: the ``frame`` that was due, and the capture's ``row`` and ``column``."""

    frame: int = 0
    row: int = 0

    def __str__(self) -> str:
        where = f"frame {self.frame:,}, line {self.row:,}, column {self.column:,}"
        return f"{self.when}, {where}: expected {self.expected}, actual {self.actual}"


@dataclass
class _Occurrences:
    """Of one finding: the position of its first shot, and the frames that have it."""

    finding: Finding
    position: int
    frames: list[int | None] = field(default_factory=list)


class Judge:
    """With ``draws``, it keeps the picture for --diff: the first that differs, or the last."""

    def __init__(self, original: Original, draws: bool = False, explains: bool = True) -> None:
        self._original = original
        self._order = Order(original)
        self._found: dict[str, _Occurrences] = {}
        self._draws = draws
        allowed = _EXPLAINED_PIXELS // (original.height * original.width)
        self._explanations_left = min(max(allowed, 4), _EXPLAINED_FRAMES) if explains else 0
        self.unexplained = 0  # frames
        self.frames = 0
        self.partial = 0
        self.pixels = 0
        self.mismatches = 0
        self.first: PixelDifference | None = None
        self.start: int | None = None
        self.size: tuple[int, int] | None = None  # the width and height of the first
        self.varied = False
        self.drawing: tuple[IntArray, IntArray | None] | None = None

    def add(self, shot: Shot) -> None:
        if shot.restarts:
            self._order.restart()
        due = self._order.due
        frame = self._sound_as(shot, due)
        explanation = self._explanation(shot, due) if frame is None else Explanation([frame], [])
        own = explanation.frames[0] if explanation.frames else due
        if self._order.add(self.frames, explanation.frames):
            due = own
        if self.start is None:
            self.start = own
        if frame is None or frame != due:
            self._count(shot, due or 0, explanation)
        elif self._draws and not self.first:
            self.drawing = shot.values, None
        for finding in [*explanation.findings, *shot.flaws]:
            self._note(finding, own)
        self.size = self.size or (shot.values.shape[1], shot.values.shape[0])
        self.frames += 1
        self.partial += not shot.whole
        self.pixels += shot.values.shape[0] * shot.values.shape[1]
        self.varied = self.varied or bool((shot.values != shot.values[0, 0]).any())

    def _expected(self, shot: Shot, frame: int) -> IntArray:
        values = self._original.frame(frame)
        return values if shot.whole else values[shot.top : shot.top + len(shot.values)]

    def _sound_as(self, shot: Shot, due: int | None) -> int | None:
        """The frame that it is, pixel for pixel."""
        if due is not None and np.array_equal(shot.values, self._expected(shot, due)):
            return due
        for frame in self._original.guesses(shot.values):
            if frame != due and np.array_equal(shot.values, self._expected(shot, frame)):
                return frame
        return None

    def _explanation(self, shot: Shot, due: int | None) -> Explanation:
        """It always has a finding, or is counted as unexplained: a difference is never lost."""
        original = self._original
        if not self._explanations_left:
            self.unexplained += 1
            return Explanation([], [])
        self._explanations_left -= 1
        explanation = explain(original, shot, due)
        if explanation.findings:
            return explanation
        height, width = shot.values.shape[:2]
        if not explanation.frames:
            sentence = f"the picture is no {original.noun}, or too much changed: no part is found"
            if (height, width) != (original.height, original.width):
                sentence += f", and it is {width}x{height}"
        else:
            sentence = f"the picture, of {width}x{height}, differs in a way that has no name here"
        return explanation._replace(findings=[Finding(None, sentence)])

    def _count(self, shot: Shot, due: int, explanation: Explanation) -> None:
        seen, expected = shot.values, self._expected(shot, due)
        sides = np.array([seen.shape[:2], expected.shape[:2]])
        height, width = sides.min(axis=0)
        wrong = np.zeros(sides.max(axis=0), bool)  # a pixel that only one of them has is wrong
        wrong[: seen.shape[0], : seen.shape[1]] = True
        wrong[: expected.shape[0], : expected.shape[1]] = True
        wrong[:height, :width] = differing(seen[:height, :width], expected[:height, :width])
        self.mismatches += int(np.count_nonzero(wrong))
        self.pixels += int(expected.shape[0] * expected.shape[1] - height * width)  # the missing
        if self.first is None and wrong.any():
            row, column = divmod(int(wrong.argmax()), wrong.shape[1])
            self.first = PixelDifference(
                when=shot.when,
                codeword=None,
                column=column,
                expected=_pixel(expected, row, column),
                actual=_pixel(seen, row, column),
                unit="pixel",
                frame=self._original.label(due),
                row=shot.top + row,
            )
            if self._draws:
                self._draw(shot, due, explanation, wrong[: seen.shape[0], : seen.shape[1]])

    def _draw(self, shot: Shot, due: int, explanation: Explanation, wrong: Flags) -> None:
        if explanation.sources:
            colours = diff.by_origin(self._original, explanation.sources, due, shot.top)
        else:
            colours = diff.by_wrongness(wrong)
        self.drawing = shot.values, colours

    def _note(self, finding: Finding, frame: int | None) -> None:
        key = finding.kind or finding.sentence
        if key in self._found or len(self._found) < _LISTED_FRAMES:
            frames = self._found.setdefault(key, _Occurrences(finding, self.frames)).frames
            if len(frames) < _LISTED_FRAMES:
                frames.append(None if frame is None else self._original.label(frame))

    def faults(self) -> list[Fault]:
        """In the order of the capture. One that several frames have is told once."""
        found = self._order.faults()
        for where in self._found.values():
            diagnosis, sentence, _ = where.finding
            frames = [frame for frame in dict.fromkeys(where.frames) if frame is not None]
            if self._original.period == 1 and self.frames > 1:
                sentence = f"picture {where.position + 1:,}{_and_more(where)}: {sentence}"
            elif frames and self._original.period > 1:
                sentence = f"{named('frame', *runs_of(frames))}: {sentence}"
            found.append((where.position, Fault(diagnosis, where.frames[0], sentence)))
        return [fault for _, fault in sorted(found, key=lambda pair: pair[0])]


def _and_more(where: _Occurrences) -> str:
    return f" and {len(where.frames) - 1:,} more" if len(where.frames) > 1 else ""


def _pixel(values: IntArray, row: int, column: int) -> str:
    if row < values.shape[0] and column < values.shape[1]:
        return spelled(values[row, column])
    return "no pixel"
