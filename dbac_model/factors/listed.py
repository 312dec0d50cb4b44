"""A perfect factor that is given as a list of cycles."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DbacError
from ..ints import (
    Bits,
    IntArray,
    Ints,
    from_word,
    int_type,
    is_power_of_two,
    log2,
    lookup,
    mask,
    spell,
    to_word,
)
from ..sequences.complexity import Complexity, cycle_bits
from ..values import cached_property
from .factor import Column, PerfectFactor


class ListedFactor(PerfectFactor):
    """Cycles in the order given, each from its zero state, checked to be a perfect factor.

    The number and the length of the cycles determine n and k.

    >>> ListedFactor(["0001", "0111"]).locate("110")
    Column(cycle=1, shift=2)
    """

    def __init__(self, cycles: Iterable[ArrayLike]) -> None:
        rows = [cycle_bits(cycle) for cycle in cycles]
        if not is_power_of_two(len(rows)):
            raise DbacError(f"a perfect factor has 1, 2, 4, 8 ... cycles, not {len(rows)}")
        for index, row in enumerate(rows):
            if len(row) != len(rows[0]):
                raise DbacError(f"cycle {index} has {len(row)} bits; cycle 0 has {len(rows[0])}")
        if len(rows[0]) < 2 or not is_power_of_two(len(rows[0])):
            raise DbacError(f"a factor's cycles have 2, 4, 8 ... bits, not {len(rows[0])}")
        self.cycles: Bits = np.array(rows)
        self.cycles.flags.writeable = False
        self.k = log2(len(rows[0]))
        self.n = self.k + log2(len(rows))
        # Of shape (cycles, length): the n-tuple that starts at each place, packed.
        tuples = np.zeros(self.cycles.shape, np.int64)
        for i in range(self.n):
            tuples |= np.roll(self.cycles, -i, axis=1).astype(np.int64) << i
        # If each tuple occurs once, sorting them gives the place of tuple w as entry w.
        self._places = np.argsort(tuples, axis=None, kind="stable")
        self._check_distinct(tuples.ravel()[self._places])

    def _check_distinct(self, sorted_tuples: IntArray) -> None:
        repeats = np.flatnonzero(sorted_tuples[1:] == sorted_tuples[:-1])
        if not len(repeats):
            return
        at = repeats[0]
        word = spell(from_word(int(sorted_tuples[at]), self.n))
        cycle, place = divmod(int(self._places[at]), self.length)
        other_cycle, other_place = divmod(int(self._places[at + 1]), self.length)
        raise DbacError(
            f"not a PF({self.n},{self.k}): {word} occurs in cycle {cycle} at place {place} "
            f"and in cycle {other_cycle} at place {other_place}"
        )

    def __repr__(self) -> str:
        return f"listed PF({self.n},{self.k})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ListedFactor) and np.array_equal(self.cycles, other.cycles)

    def __reduce__(self) -> tuple[type["ListedFactor"], tuple[Bits]]:
        return type(self), (self.cycles,)

    def __hash__(self) -> int:
        return hash(self.cycles.tobytes())

    @cached_property
    def complexity(self) -> Complexity:
        return Complexity.of(self.cycles)

    def paired(self) -> "ListedFactor":
        cycles: list[Bits] = []
        for index, cycle in enumerate(self.cycles):
            other, shift = self.locate(np.resize(cycle ^ 1, self.n))
            if not np.array_equal(self.cycle(other, shift), cycle ^ 1):
                raise DbacError(
                    f"the factor must be closed under complement, but lacks that of cycle {index}"
                )
            if other == index:
                raise DbacError(f"the factor must have no self-dual cycle, but cycle {index} is")
            if index < other:
                cycles += [cycle, cycle ^ 1]
        return ListedFactor(cycles)

    @cached_property
    def _words(self) -> IntArray:
        return np.array([to_word(cycle) for cycle in self.cycles], int_type(self.length))

    def _bits(self, index: Ints, place: Ints) -> Ints:
        return lookup(self.cycles.ravel(), (index << self.k) | place)

    def _word(self, index: Ints) -> Ints:
        return lookup(self._words, index)

    def _rank(self, word: Ints) -> Column:
        place = lookup(self._places, word)
        return Column(place >> self.k, place & mask(self.k))
