"""Linear registers in Galois form, where the output is XORed into the cells as they move."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..ints import Bits, checked_int, from_word, mask, spell
from ..linear.polynomials import exponents, reversed_bits, spell_polynomial
from ..values import cached_property
from .base import Register1D, State
from .feedback import Feedback
from .fsr import Register
from .orbits import Orbit


@dataclass(frozen=True)
class GaloisRegister(Register1D):
    """The output x1 goes back into xn, and is XORed into each other cell that ``taps`` names::

        output <-+- [x1] <- [x2] <-(+)- [x3] <-+      taps = 0b110: x2 and x3
                 +------------------+----------+

    Bit d - 1 of ``taps`` is xd, and the output obeys the Fibonacci register of that mask. x1 is the
    top bit of the value if it ``shifts_left``, and else bit 0. With ``xnor`` the gates are XNORs.

    >>> register = design("galois:3:0x6", state=0b001)
    >>> register.step(register.state), register.bits(7).tolist()
    ((1, 1, 0), [1, 0, 1, 1, 1, 0, 0])
    """

    order: int
    taps: int
    state: State
    shifts_left: bool = False
    xnor: bool = False
    invert: bool = False

    @property
    def recipe(self) -> str:
        form = f"{self.order}:0x{self.taps:X}"
        if self.shifts_left:
            form = spell_polynomial((1 << self.order) | reversed_bits(self.taps, self.order))
        return f"galois:{form}" + "+xnor" * self.xnor + "+invert" * self.invert

    @property
    def nonsingular(self) -> bool:
        return True

    @property
    def maximal(self) -> bool:
        return self.fibonacci.maximal

    @cached_property
    def fibonacci(self) -> Register:
        """The Fibonacci register with the same output."""
        cells = [self.order - bit for bit in exponents(self.taps)]
        # XNOR gates work on the complement of the state, which takes a 1 if the taps are even.
        feedback = Feedback.linear(cells, complemented=self.xnor and len(cells) % 2 == 0)
        first = replace(self, invert=False).stepped(self.order)[0]
        return Register(self.order, feedback, tuple(first.tolist()), invert=self.invert)

    def step(self, state: ArrayLike) -> State:
        return self.starting_at(state).stepped(1)[1].state

    def step_back(self, state: ArrayLike) -> State:
        word = self._word(self._checked(state)) ^ self._constant
        output = word >> (self.order - 1)
        return self._state(((word ^ (self.taps * output)) << 1) | output)

    def stepped(self, count: int) -> tuple[Bits, "GaloisRegister"]:
        """``run``, a step at a time. ``run`` itself is faster, by the Fibonacci register."""
        bits = bytearray(checked_int(count, "the number of bits", 0, limits.TILE_CELLS))
        word, added = self._word(self.state), (self._constant, self._constant ^ self.taps)
        for place in range(len(bits)):
            bits[place] = output = word & 1
            word = (word >> 1) ^ added[output]
        return np.frombuffer(bits, np.uint8) ^ self.invert, replace(self, state=self._state(word))

    def states(self, count: int) -> Bits:
        outputs = super().states(count) ^ self.xnor
        cells = outputs.copy()
        for bit in exponents(self.taps)[1:]:  # as in _from_orbit
            cells[:, bit + 1 :] ^= outputs[:, : -bit - 1]
        return (cells if self.shifts_left else cells[:, ::-1]) ^ self.xnor

    def cycle_lengths(self) -> dict[int, int]:
        return self.fibonacci.cycle_lengths()

    @property
    def _constant(self) -> int:
        return self.taps & mask(self.order - 1) if self.xnor else 0

    @property
    def _orbit(self) -> Orbit:
        return self.fibonacci._orbit

    def _from_orbit(self, word: int) -> State:
        # Cell j holds output j, less what the j outputs before it will XOR into it on its way.
        flip = mask(self.order) * self.xnor
        cells = outputs = word ^ flip
        for bit in exponents(self.taps):
            cells ^= outputs << (bit + 1)
        return self._state((cells & mask(self.order)) ^ flip)

    def _word(self, state: State) -> int:
        """A state with x1 in bit 0."""
        return int(spell(state[::-1] if self.shifts_left else state), 2)

    def _state(self, word: int) -> State:
        cells = from_word(word, self.order).tolist()
        return tuple(cells if self.shifts_left else cells[::-1])


def fibonacci(register: Register1D) -> Register:
    """The register with the same output whose cells are its next bits: itself, unless Galois."""
    return register if isinstance(register, Register) else cast(GaloisRegister, register).fibonacci
