"""The order of the frames: which were lost, which came twice, and which came out of turn."""

from dataclasses import dataclass
from typing import TypeVar

from .original import Original
from .shot import named, runs_of, was

_REMEMBERED = 64  # gaps, and as many repeats

_Event = TypeVar("_Event")


@dataclass(frozen=True)
class Fault:
    """One fault of a capture. ``frame`` is the first that has it, and ``sentence`` says it all."""

    diagnosis: str | None
    frame: int | None
    sentence: str


@dataclass
class _Gap:
    """Frames that were due when ``instead`` came, and those of them that came later."""

    position: int
    frames: range
    instead: int
    late: list[int]


@dataclass
class _Again:
    position: int
    frame: int
    after: int
    times: int = 1


class Order:
    """Frames are counted on without wrapping. A *position* counts the pictures of the capture."""

    def __init__(self, original: Original) -> None:
        self._original = original
        self._latest: int | None = None
        self._highest = 0
        self._lenient: list[int] = []  # the frames that may come next, besides the one that is due
        self._gaps: list[_Gap] = []
        self._agains: list[_Again] = []
        self._untold = 0

    @property
    def due(self) -> int | None:
        if self._latest is None:
            return None
        return (self._highest + 1) % self._original.period

    def restart(self) -> None:
        """Any frame may come next."""
        self._latest = None

    def add(self, position: int, shown: list[int]) -> bool:
        """Take a picture that shows these frames, its own first. Say whether it came in turn."""
        if self._latest is None:
            if shown:
                self._latest = self._highest = shown[0]
                self._allow(shown)
            return True
        due = self._highest + 1
        frame = self._nearest(shown[0]) if shown else due
        in_turn = frame == due or frame in self._lenient
        if in_turn:
            self._highest = frame
        elif frame > due:
            self._keep(self._gaps, _Gap(position, range(due, frame), frame, []))
            self._highest = frame
        elif gap := next(
            (x for x in self._gaps if frame in x.frames and frame not in x.late), None
        ):
            gap.late.append(frame)
        else:
            self._came_again(position, frame, self._latest)
        self._latest = frame
        self._allow(shown)
        return in_turn

    def _allow(self, shown: list[int]) -> None:
        """After a torn picture, either of its frames may go on."""
        self._lenient = []
        if len(shown) > 1:
            self._lenient = [self._nearest(frame) + step for frame in shown for step in (0, 1)]

    def _nearest(self, frame: int) -> int:
        """The count that is this frame, round the period. Going back wins only if it is shorter."""
        period = self._original.period
        ahead = (frame - self._highest - 1) % period
        if 2 * ahead >= period:
            ahead -= period
        return self._highest + 1 + ahead

    def _came_again(self, position: int, frame: int, latest: int) -> None:
        last = self._agains[-1] if self._agains else None
        if last and frame == latest == last.frame and position == last.position + last.times:
            last.times += 1
        else:
            self._keep(self._agains, _Again(position, frame, latest))
        if self._highest - frame > 1:  # the source began again, and goes on from there
            self._highest = frame

    def _keep(self, events: list[_Event], event: _Event) -> None:
        if len(events) < _REMEMBERED:
            events.append(event)
        else:
            self._untold += 1

    def faults(self) -> list[tuple[int, Fault]]:
        """Each with its position."""
        label = self._original.label
        found = []
        for gap in self._gaps:
            for late in gap.late:
                sentence = f"frame {label(late):,} came after frame {label(gap.instead):,}"
                found.append((gap.position, Fault("reordered", label(late), sentence)))
            for run in self._lost(gap):
                labels = range(label(run.start), label(run.start) + len(run))
                sentence = f"{named('frame', labels)} {was(run)} dropped"
                found.append((gap.position, Fault("dropped", labels.start, sentence)))
        for again in self._agains:
            frame = label(again.frame)
            sentence = f"frame {frame:,} was repeated"
            if again.frame != again.after:
                sentence = f"it went back to frame {frame:,} after frame {label(again.after):,}"
            elif again.times > 1:
                sentence += f" {again.times:,} times: the picture froze"
            found.append((again.position, Fault("repeated", frame, sentence)))
        if self._untold:
            last, fault = max(found, key=lambda pair: pair[0])
            sentence = f"{self._untold:,} more frames came out of turn"
            found.append((last, Fault(fault.diagnosis, None, sentence)))
        return found

    @staticmethod
    def _lost(gap: _Gap) -> list[range]:
        if not gap.late:
            return [gap.frames]
        edges = [gap.frames.start]
        for run in runs_of(sorted(gap.late)):
            edges += [run.start, run.stop]
        edges.append(gap.frames.stop)
        return [range(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
