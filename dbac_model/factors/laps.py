"""Cycles of symbols that hold every m-tuple once: the skeleton of the register codes.

A symbol has three fields. The phase bit follows a binary perfect factor, so any m symbols tell
their place in the cycle. The other two fields follow a linear recurrence, so their first m values
are free: those are the digits of the cycle's number, the first symbol's lowest.

Because low digits come first, the cycles numbered L, L + 1 ... can simply follow one another as
laps of one longer cycle. A window across the seam shows the head of L + 1, which determines the
head of L. That is merge-or-split applied once for each carry, and it is how these codes join.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..ints import Ints, at_least, mask, narrow, pack, select
from ..sequences.recurrence import Recurrence
from .affine import AffineFactor, perfect_factor


class Symbol(NamedTuple):
    phase: Ints
    high: Ints  # follows the recurrence bit by bit
    turn: Ints  # follows it modulo 2^turn_bits, and is 0 in the first symbol


@dataclass(frozen=True)
class Laps:
    """Cycles of 2^joins laps, each lap as long as a cycle of ``phase``.

    With ``summing``, phase + 2 * high is one number, and m + 1 in a row add up to 1.
    With ``paired``, only the phase cycles of even index are used, and a window whose phase bits
    are complemented has every turn one half further on: phase + 2 * turn is one number.
    """

    phase: AffineFactor
    recurrence: Recurrence
    high_bits: int
    turn_bits: int
    joins: int = 0
    summing: bool = False
    paired: bool = False

    @property
    def span(self) -> int:
        return self.phase.n

    @property
    def length(self) -> int:
        return self.phase.length << self.joins

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """Where each of the first m symbols starts in a lap's number, and where the last ends."""
        size = self.high_bits + self.turn_bits
        return (0, *(self.high_bits + i * size for i in range(self.span)))

    @property
    def digit_bits(self) -> int:
        return self.offsets[-1]

    @property
    def joins_left(self) -> int:
        # Joining phase cycles would carry into the high field of a sum.
        phase = 0 if self.summing and self.high_bits else len(self.phase.degrees) - self.paired
        return self.digit_bits - self.joins + phase

    def joined(self, times: int) -> "Laps":
        """Join by laps while digits last, then lengthen the phase cycles."""
        joins = min(self.joins + times, self.digit_bits)
        if extra := self.joins + times - joins:
            phase = perfect_factor(self.span, self.phase.k + extra)
            return replace(self, joins=joins, phase=phase.paired() if self.paired else phase)
        return replace(self, joins=joins)

    def symbol(self, number: Ints, place: Ints) -> Symbol:
        if self.joins:
            number = number << self.joins | place >> self.phase.k
            place = place & mask(self.phase.k)
        index = number >> self.digit_bits << self.paired
        if self.span + self.high_bits + self.turn_bits < 48:
            index, place = narrow(index), narrow(place)
        _, high, turn = self._extend(self._head(number, index), place)
        return Symbol(self.phase._bits(index, place), high, turn)

    def rank(self, window: list[Symbol]) -> tuple[Ints, Ints, Ints]:
        """The cycle and place of m symbols, and the constant that was added to their turns."""
        index, place = self.phase._rank(pack(symbol.phase for symbol in window))
        half = index & self.paired
        if self.paired:
            window = [s._replace(turn=s.turn - (half & (s.phase ^ 1))) for s in window]
        digits, added = self._rewind(window, place)
        if self.joins:
            window = self._before_seam(window, place, digits, added)
            digits, added = self._rewind(window, place)
        number = index >> self.paired << self.digit_bits | digits
        lap = number & mask(self.joins)
        return number >> self.joins, lap << self.phase.k | place, added << self.paired | half

    def _head(self, number: Ints, index: Ints = None) -> list[Symbol]:
        """The first m symbols. Only a sum needs their phase bits."""
        small = narrow if index is not None and np.asarray(index).dtype != object else lambda x: x
        head = []
        for i, offset in enumerate(self.offsets[:-1]):
            phase = self.phase._bits(index, i) if self.summing and index is not None else 0
            high = number >> offset & mask(self.high_bits)
            turn = number >> offset + self.high_bits & mask(self.turn_bits if i else 0)
            head.append(Symbol(phase, small(high), small(turn)))
        return head

    def _extend(self, head: list[Symbol], place: Ints) -> Symbol:
        high = turn = place & 0
        if self.turn_bits:
            turn = self.recurrence.extend([symbol.turn for symbol in head], place)
        if self.high_bits and self.summing:
            total = self.recurrence.extend([s.phase + 2 * s.high for s in head], place)
            high = total + at_least(place & self.span, self.span) >> 1
        elif self.high_bits:
            high = self.recurrence.extend_xor([symbol.high for symbol in head], place)
        return Symbol(0, high & mask(self.high_bits), turn & mask(self.turn_bits))

    def _rewind(self, window: list[Symbol], place: Ints) -> tuple[Ints, Ints]:
        """The digits of the lap that holds this window, were there no seam."""
        head = [self._extend(window, i - place) for i in range(self.span)]
        added, digits = head[0].turn, 0
        for offset, symbol in zip(self.offsets, head, strict=False):
            turn = symbol.turn - added & mask(self.turn_bits)
            digits = digits | (symbol.high | turn << self.high_bits) << offset
        return digits, added

    def _before_seam(
        self, window: list[Symbol], place: Ints, digits: Ints, added: Ints
    ) -> list[Symbol]:
        """The window with the head of the next lap replaced by that of its own."""
        # A head is the low digits of a number, so counting back the whole number counts it back.
        head = self._head(digits - 1 & mask(self.joins) | digits >> self.joins << self.joins)
        repaired = []
        for i, symbol in enumerate(window):
            beyond = at_least(place + i, self.phase.length)
            own = self._extend(head, place + i)
            high = select(beyond, own.high, symbol.high)
            turn = select(beyond, own.turn + added, symbol.turn)
            repaired.append(Symbol(symbol.phase, high, turn))
        return repaired
