"""The comparison of every beat of a capture with the reference, in flat memory."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dbac_model.errors import Undecided
from dbac_model.ints import UNKNOWN, Bits, spell

from ..events import Event, Restart, Transfers
from .align import align, guesses, idle_beats
from .feed import Feed
from .reference import Beats, Cursor, Place, Reference, wrong_bits, wrong_counts

_BLOCK_BITS = 1 << 22
_SCENE_BITS = 1 << 15
_IDLE_BEATS = 256  # that may come before a stream, and leave enough of it to be placed


@dataclass(frozen=True)
class Difference:
    """A transfer that differs, or a broken rule. ``when`` is its time or place in the capture.

    Values are written as a viewer shows the bus, from its leftmost bit.
    """

    when: str
    codeword: int | None
    column: int
    expected: str
    actual: str
    unit: str = "bit"  # what ``column`` counts where there is no codeword

    def __str__(self) -> str:
        where = f"codeword {self.codeword}, column {self.column}"
        if self.codeword is None:
            where = f"{self.unit} {self.column}"
        return f"{self.when}, {where}: expected {self.expected}, actual {self.actual}"


class Scene(NamedTuple):
    """The beats round the first difference, which is number ``at`` of them.

    They begin at ``cursor``. ``restart`` is set if they are the first of their run.
    """

    cursor: Cursor
    seen: Beats
    at: int
    restart: Restart | None
    fault: str
    when: Callable[[int], str]


class _Placed(NamedTuple):
    """Where a run begins. ``anchored``: that was set before its beats were seen."""

    cursor: Cursor | None
    anchored: bool


class Tally:
    """With ``lenient``, a run may begin anywhere and on any cycle. ``turned`` reverses the bus."""

    def __init__(
        self,
        reference: Reference,
        events: Iterable[Event],
        *,
        turned: bool = False,
        lenient: bool = False,
    ) -> None:
        self.reference = reference
        self.cycles = 0
        self.mismatches = 0  # beats that differ, and broken rules
        self.wrong_bits = 0
        self.deepest = 0  # the most beats from the start of a run up to a wrong one
        self.unplaced = 0  # beats of runs that were too short to place
        self.gaps = 0
        self.evidence = 0.0  # bits that luck could not have supplied
        self.anchored = False  # a reset or a seek placed some run
        self.varied = False
        self.saw_last = False
        self.start: Cursor | None = None
        self.after_reset: Cursor | None = None  # where the first run after a reset begins
        self.first: Difference | None = None
        self.first_beat = 0
        self.scene: Scene | None = None
        self.unchecked: dict[str, None] = {}

        self._turned = turned
        self._lenient = lenient
        self._feed = Feed(events)
        self._first_word: Bits | None = None
        self._home = reference.origin  # on the cycle that the output must keep to
        self._cursor: Cursor | None = None  # after the last run
        self._violation_place: Place | None = None
        while restart := self._feed.next_run():
            self._run(restart)
        self._count_violations()
        self.cut = self._feed.cut

    def _count_violations(self) -> None:
        feed = self._feed
        self.mismatches += feed.violations
        if feed.violation and (not self.first or feed.violation_beat <= self.first_beat):
            when, expected, actual = feed.violation
            place = self._violation_place or (self._cursor or self.reference.origin).place(0)
            self.first = Difference(when, *place, expected, actual, self.reference.unit)
            self.scene = None

    def _peek(self, count: int) -> Beats:
        bits, last = self._feed.peek(count)
        return Beats(bits[:, ::-1] if self._turned else bits, last)

    def _run(self, restart: Restart) -> None:
        feed, reference = self._feed, self.reference
        cursor, anchored = self._place(restart)
        if cursor is None:
            self._pass_over_run()
            return
        if self._is_garbled(restart, cursor):
            feed.drop(1)
            cursor = cursor.moved(1) or cursor
        self.start = self.start or cursor
        if restart.kind == "reset":
            self.after_reset = self.after_reset or cursor

        begun = feed.taken
        self._cursor = self._compare_run(cursor, restart)
        if feed.violation and not self._violation_place and feed.violation_beat < feed.taken:
            self._violation_place = cursor.place(max(feed.violation_beat - begun, 0))
        evidence = reference.evidence(feed.taken - begun, anchored)
        if evidence > 0:
            self.evidence += evidence
            self.anchored |= anchored
        else:
            self.unplaced += feed.taken - begun

    def _pass_over_run(self) -> None:
        while count := self._feed.ready:
            self._note(self._peek(count))
            self.unplaced += count
            self._feed.drop(count)
        self._cursor = None

    def _compare_run(self, cursor: Cursor, restart: Restart) -> Cursor:
        """In blocks, each with a look at the beats after it. Returns the place at the end."""
        feed, reference = self._feed, self.reference
        least = max(_SCENE_BITS // reference.width, 64)
        most = max(_BLOCK_BITS // reference.width, 64)
        done = 0
        while feed.ready:
            ahead = self._peek(min(max(feed.ready, least), most) + reference.span)
            count = len(ahead.bits)
            if count > least:
                count -= reference.span
            self._compare(cursor, ahead, count, done, restart)
            cursor = _moved(cursor, count, ahead)
            feed.drop(count)
            done += count
        return cursor

    def _place(self, restart: Restart) -> _Placed:
        reference, kind = self.reference, restart.kind
        if kind == "reset" and not self._lenient:
            self._home = reference.origin
            return _Placed(self._home, True)
        if kind == "seek" and restart.target is not None and not self._lenient:
            self._home = reference.sought(restart.target)
            return _Placed(self._home, True)

        idle = idle_beats(self._peek(_IDLE_BEATS).bits)
        head = self._peek(idle + 4 * reference.sure_length + 32)
        if kind == "pulse" and self._cursor and not self._lenient:
            heeded_or_not = [self._cursor, reference.origin]
            return _Placed(align(reference, head, heeded_or_not, lambda _: True).cursor, True)
        if kind == "seek" and not self._lenient:
            self.unchecked["where a seek leads, since its payload was not found"] = None
        if kind == "gap" and self.cycles:
            self.gaps += 1

        any_cycle = self._lenient or kind == "seek"
        allowed = reference.is_alive if any_cycle else self._on_cycle
        cursor, exact = align(reference, head, guesses(reference, head.bits, self._home), allowed)
        if not exact and not reference.can_place(len(head.bits)):
            return _Placed(None, False)
        if cursor and any_cycle:
            self._home = cursor
        return _Placed(cursor or self._home, False)

    def _on_cycle(self, cursor: Cursor) -> bool:
        with suppress(Undecided):
            return cursor == self._home or self.reference.on_cycle(cursor, self._home)
        self.unchecked["that it is on the design's own cycle, which is too long to search"] = None
        return True

    def _is_garbled(self, restart: Restart, cursor: Cursor) -> bool:
        if not restart.garbled:
            return False
        seen = self._peek(1 + self.reference.span)
        expected = cursor.expect(seen.bits, 1)
        if not wrong_counts(expected, seen.part(0, 1)).any():
            return False
        bits = np.pad(expected.bits[0], (0, seen.bits.shape[1] - self.reference.width))
        return restart.garbled(bits, 0 if expected.last is None else int(expected.last[0]))

    def _note(self, seen: Beats) -> None:
        self.cycles += len(seen.bits)
        self.saw_last |= seen.last is not None
        if self._first_word is None:
            self._first_word = seen.bits[0].copy()
        self.varied = self.varied or bool((seen.bits != self._first_word).any())

    def _compare(
        self, cursor: Cursor, ahead: Beats, count: int, done: int, restart: Restart
    ) -> None:
        """The first ``count`` beats of those ``ahead``. Their run had ``done`` before them."""
        seen = ahead.part(0, count)
        expected = cursor.expect(ahead.bits, count)
        self._note(seen)
        if seen.last is None and np.array_equal(seen.bits, expected.bits):
            return
        wrong = wrong_counts(expected, seen)
        wrong_beats = np.flatnonzero(wrong)
        if not len(wrong_beats):
            return
        self.mismatches += len(wrong_beats)
        self.wrong_bits += int(wrong.sum())
        self.deepest = max(self.deepest, done + int(wrong_beats[-1]) + 1)
        if self.first:
            return

        at = int(wrong_beats[0])
        length = max(_SCENE_BITS // self.reference.width, 8 * self.reference.sure_length)
        skipped = max(at - length // 4, 0)
        around = self._peek(at + length).part(skipped)
        beat = self._feed.finder()
        self.first_beat = self._feed.taken + at
        self.first = self._difference(cursor.place(at), expected.part(at, at + 1), beat(at))
        self.scene = Scene(
            cursor=_moved(cursor, skipped, ahead),
            seen=around,
            at=at - skipped,
            restart=None if done or skipped else restart,
            fault=beat(at).fault,
            when=lambda index: beat(skipped + index).when(0),
        )

    def _difference(self, place: Place, expected: Beats, beat: Transfers) -> Difference:
        seen = Beats(beat.bits[:, ::-1] if self._turned else beat.bits, beat.last)
        if wrong_bits(expected, seen).any() or seen.last is None:
            # The bus beyond a beat is spelled only as far as it is not 0.
            bits = seen.bits[0]
            length = max(self.reference.width, int(np.flatnonzero(bits).max(initial=0)) + 1)
            from_the_left = slice(None, None, 1 if self._turned else -1)
            padded = np.pad(expected.bits[0], (0, length - self.reference.width))
            wanted = spell(padded[from_the_left])
            actual = "x or z" if UNKNOWN in bits else spell(bits[:length][from_the_left])
        else:
            wanted = f"last {0 if expected.last is None else expected.last[0]}"
            actual = f"last {'01x'[seen.last[0]]}"
        return Difference(beat.when(0), *place, wanted, beat.fault or actual, self.reference.unit)


def _moved(cursor: Cursor, beats: int, seen: Beats) -> Cursor:
    following = cursor.moved(beats, seen.bits)
    assert following  # only going back can fail
    return following
