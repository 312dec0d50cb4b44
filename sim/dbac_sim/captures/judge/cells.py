"""The cells of a 1D register as the reference: all or some of them, every so many steps."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dbac_model import Register1D
from dbac_model.interface import linear_mask
from dbac_model.ints import UNKNOWN, Bits, from_word, to_word

from .reference import Cursor
from .registers import BitReference, RegisterCursor, is_fibonacci

_SOLVED_ORDER = 128  # of a linear register whose state is worked out from some of its cells
_TRIED = 8  # stretches of beats, each taken as the truth
_SPARE = 8  # equations beyond those that fix a state, which show up most wrong ones at once
_BLOCK_CELLS = 1 << 22


class View(NamedTuple):
    """A bus shows ``width`` bits of a register's value, from bit ``low`` up.

    ``mirrored`` puts them in the other order, and ``flipped`` inverts them. A Fibonacci register
    may show more bits than its order: it is then the top of a longer shift register.
    """

    low: int
    width: int
    mirrored: bool = False
    flipped: bool = False


class CellReference(BitReference):
    def __init__(self, register: Register1D, view: View, steps: int, start: int) -> None:
        super().__init__(register, view.width, False, start)
        self.view = view
        self.steps = steps
        self._length = max(register.order, view.width)
        self._top = self._length - view.low - view.width  # the first cell shown, from the top
        if view.width < register.order:  # a beat may bring only one new bit
            self.span = register.order

    def lanes(self, register: Register1D, count: int) -> Bits:
        cells = np.empty((count, self.width), np.uint8)  # (beat, cell from the top)
        block = max(_BLOCK_CELLS // (self.steps * self._length), 1)
        for first in range(0, count, block):
            beats = min(block, count - first)
            if first:
                register = register.advanced(block * self.steps)
            states = self._states(register, (beats - 1) * self.steps + 1)
            cells[first : first + beats] = states[:: self.steps, self._top : self._top + self.width]
        if self.view.flipped:
            cells ^= 1
        return cells if self.view.mirrored else cells[:, ::-1]

    def _states(self, register: Register1D, count: int) -> Bits:
        if self._length == register.order:
            return register.states(count)
        bits = register.bits(count + self._length - 1) ^ np.uint8(register.invert)
        return sliding_window_view(bits, self._length)

    def guesses(self, bits: Bits, home: Cursor) -> Iterator[Cursor]:
        stride = max(self.span // 2, 1)
        for beat in range(0, len(bits), stride)[:_TRIED]:
            if cursor := self._start(bits, beat):
                yield cursor

    def exact_guesses(self, bits: Bits) -> Iterator[Cursor]:
        if cursor := self._start(bits, 0):
            yield cursor

    def _start(self, bits: Bits, beat: int) -> Cursor | None:
        """Where the beats begin, if those from this one on are right."""
        register, order = self.register, self.register.order
        cells = bits[beat:, : self.width]  # (beat, cell from the top)
        if not self.view.mirrored:
            cells = cells[:, ::-1]
        if self.view.flipped:
            cells = np.where(cells == UNKNOWN, cells, cells ^ 1)

        if self.width < order and is_solvable(register):
            state = solved_state(register, self.steps, self._top, cells, beat)
            return None if state is None else RegisterCursor(self, register.starting_at(state))
        later = cells[0, :order]
        if self.width < order:  # beats that overlap spell a state, some steps later
            later = cells[:, : self.steps].ravel()[:order]
            overlap = is_fibonacci(register) and self.steps <= self.width
            if not overlap or len(later) < order:
                return None
        cursor = RegisterCursor(self, register.starting_at(later & 1))
        return cursor.stepped(-beat * self.steps - self._top)

    def can_place(self, count: int) -> bool:
        return count >= self.span

    def evidence(self, count: int, anchored: bool) -> float:
        bits = count * self.width
        return bits if anchored else bits - self.register.order


def is_solvable(register: Register1D) -> bool:
    return register.order <= _SOLVED_ORDER and linear_mask(register) is not None


def solved_state(
    register: Register1D, steps: int, top: int, cells: Bits, late: int = 0
) -> Bits | None:
    """The state of a linear register, from its cells number ``top`` on, every so many steps.

    The first of the beats comes ``late`` beats after that state. Each bit that is seen is a sum of
    the state's bits, and so an equation for them. They are taken in turn until they fix the state.
    None if they contradict each other.

    >>> solved_state(design("lfsr:3,2"), 2, 0, np.array([[0], [1], [1]], np.uint8)).tolist()
    [0, 0, 1]
    """
    order = register.order
    leap = _leap(register, steps)
    # (cell, 1 + order): the constant and the bits of the first state that add up to each cell
    sums = np.eye(1 + order, dtype=np.uint8)[1 + top : 1 + top + cells.shape[1]]
    for _ in range(late):
        sums = (sums @ leap) & np.uint8(1)
    used = 0
    pivots: dict[int, int] = {}  # equations by their top bit; bit 0 is what they add up to
    for beat in cells[: 2 * order + _SPARE].tolist():
        for terms, level in zip(sums, beat, strict=True):
            if level == UNKNOWN:
                continue
            equation = to_word(terms) ^ level
            while equation.bit_length() in pivots:
                equation ^= pivots[equation.bit_length()]
            if equation == 1:
                return None
            if equation:
                pivots[equation.bit_length()] = equation
        used += len(beat)
        if len(pivots) == order and used >= order + _SPARE:
            break
        sums = (sums @ leap) & np.uint8(1)
    solution = 1
    for length in sorted(pivots):
        solution |= ((pivots[length] & solution).bit_count() & 1) << (length - 1)
    return from_word(solution >> 1, order)


@lru_cache(256)
def _leap(register: Register1D, steps: int) -> Bits:
    """The matrix that takes the column (1, state) so many steps on."""
    if steps > 1:
        return (_leap(register, steps // 2) @ _leap(register, steps - steps // 2)) & np.uint8(1)
    order = register.order
    constant = np.array(register.step((0,) * order), np.uint8)
    matrix = np.zeros((1 + order, 1 + order), np.uint8)
    matrix[:, 0] = [1, *constant]
    for cell, unit in enumerate(np.eye(order, dtype=np.uint8)):
        matrix[1:, 1 + cell] = register.step(unit) ^ constant
    return matrix
