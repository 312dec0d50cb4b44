"""Construction 4: every column is the same de Bruijn sequence, and the shifts carry the code."""

from dataclasses import dataclass

from ...factors.alphabet import running_sums
from ...factors.factor import Column
from ...factors.symbol_cycles import Symbol, SymbolCycles
from ...ints import Ints
from ..size import Size
from .register_code import RegisterCode


@dataclass(frozen=True, repr=False)
class Shifts(RegisterCode):
    """The steps from each column's shift to the next are a perfect factor with zero sums.

    There is only one cycle, so the phase is the lowest bit of the shift: shift = 2 * turn + phase.
    """

    name = "shifts"
    title = "shifts of one de Bruijn sequence (Construction 4)"

    @staticmethod
    def unmet(size: Size) -> str | None:
        if size.k != size.n:
            return f"exactly 2^{size.n} rows"
        if size.m < 3:
            return "a window at least 3 columns wide"
        return None

    def _unjoined_symbols(self) -> SymbolCycles:
        return running_sums(self.base.m - 1, self.base.t, self.base.n)

    def _column(self, codeword: Ints, column: Ints) -> Column:
        phase, zero, turn = self.symbols.symbol(codeword, column)
        return Column(zero, (turn << 1) | phase)

    def _symbol(self, column: Column) -> Symbol:
        return Symbol(column.shift & 1, column.cycle, column.shift >> 1)
