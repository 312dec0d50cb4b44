"""The core of the 2D complemented summing register.

    feedback.cycle = 1 - the sum of the cells' cycles
    feedback.shift = 0 - the sum of the cells' shifts

Three cells are simply added up. More would take too long, so a register keeps their sum. On each
step it gains the column that enters, and loses the one that leaves. At a load it takes the seed's
sum from a pipelined tree of adders, whose t levels add to the latency. In 8x8:5x7@csr, t is 3:

    clock              0   1   2   3   4   5   6   7   8   9
    start (in)         1   0   0   0   0   0   0   0   0   0
    codeword (in)    1B6 1B6 1B6 1B6 1B6 1B6 1B6 1B6   .   .
    register.load      0   0   0   0   0   1   0   0   0   0
    x1_shift           .   .   .   .   .   .   0   5   1   2
    sum_shift          .   .   .   .   .   .   0   0   3   7
    feedback_shift     .   .   .   .   .   .   0   0   5   1
"""

from functools import partial

from amaranth import Const, Module, Value

from dbac_model.interface import RegisterCode
from dbac_model.ints import tree

from ...parts.column_register import Cell, Cells, cell_signals
from ...parts.logic import gate_sum, registered
from .register_code import RegisterCore

_ADDED_AT_ONCE = 3  # cells whose sum fits in one clock


class Csr(RegisterCore):
    """The 2D CSR of m cells. ``RegisterCore`` gives its ports and its latency.

    Its adders are ``gate_sum``, so that synthesis can use that the sum and the feedback add up to a
    constant. With ``+``, three carry chains would lie in the register's loop.
    """

    def __init__(self, code: RegisterCode) -> None:
        self.total = cell_signals(code.factor, "sum") if code.base.m > _ADDED_AT_ONCE else None
        self._wanted = cell_signals(code.factor, "wanted")
        super().__init__(code)

    @property
    def seeding(self) -> int:
        """Two clocks for the seed, and one for each level of the tree."""
        levels = self.code.base.t if self.keeps_sum else 0
        return 2 + levels

    @property
    def keeps_sum(self) -> bool:
        return self.total is not None

    def feedback(self, cells: Cells) -> Cell:
        return self._wanted

    def elaborate(self, platform: object) -> Module:
        m = super().elaborate(platform)
        cycles = self._sum(m, "cycle")
        m.d.comb += self._wanted.cycle.eq(_subtracted_from(m, 1, cycles))
        shifts = self._sum(m, "shift")
        m.d.comb += self._wanted.shift.eq(_subtracted_from(m, 0, shifts))
        return m

    def _sum(self, m: Module, field: str) -> Value:
        """The sum of one field over all cells."""

        def part(cell: Cell) -> Value:
            return cell.cycle if field == "cycle" else cell.shift

        register = self.register
        if self.total is None:
            return tree(partial(gate_sum, m), map(part, register.cells))

        total = part(self.total)
        gained = gate_sum(m, total, part(register.feedback))
        stepped = gate_sum(m, gained, ~part(register.cells[0]), carry=1)
        loaded = _pipelined_sum(m, [part(cell) for cell in register.seed])
        with m.If(register.load):
            m.d.sync += total.eq(loaded)
        with m.Else():
            m.d.sync += total.eq(stepped)
        return total


def _subtracted_from(m: Module, constant: int, value: Value) -> Value:
    """constant - value, which is ~value + constant + 1."""
    return gate_sum(m, ~value, Const(constant), carry=1)


def _pipelined_sum(m: Module, terms: list[Value]) -> Value:
    """The terms are held while they are added, so the tree's uneven depth does no harm."""

    def add(a: Value, b: Value) -> Value:
        return registered(m, a + b, "partial_sum", len(a))

    return tree(add, terms)


CORE = Csr
