"""A 2D register that runs freely, as the reference. Any m columns in a row are its state."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dbac_model import Column, DbacError, Register2D
from dbac_model.errors import Undecided
from dbac_model.interface import Register2DFormat
from dbac_model.interface.own_register import predecessors, single_columns, spell_state
from dbac_model.ints import UNKNOWN, Bits, checked_int

from ..reading import Claim
from .reference import Beats, Cursor, Place, Reference

State = tuple[Column[int], ...]

_WALKED = 1 << 16  # steps from the start, among which a state is looked for
_KEPT = 1 << 10  # steps of a run that is worth remembering
_NEAR = 64  # columns that a slip may span
_LATER = 12  # columns into a run at which a state is read too, in case the first are wrong


class _Run(NamedTuple):
    """States in order, with their numbers. After the last comes number ``loop``, if any does."""

    states: list[State]
    numbers: dict[State, int]
    loop: int | None

    def number(self, steps: int) -> int:
        """Of the state so many steps on."""
        if self.loop is None or steps < self.loop:
            return steps
        return self.loop + (steps - self.loop) % (len(self.states) - self.loop)


def _run(register: Register2D, state: State, steps: int) -> _Run:
    """The states up to so many steps on, or until one comes again."""
    numbers: dict[State, int] = {}
    while state not in numbers and len(numbers) <= steps:
        numbers[state] = len(numbers)
        state = single_columns(register.step(state))
    return _Run(list(numbers), numbers, numbers.get(state))


_long_run = lru_cache(2)(_run)  # each reading of a capture asks for the same ones


@dataclass(frozen=True)
class ColumnCursor(Cursor):
    """At beat ``part`` of the column in x1. ``done`` counts the columns since its run began."""

    reference: "ColumnReference" = field(compare=False)
    state: State
    part: int = 0
    done: int = field(default=0, compare=False)

    def __str__(self) -> str:
        return f"state {spell_state(self.state)}" + (f", beat {self.part}" if self.part else "")

    def expect(self, seen: Bits, count: int) -> Beats:
        beats = self.reference.beats
        _, columns = beats.columns(self.part, count)
        run = self.reference.run(self.state, columns)
        once = self.reference.register.packed([state[0] for state in run.states])
        packed = once[[run.number(step) for step in range(columns)]]
        words = beats.from_columns(packed, self.part, count)
        return Beats(np.unpackbits(words, axis=1, count=beats.width, bitorder="little"), None)

    def moved(self, beats: int, seen: Bits | None = None) -> "ColumnCursor | None":
        steps, part = divmod(self.part + beats, self.reference.beats.parts)
        state = self.reference.after(self.state, steps)
        if state is None:
            return None
        return replace(self, state=state, part=part, done=max(self.done + steps, 0))

    def place(self, beat: int) -> Place:
        return Place(None, self.done + (self.part + beat) // self.reference.beats.parts)

    def as_start(self, claim: Claim) -> Claim | None:
        if self.part:
            return None
        return replace(claim, design=self.reference.register.starting_at(self.state), start=0)

    def steps_to(self, other: Cursor) -> int | None:
        ahead = self.reference.run(self.state, _NEAR).numbers.get(_state_at(other))
        behind = self.reference.run(_state_at(other), _NEAR).numbers.get(self.state)
        if behind and (not ahead or behind < ahead):
            return -behind
        return ahead or None


class ColumnReference(Reference):
    unit = "column"

    def __init__(self, beats: Register2DFormat, start: int) -> None:
        self.beats = beats
        self.register: Register2D = beats.design
        self.width = beats.width
        self.span = (self.register.span + 1) * beats.parts - 1  # it may begin within a column
        start = checked_int(start, "--start")
        self.origin = ColumnCursor(self, self.register.advanced(start).start, done=start)

    def run(self, state: State, steps: int) -> _Run:
        if steps < _KEPT:
            return _run(self.register, state, steps)
        return _long_run(self.register, state, steps)

    def after(self, state: State, steps: int) -> State | None:
        """Going back gives None where there is no one way."""
        if steps >= 0:
            run = self.run(state, steps)
            return run.states[run.number(steps)]
        for _ in range(-steps):
            columns = predecessors(self.register, state)
            if len(columns) != 1:
                return None
            state = (columns[0], *state[:-1])
        return state

    def sought(self, target: int) -> Cursor:
        raise DbacError("a free-running 2D register has no seek; add --seek none")

    def guesses(self, bits: Bits, home: Cursor) -> Iterator[Cursor]:
        parts = self.beats.parts
        for later in range(min(_LATER * parts, len(bits))):
            state = self._state_in(bits[later:])
            if state is None:
                continue
            steps, part = divmod(-later, parts)
            for first in self._before(state, -steps, _state_at(home)):
                yield ColumnCursor(self, first, part)

    def _before(self, state: State, steps: int, home: State) -> Iterator[State]:
        """A singular register has several ways back, and takes those that lead from ``home``."""
        if first := self.after(state, -steps):
            yield first
            return
        run = self.run(home, _WALKED)
        number = run.numbers.get(state)
        if number is None:
            return
        if number >= steps:
            yield run.states[number - steps]
        if run.loop is not None and number >= run.loop:
            laps = steps * (len(run.states) - run.loop)
            yield run.states[run.number(number + laps - steps)]

    def _state_in(self, bits: Bits) -> State | None:
        """What the first m columns are, going by their top n bits."""
        beats, register = self.beats, self.register
        lanes = bits[: register.span * beats.parts, : self.width]
        if len(lanes) < register.span * beats.parts:
            return None
        if beats.msb_first:
            lanes = lanes[:, ::-1]
        tops = lanes.reshape(register.span, -1)[:, : register.factor.n]
        if UNKNOWN in tops:
            return None
        return tuple(register.factor.locate(top) for top in tops)

    def can_place(self, count: int) -> bool:
        return count >= self.span

    def evidence(self, count: int, anchored: bool) -> float:
        cells = count * self.register.rows / self.beats.parts
        return cells if anchored else cells - self.register.factor.n * self.register.span

    def is_alive(self, cursor: Cursor) -> bool:
        return self.register.step(_state_at(cursor)) != _state_at(cursor)

    def on_cycle(self, cursor: Cursor, home: Cursor) -> bool:
        run = self.run(_state_at(home), _WALKED)
        if _state_at(cursor) in run.numbers:
            return True
        if run.loop is None:
            raise Undecided(f"the state is not among the first {_WALKED:,}")
        return False


def _state_at(cursor: Cursor) -> State:
    assert isinstance(cursor, ColumnCursor)
    return cursor.state
