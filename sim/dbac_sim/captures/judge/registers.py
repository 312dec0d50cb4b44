"""The output of a 1D register as the reference."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from math import log2

import numpy as np

from dbac_model import Register1D
from dbac_model.errors import Undecided
from dbac_model.interface import best_fit, errors_at_each_step, fibonacci, short_orbit
from dbac_model.ints import UNKNOWN, Bits, from_word, spell
from dbac_model.values import cached_property

from ..reading import Claim
from .reference import NEAR, Beats, Cursor, Place, Reference

_COMPARED = 1 << 12  # bits that are held against each step of a short cycle


@dataclass(frozen=True)
class RegisterCursor(Cursor):
    """``done`` counts the steps since its run began."""

    reference: "BitReference" = field(compare=False)
    register: Register1D
    done: int = field(default=0, compare=False)

    def __str__(self) -> str:
        return f"state {spell(self.register.state)}"

    def expect(self, seen: Bits, count: int) -> Beats:
        return Beats(self.reference.lanes(self.register, count), None)

    def moved(self, beats: int, seen: Bits | None = None) -> "RegisterCursor | None":
        return self.stepped(beats * self.reference.steps)

    def stepped(self, steps: int) -> "RegisterCursor | None":
        register = self.register
        if steps >= 0:
            return replace(self, register=register.advanced(steps), done=self.done + steps)
        if not register.nonsingular:
            return None
        state = register.state
        for _ in range(-steps):
            state = register.step_back(state)
        return replace(self, register=register.starting_at(state), done=max(self.done + steps, 0))

    def place(self, beat: int) -> Place:
        return Place(None, self.done + beat * self.reference.steps)

    def as_start(self, claim: Claim) -> Claim:
        return replace(claim, design=self.register, start=0)

    def steps_to(self, other: Cursor) -> int | None:
        ahead = _steps_between(self.register, _register_at(other))
        behind = _steps_between(_register_at(other), self.register)
        if behind and (not ahead or behind < ahead):
            return -behind
        return ahead


def _steps_between(first: Register1D, second: Register1D) -> int | None:
    wanted = second.bits(second.order).tobytes()
    steps = first.bits(NEAR + first.order).tobytes().find(wanted)
    return steps if steps > 0 else None


class BitReference(Reference):
    """Each beat is ``width`` output bits, and so takes as many ``steps``."""

    def __init__(self, register: Register1D, width: int, msb_first: bool, start: int) -> None:
        self.register = register
        self.width = self.steps = width
        self.msb_first = msb_first
        self.span = -(-register.order // width)
        self.origin = RegisterCursor(self, register.advanced(start))

    def lanes(self, register: Register1D, count: int) -> Bits:
        """The first beats of a register, as (beat, bit)."""
        words = register.bits(count * self.width).reshape(count, self.width)
        return words[:, ::-1] if self.msb_first else words

    def sought(self, target: int) -> Cursor:
        cells = from_word(target % (1 << self.register.order), self.register.order)
        # The payload has x1 in bit 0, but for a Galois register it is the value.
        state = cells if is_fibonacci(self.register) else cells[::-1]
        return RegisterCursor(self, self.register.starting_at(state))

    def exact_guesses(self, bits: Bits) -> Iterable[Cursor]:
        return islice(self.guesses(bits, self.origin), 1)

    def guesses(self, bits: Bits, home: Cursor) -> Iterator[Cursor]:
        order = self.register.order
        lanes = bits[:, : self.width]
        if self.msb_first:
            lanes = lanes[:, ::-1]
        run = lanes.ravel()
        if len(run) >= order and UNKNOWN not in run[:order]:
            yield RegisterCursor(self, self.register.starting_with(run[:order]))

        runs = [run]
        still = (lanes == lanes[0]).all(axis=0)
        if len(lanes) > 8 and 0 < still.sum() < self.width:  # in case those bits are stuck
            runs.append(np.where(still, np.uint8(UNKNOWN), lanes).ravel())
        for each in runs:
            with suppress(Undecided):
                if fit := best_fit(self.register, each):
                    yield RegisterCursor(self, fit.register)

        start = _register_at(home)
        states = self._short_orbit if start == self.register else short_orbit(start)
        if states:
            wrong = errors_at_each_step(start, runs[-1][:_COMPARED], states)
            yield RegisterCursor(self, start.advanced(int(np.argmin(wrong))))

    @cached_property
    def _short_orbit(self) -> int | None:
        return short_orbit(self.register)

    def can_place(self, count: int) -> bool:
        return count >= self.span or bool(self._short_orbit)

    def evidence(self, count: int, anchored: bool) -> float:
        bits = count * self.width
        if anchored:
            return bits
        if bits < 2 * self.register.order + 16 and self._short_orbit:
            return bits - log2(self._short_orbit)
        return bits - self.register.order

    def is_alive(self, cursor: Cursor) -> bool:
        here = _register_at(cursor)
        return here.step(here.state) != here.state

    def on_cycle(self, cursor: Cursor, home: Cursor) -> bool:
        here = _register_at(cursor)
        return _register_at(home).reaches(here.bits(here.order))


def is_fibonacci(register: Register1D) -> bool:
    """Whether its cells are its next output bits."""
    return fibonacci(register) is register


def _register_at(cursor: Cursor) -> Register1D:
    assert isinstance(cursor, RegisterCursor)
    return cursor.register
