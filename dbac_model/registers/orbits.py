"""The states that a register passes through from its start: the one at any step, and the reverse.

A state is a word with x1 in bit 0. An orbit is a tail, empty unless the register is singular, and
then a cycle. There is a class for each way to find one's way round it:

``LinearOrbit``
    By algebra: a jump is a power, a period is an order, and a place is a logarithm.
``DeBruijnOrbit``
    By the algebra of the linear register that it is made from.
``WalkedOrbit``
    By stepping.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import Undecided
from ..ints import Bits, IntArray, from_word, log2, mask, pack, parity, to_word
from ..linear import polynomials as gf2
from ..linear.logarithm import Logarithm
from ..values import cached_property
from . import running
from .feedback import Feedback
from .primitive import primitive_taps

_TABULATED_ORDER = 22  # up to here, many states are located by a table of all
_X_PLUS_1 = 0b11
_NEAR = 1 << 12  # steps that are sooner taken than computed


class Lengths(NamedTuple):
    tail: int
    period: int


def until_repeat(bits: Bits, order: int) -> Lengths | None:
    """The lengths of the tail and of the cycle, if the last state of a run was seen before.

    >>> until_repeat(np.array([0, 0, 1, 1, 0, 1, 1], np.uint8), 2)  # 00, and then 01 11 10
    Lengths(tail=1, period=3)
    """
    text = bits.tobytes()
    last = len(bits) - order
    before = text.rfind(text[last:], 0, len(text) - 1)
    if before < 0:
        return None
    period = last - before
    unrepeated = np.flatnonzero(bits[period:] != bits[:-period])
    return Lengths(int(unrepeated.max(initial=-1)) + 1, period)


class Orbit(ABC):
    """A question past the limits raises ``Undecided``."""

    linear = False

    def __init__(self, order: int, feedback: Feedback, start: int) -> None:
        self.order = order
        self.feedback = feedback
        self.start = start

    @property
    @abstractmethod
    def lengths(self) -> Lengths:
        """The states on the tail and on the cycle."""

    @abstractmethod
    def state(self, steps: int) -> int:
        """The state after so many steps."""

    @abstractmethod
    def offset(self, state: int) -> int | None:
        """The first step at which this is the state, or None if it never is."""

    def holds(self, state: int) -> bool:
        """Whether the state ever comes."""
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

    def _stepped(self, steps: int) -> int:
        """``state``, by making every bit on the way."""
        return to_word(self.bits(steps)[steps:])

    @cached_property
    def _table(self) -> IntArray:
        """The step of every state, or -1."""
        count = sum(self.lengths)
        bits = self.bits(count).astype(np.int32)
        words = np.zeros(count, np.int32)
        for cell in range(self.order):
            words |= bits[cell : cell + count] << cell
        table = np.full(1 << self.order, -1, np.int32)
        table[words] = np.arange(count)
        return table


class WalkedOrbit(Orbit):
    """For any feedback: step by step, and only as far as a question needs."""

    _walked: tuple[Bits, Lengths | None] | None = None  # one value, since threads may share it

    def _further(self) -> tuple[Bits, Lengths | None]:
        """The bits so far, made longer, and the orbit's lengths if they show them."""
        bits, lengths = self._walked or (self.bits(0), None)
        if lengths:
            return bits, lengths
        done = len(bits) - self.order
        if done >= limits.WALKED_STEPS:
            raise Undecided(
                f"a nonlinear register is walked for 2^{log2(limits.WALKED_STEPS)} steps at "
                "most, and this one has not come round by then"
            )
        more = self.bits(max(3 * done, 256), to_word(bits[done:]))
        bits = np.concatenate([bits[:done], more])
        lengths = until_repeat(bits, self.order)
        self._walked = bits, lengths
        return bits, lengths

    @property
    def lengths(self) -> Lengths:
        lengths = None
        while not lengths:
            _, lengths = self._further()
        return lengths

    def state(self, steps: int) -> int:
        if steps > limits.WALKED_STEPS:
            tail, period = self.lengths
            steps = tail + (steps - tail) % period
        return self._stepped(steps)

    def offset(self, state: int) -> int | None:
        wanted = from_word(state, self.order).tobytes()
        bits, lengths = self._walked or self._further()
        while True:
            found = bits.tobytes().find(wanted)
            if found >= 0:
                return found
            if lengths:  # the walk has come round
                return None
            bits, lengths = self._further()


class _Fraction(NamedTuple):
    """g / P in lowest terms: numerator / (modulus * x^tail), after a factor was cancelled."""

    numerator: int
    modulus: int
    tail: int
    cancelled: int


class LinearOrbit(Orbit):
    """For a linear or affine feedback. A sequence is a fraction g / P, and a step multiplies by x.

    Write the output as the series s0/x + s1/x^2 + s2/x^3 ... over GF(2), and let P be the
    characteristic polynomial: x^3+x+1 for the feedback x1+x2. The feedback says just that P times
    the series has no negative power, so it is a polynomial g. Multiplying the series by x and
    dropping s0 is a step, and that takes g to x * g modulo P. So:

    - t steps multiply g by x^t;
    - the period is the order of x modulo P, once the fraction is in lowest terms;
    - the step of a state with the numerator h is the logarithm of h / g.

    The sequence 0010111 is 1/x^3 + 1/x^5 + ..., which is 1 / P. Three steps on it is
    (x^3 mod P) / P = (x+1) / P, and reads 0111001:

    >>> orbit = LinearOrbit(3, Feedback.linear([1, 2]), start=0b100)
    >>> later = orbit.state(3)
    >>> orbit.bits(4, later).tolist()
    [0, 1, 1, 1, 0, 0, 1]
    >>> orbit._numerator(orbit.start), gf2.spell_polynomial(orbit._numerator(later))
    (1, 'x+1')

    A constant in the feedback adds a factor x + 1 to P. Each factor x that stays in the denominator
    is a step of the tail.
    """

    linear = True

    def __init__(self, order: int, feedback: Feedback, start: int) -> None:
        super().__init__(order, feedback, start)
        assert feedback.affine
        cells, self.constant = feedback.affine
        self.polynomial = (1 << order) | cells
        if self.constant:
            self.polynomial ^= self.polynomial << 1

    def _numerator(self, state: int) -> int:
        """g, the whole part of P times the series. Only as many bits count as P's degree."""
        length = self.order + self.constant
        first_bits = to_word(self.bits(self.constant, state))
        series = gf2.reversed_bits(first_bits, length)  # times x^length
        return gf2.multiply(series, self.polynomial) >> length

    @cached_property
    def _fraction(self) -> _Fraction:
        """That of the start."""
        whole = self._numerator(self.start)
        cancelled = gf2.gcd(whole, self.polynomial)
        numerator, _ = gf2.divide(whole, cancelled)
        denominator, _ = gf2.divide(self.polynomial, cancelled)
        modulus, tail = gf2.without_x(denominator)
        return _Fraction(numerator, modulus, tail, cancelled)

    @cached_property
    def _logarithm(self) -> Logarithm:
        return Logarithm(self._fraction.modulus)

    @property
    def lengths(self) -> Lengths:
        return Lengths(self._fraction.tail, self._logarithm.period)

    def state(self, steps: int) -> int:
        if steps <= _NEAR:
            return self._stepped(steps)
        # Bit t + j is the sum of the bits i + j over the terms x^i of x^t mod P.
        jump = gf2.power(gf2.X, steps, self.polynomial)
        first_bits = to_word(self.bits(self.order + 1))
        return pack(parity((first_bits >> j) & jump) for j in range(self.order))

    def _ratio(self, state: int) -> int | None:
        """The element that takes the start to a state of its cycle: x^t, if there is such a t."""
        start = self._fraction
        # On the cycle, a numerator keeps the cancelled factor and has gained those of the tail.
        quotient, remainder = gf2.divide(self._numerator(state), start.cancelled << start.tail)
        if remainder:
            return None
        inverse = gf2.inverse(start.numerator, start.modulus)
        return gf2.product(quotient << start.tail, inverse, start.modulus)

    def offset(self, state: int) -> int | None:
        wanted = from_word(state, self.order).tobytes()
        near = self.bits(_NEAR).tobytes().find(wanted)  # that covers any tail
        if near >= 0:
            return near
        if self._fraction.modulus == 1:  # the output ends in zeros
            return None
        ratio = self._ratio(state)
        if not ratio:
            return None
        found = self._logarithm(ratio)
        tail = self._fraction.tail
        if found is None or found >= tail:
            return found
        return tail + (found - tail) % self._logarithm.period

    def holds(self, state: int) -> bool:
        """With no logarithm in a field, where the powers of x are all the roots of y^period = 1."""
        modulus = self._fraction.modulus
        # The factor x + 1 of a constant has no say: its only unit is 1.
        repeats = [
            times for factor, times in gf2.factors(modulus) if (factor, times) != (_X_PLUS_1, 1)
        ]
        if repeats == [1]:
            ratio = self._ratio(state)
            if ratio:
                return gf2.power(ratio, self._logarithm.period, modulus) == 1
        return super().holds(state)


class DeBruijnOrbit(Orbit):
    """A maximal linear register's orbit from 0...01, with the zero state put in at its end."""

    def __init__(self, order: int, feedback: Feedback, start: int) -> None:
        super().__init__(order, feedback, start)
        self._linear = LinearOrbit(order, Feedback.linear(primitive_taps(order)), 1 << (order - 1))

    @property
    def lengths(self) -> Lengths:
        return Lengths(0, 1 << self.order)

    def _index(self, state: int) -> int:
        """The steps from 0...01. Only the zero state is not on the linear orbit."""
        found = self._linear.offset(state)
        return mask(self.order) if found is None else found

    def state(self, steps: int) -> int:
        if steps <= _NEAR:
            return self._stepped(steps)
        index = (self._index(self.start) + steps) & mask(self.order)
        return 0 if index == mask(self.order) else self._linear.state(index)

    def offset(self, state: int) -> int | None:
        return (self._index(state) - self._index(self.start)) & mask(self.order)

    def holds(self, state: int) -> bool:
        return True
