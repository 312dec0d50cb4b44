"""The running sums of a spliced cycle, by a rule that needs no table of the cycle's length."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...factors.spliced import SplicedCycle, running_sum
from ...ints import Bits, Ints, as_int, at_least, lookup
from .families import SequenceFamily

_ZERO = np.zeros(1, np.uint8)
_ONE = np.ones(1, np.uint8)


class Piece(NamedTuple):
    """From place ``start`` on: the level below from place ``origin`` on, plus the short ``row``."""

    start: int
    origin: int
    row: Bits


Level = tuple[Piece, ...]


class _Handover(NamedTuple):
    """A piece that begins takes back what the one before it did, and does its own: both by XOR.

    So the handovers that lie before a place add up to its own piece, and none has to be singled
    out. ``offset`` leads to the level below, and ``row`` is None where the two rows cancel.
    """

    start: int
    offset: int
    row: Bits | None

    @classmethod
    def of(cls, before: Piece, piece: Piece, half: int) -> "_Handover":
        offset = ((before.origin - before.start) ^ (piece.origin - piece.start)) % half
        length = max(len(before.row), len(piece.row))
        row = np.resize(before.row, length) ^ np.resize(piece.row, length)
        return cls(piece.start, offset, row if row.any() else None)


class PiecewiseFamily(SequenceFamily):
    """One sequence: ``base``, doubled by each of ``levels`` in turn.

    A splice that cuts 8 bits at place 5 and enters their copy at place 2 has four pieces. They
    start at 0, 5, 11 and 13, and follow the level below from 0, 2, 0 and 5. A running sum keeps
    those pieces. It sums each row, and adds a constant so that a piece goes on from the one before.
    """

    number_bits = 0

    def __init__(self, base: Bits, levels: tuple[Level, ...] = ()) -> None:
        self.base = base
        self.levels = levels
        self.period = len(base) << len(levels)

    @classmethod
    def of(cls, cycle: SplicedCycle) -> "PiecewiseFamily":
        levels = []
        for number, splice in enumerate(cycle.splices):
            half = len(cycle.base) << number
            head = Piece(0, 0, _ZERO)
            copy_to_its_end = Piece(splice.cut, splice.entry, splice.row)
            copy_from_its_start = Piece(splice.cut + half - splice.entry, 0, splice.row)
            tail = Piece(splice.cut + half, splice.cut, _ZERO)
            levels.append((head, copy_to_its_end, copy_from_its_start, tail))
        return cls(cycle.base, tuple(levels))

    @cached_property
    def _handovers(self) -> list[list[_Handover]]:
        by_level = []
        for number, level in enumerate(self.levels):
            half = len(self.base) << number
            by_level.append(
                [_Handover.of(before, piece, half) for before, piece in pairwise(level)]
            )
        return by_level

    def compute(self, number: Ints, place: Ints) -> Ints:
        """Follow the place down through the levels, and add up the rows that it meets."""
        bit: Ints = 0
        half = self.period
        for handovers in reversed(self._handovers):
            half >>= 1
            begun = [(at_least(place, each.start), each) for each in handovers]
            offset: Ints = 0
            for flag, each in begun:
                offset = offset ^ (flag * each.offset)
            place = (place + offset) & (half - 1)
            for flag, each in begun:
                if each.row is not None:
                    bit = bit ^ (flag & lookup(each.row, place & (len(each.row) - 1)))
        return bit ^ lookup(self.base, place)

    def summed(self, depth: int) -> "PiecewiseFamily":
        family = self
        for _ in range(depth):
            once, odd = family._summed_once()
            if odd:  # the sum comes round inverted, so it takes two rounds
                twice = Piece(0, 0, _ZERO), Piece(family.period, 0, _ONE)
                once = PiecewiseFamily(once.base, (*once.levels, twice))
            family = once
        return family

    def _summed_once(self) -> tuple["PiecewiseFamily", int]:
        """The running sum over one period, and the sum of all of it."""
        sums = PiecewiseFamily(running_sum(self.base))
        whole = int(self.base.sum() & 1)
        for level in self.levels:
            pieces, whole = _summed_level(level, sums, whole)
            sums = PiecewiseFamily(sums.base, (*sums.levels, pieces))
        return sums, whole


def _summed_level(level: Level, below: PiecewiseFamily, whole_below: int) -> tuple[Level, int]:
    """The pieces of a level's running sum, and the sum of all of it.

    ``below`` is the running sum of the level below, and ``whole_below`` the value that it ends at.
    """

    def sum_before(place: int, row_sums: Bits) -> int:
        """Of the level below with a piece's row added."""
        lower = as_int(below.compute(0, place)) if place < below.period else whole_below
        return lower ^ int(row_sums[place % len(row_sums)])

    pieces = []
    total = 0  # of the pieces so far
    ends = [*(piece.start for piece in level[1:]), 2 * below.period]
    for (start, origin, row), end in zip(level, ends, strict=True):
        rounds = 2 if row.sum() & 1 else 1
        row_sums = running_sum(np.tile(row, rounds))
        at_start = sum_before(origin, row_sums)
        at_end = sum_before(origin + end - start, row_sums)
        pieces.append(Piece(start, origin, row_sums ^ np.uint8(total ^ at_start)))
        total ^= at_start ^ at_end
    return tuple(pieces), total
