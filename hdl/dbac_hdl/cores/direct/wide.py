"""The core of the wide register. It is loaded once a codeword, and has no counter of its own.

    codeword -> seed -> register -> x1 -> expander -> column

    feedback.cycle = 1 XOR the cycles of the tapped cells
    feedback.shift = the weighted sum of their shifts + the drive

The latency is 2 + the expander's: one clock for the seed, and one for the load.
"""

import operator

from amaranth import Cat, Const, Module, Value

from dbac_model import Column
from dbac_model.interface.wide import WideCode
from dbac_model.ints import tree

from ...parts.column_register import Cell, Cells, ColumnRegister, assign, cell_probes
from ...parts.factor import Expander, cycle_head
from ...parts.logic import delayed_flag, registered
from ..core import Core
from .seed import weighted_sum


class Wide(Core):
    """The wide 2D register. See ``Core`` for its ports."""

    def __init__(self, code: WideCode) -> None:
        self.code = code
        self.expander = Expander(code.factor)
        self.register = ColumnRegister(code.factor, code.base.m, self.feedback)
        super().__init__(code, 2 + self.expander.latency)
        self.probes = cell_probes(self.register.cells, self.register.feedback)

    def feedback(self, cells: Cells) -> Cell:
        drive = Cat(cell.cycle[0] for cell in cells[: self.code.drivers]).all()
        cycles: list[Value] = [Const(1)]
        shifts: list[Value] = [drive]
        for tap, cell in zip(self.code.recurrence.taps, cells, strict=True):
            if tap:
                cycles.append(cell.cycle)
                shifts.append(cell.shift if tap > 0 else -cell.shift)
        return Column(tree(operator.xor, cycles), tree(operator.add, shifts))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.register = register = self.register
        m.submodules.expander = expander = self.expander
        for port, cell in zip(register.seed, self.seed(m), strict=True):
            m.d.comb += assign(port, cell)
        oldest = register.cells[0]
        m.d.comb += [
            register.load.eq(delayed_flag(m, self.start, 1, "starting")),
            expander.cycle.eq(oldest.cycle),
            expander.shift.eq(oldest.shift),
            self.column.eq(expander.column),
        ]
        return m

    def seed(self, m: Module) -> list[Cell]:
        """The cells at the start of a codeword, ready a clock after its number."""
        code = self.code
        span = code.base.m
        k = code.base.k
        high_bits = code.base.n - k - 1
        rest: Value = self.codeword

        shifts: list[Value] = [Const(0, 0)]
        for cell in range(1, span):
            if cell == code.tied:
                shifts.append(weighted_sum(m, code.tie, shifts, k, 1))
            else:
                shifts.append(rest[:k])
                rest = rest[k:]
        highs = [rest[cell * high_bits : (cell + 1) * high_bits] for cell in range(span)]
        head = cycle_head(code.phase, rest[span * high_bits :], span)
        phases = registered(m, head, "phases")
        return [Column(Cat(phases[cell], highs[cell]), shifts[cell]) for cell in range(span)]


CORE = Wide
