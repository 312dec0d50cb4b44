"""The codes of the three 2D registers: the paper's CSR and CCR, and the linear one."""

from dataclasses import dataclass

from ..factors.factor import PerfectFactor
from ..factors.laps import Laps
from ..ints import log2
from ..registers.fsr2d import Register2D, ccr_2d, csr_2d, linear_2d
from ..sequences.complexity import Complexity
from ..sequences.recurrence import Recurrence
from .factor_code import LapCode
from .size import Size


def _needs_two_cycles(size: Size) -> str | None:
    if not 1 <= size.k < size.n:
        return f"more than {size.n} and fewer than 2^{size.n} rows, for a factor of several cycles"
    return None


@dataclass(frozen=True, repr=False)
class Csr(LapCode):
    """Construction 1: in each codeword the indices add up to 1, and the shifts to 0."""

    name = "csr"
    title = "2D complemented summing register (Construction 1)"

    @staticmethod
    def unmet(size: Size) -> str | None:
        if size.columns != size.m + 1:
            return "exactly one column more than the window"
        if size.rows > size.columns:
            return "at least as many columns as rows"
        return _needs_two_cycles(size)

    def _unjoined_laps(self) -> Laps:
        return self._register_laps(Recurrence.summing(self.base.m), summing=True)

    def _register(self) -> Register2D:
        return csr_2d(self.factor, self.base.m)


@dataclass(frozen=True, repr=False)
class Ccr(LapCode):
    """Construction 2: the right half of each codeword is the complement of the left."""

    name = "ccr"
    title = "2D complemented cycling register (Construction 2)"

    @staticmethod
    def unmet(size: Size) -> str | None:
        if size.columns != 2 * size.m:
            return "exactly twice as many columns as the window"
        return _needs_two_cycles(size)

    @staticmethod
    def _prepared(factor: PerfectFactor) -> PerfectFactor:
        return factor.paired()

    def _unjoined_laps(self) -> Laps:
        return self._register_laps(Recurrence.cycling(self.base.m))

    def _register(self) -> Register2D:
        return ccr_2d(self.factor, self.base.m)

    @property
    def _row_complexity(self) -> Complexity:
        self_dual = Complexity(self.base.columns, self.base.m + 1, True)
        return self_dual.joined(log2(self.columns) - self.base.t)


@dataclass(frozen=True, repr=False)
class Linear(LapCode):
    """A register for every window width m, with any width 2^t for t <= m < 2^t."""

    name = "linear"
    title = "2D linear register"

    @staticmethod
    def unmet(size: Size) -> str | None:
        if not 1 <= size.t <= size.m:
            return f"from 2 to 2^{size.m} columns (join widens it further)"
        return _needs_two_cycles(size)

    def _unjoined_laps(self) -> Laps:
        return self._register_laps(Recurrence.binomial(self.base.m))

    def _register(self) -> Register2D:
        return linear_2d(self.factor, self.base.m)
