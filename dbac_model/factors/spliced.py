"""One long cycle, spliced from short ones by doubling, and read at any place in O(log) steps.

A splice cuts a cycle open, and puts a changed copy of the whole cycle into the gap. Here the copy
of 0001 has 1111 added, which gives 1110. It is entered at its place 3, and goes in before place 2::

    00 0111 01

>>> base, ones = np.array([0, 0, 0, 1], np.uint8), np.ones(4, np.uint8)
>>> cycle = SplicedCycle(base).doubled(Splice(cut=2, entry=3, row=ones))
>>> cycle.table.tolist()
[0, 0, 0, 1, 1, 1, 0, 1]
>>> cycle.place(3, in_copy=[0]), cycle.place(3, in_copy=[1])
(7, 2)
"""

from dataclasses import dataclass

import numpy as np

from ..ints import Bits, Ints, as_int, at_least, is_symbolic, lookup, select
from ..values import Value, cached_property

_TABLE = 1 << 16  # the longest cycle that is listed in order to read it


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
        splices = [(splice.cut, splice.entry, splice.row.tobytes()) for splice in self.splices]
        return self.base.tobytes(), *splices

    @property
    def length(self) -> int:
        return len(self.base) << len(self.splices)

    def doubled(self, splice: Splice) -> "SplicedCycle":
        """This cycle after one more splice."""
        return SplicedCycle(self.base, (*self.splices, splice))

    def bits(self, place: Ints) -> Ints:
        """The bit at a place from 0 to ``length - 1``."""
        if self.length <= _TABLE and not is_symbolic(place):
            return lookup(self.table, place)
        return self._descend(place)

    @cached_property
    def table(self) -> Bits:
        """The whole cycle."""
        table = self.base
        for splice in self.splices:
            changed = table ^ np.resize(splice.row, len(table))
            copy = np.roll(changed, -splice.entry)
            table = np.concatenate([table[: splice.cut], copy, table[splice.cut :]])
        return table

    def _descend(self, place: Ints) -> Ints:
        """``bits`` with no table: undo the splices from the last, and add up their rows."""
        added: Ints = 0
        length = self.length
        for splice in reversed(self.splices):
            length >>= 1
            in_copy = at_least(place, splice.cut) ^ at_least(place, splice.cut + length)
            place = (place + in_copy * (splice.entry - splice.cut)) & (length - 1)
            row_bit = lookup(splice.row, place & (len(splice.row) - 1))
            added = added ^ (in_copy & row_bit)
        return added ^ lookup(self.base, place)

    def place(self, start: Ints, in_copy: list[Ints]) -> Ints:
        """Where place ``start`` of the base ends up, given which splices took it into the copy."""
        place = start
        length = len(self.base)
        for splice, copied in zip(self.splices, in_copy, strict=True):
            inside = ((place - splice.entry) & (length - 1)) + splice.cut
            outside = place + at_least(place, splice.cut) * length
            place = select(copied, inside, outside)
            length <<= 1
        return place

    def summed(self) -> "SplicedCycle":
        """The running sum of a cycle of even weight, spliced at the same places."""
        base, splices = self.base, self.splices
        if base.sum() & 1:  # its sum would not close, so the first splice becomes part of the base
            base = SplicedCycle(base, splices[:1]).table
            splices = splices[1:]
        summed = SplicedCycle(running_sum(base))
        for splice in splices:
            # The sum of the copy goes on from the sum at the cut. That settles its constant.
            row = running_sum(splice.row)
            at_cut = as_int(summed._descend(splice.cut))
            at_entry = as_int(summed._descend(splice.entry)) ^ row[splice.entry % len(row)]
            row ^= np.uint8(at_cut ^ at_entry)
            summed = summed.doubled(Splice(splice.cut, splice.entry, row))
        return summed


def running_sum(bits: Bits) -> Bits:
    """Place x holds the sum of the bits before x."""
    return np.bitwise_xor.accumulate(bits) ^ bits
