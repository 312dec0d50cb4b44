"""Linear registers in Galois form, where the output is XORed into the cells as they move."""

from dataclasses import dataclass, replace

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
        return self._with_options(f"galois:{form}", xnor=self.xnor)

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
        output = word >> (self.order - 1)  # it went into xn
        if output:
            word ^= self.taps
        return self._state((word << 1) | output)

    def stepped(self, count: int) -> tuple[Bits, "GaloisRegister"]:
        """``run``, a step at a time. ``run`` itself is faster, by the Fibonacci register."""
        bits = bytearray(checked_int(count, "the number of bits", 0, limits.TILE_CELLS))
        word = self._word(self.state)
        added = (self._constant, self._constant ^ self.taps)  # after the output 0, and after 1
        for place in range(len(bits)):
            bits[place] = output = word & 1
            word = (word >> 1) ^ added[output]
        after = replace(self, state=self._state(word))
        return np.frombuffer(bits, np.uint8) ^ self.invert, after

    def states(self, count: int) -> Bits:
        # ``_from_orbit`` for all states at once. Both arrays have the shape (count, order).
        outputs = super().states(count) ^ self.xnor
        cells = outputs.copy()
        for bit in exponents(self.taps)[1:]:
            cells[:, bit + 1 :] ^= outputs[:, : -bit - 1]
        if not self.shifts_left:
            cells = cells[:, ::-1]
        return cells ^ self.xnor

    def cycle_lengths(self) -> dict[int, int]:
        return self.fibonacci.cycle_lengths()

    @property
    def _constant(self) -> int:
        """What the XNOR gates add at each step. The tap of xn is a wire, with no gate."""
        return self.taps & mask(self.order - 1) if self.xnor else 0

    @property
    def _orbit(self) -> Orbit:
        return self.fibonacci._orbit

    def _from_orbit(self, word: int) -> State:
        """Cell j holds output j, less what the outputs before it will XOR into it on its way.

        With the taps 0b110, output 1 is XORed into what leaves x3. So the outputs 1, 0, 1 come from
        the cells 1, 0, 0.
        """
        flip = mask(self.order) if self.xnor else 0
        cells = outputs = word ^ flip
        for bit in exponents(self.taps):
            cells ^= outputs << (bit + 1)
        return self._state((cells & mask(self.order)) ^ flip)

    def _word(self, state: State) -> int:
        """A state with x1 in bit 0."""
        return int(spell(state[::-1] if self.shifts_left else state), 2)

    def _state(self, word: int) -> State:
        """The reverse of ``_word``."""
        cells = from_word(word, self.order).tolist()
        return tuple(cells if self.shifts_left else cells[::-1])


def fibonacci(register: Register1D) -> Register:
    """The register with the same output whose cells are its next bits: itself, unless Galois."""
    if isinstance(register, Register):
        return register
    assert isinstance(register, GaloisRegister)
    return register.fibonacci
