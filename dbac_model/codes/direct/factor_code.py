"""Codes whose columns are the cycles of one perfect factor, in closed form."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from ... import limits
from ...errors import DbacError
from ...factors.affine import AffineFactor, perfect_factor
from ...factors.factor import Column, PerfectFactor
from ...ints import Bits, Ints, as_array, as_bits, as_int64, int_type, log2, moved, spell
from ...sequences.complexity import Complexity
from ...values import cached_property
from ..code import Step
from ..power_of_two import PowerOfTwoCode, join_step
from ..size import Size
from ..sums.shifted import ShiftedFamily
from ..window import Window

_TABULATED_N = 16  # a factor of up to 2^16 bits may be read from a table
_TABULATED_CELLS = 1 << 14  # fewer are computed sooner than the table


@dataclass(frozen=True, repr=False)
class FactorCode(PowerOfTwoCode):
    """A direct construction over ``factor``, of size ``base``, then joined ``joins`` times.

    The factor holds every n-tuple once, so the n cells of a window's column tell which cycle that
    column is, and where in it they start. A subclass therefore deals in cycles and shifts alone:
    ``_column`` gives them for a place, and ``_place_of`` goes back from m of them.
    """

    base: Size
    factor: PerfectFactor
    joins: int = 0

    name: ClassVar[str]  # in a recipe, after "@"
    title: ClassVar[str]  # in ``dbac info``

    @classmethod
    def build(cls, size: Size, factor: PerfectFactor | None = None) -> Self:
        """The construction at this size, over the standard factor or the one given."""
        size.check()
        if unmet := cls.unmet(size):
            raise DbacError(f"{size}@{cls.name} needs {unmet}; ask for {size} alone to get a plan")
        if factor is None:
            factor = cls._standard_factor(size)
        elif (factor.n, factor.k) != (size.n, size.k):
            raise DbacError(
                f"{size} needs a PF({size.n},{size.k}), with {1 << (size.n - size.k)} cycles of "
                f"{size.rows} bits, but the factor has {factor.size} of {factor.length}"
            )
        return cls(size, cls._prepared(factor))

    @staticmethod
    @abstractmethod
    def unmet(size: Size) -> str | None:
        """What the construction needs and a possible size lacks, or None."""

    @staticmethod
    def _standard_factor(size: Size) -> PerfectFactor:
        return perfect_factor(size.n, size.k)

    @staticmethod
    def _prepared(factor: PerfectFactor) -> PerfectFactor:
        """The factor, with its cycles in the order that the construction needs."""
        return factor

    @cached_property
    def shape(self) -> Size:
        return self.base._replace(columns=self.base.columns << self.joins)

    @property
    def steps(self) -> tuple[Step, ...]:
        name = f"{self.base}@{self.name}"
        if self.factor != self._prepared(self._standard_factor(self.base)):
            if (1 << self.factor.n) > limits.LISTED_CELLS:
                raise DbacError(
                    f"{name} has no recipe, since its factor is not the standard one and has "
                    f"over 2^{log2(limits.LISTED_CELLS)} bits to list"
                )
            name += ":" + spell(list(self.factor))
        first = Step(name, self.base, f"{self.title} over a {self.factor!r}")
        return (first, *join_step(self.joins, self.shape))

    @property
    def stored_bits(self) -> int:
        return self.factor.stored_bits

    @abstractmethod
    def _column(self, codeword: Ints, column: Ints) -> Column:
        """Which cycle a column is, and at what shift."""

    @abstractmethod
    def _place_of(self, columns: list[Column]) -> tuple[Ints, Ints, Ints]:
        """The place of a window, given which cycle each of its columns is and where it starts."""

    @property
    def _locates_in_gates(self) -> bool:
        return isinstance(self.factor, AffineFactor)

    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        return self._place_of([self.factor._rank(window.column(j)) for j in range(window.m)])

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        cycle, shift = self._column(codeword, column)
        if self.factor.n <= _TABULATED_N and _count(cycle) * _count(row) > _TABULATED_CELLS:
            start = as_int64(cycle * (2 * self.rows) + shift)
            cells: Bits = self._cycles_twice.take(as_array(start + as_int64(row)))
            return cells
        # The factor's numbers have n bits, so they may fit int64 where a place does not.
        if int_type(self.base.n + 1) is not object:
            cycle, shift, row = map(as_int64, (cycle, shift, row))
        elif isinstance(cycle, np.ndarray):
            cycle = cycle.astype(object)
        return as_bits(moved(partial(self.factor._bits, cycle), row, shift, self.rows))

    def _summed_down(self, depth: int, codeword: Ints, row: Ints, column: Ints) -> Ints:
        if not isinstance(self.factor, AffineFactor):
            return super()._summed_down(depth, codeword, row, column)
        cycle, shift = self._column(codeword, column)
        return ShiftedFamily(self.factor, depth).bits((cycle << self.factor.k) | shift, row)

    def _added_rows(self, depth: int) -> int:
        return 0 if isinstance(self.factor, AffineFactor) else super()._added_rows(depth)

    @cached_property
    def _cycles_twice(self) -> Bits:
        """Each cycle twice in a row, so that a column is a plain run of cells from its shift."""
        return np.tile(np.array(list(self.factor)), 2).ravel()

    @property
    def _column_complexity(self) -> Complexity:
        return self.factor.complexity

    def _joined(self, times: int) -> Self:
        return replace(self, joins=self.joins + times)


def _count(values: Ints) -> int:
    return values.size if isinstance(values, np.ndarray) else 1
