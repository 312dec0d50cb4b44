"""One long cycle, spliced from short ones by doubling, and read at any place in O(log) steps."""

from dataclasses import dataclass

import numpy as np

from ..ints import Bits, Ints, as_int, at_least, is_symbolic, lookup, select
from ..values import Value, cached_property

_TABLE = 1 << 16


@dataclass(frozen=True, eq=False)
class Splice:
    """Doubles a cycle. Before place ``cut`` it runs once round a second copy of the cycle.

    It enters the copy at place ``entry``. The copy has the short cycle ``row`` added to it.
    """

    cut: int
    entry: int
    row: Bits


@dataclass(frozen=True, eq=False)
class SplicedCycle(Value):
    """The cycle ``base``, doubled by each of ``splices`` in turn."""

    base: Bits
    splices: tuple[Splice, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SplicedCycle) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self.base.tobytes(), *((s.cut, s.entry, s.row.tobytes()) for s in self.splices)

    @property
    def length(self) -> int:
        return len(self.base) << len(self.splices)

    def bits(self, place: Ints) -> Ints:
        if self.length <= _TABLE and not is_symbolic(place):
            return lookup(self.table, place)
        return self._descend(place)

    @cached_property
    def table(self) -> Bits:
        table = self.base
        for splice in self.splices:
            copy = np.roll(table ^ np.resize(splice.row, len(table)), -splice.entry)
            table = np.concatenate([table[: splice.cut], copy, table[splice.cut :]])
        return table

    def _descend(self, place: Ints) -> Ints:
        bit: Ints = 0
        half = self.length
        for splice in reversed(self.splices):
            half >>= 1
            inside = at_least(place, splice.cut) ^ at_least(place, splice.cut + half)
            place = (place + inside * (splice.entry - splice.cut)) & (half - 1)
            bit = bit ^ (inside & lookup(splice.row, place & (len(splice.row) - 1)))
        return bit ^ lookup(self.base, place)

    def place(self, start: Ints, copies: list[Ints]) -> Ints:
        """Where place ``start`` of the base ends up, given which splices took it into the copy."""
        half = len(self.base)
        for splice, inside in zip(self.splices, copies, strict=True):
            moved = ((start - splice.entry) & (half - 1)) + splice.cut
            start = select(inside, moved, start + at_least(start, splice.cut) * half)
            half <<= 1
        return start

    def summed(self) -> "SplicedCycle":
        """The running sum of a cycle of even weight, spliced at the same places."""
        base, splices = self.base, self.splices
        if base.sum() & 1:
            base, splices = SplicedCycle(base, splices[:1]).table, splices[1:]
        spliced = SplicedCycle(running_sum(base))
        for splice in splices:
            row = running_sum(splice.row)
            step = spliced._descend(splice.cut) ^ spliced._descend(splice.entry)
            row ^= np.uint8(as_int(step)) ^ row[splice.entry % len(row)]
            spliced = SplicedCycle(
                spliced.base, (*spliced.splices, Splice(splice.cut, splice.entry, row))
            )
        return spliced


def running_sum(bits: Bits) -> Bits:
    """Place x holds the sum of the bits before x."""
    return np.bitwise_xor.accumulate(bits) ^ bits
