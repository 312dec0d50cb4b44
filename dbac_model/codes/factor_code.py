"""Codes whose columns are the cycles of one perfect factor, in closed form."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from ..errors import DbacError
from ..factors.affine import perfect_factor
from ..factors.factor import Column, PerfectFactor
from ..factors.laps import Laps, Symbol
from ..ints import Bits, Ints, as_bits, kind, narrow, span, spell
from ..registers.fsr2d import Register2D
from ..sequences.complexity import Complexity
from ..sequences.recurrence import Recurrence
from .code import Code, Step, join_step
from .size import Size
from .window import Window


@dataclass(frozen=True, repr=False)
class FactorCode(Code):
    """A direct construction over ``factor``, of size ``base``, then joined ``joins`` times."""

    base: Size
    factor: PerfectFactor
    joins: int = 0

    name: ClassVar[str]
    title: ClassVar[str]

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
                f"{size} needs a PF({size.n},{size.k}), with {1 << size.n - size.k} cycles of "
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
        return factor

    @cached_property
    def shape(self) -> Size:
        return self.base._replace(columns=self.base.columns << self.joins)

    @property
    def steps(self) -> tuple[Step, ...]:
        name = f"{self.base}@{self.name}"
        if self.factor is not self._prepared(self._standard_factor(self.base)):
            name += ":" + spell(list(self.factor))
        first = Step(name, self.base, f"{self.title} over a {self.factor!r}")
        return (first, *join_step(self.joins, self.shape))

    @abstractmethod
    def _column(self, codeword: Ints, column: Ints) -> Column:
        """Which cycle a column is, and at what shift."""

    def _cells(self, codeword: Ints, row: Ints, column: Ints) -> Ints:
        cycle, shift = self._column(codeword, column)
        if kind(self.base.n + 1) is not object:
            cycle, shift, row = narrow(cycle), narrow(shift), narrow(row)
        elif isinstance(cycle, np.ndarray):
            cycle = cycle.astype(object)
        return as_bits(self.factor._bits(cycle, row + shift & self.rows - 1))

    def _packed_columns(self, codewords: range, column: int, width: int) -> Bits:
        numbers = span(codewords.start, codewords.stop - codewords.start, self._kind)
        found = self._column(numbers[:, None], span(column, width, self._kind)[None])
        return self.factor._packed(found)

    @property
    def _column_complexity(self) -> Complexity:
        return self.factor.complexity

    def _joined(self, times: int) -> Self:
        return replace(self, joins=self.joins + times)


@dataclass(frozen=True, repr=False)
class LapCode(FactorCode):
    """A code whose columns follow ``Laps``: a symbol's phase and high bits name the cycle."""

    apart: bool = False  # each lap counts as a codeword

    @abstractmethod
    def _unjoined_laps(self) -> Laps: ...

    @cached_property
    def laps(self) -> Laps:
        laps = self._unjoined_laps().joined(self.joins)
        return replace(laps, joins=0) if self.apart else laps

    @cached_property
    def shape(self) -> Size:
        return self.base._replace(columns=self.laps.length)

    @property
    def register(self) -> Register2D | None:
        """The register that steps through each lap, unless joins have changed its feedback."""
        return self._register() if self.laps.phase.plain else None

    def _register(self) -> Register2D | None:
        return None

    def _column(self, codeword: Ints, column: Ints) -> Column:
        phase, high, turn = self.laps.symbol(codeword, column)
        return Column(high << 1 | phase, turn)

    def _symbol(self, column: Column) -> Symbol:
        return Symbol(column.cycle & 1, column.cycle >> 1, column.shift)

    def _locate(self, window: Window) -> tuple[Ints, Ints, Ints]:
        columns = (self.factor._rank(window.column(j)) for j in range(window.m))
        codeword, column, row = self.laps.rank([self._symbol(column) for column in columns])
        return codeword, row, column

    @property
    def _joins_left(self) -> int:
        return self.laps.joins_left

    @cached_property
    def _lap(self) -> "LapCode":
        return replace(self, apart=True) if self.laps.joins else self

    def stream(self, start: int, count: int) -> Bits:
        return self._lap.stream(start, count) if self.laps.joins else super().stream(start, count)

    def _register_laps(self, recurrence: Recurrence, summing: bool = False) -> Laps:
        n, k = self.factor.n, self.factor.k
        phase = perfect_factor(self.base.m, self.base.t)
        return Laps(phase, recurrence, n - k - 1, k, summing=summing)
