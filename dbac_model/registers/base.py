"""``Register1D``: what every one-dimensional register can answer, however it is wired.

A state has two forms. Callers see a ``State``: the bits of the register's value, from the top down.
Runs, jumps and searches are left to an ``Orbit``, where a state is the next ``order`` output bits,
packed with the first in bit 0. ``_from_orbit`` leads back from there.
"""

import re
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .. import limits
from ..errors import DbacError
from ..ints import Bits, binary, checked_int, from_word, int_type, spell, to_word
from ..values import Value
from .orbits import Orbit, until_repeat

State = tuple[int, ...]

HEX_OR_OCTAL = r"0x[0-9a-f]+(?:_[0-9a-f]+)*|0o[0-7]+(?:_[0-7]+)*"
_NUMERAL = re.compile(rf"{HEX_OR_OCTAL}|0b[01]+(?:_[01]+)*")


class Register1D(Value, ABC):
    """A register of ``order`` cells. ``state`` is its start, from the top bit of its value down.

    With ``invert`` its output is inverted, and its cells are not.
    """

    order: int
    state: State
    invert: bool

    @property
    @abstractmethod
    def recipe(self) -> str:
        """The design string of this register, without its start state."""

    @property
    @abstractmethod
    def nonsingular(self) -> bool:
        """Whether every state has one predecessor."""

    @property
    @abstractmethod
    def maximal(self) -> bool:
        """Whether one cycle holds all states, or all but one."""

    @abstractmethod
    def step(self, state: ArrayLike) -> State:
        """The state after ``state``."""

    @abstractmethod
    def step_back(self, state: ArrayLike) -> State:
        """The state before ``state``."""

    @abstractmethod
    def cycle_lengths(self) -> dict[int, int]:
        """How many cycles of each length the state diagram has."""

    @property
    @abstractmethod
    def _orbit(self) -> Orbit:
        """That of a Fibonacci register which gives the same bits, before they are inverted."""

    @abstractmethod
    def _from_orbit(self, word: int) -> State:
        """The state that a state of the orbit stands for."""

    @property
    def value(self) -> int:
        """The start state as a number."""
        return int(spell(self.state), 2)

    def starting_at(self, state: ArrayLike) -> Self:
        """The same register with another start: bits from the top, a number, or text like 0x7f.

        The text may also be octal or binary: 0o177, 0b1111111.
        """
        return replace(self, state=self._checked(state))  # type: ignore[type-var]

    def starting_with(self, bits: ArrayLike) -> Self:
        """The same register, from the state whose first ``order`` output bits are these."""
        return self._at_orbit(self._orbit_word(bits))

    def bits(self, count: int) -> Bits:
        """The first ``count`` output bits."""
        return self.run(count)[0]

    def run(self, count: int) -> tuple[Bits, Self]:
        """The first ``count`` output bits, and the register that continues after them."""
        count = checked_int(count, "the number of bits", 0, limits.TILE_CELLS)
        bits = self._orbit.bits(count)
        after = self._at_orbit(to_word(bits[count:]))
        if self.invert:
            bits ^= 1
        return bits[:count], after

    def advanced(self, steps: int) -> Self:
        """The same register, starting some steps later.

        A linear, affine or de Bruijn register jumps there, in time that grows with log(steps).

        >>> design("prbs31").advanced(10**9).bits(8).tolist()
        [0, 1, 1, 1, 0, 1, 1, 0]
        """
        steps = checked_int(steps, "the start")
        return self._at_orbit(self._orbit.state(steps))

    def locate(self, bits: ArrayLike) -> Any:
        """The first step at which ``order`` output bits begin, or -1 if they never come.

        A stack of shape (..., order) gives an array. ``decode_run`` takes longer and noisy runs.

        >>> design("lfsr:5,3").locate("01101")
        20
        """
        cells = binary(bits, "the bits") ^ np.uint8(self.invert)
        if cells.shape[-1:] != (self.order,):
            raise DbacError(
                f"there must be {self.order} bits, not shape {cells.shape}; "
                "decode_run() takes other lengths"
            )
        if cells.ndim == 1:
            found = self._orbit.offset(to_word(cells))
            return -1 if found is None else found
        dtype = int_type(self.order + 1)
        weights = 1 << np.arange(self.order).astype(dtype)
        words = cells.reshape(-1, self.order).astype(dtype) @ weights
        return self._orbit.offsets(words).reshape(cells.shape[:-1])

    def reaches(self, bits: ArrayLike) -> bool:
        """Whether ``order`` output bits ever come. That is often known where their step is not."""
        return self._orbit.holds(self._orbit_word(bits))

    def states(self, count: int) -> Bits:
        """The first ``count`` states, each as a row from the top bit down."""
        count = checked_int(count, "the number of states", 1, limits.TILE_CELLS // self.order)
        return sliding_window_view(self._orbit.bits(count - 1), self.order)

    def stepped(self, count: int) -> tuple[Bits, Self]:
        """``run`` by the register's own wiring, for a register whose ``run`` takes a faster way."""
        return self.run(count)

    def closed_form(self, start: int, count: int) -> Bits | None:
        """Output bits without stepping, for the four classic registers; None for any other."""
        return None

    def until_repeat(self, limit: int) -> int | None:
        """How many states pass before one comes again, or None if it takes more than ``limit``."""
        limit = checked_int(limit, "the limit")
        count = 64
        while True:
            count = min(count * 8, limit)
            lengths = until_repeat(self.bits(count + self.order), self.order)
            if lengths:
                return sum(lengths)
            if count == limit:
                return None

    def _with_options(self, text: str, *, xnor: bool = False) -> str:
        """A design string with the endings that this register needs."""
        if xnor:
            text += "+xnor"
        if self.invert:
            text += "+invert"
        return text

    def _orbit_word(self, bits: ArrayLike) -> int:
        """The state of the orbit from which a caller's ``order`` output bits come."""
        return to_word(np.array(self._checked(bits), np.uint8) ^ self.invert)

    def _at_orbit(self, word: int) -> Self:
        return self.starting_at(self._from_orbit(word))

    def _checked(self, state: ArrayLike) -> State:
        """A caller's state, in any form that ``starting_at`` takes."""
        if isinstance(state, str) and _NUMERAL.fullmatch(state.strip().lower()):
            state = int(state, 0)
        if isinstance(state, int | np.integer):
            value = int(state)
            if not 0 <= value < (1 << self.order):
                raise DbacError(f"the state {value:#x} does not fit in {self.order} bits")
            return tuple(from_word(value, self.order)[::-1].tolist())
        if isinstance(state, str) and state.strip("01"):
            raise DbacError(
                f"a state must hold only 0 and 1, or be a number such as 0x7f, not {state[:40]!r}"
            )
        bits = binary(state, "a state")
        if bits.shape != (self.order,):
            raise DbacError(
                f"a state must have {self.order} bits, top bit first, not {spell(bits)!r}"
            )
        return tuple(bits.tolist())
