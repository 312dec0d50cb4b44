"""Small families of periodic sequences whose running sums are known at any place."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache

import numpy as np

from ... import limits
from ...errors import DbacError
from ...ints import (
    WORD,
    Bits,
    IntArray,
    Ints,
    Symbolic,
    as_array,
    log2,
    lookup,
    mask,
    pack,
    power_at_least,
)
from ...sequences import binomial
from ...values import cached_property

_TABLE = 1 << 16  # the most bits of a family that is read from a table


class SequenceFamily(ABC):
    """2^number_bits sequences, each with a period that divides ``period``.

    A *number* chooses a sequence, and comes from the number of a codeword. A *place* is a row or a
    column.
    """

    number_bits: int
    period: int
    stored_bits = 0  # in a table that ``compute`` reads

    @abstractmethod
    def compute(self, number: Ints, place: Ints) -> Ints:
        """``bits``, for a number and a place that are in range."""

    @abstractmethod
    def summed(self, depth: int) -> "SequenceFamily":
        """The running sum from place 0, taken ``depth`` times."""

    @property
    def is_shared(self) -> bool:
        """Whether this is one short sequence, the same for every codeword."""
        return not self.number_bits and self.period <= _TABLE

    def reader(self, length: int) -> Callable[[Ints, Ints], Ints]:
        """A function from a number and a place to the ``length`` bits there, packed."""
        number_mask = mask(self.number_bits)
        place_mask = self.period - 1
        place_bits = log2(self.period)
        tabulated = (self.period << self.number_bits) <= _TABLE and length <= WORD

        @cache
        def words() -> IntArray:
            """The answer for each number and place, in that order."""
            table = self.table().astype(np.int64)
            return as_array(pack(np.roll(table, -i, axis=1) for i in range(length))).ravel()

        def read(number: Ints, place: Ints) -> Ints:
            if not tabulated or isinstance(place, Symbolic) or isinstance(number, Symbolic):
                return pack(
                    self.compute(number & number_mask, (place + i) & place_mask)
                    for i in range(length)
                )
            if not number_mask:
                return lookup(words(), place & place_mask)
            return lookup(words(), ((number & number_mask) << place_bits) | (place & place_mask))

        return read

    @cached_property
    def bits(self) -> Callable[[Ints, Ints], Ints]:
        """The bit of a sequence at a place. Only the low bits of the number count."""
        return self.reader(1)

    def table(self) -> Bits:
        """All its bits, with the shape (numbers, period)."""
        numbers = np.arange(1 << self.number_bits)
        bits = as_array(self.compute(numbers[:, None], np.arange(self.period)[None, :]))
        return np.broadcast_to(bits, (len(numbers), self.period)).astype(np.uint8)


class BinomialFamily(SequenceFamily):
    """The sum of C(x, d) over ``degrees``, plus ``options[i]`` for each set bit i of the number.

    An option is a polynomial of low degree, with the coefficient of C(x, d) in bit d. A running sum
    raises each degree by one, so it needs no table.

    >>> family = BinomialFamily(degrees=(1,), options=(0b1,))
    >>> family.table().tolist(), family.summed(1).table().tolist()
    ([[0, 1], [1, 0]], [[0, 0, 1, 1], [0, 1, 1, 0]])
    """

    def __init__(self, degrees: tuple[int, ...], options: tuple[int, ...] = ()) -> None:
        self.degrees = degrees
        self.options = options
        self.number_bits = len(options)
        longest_option = max((option.bit_length() for option in options), default=1)
        option_period = power_at_least(longest_option)
        self.period = max(power_at_least(max(degrees, default=0) + 1), option_period)
        # By Lucas's theorem, C(x, high + low) is C(x, high) * C(x, low) for a multiple ``high`` of
        # a power of two above ``low``. Few highs occur, so the lows of each are one polynomial.
        self._split = max(option_period, 32)
        self._lows: dict[int, int] = {0: 0}
        for degree in degrees:
            low = degree % self._split
            high = degree - low
            self._lows[high] = self._lows.get(high, 0) ^ (1 << low)

    def summed(self, depth: int) -> "BinomialFamily":
        degrees = tuple(degree + depth for degree in self.degrees)
        return BinomialFamily(degrees, tuple(option << depth for option in self.options))

    def compute(self, number: Ints, place: Ints) -> Ints:
        low = place & (self._split - 1)
        if self._split > WORD:
            number = _widened(number)
            low = _widened(low)
        chosen: Ints = 0
        for bit, option in enumerate(self.options):
            chosen = chosen ^ (((number >> bit) & 1) * option)
        total = binomial.evaluate(chosen ^ self._lows[0], low, self._split)
        for high, coefficients in self._lows.items():
            if high:
                part = binomial.evaluate(coefficients, low, self._split)
                total = total ^ (part & binomial.choose(place, high))
        return total


def _widened(value: Ints) -> Ints:
    """An array as one of Python ints, which no shift can overflow."""
    return value.astype(object) if isinstance(value, np.ndarray) else value


class TabulatedFamily(SequenceFamily):
    """Any family of sequences. Having no rule for its sums, it tabulates them."""

    def __init__(self, bits: Callable[[Ints, Ints], Ints], number_bits: int, period: int) -> None:
        self._function = bits
        self.number_bits = number_bits
        self.period = period

    @classmethod
    def listing(cls, rows: Bits) -> "TabulatedFamily":
        """The rows of an array of shape (numbers, period)."""
        count, period = rows.shape
        flat = rows.ravel()
        place_bits = log2(period)

        def bits(number: Ints, place: Ints) -> Ints:
            return lookup(flat, (number << place_bits) | place)

        family = cls(bits, log2(count), period)
        family.stored_bits = rows.size
        return family

    def compute(self, number: Ints, place: Ints) -> Ints:
        return self._function(number, place)

    def summed(self, depth: int) -> SequenceFamily:
        if not depth:
            return self
        if (self.period << self.number_bits) > limits.SCAN_CELLS:
            raise DbacError(
                f"this recipe sums rows of 2^{log2(self.period)} cells that have no rule for their "
                "sums; before a transposition, widen with lift+join instead"
            )
        rows = self.table()
        for _ in range(depth):
            if np.bitwise_xor.reduce(rows, axis=1).any():  # an odd row takes two rounds
                rows = np.tile(rows, 2)
            rows = np.bitwise_xor.accumulate(rows, axis=1) ^ rows
        return TabulatedFamily.listing(rows)


ONES = BinomialFamily((0,))
