"""Cycles of symbols that hold every m-tuple once: the skeleton of the register codes.

A symbol has three fields. The phase bit follows a binary perfect factor, so any m symbols tell
their place in the cycle. The other two fields follow a linear recurrence. Digit i of a cycle's
number adds the solution that is 0 on the m - 1 places before place i, so two cycles that differ in
that digit alone have companion states there.

The lowest digit comes first. So when the cycles numbered L, L + 1 ... follow one another as laps,
each carry of the count is one merge-or-split. That is how these codes join.
"""

import operator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..ints import Ints, as_int64, at_least, mask, pack, select, tree
from ..sequences.recurrence import Recurrence
from ..values import Value, cached_property
from .affine import AffineFactor, perfect_factor


class Symbol(NamedTuple):
    phase: Ints
    high: Ints  # follows the recurrence bit by bit
    turn: Ints  # follows it modulo 2^turn_bits, and is 0 in the first symbol


@dataclass(frozen=True)
class SymbolCycles(Value):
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
        """Where each of the m digits starts in a lap's number, and where the last ends."""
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

    def joined(self, times: int) -> "SymbolCycles":
        """Join by laps while digits last, then lengthen the phase cycles."""
        joins = min(self.joins + times, self.digit_bits)
        if extra := self.joins + times - joins:
            phase = perfect_factor(self.span, self.phase.k + extra)
            return replace(self, joins=joins, phase=phase.paired() if self.paired else phase)
        return replace(self, joins=joins)

    def symbol(self, number: Ints, place: Ints) -> Symbol:
        if self.joins:
            number = (number << self.joins) | (place >> self.phase.k)
            place = place & mask(self.phase.k)
        index = (number >> self.digit_bits) << self.paired
        highs, turns = self._digits(number)
        if self.span + self.high_bits + self.turn_bits < 48:
            index, place = as_int64(index), as_int64(place)
            highs, turns = [as_int64(x) for x in highs], [as_int64(x) for x in turns]
        high, turn = self._respond(highs, turns, place)
        if self.summing and self.high_bits:
            weight = tree(operator.add, self.phase._head(index, self.span + 1))
            high = (high - (weight >> 1) * at_least(place, self.span)) & mask(self.high_bits)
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
        number = ((index >> self.paired) << self.digit_bits) | digits
        lap = number & mask(self.joins)
        return number >> self.joins, (lap << self.phase.k) | place, (added << self.paired) | half

    def _digits(self, number: Ints) -> tuple[list[Ints], list[Ints]]:
        """The high and the turn part of each digit. The first turn is always 0."""
        highs = [(number >> offset) & mask(self.high_bits) for offset in self.offsets[:-1]]
        turns = [
            (number >> (end - self.turn_bits)) & mask(self.turn_bits) for end in self.offsets[2:]
        ]
        return highs, [number & 0, *turns]

    def _respond(self, highs: list[Ints], turns: list[Ints], place: Ints) -> tuple[Ints, Ints]:
        high = turn = place & 0
        if self.high_bits:
            high = self.recurrence.respond(highs, place, xor=not self.summing)
        if self.turn_bits:
            turn = self.recurrence.respond(turns, place)
        return high & mask(self.high_bits), turn & mask(self.turn_bits)

    def _rewind(self, window: list[Symbol], place: Ints) -> tuple[Ints, Ints]:
        """The digits of the lap that holds this window, were there no seam, and its first turn."""
        recurrence, span = self.recurrence, self.span
        phases, highs, turns = map(list, zip(*window, strict=True))
        if self.summing:
            whole = [phase + 2 * high for phase, high in zip(phases, highs, strict=True)]
            sums = enumerate(recurrence.rewind(whole, place))
            highs = [(total + at_least((i - place) & span, span)) >> 1 for i, total in sums]
        else:
            highs = recurrence.rewind(highs, place, xor=True)
        turns = recurrence.rewind(turns, place)
        added = turns[0] & mask(self.turn_bits)
        digits: Ints = 0
        highs = recurrence.digits(highs, xor=not self.summing)
        turns = recurrence.digits([turn - added for turn in turns])
        for offset, high, turn in zip(self.offsets, highs, turns, strict=False):
            digit = (high & mask(self.high_bits)) | (
                (turn & mask(self.turn_bits)) << self.high_bits
            )
            digits = digits | (digit << offset)
        return digits, added

    def _before_seam(
        self, window: list[Symbol], place: Ints, digits: Ints, added: Ints
    ) -> list[Symbol]:
        """The window with the head of the next lap replaced by that of its own.

        In 4x8:3x4@ccr+join:2, lap L has the shifts 0 L 0 0 0 L 0 0. The window at column 14 sees
        the last two of lap 1 and the first two of lap 2: 0 0 0 2. Read as one lap, that is lap 2.
        Its head was the part past the seam, so count back: lap 1, whose head is 0 1. The repaired
        window 0 0 0 1 is lap 1 at place 6, which is column 14.
        """
        # A head depends on low digits only, so counting back the whole number counts it back.
        own = self._digits(
            ((digits - 1) & mask(self.joins)) | ((digits >> self.joins) << self.joins)
        )
        repaired = []
        for i, symbol in enumerate(window):
            beyond = at_least(place + i, self.phase.length)
            high, turn = self._respond(*own, place + i)
            high, turn = (
                select(beyond, high, symbol.high),
                select(beyond, turn + added, symbol.turn),
            )
            repaired.append(Symbol(symbol.phase, high, turn))
        return repaired
