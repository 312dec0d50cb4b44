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
        cells = bits[:, : self.width]
        if not self.view.mirrored:
            cells = cells[:, ::-1]
        cells = np.where(cells == UNKNOWN, cells, cells ^ np.uint8(self.view.flipped))
        stride = max(self.span // 2, 1)
        for beat in range(0, len(cells), stride)[:_TRIED]:
            state = self._state(cells[beat:])
            if state is None:
                continue
            if cursor := RegisterCursor(self, self.register.starting_at(state)).moved(-beat):
                yield cursor

    def exact_guesses(self, bits: Bits) -> Iterator[Cursor]:
        cells = (bits[:, : self.width] & np.uint8(1)) ^ np.uint8(self.view.flipped)
        state = self._state(cells if self.view.mirrored else cells[:, ::-1])
        if state is not None:
            yield RegisterCursor(self, self.register.starting_at(state))

    def _state(self, cells: Bits) -> Bits | None:
        """The state at the first of these beats, whose cells stand from the top down."""
        register, order = self.register, self.register.order
        if self.width >= order:
            return cells[0, :order] & np.uint8(1)
        if is_solvable(register):
            return solved_state(register, self.steps, self._top, cells)
        if not is_fibonacci(register) or self.steps > self.width:
            return None
        # The beats overlap, so together they spell a later state.
        later = cells[:, : self.steps].ravel()[:order] & 1
        if len(later) < order or (self._top and not register.nonsingular):
            return None
        state = tuple(later.tolist())
        for _ in range(self._top):
            state = register.step_back(state)
        return np.array(state, np.uint8)

    def can_place(self, count: int) -> bool:
        return count >= self.span

    def evidence(self, count: int, anchored: bool) -> float:
        bits = count * self.width
        return bits if anchored else bits - self.register.order


def is_solvable(register: Register1D) -> bool:
    return register.order <= _SOLVED_ORDER and linear_mask(register) is not None


def solved_state(register: Register1D, steps: int, top: int, cells: Bits) -> Bits | None:
    """The state of a linear register, from its cells number ``top`` on, every so many steps.

    Each bit that is seen is a sum of the state's bits, and so an equation for them. They are taken
    in turn until they fix the state. None if they contradict each other.

    >>> solved_state(design("lfsr:3,2"), 2, 0, np.array([[0], [1], [1]], np.uint8)).tolist()
    [0, 0, 1]
    """
    order = register.order
    leap = _leap(register, steps)
    # (cell, 1 + order): the constant and the bits of the first state that add up to each cell
    sums = np.eye(1 + order, dtype=np.uint8)[1 + top : 1 + top + cells.shape[1]]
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
