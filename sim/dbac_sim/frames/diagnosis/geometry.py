"""The map of origins in words: moves, crops, drops, repeats, swaps and tears.

Lines and pixels have their numbers in the original, unless a sentence says otherwise.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from dbac_model.ints import IntArray

from ...captures.events import counted, leading
from ..original import Original
from ..shot import Finding, Shot, named, runs_of, was
from .align import NOWHERE
from .anchors import Turn
from .edits import Edit, Story, story_of
from .origins import Origins
from .trace import Layout

_MOST_TEARS = 4
_SHEARED_LINES = 64  # from the top, in which a shear is looked for
_DIAGNOSES = {
    "dropped": "dropped",
    "repeated": "repeated",
    "swapped": "reordered",
    "misplaced": "reordered",
    "foreign": "noise",
}


class Geometry:
    """The picture is taken for the first frame in ``likely`` that has a part in it."""

    def __init__(
        self, original: Original, shot: Shot, turn: Turn, origins: Origins, likely: list[int]
    ) -> None:
        self._original = original
        self._shot = shot
        self._turn = turn
        self._origins = origins
        self._rows = np.where(origins.rows == NOWHERE, NOWHERE, origins.rows % original.height)
        self._story = story_of(self._rows, original.height)
        self._stories: dict[Layout, Story] = {}
        self._lines = [y for y in self._story.kept if origins.layouts[y]]
        parts = list(dict.fromkeys(self._frame_at(y) for y in self._lines))
        self._frame = next((frame for frame in likely if frame in parts), likely[-1])
        self.frames = list(dict.fromkeys([self._frame, *parts]))

    def findings(self) -> Iterator[Finding]:
        yield from self._turns()
        if not self._lines:
            return
        if shear := self._shear():
            yield shear
            return
        shifts, slipped = self._shifts()
        usual = Counter(shifts.values()).most_common(1)[0][0]
        if len(set(shifts.values())) > 1 and 0 in shifts.values():
            usual = 0
        yield from self._whole_move(usual)
        yield from self._tears()
        for edit in self._story.edits:
            yield self._of_lines(edit)
        yield from self._of_pixels(slipped)
        yield from self._moved_lines(shifts, usual)

    def _turns(self) -> Iterator[Finding]:
        across, down, group = self._turn
        if across and down:
            yield Finding("mirrored", "flipped left to right and top to bottom: a half turn")
        elif across or down:
            yield Finding("mirrored", f"flipped {'left to right' if across else 'top to bottom'}")
        if group > 1:
            yield Finding("reordered", f"the pixels of each group of {group} are in reverse order")

    def _layout(self, y: int) -> Layout:
        layout = self._origins.layouts[y]
        assert layout
        return layout

    def _columns(self, y: int) -> IntArray:
        """Each pixel's place from the start of its row, in whichever frame."""
        area = self._original.height * self._original.width
        columns: IntArray = (self._layout(y).places + area // 2) % area - area // 2
        return columns

    def _across(self, y: int) -> Story:
        """What was done to the pixels of a line."""
        layout = self._layout(y)
        if layout not in self._stories:
            columns = self._columns(y)
            inside = layout.placed & (columns >= 0) & (columns < self._original.width)
            origins = np.where(inside, columns, NOWHERE)
            self._stories[layout] = story_of(origins, self._original.width)
        return self._stories[layout]

    def _shifts(self) -> tuple[dict[int, int], set[int]]:
        """Each line's move to the right, and the lines whose slip moved all that follows.

        A line that only carries on such a slip has not moved by itself.
        """
        shifts: dict[int, int] = {}
        slipped = set()
        carried = 0
        above = None
        for y in self._lines:
            story = self._across(y)
            if above is not None and story.shift != self._across(above).shift:
                step = story.shift - self._across(above).shift
                if step == _slip(self._across(above)):
                    carried += step
                    slipped.add(above)
                elif story.shift == shifts[above]:
                    carried = 0
            shifts[y] = story.shift - carried
            above = y
        return shifts, slipped

    def _whole_move(self, right: int) -> Iterator[Finding]:
        original, story = self._original, self._story
        height, width = self._shot.values.shape[:2]
        down = story.shift + self._shot.top
        columns = self._across(self._lines[len(self._lines) // 2]).shown
        cut_across = width < original.width and len(columns) < original.width
        cut_down = height < original.height and len(story.shown) < original.height
        if cut_across or (cut_down and self._shot.whole):
            place = f"line {story.shown.start:,}, column {columns.start:,}"
            yield Finding("shifted", f"cropped to {width}x{height}, from {place}")
            right = max(right, 0)
            down = max(down, 0)
        has_border = width > original.width and len(self._across(self._lines[0]).kept) < width
        if has_border or (height > original.height and len(story.kept) < height):
            yield Finding("shifted", f"it has a border, which makes it {width}x{height}")
        moves = []
        if right:
            moves.append(self._sideways(right))
        if down:
            way = "down" if (down > 0) != self._turn.down else "up"
            moves.append(f"{counted(abs(down), 'line')} {way}")
        if moves:
            yield Finding("shifted", "moved " + " and ".join(moves))

    def _sideways(self, right: int) -> str:
        """As it looks in the capture, which may be flipped."""
        way = "right" if (right > 0) != self._turn.across else "left"
        return f"{counted(abs(right), 'pixel')} {way}"

    def _moved_lines(self, shifts: dict[int, int], usual: int) -> Iterator[Finding]:
        lines = defaultdict(list)
        for y, shift in shifts.items():
            if shift != usual:
                lines[shift - usual].append(y)
        for shift, those in lines.items():
            yield Finding("shifted", f"{self._named(those)} moved {self._sideways(shift)}")

    def _named(self, lines: list[int]) -> str:
        return named("line", *runs_of(sorted(set(self._rows[lines].tolist()))))

    def _frame_at(self, y: int) -> int:
        return self._origins.frames[int(self._origins.rows[y]) // self._original.height]

    def _tears(self) -> Iterator[Finding]:
        """Each change of frame, to the pixel. Very many are told by their lines."""
        label = self._original.label
        changes = list(self._changes_of_frame())
        if len(changes) <= _MOST_TEARS:
            for place, frame in changes:
                yield Finding("torn", f"from {place} on it shows frame {label(frame):,}")
            return
        for frame in self.frames:
            if frame != self._frame:
                lines = self._named([y for y in self._lines if self._frame_at(y) == frame])
                yield Finding("torn", f"{lines} are from frame {label(frame):,}")

    def _changes_of_frame(self) -> Iterator[tuple[str, int]]:
        frames = self._origins.frames
        area = self._original.height * self._original.width
        shown = self._frame
        for y in self._lines:
            kept = self._across(y).kept
            pixels = kept.start + np.flatnonzero(self._layout(y).placed[kept.start : kept.stop])
            columns = self._columns(y)[pixels]
            slots = (self._layout(y).places[pixels] - columns) // area  # counted from the line's
            slots += self._origins.rows[y] // self._original.height
            for index in np.flatnonzero(np.diff(slots, prepend=slots[:1] - 1)):
                frame = frames[slots[index] % len(frames)]
                if frame != shown:
                    within = f", pixel {columns[index]:,}" if index else ""
                    yield f"line {self._rows[y]:,}{within}", frame
                shown = frame

    def _shear(self) -> Finding | None:
        """Nearly every line begins a little further on than it should, or a little sooner."""
        width = self._original.width
        starts = [self._origins.rows[y] * width + self._layout(y).offsets[0] for y in self._lines]
        steps = Counter((np.diff(starts[:_SHEARED_LINES]) - width).tolist())
        step, count = max(steps.items(), key=lambda pair: pair[1], default=(0, 0))
        if step == 0 or 2 * abs(step) > width or count < max(0.7 * steps.total(), 6):
            return None
        by = counted(abs(step), "pixel")
        sentence = (
            f"sheared: each line lies {self._sideways(-step)} of the one above, as when lines "
            f"are written {by} {'shorter' if step > 0 else 'longer'} than they are read "
            "(other faults may hide)"
        )
        return Finding("shifted", sentence, "shear")

    def _of_lines(self, edit: Edit) -> Finding:
        items, story = edit.items, self._story
        ends_it = edit.at + len(items) == story.kept.stop
        if edit.kind == "repeated" and ends_it and edit.other and items.stop < edit.other.start:
            what = "the top of the frame" if items.start == 0 else named("line", items)
            if len(items) > 1:
                return Finding("torn", f"from line {edit.other.start:,} on it shows {what} again")
        if edit.kind == "foreign":
            return self._foreign_lines(edit)
        tape_row = self._origins.rows[edit.at] - self._rows[edit.at] + items.start
        first_row = tape_row - items.start
        twins = self._origins.twins[first_row : first_row + self._original.height]
        return Finding(_DIAGNOSES[edit.kind], _told("line", edit, twins))

    def _foreign_lines(self, edit: Edit) -> Finding:
        lines = self._turn.undone(self._shot.values)[edit.items.start : edit.items.stop]
        is_blank = bool((lines == lines[0, 0]).all())
        if is_blank and edit.other:
            lost = f"{named('line', edit.other)} {was(edit.other)} dropped, and left blank"
            return Finding("dropped", lost)
        if is_blank:
            added = f"{counted(len(edit.items), 'blank line')} came in at line {edit.at:,}"
            return Finding("shifted", added)
        where = named("line", edit.other or edit.items)
        if self._origins.gave_up:
            return Finding("noise", f"so much is out of place that {where} went untraced")
        return Finding("noise", f"nothing of the {self._original.noun} is found in {where}")

    def _of_pixels(self, slipped: set[int]) -> Iterator[Finding]:
        """An edit that is made in every line is one of columns."""
        lines: dict[Edit, list[int]] = defaultdict(list)
        for y in self._lines:
            for edit in self._across(y).edits:
                is_told_by_items = edit.kind in ("dropped", "repeated", "swapped")
                lines[edit._replace(at=0) if is_told_by_items else edit].append(y)
        for edit, those in lines.items():
            sent = self._origins.tape[self._origins.rows[those[:64]]]  # (lines, pixels, channels)
            changes = (sent[:, 1:] != sent[:, :-1]).any(axis=(0, 2))
            twins = np.cumsum(np.append(0, changes)) if self._original.depths == (1,) else None
            if len(those) >= 0.9 * len(self._lines) and len(those) > 1:
                sentence = _told("column", edit, twins)
            else:
                those = [y for y in those if self._shows(edit, y)] or those
                sentence = f"in {self._named(those)}, {_told('pixel', edit, twins)}"
            if slipped.intersection(those):
                sentence += ", which moved the rest of the frame"
            yield Finding(_DIAGNOSES[edit.kind], sentence)

    def _shows(self, edit: Edit, y: int) -> bool:
        """A swap of equal pixels fits a line, and is no fault of it."""
        if edit.kind != "swapped" or not edit.other:
            return True
        sent = self._origins.tape[self._origins.rows[y]]
        return not np.array_equal(sent[edit.items], sent[edit.other])


def _slip(story: Story) -> int:
    """How far a line's edits moved its end to the right."""
    slip = 0
    for edit in story.edits:
        if edit.kind == "dropped":
            slip -= len(edit.items)
        elif edit.kind in ("repeated", "foreign") and not edit.other:
            slip += len(edit.items)
    return slip


def _told(noun: str, edit: Edit, twins: IntArray | None) -> str:
    """``twins`` is equal for items that look the same, any of which may be the one."""
    items, other = edit.items, edit.other
    subject = named(noun, items)
    if edit.kind == "swapped" and other:
        if len(items) == 1:
            return f"{named(noun, items, other)} changed places"
        return f"{subject} changed places with {named(noun, other)}"
    if edit.kind == "misplaced":
        return f"{subject} came out of turn, at {noun} {edit.at:,}"
    if edit.kind == "foreign":
        return f"{named(noun, other or items)} {was(items)} not found in the original"
    if twins is not None and not other:
        same = twins == twins[items.start]
        first = items.start - leading(same[: items.start][::-1])
        run = range(first, items.start + leading(same[items.start :]))
        if items.stop <= run.stop and len(run) > len(items):
            count = "one" if len(items) == 1 else len(items)
            subject = f"{count} of {named(noun, run)}"
    if other:
        return f"{subject} {was(items)} repeated in place of {named(noun, other)}"
    return f"{subject} {was(items)} {edit.kind}"
