"""The states that a register passes through from its start: the one at any step, and the reverse.

A state is a word with x1 in bit 0. An orbit is a tail, empty unless the register is singular, and
then a cycle.
"""

from abc import ABC, abstractmethod

import numpy as np

from .. import limits
from ..errors import Undecided
from ..ints import Bits, IntArray, from_word, log2, mask, to_word
from ..linear import polynomials as gf2
from ..linear.logarithm import Logarithm
from ..values import cached_property
from . import running
from .feedback import Feedback
from .primitive import primitive_taps

_TABULATED_ORDER = 22
_NEAR = 1 << 12  # steps that are sooner taken than computed


def until_repeat(bits: Bits, order: int) -> tuple[int, int] | None:
    """The lengths of the tail and of the cycle, if the last state of a run was seen before."""
    text, count = bits.tobytes(), len(bits) - order
    period = count - text.rfind(text[count:], 0, len(text) - 1)
    if period > count:
        return None
    return int(np.flatnonzero(bits[period:] != bits[:-period]).max(initial=-1) + 1), period


class Orbit(ABC):
    """A question past the limits raises ``Undecided``."""

    linear = False

    def __init__(self, order: int, feedback: Feedback, start: int) -> None:
        self.order, self.feedback, self.start = order, feedback, start

    @property
    @abstractmethod
    def lengths(self) -> tuple[int, int]:
        """Of the tail and of the cycle."""

    @abstractmethod
    def state(self, steps: int) -> int:
        """The state after so many steps."""

    @abstractmethod
    def offset(self, state: int) -> int | None:
        """The first step at which this is the state, or None if it never is."""

    def holds(self, state: int) -> bool:
        return self.offset(state) is not None

    def offsets(self, states: IntArray) -> IntArray:
        """``offset`` for an array of states, with -1 for None."""
        if self.order <= _TABULATED_ORDER:
            steps: IntArray = self._table[states]
            return steps.astype(np.int64)
        found = (self.offset(state) for state in states.tolist())
        return np.array([-1 if x is None else x for x in found], states.dtype)

    def bits(self, count: int, state: int | None = None) -> Bits:
        """A state, by default the start, and the ``count`` bits that follow it."""
        cells = from_word(self.start if state is None else state, self.order)
        return running.run(self.feedback, cells, count)

    @cached_property
    def _table(self) -> IntArray:
        count = sum(self.lengths)
        bits, words = self.bits(count).astype(np.int32), np.zeros(count, np.int32)
        for cell in range(self.order):
            words |= bits[cell : cell + count] << cell
        table = np.full(1 << self.order, -1, np.int32)
        table[words] = np.arange(count)
        return table


class WalkedOrbit(Orbit):
    """For any feedback: step by step, and only as far as a question needs."""

    _walked: tuple[Bits, tuple[int, int] | None] | None = None

    def _further(self) -> tuple[Bits, tuple[int, int] | None]:
        """The bits so far, made longer, and the orbit's lengths if they show them."""
        bits, lengths = self._walked or (self.bits(0), None)
        if not lengths:
            if (done := len(bits) - self.order) >= limits.WALKED_STEPS:
                raise Undecided(
                    f"a nonlinear register is walked for 2^{log2(limits.WALKED_STEPS)} steps at "
                    "most, and this one has not come round by then"
                )
            more = self.bits(max(3 * done, 256), to_word(bits[done:]))
            bits = np.concatenate([bits[:done], more])
            self._walked = bits, (lengths := until_repeat(bits, self.order))
        return bits, lengths

    @property
    def lengths(self) -> tuple[int, int]:
        while not (lengths := self._further()[1]):
            pass
        return lengths

    def state(self, steps: int) -> int:
        if steps > limits.WALKED_STEPS:
            tail, period = self.lengths
            steps = tail + (steps - tail) % period
        return to_word(self.bits(steps)[steps:])

    def offset(self, state: int) -> int | None:
        wanted = from_word(state, self.order).tobytes()
        bits, lengths = self._walked or self._further()
        while (found := bits.tobytes().find(wanted)) < 0 and not lengths:
            bits, lengths = self._further()
        return None if found < 0 else found


class LinearOrbit(Orbit):
    """For a linear or affine feedback. A sequence is a fraction g / P, and a step multiplies by x.

    P is the characteristic polynomial: x^3+x+1 for the feedback x1+x2. The sequence 0010111 is
    0/x + 0/x^2 + 1/x^3 + ..., which is 1 / P. Three steps on it is (x^3 mod P) / P = (x+1) / P, and
    reads 0111001. A constant in the feedback adds a factor x + 1 to P.
    """

    linear = True

    def __init__(self, order: int, feedback: Feedback, start: int) -> None:
        super().__init__(order, feedback, start)
        assert feedback.affine
        taps, self.constant = feedback.affine
        plain = (1 << order) | taps
        self.polynomial = plain ^ (plain << 1) if self.constant else plain

    def _numerator(self, state: int) -> int:
        length = self.order + self.constant
        head = gf2.reversed_bits(to_word(self.bits(self.constant, state)), length)
        return gf2.multiply(head, self.polynomial) >> length

    @cached_property
    def _reduced(self) -> tuple[int, int, int, int]:
        """The start's fraction in lowest terms, as what was cancelled, g and P; and the tail."""
        numerator = self._numerator(self.start)
        common = gf2.gcd(numerator, self.polynomial)
        denominator, tail = gf2.without_x(gf2.divide(self.polynomial, common)[0])
        return common, gf2.divide(numerator, common)[0], denominator, tail

    @cached_property
    def _logarithm(self) -> Logarithm:
        return Logarithm(self._reduced[2])

    @property
    def lengths(self) -> tuple[int, int]:
        return self._reduced[3], self._logarithm.period

    def state(self, steps: int) -> int:
        if steps <= _NEAR:
            return to_word(self.bits(steps)[steps:])
        # Bit t + j is the sum of the bits i + j over the terms x^i of x^t mod P.
        jump, head = gf2.power(gf2.X, steps, self.polynomial), to_word(self.bits(self.order + 1))
        return sum((((head >> j) & jump).bit_count() & 1) << j for j in range(self.order))

    def _ratio(self, state: int) -> int | None:
        """The element that takes the start to a state of its cycle: x^t, if there is such a t."""
        common, numerator, modulus, tail = self._reduced
        other, spare = gf2.divide(self._numerator(state), common << tail)
        if spare:
            return None
        return gf2.product(other << tail, gf2.inverse(numerator, modulus), modulus)

    def offset(self, state: int) -> int | None:
        near = self.bits(_NEAR).tobytes().find(from_word(state, self.order).tobytes())
        if near >= 0:
            return near
        _, _, modulus, tail = self._reduced
        if modulus == 1 or not (ratio := self._ratio(state)):
            return None
        if (found := self._logarithm(ratio)) is None or found >= tail:
            return found
        return tail + (found - tail) % self._logarithm.period

    def holds(self, state: int) -> bool:
        """With no logarithm where the cycle's elements are all those of their order."""
        modulus = self._reduced[2]
        # The factor x + 1 of a constant has no say: its only unit is 1.
        parts = [pair for pair in gf2.factors(modulus) if pair != (gf2.X + 1, 1)]
        if [times for _, times in parts] == [1] and (ratio := self._ratio(state)):
            return gf2.power(ratio, self._logarithm.period, modulus) == 1
        return super().holds(state)


class DeBruijnOrbit(Orbit):
    """A maximal linear register's orbit from 0...01, with the zero state put in at its end."""

    def __init__(self, order: int, feedback: Feedback, start: int) -> None:
        super().__init__(order, feedback, start)
        self._linear = LinearOrbit(order, Feedback.linear(primitive_taps(order)), 1 << (order - 1))

    @property
    def lengths(self) -> tuple[int, int]:
        return 0, 1 << self.order

    def _index(self, state: int) -> int:
        found = self._linear.offset(state)
        return mask(self.order) if found is None else found

    def state(self, steps: int) -> int:
        if steps <= _NEAR:
            return to_word(self.bits(steps)[steps:])
        index = (self._index(self.start) + steps) & mask(self.order)
        return 0 if index == mask(self.order) else self._linear.state(index)

    def offset(self, state: int) -> int | None:
        return (self._index(state) - self._index(self.start)) & mask(self.order)

    def holds(self, state: int) -> bool:
        return True
