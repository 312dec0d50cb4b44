"""Cutting a stream of pixels into lines and frames by its marks, and mending marks that are off.

A missing or a stray mark is named as ``framing`` and then put right, so that the pixels are still
judged in their places. A line of another length is cut or padded to fit its frame.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dbac_model.ints import IntArray

from ...captures.events import Restart, Violation, counted
from ..original import Original
from ..shot import Finding, Notes, Shot, named, runs_of
from .signals import Beats, Bus, Stretch

_LONGEST = 4  # times the original's side; a line or a frame that is longer has lost its marks


class _Line(NamedTuple):
    """``values`` has the shape (pixels, channels). In a flaw, {} stands for the line's name."""

    values: IntArray
    begins_frame: bool
    when: str
    flaws: tuple[Finding, ...] = ()


@dataclass
class _Frame:
    """``is_marked`` says that its start was seen, and ``is_last`` that its end was not."""

    is_marked: bool
    lines: list[_Line] = field(default_factory=list)
    flaws: list[Finding] = field(default_factory=list)
    is_last: bool = False


class Assembly:
    def __init__(self, original: Original, bus: Bus, notes: Notes) -> None:
        self._original = original
        self._bus = bus
        self._notes = notes
        self._stopped: Restart | None = None  # what ended the last run
        self._beats = 0

    @property
    def _width(self) -> int:
        """Of a line in whole beats."""
        return -(-self._original.width // self._bus.lanes) * self._bus.lanes

    def shots(self, stretches: Iterable[Stretch]) -> Iterator[Shot]:
        """Each run between two resets or pauses is cut by itself."""
        rest = iter(stretches)
        while True:
            after_reset = self._stopped is not None and self._stopped.kind == "reset"
            is_later = self._beats > 0
            self._stopped = None
            frames = self._frames(self._mended(self._lines(rest)), after_reset)
            for number, shot in enumerate(frames):
                yield shot._replace(restarts=is_later and number == 0)
            if self._stopped is None:
                break
        if not self._beats:
            self._notes.flaws.append(Finding("dead", self._bus.silence))
        for thing, mark in ("lines", self._bus.line_mark), ("frames", self._bus.frame_mark):
            if not mark:
                self._notes.unchecked.append(f"the marks of {thing}, which were counted instead")

    def _lines(self, stretches: Iterator[Stretch]) -> Iterator[_Line]:
        """As the marks cut them, up to the next restart."""
        line: _Line | None = None
        for stretch in stretches:
            if isinstance(stretch, Restart):
                if stretch.kind == "pulse":
                    continue
                self._stopped = stretch
                break
            if isinstance(stretch, Violation):
                rule = f"{stretch.when}: expected {stretch.expected}, actual {stretch.actual}"
                self._broke(rule)
                continue
            self._beats += len(stretch.values)
            for begins, part in self._parts(stretch):
                if line and not begins:
                    part = line._replace(values=np.concatenate([line.values, part.values]))
                elif line:
                    yield line
                line = part
                while len(line.values) > _LONGEST * self._width:
                    yield self._unended(line, 0)
                    line = _Line(line.values[self._width :], False, part.when)
        if line:
            yield line

    def _parts(self, beats: Beats) -> Iterator[tuple[bool, _Line]]:
        """The pieces between marks, and whether each begins with one."""
        if beats.unknown.any():
            self._broke(f"{beats.when(int(beats.unknown.argmax()))}: a beat has x or z in it")
        marks = beats.begins_line | beats.begins_frame
        starts = np.union1d([0], np.flatnonzero(marks)).tolist()
        for start, stop in zip(starts, [*starts[1:], len(marks)], strict=True):
            values = beats.values[start:stop].reshape(-1, beats.values.shape[2])
            flaws: tuple[Finding, ...] = ()
            is_first = self._beats == len(marks) and start == 0
            unended = beats.begins_frame[start] and not beats.begins_line[start] and not is_first
            if unended and self._bus.line_mark and not self._bus.is_parallel and start:
                sentence = f"{self._bus.frame_mark} comes with no {self._bus.line_mark} before it"
                flaws = (Finding("framing", sentence),)
            part = _Line(values, bool(beats.begins_frame[start]), beats.when(start), flaws)
            yield bool(marks[start]), part

    def _broke(self, rule: str) -> None:
        """Only the first is told."""
        if not any(flaw.diagnosis == "protocol" for flaw in self._notes.flaws):
            self._notes.flaws.append(Finding("protocol", rule))

    def _unended(self, line: _Line, number: int) -> _Line:
        """One whole line out of several that ran together."""
        values = line.values[number * self._width : (number + 1) * self._width]
        flaws = () if number else line.flaws
        is_last = (number + 1) * self._width >= len(line.values)
        if self._bus.line_mark and not is_last:
            flaws += (Finding("framing", f"{self._bus.line_mark} is missing at the end of {{}}"),)
        return _Line(values, line.begins_frame and not number, line.when, flaws)

    def _mended(self, lines: Iterator[_Line]) -> Iterator[_Line]:
        """Two lines that together are one, or two of the right length, were cut wrongly."""
        width = self._width
        held: _Line | None = None
        for line in lines:
            if held is None:
                held = line
                continue
            total = len(held.values) + len(line.values)
            is_beside = total == 2 * width and not line.begins_frame and len(held.values) != width
            if total == width or is_beside:
                values = np.concatenate([held.values, line.values])
                mark = self._bus.frame_mark if line.begins_frame else self._bus.line_mark
                where = f"after {counted(len(held.values), 'pixel')} of {{}}"
                flaws = (*held.flaws, Finding("framing", f"{mark} comes {where}"))
                held = _Line(values[:width], held.begins_frame, held.when, flaws)
                if total == width:
                    continue
                line = line._replace(values=values[width:])
            yield from self._split(held)
            held = line
        if held:
            yield from self._split(held, is_last=True)

    def _split(self, line: _Line, is_last: bool = False) -> Iterator[_Line]:
        count, rest = divmod(len(line.values), self._width)
        if count and (not rest or not self._bus.line_mark or (is_last and count > 1)):
            for number in range(count + bool(rest)):
                yield self._unended(line, number)
        else:
            yield line

    def _frames(self, lines: Iterator[_Line], after_reset: bool) -> Iterator[Shot]:
        for frame in self._rejoined(self._cut_at_marks(lines)):
            is_long_enough = len(frame.lines) >= self._original.height
            if not frame.is_marked and is_long_enough and after_reset:
                frame.flaws += self._unmarked(first=True)
            if frame.is_last:
                yield from self._trailing(frame)
            elif frame.is_marked:
                yield from self._whole(frame)
            else:
                yield from self._leading(frame)

    def _cut_at_marks(self, lines: Iterator[_Line]) -> Iterator[_Frame]:
        height = self._original.height
        longest = _LONGEST * height if self._bus.frame_mark else height
        frame = _Frame(is_marked=False)
        for line in lines:
            if line.begins_frame:
                if frame.lines:
                    yield frame
                frame = _Frame(is_marked=True)
            frame.lines.append(line)
            if len(frame.lines) > longest:
                yield _Frame(True, frame.lines[:height], frame.flaws)
                frame = _Frame(True, frame.lines[height:], self._unmarked())
        frame.is_last = True
        yield frame

    def _rejoined(self, frames: Iterator[_Frame]) -> Iterator[_Frame]:
        """Two frames that together are one were cut by a stray mark."""
        height = self._original.height
        short: _Frame | None = None
        for frame in frames:
            if short and len(short.lines) + len(frame.lines) == height:
                stray = f"{self._bus.frame_mark} comes at line {len(short.lines):,}"
                frame.lines[:0] = short.lines
                frame.flaws += [*short.flaws, Finding("framing", stray)]
            elif short:
                yield short
            short = None
            if frame.is_marked and len(frame.lines) < height and not frame.is_last:
                short = frame
            else:
                yield frame

    def _unmarked(self, first: bool = False) -> list[Finding]:
        """Parallel video may begin with its pixels, and send its first vsync after them."""
        if not self._bus.frame_mark or (first and self._bus.is_parallel):
            return []
        return [Finding("framing", f"{self._bus.frame_mark} is missing at its start")]

    def _leading(self, frame: _Frame) -> Iterator[Shot]:
        """The lines before the first mark of a frame are the end of one."""
        height = self._original.height
        if len(frame.lines[0].values) < self._width:
            self._cut_off(frame.lines.pop(0))
        if len(frame.lines) >= height:
            yield from self._whole(frame)
        elif frame.lines:
            yield self._shot(frame)._replace(whole=False, top=height - len(frame.lines))

    def _trailing(self, frame: _Frame) -> Iterator[Shot]:
        """The recording may have ended anywhere in its last frame."""
        height = self._original.height
        lengths = [len(line.values) for line in frame.lines]
        if lengths and lengths[-1] < (min(lengths[:-1]) if lengths[:-1] else self._width):
            self._cut_off(frame.lines.pop())
        while len(frame.lines) > height + 2:  # fewer are taken for repeated lines
            yield self._shot(_Frame(True, frame.lines[:height], frame.flaws))
            frame = _Frame(True, frame.lines[height:], self._unmarked())
        if frame.lines:
            yield self._shot(frame)._replace(whole=len(frame.lines) >= height)

    def _cut_off(self, line: _Line) -> None:
        self._notes.unchecked.append(f"the part of a line at {line.when}")

    def _whole(self, frame: _Frame) -> Iterator[Shot]:
        """Several, if it is just as long as several."""
        height = self._original.height
        if len(frame.lines) % height:
            yield self._shot(frame)
            return
        for top in range(0, len(frame.lines), height):
            flaws = self._unmarked() if top else frame.flaws
            yield self._shot(_Frame(True, frame.lines[top : top + height], flaws))

    def _shot(self, frame: _Frame) -> Shot:
        lengths = [len(line.values) for line in frame.lines]
        usual = Counter(lengths).most_common(1)[0][0]
        width = self._original.width if usual == self._width else usual
        first = frame.lines[0]
        values = np.zeros((len(lengths), width, first.values.shape[1]), first.values.dtype)
        lines: dict[Finding, list[int]] = {}  # those that have each flaw
        for y, line in enumerate(frame.lines):
            values[y, : lengths[y]] = line.values[:width]
            flaws = list(line.flaws)
            if lengths[y] != usual:
                sentence = f"{{}} has {counted(lengths[y], 'pixel')}, not {usual:,}"
                flaws.append(Finding("framing", sentence))
            for flaw in flaws:
                lines.setdefault(flaw, []).append(y)
        told = list(frame.flaws)
        for flaw, those in lines.items():
            where = named("line", *runs_of(those))
            where = f"each of {where}" if len(those) > 1 else where
            told.append(flaw._replace(sentence=flaw.sentence.replace("{}", where)))
        return Shot(values, first.when, tuple(told[:8]))
