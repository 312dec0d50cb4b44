"""Cycles of symbols that hold every m-tuple once: the skeleton of the register codes.

A column of a register code is a cycle of a perfect factor at some shift. Those two numbers are
recut into the three fields of a *symbol*:

phase
    One bit: in the CSR and the CCR, bit 0 of the column's cycle. From column to column it follows
    a perfect factor of span m, so any m symbols tell their own place.
high
    The other bits of the column's cycle. They follow a linear recurrence of order m.
turn
    The column's shift. It follows the same recurrence, modulo the height of a column.

A *lap* is one pass round a cycle of the phase: a codeword before any join. The top bits of a lap's
number choose that cycle, and the rest are m *digits*, the lowest first. Each digit has a high part
and a turn part. Digit i adds, that many times, the solution of the recurrence that is 1 at place i
and 0 at the m - 1 places before. Digit 0 has no turn part: turning every column alike only moves
the array up, so a lap starts with the turn 0.

In 4x8:3x4@ccr, m is 4, the recurrence is s(x + 4) = s(x), a turn has 2 bits and a high has none::

    place                                0 1 2 3 4 5 6 7
    phase of laps 0 to 63                0 0 0 0 1 1 1 1
    turns of lap 1, digits 0, 1, 0, 0    0 1 0 0 0 1 0 0
    turns of lap 9, digits 0, 1, 2, 0    0 1 2 0 0 1 2 0

>>> laps = SymbolCycles(perfect_factor(4, 3), Recurrence.cycling(4), high_bits=0, turn_bits=2)
>>> [laps.symbol(9, place).turn for place in range(8)]
[0, 1, 2, 0, 0, 1, 2, 0]

Ranking goes the other way. The phase bits 0 1 1 1 say place 3. The recurrence takes the turns from
there back to the first m places, the lap's *head*, and the head gives the digits. Here the turns
1 1 2 3 go back to 1 2 3 1, which is the head of lap 9 with 1 added:

>>> laps.rank([Symbol(0, 0, 1), Symbol(1, 0, 1), Symbol(1, 0, 2), Symbol(1, 0, 3)])
Ranked(cycle=9, place=3, added=1)

Two laps that differ in digit i alone agree on the m - 1 places before place i, so they have
companion states there. When the laps L, L + 1 ... follow one another, each digit that the count
changes is therefore one merge-or-split, and every m-tuple still occurs once. That is how these
codes join. Two laps meet at a *seam*.
"""

import operator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..ints import Ints, as_int64, at_least, mask, pack, select, tree
from ..sequences.recurrence import Recurrence
from ..values import Value, cached_property
from .affine import AffineFactor, perfect_factor

_NARROW_BITS = 48  # below this, the sums of a recurrence fit in int64


class Symbol(NamedTuple):
    """One column of a register code."""

    phase: Ints
    high: Ints
    turn: Ints


class Ranked(NamedTuple):
    """Where m symbols lie, and the constant that was added to their shifts: the window's row."""

    cycle: Ints
    place: Ints
    added: Ints


@dataclass(frozen=True)
class SymbolCycles(Value):
    """Numbered cycles of 2^joins laps each. Cycle c starts with lap c * 2^joins.

    Attributes:
        phase: The perfect factor that the phase bits follow. Its n is m.
        recurrence: What the highs and the turns obey.
        high_bits: The width of a high. Each of its bits obeys the recurrence modulo 2.
        turn_bits: The width of a turn. It obeys the recurrence modulo 2^turn_bits.
        joins: How many low bits of a lap's number count the laps of one cycle.
        summing: For the CSR. phase + 2 * high is one number, and m + 1 in a row add up to 1.
        paired: For Construction 4. phase + 2 * turn is one number, the shift. Adding 1 to every
            shift complements the phase bits, so only the phase cycles of even index start a lap.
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
        """m, the number of symbols that tell their place."""
        return self.phase.n

    @property
    def length(self) -> int:
        """The symbols in a cycle."""
        return self.phase.length << self.joins

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """Where each of the m digits starts in a lap's number, and where the last ends.

        With 1 high bit, 3 turn bits and m = 3, they are 0, 1, 5 and 9::

            bit     9 and up    8 7 6   5       4 3 2   1       0
                    phase       turn 2  high 2  turn 1  high 1  high 0
        """
        digit = self.high_bits + self.turn_bits
        ends = [self.high_bits + i * digit for i in range(self.span)]
        return (0, *ends)

    @property
    def digit_bits(self) -> int:
        """The bits of all digits together."""
        return self.offsets[-1]

    @property
    def joins_left(self) -> int:
        """How many more times the cycles can be joined in pairs."""
        by_laps = self.digit_bits - self.joins
        if self.summing and self.high_bits:
            return by_laps  # joining phase cycles would carry into the high field of a sum
        return by_laps + len(self.phase.degrees) - self._pair_bits

    def joined(self, times: int) -> "SymbolCycles":
        """Join by laps while digits last, then lengthen the phase cycles."""
        wanted = self.joins + times
        if wanted <= self.digit_bits:
            return replace(self, joins=wanted)
        phase = perfect_factor(self.span, self.phase.k + wanted - self.digit_bits)
        if self.paired:
            phase = phase.paired()
        return replace(self, joins=self.digit_bits, phase=phase)

    def symbol(self, cycle: Ints, place: Ints) -> Symbol:
        """The symbol at a place of a cycle."""
        lap = cycle
        if self.joins:
            lap = (cycle << self.joins) | (place >> self.phase.k)
            place = place & mask(self.phase.k)
        phase_cycle = (lap >> self.digit_bits) << self._pair_bits
        highs, turns = self._digits(lap)
        if self.span + self.high_bits + self.turn_bits < _NARROW_BITS:
            # The lap's number may need Python's ints, but its parts do not.
            phase_cycle = as_int64(phase_cycle)
            place = as_int64(place)
            highs = [as_int64(high) for high in highs]
            turns = [as_int64(turn) for turn in turns]
        high, turn = self._respond(highs, turns, place)
        if self.summing and self.high_bits:
            # The highs of a lap add up to 0 so far, and its phase bits to an odd weight. The last
            # high gives up half of that weight, so that phase + 2 * high adds up to 1.
            weight = tree(operator.add, self.phase._head(phase_cycle, self.span + 1))
            is_last = at_least(place, self.span)
            high = (high - (weight >> 1) * is_last) & mask(self.high_bits)
        return Symbol(self.phase._bits(phase_cycle, place), high, turn)

    def rank(self, window: list[Symbol]) -> Ranked:
        """The cycle and the place of m symbols."""
        phase_cycle, place = self.phase._rank(pack(symbol.phase for symbol in window))
        odd_added = phase_cycle & self._pair_bits
        if self.paired:
            # Take that 1 off each shift. It borrows from the turn where the phase bit is 0.
            window = [
                symbol._replace(turn=symbol.turn - (odd_added & (symbol.phase ^ 1)))
                for symbol in window
            ]
        digits, added = self._rewind(window, place)
        if self.joins:
            window = self._before_seam(window, place, digits, added)
            digits, added = self._rewind(window, place)
        lap = ((phase_cycle >> self._pair_bits) << self.digit_bits) | digits
        laps_before = lap & mask(self.joins)
        return Ranked(
            cycle=lap >> self.joins,
            place=(laps_before << self.phase.k) | place,
            added=(added << self._pair_bits) | odd_added,
        )

    @property
    def _pair_bits(self) -> int:
        """The low bits of a phase cycle's index that are no part of a lap's number."""
        return 1 if self.paired else 0

    def _digits(self, lap: Ints) -> tuple[list[Ints], list[Ints]]:
        """The high part and the turn part of each digit of a lap's number."""
        highs = [(lap >> start) & mask(self.high_bits) for start in self.offsets[:-1]]
        turns = [(lap >> (end - self.turn_bits)) & mask(self.turn_bits) for end in self.offsets[2:]]
        return highs, [lap & 0, *turns]

    def _number(self, highs: list[Ints], turns: list[Ints]) -> Ints:
        """The reverse of ``_digits``, for parts that are not yet reduced."""
        number: Ints = 0
        for start, high, turn in zip(self.offsets[:-1], highs, turns, strict=True):
            high = high & mask(self.high_bits)
            turn = turn & mask(self.turn_bits)
            digit = high | (turn << self.high_bits)
            number = number | (digit << start)
        return number

    def _respond(self, highs: list[Ints], turns: list[Ints], place: Ints) -> tuple[Ints, Ints]:
        """The high and the turn at a place of the lap that has these digits."""
        high = turn = place & 0
        if self.high_bits:
            high = self.recurrence.respond(highs, place, xor=not self.summing)
        if self.turn_bits:
            turn = self.recurrence.respond(turns, place)
        return high & mask(self.high_bits), turn & mask(self.turn_bits)

    def _rewind(self, window: list[Symbol], place: Ints) -> tuple[Ints, Ints]:
        """The digits of the lap that holds this window, were there no seam, and its first turn."""
        head_highs = self._head_highs(window, place)
        head_turns = self.recurrence.rewind([symbol.turn for symbol in window], place)
        added = head_turns[0] & mask(self.turn_bits)
        highs = self.recurrence.digits(head_highs, xor=not self.summing)
        turns = self.recurrence.digits([turn - added for turn in head_turns])
        return self._number(highs, turns), added

    def _head_highs(self, window: list[Symbol], place: Ints) -> list[Ints]:
        """The first m highs of the lap that holds this window."""
        if not self.summing:
            return self.recurrence.rewind([symbol.high for symbol in window], place, xor=True)
        # The window shows all but one of the lap's m + 1 numbers. The recurrence supplies that one
        # as if they added up to 0, so it is 1 short.
        numbers = [symbol.phase + 2 * symbol.high for symbol in window]
        highs = []
        for i, number in enumerate(self.recurrence.rewind(numbers, place)):
            unseen = at_least((i - place) & self.span, self.span)
            highs.append((number + unseen) >> 1)
        return highs

    def _before_seam(
        self, window: list[Symbol], place: Ints, digits: Ints, added: Ints
    ) -> list[Symbol]:
        """The window with the head of the next lap replaced by that of its own.

        In 4x8:3x4@ccr+join:2, lap L has the turns 0 L 0 0 0 L 0 0. The window at column 14 sees
        the last two of lap 1 and the first two of lap 2: 0 0 0 2. Read as one lap, that is lap 2.
        Its head was the part past the seam, so count back: lap 1, whose head is 0 1. The repaired
        window 0 0 0 1 is lap 1 at place 6, which is column 14.
        """
        # A head depends on low digits only, so counting back the whole number counts it back.
        # The count wraps within the cycle.
        counted_back = (digits - 1) & mask(self.joins)
        cycle_start = (digits >> self.joins) << self.joins
        own_highs, own_turns = self._digits(counted_back | cycle_start)
        repaired = []
        for i, symbol in enumerate(window):
            past_seam = at_least(place + i, self.phase.length)
            own_high, own_turn = self._respond(own_highs, own_turns, place + i)
            high = select(past_seam, own_high, symbol.high)
            turn = select(past_seam, own_turn + added, symbol.turn)
            repaired.append(Symbol(symbol.phase, high, turn))
        return repaired
