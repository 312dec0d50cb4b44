"""What the codes of 2D registers share.

A column is a cycle of the factor at some shift, so a codeword is a cycle of such pairs. Those are
the symbols of ``factors/symbol_cycles.py``, which has the rule for them and for their joins:

    cycle = 2 * high + phase        shift = turn
"""

from abc import abstractmethod
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ...factors.affine import perfect_factor
from ...factors.factor import Column
from ...factors.symbol_cycles import Symbol, SymbolCycles
from ...ints import Bits, Ints, as_array, int_range, int_type
from ...registers.fsr2d import Cells, Register2D
from ...sequences.recurrence import Recurrence
from ...values import cached_property
from ..answers import Details
from ..packed import ceiling
from ..size import Size
from .factor_code import FactorCode


@dataclass(frozen=True, repr=False)
class RegisterCode(FactorCode):
    """A code whose columns are ``SymbolCycles``. Phase and high bits name a column's cycle."""

    by_laps: bool = False  # each lap counts as a codeword

    @abstractmethod
    def _unjoined_symbols(self) -> SymbolCycles:
        """The symbols of the construction itself, before any join."""

    @cached_property
    def symbols(self) -> SymbolCycles:
        # A join may change the phase cycles. Laps keep that change, and are only cut apart.
        symbols = self._unjoined_symbols().joined(self.joins)
        return replace(symbols, joins=0) if self.by_laps else symbols

    @cached_property
    def shape(self) -> Size:
        return self.base._replace(columns=self.symbols.length)

    @property
    def register(self) -> Register2D | None:
        """The register that steps through each lap, unless joins have changed its feedback."""
        return self._register() if self.symbols.phase.plain else None

    @property
    def has_register(self) -> bool:
        return True

    def _base_details(self, *, has_later_steps: bool) -> Details:
        from .blueprint import Blueprint, copy_of  # only ``dbac info`` needs them

        facts, lines = Blueprint.of(self.factor, self.symbols).details(
            has_later_steps=has_later_steps
        )
        text = copy_of(self.factor, self.symbols) if self.register else None
        if text:
            lines.insert(2, f"  to copy and change: {text}")
        return Details(facts | {"fsr2d": text}, lines)

    def start_states(self, codewords: Ints) -> Cells:
        """The register's cells at the start of an array of codewords: their first m columns."""
        found = self._column(codewords, int_range(0, self.shape.m, self._dtype)[:, None])
        cycles, shifts = np.broadcast_arrays(as_array(found.cycle), as_array(found.shift))
        return tuple(map(Column, cycles, shifts))  # both have the shape (m, codewords)

    def stepped_stream(self, start: int, count: int) -> Bits | None:
        if self.unjoined is not self or not self.register:
            return super().stepped_stream(start, count)
        # All codewords are stepped at once, each from its start state.
        first, skip = divmod(start, self.columns)
        codewords = ceiling(skip + count, self.columns)
        numbers = int_range(first % self.size, codewords, self._dtype) % self.size
        output = list(islice(self.register.run(self.start_states(numbers)), self.columns))
        cycles = np.stack([as_array(column.cycle) for column in output], 1)  # (codewords, columns)
        shifts = np.stack([as_array(column.shift) for column in output], 1)
        wanted = slice(skip, skip + count)
        return self.factor._packed(Column(cycles.ravel()[wanted], shifts.ravel()[wanted]))

    @property
    def has_rule(self) -> bool:
        return not self.joins and self.register is not None

    def by_rule(self, columns: Bits, first: int) -> Bits:
        """What the feedback makes of someone's columns, which have the shape (count, rows).

        Where m columns of its codeword stand before a column, it is their feedback. Any other only
        has to be a cycle of the factor, so it becomes the one that its first n bits name.
        """
        if not self.register:
            return super().by_rule(columns, first)
        n, m = self.window
        dtype = int_type(n + 10)  # with room for the sums of the feedback
        words = columns[:, :n].astype(dtype) @ (1 << np.arange(n).astype(dtype))
        found = self.factor._rank(words)
        cycles, shifts = np.broadcast_arrays(as_array(found.cycle), as_array(found.shift))
        cycles, shifts = cycles.copy(), shifts.copy()
        fed = self._fed_columns(len(columns), first)
        before = [Column(cycles[fed - m + i], shifts[fed - m + i]) for i in range(m)]
        newest = self.register.step(before)[-1]
        cycles[fed] = as_array(newest.cycle)
        shifts[fed] = as_array(newest.shift)
        packed = self.factor._packed(Column(cycles, shifts))
        return np.unpackbits(packed, axis=1, count=self.rows, bitorder="little")

    def _register(self) -> Register2D | None:
        """The register of the construction, if it has the form of a ``Register2D``."""
        return None

    def _column(self, codeword: Ints, column: Ints) -> Column:
        phase, high, turn = self.symbols.symbol(codeword, column)
        return Column((high << 1) | phase, turn)

    def _symbol(self, column: Column) -> Symbol:
        """The reverse of what ``_column`` does to a symbol."""
        return Symbol(column.cycle & 1, column.cycle >> 1, column.shift)

    def _place_of(self, columns: list[Column]) -> tuple[Ints, Ints, Ints]:
        codeword, column, row = self.symbols.rank([self._symbol(column) for column in columns])
        return codeword, row, column

    @property
    def _joins_left(self) -> int:
        return self.symbols.joins_left

    @cached_property
    def unjoined(self) -> "RegisterCode":
        return replace(self, by_laps=True) if self.symbols.joins else self

    def _register_symbols(self, recurrence: Recurrence, summing: bool = False) -> SymbolCycles:
        """Of the n - k bits of a cycle's index, one is the phase. A shift has k bits."""
        n, k = self.factor.n, self.factor.k
        phase = perfect_factor(self.base.m, self.base.t)
        return SymbolCycles(phase, recurrence, n - k - 1, k, summing=summing)


def needs_two_cycles(size: Size) -> str | None:
    """``unmet``, for a construction that keeps its phase in the index of a cycle."""
    if not 1 <= size.k < size.n:
        return f"more than {size.n} and fewer than 2^{size.n} rows, for a factor of several cycles"
    return None
