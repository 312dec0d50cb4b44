"""A two-dimensional register. A cell holds a column as a cycle's index and a shift.

output <- [x1] <- [x2] <- ... <- [xm] <- feedback
           |       |              |         ^
           +-------+---- rule ----+---------+
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from amaranth import Elaboratable, Module, Signal, Value

from dbac_model import Column, PerfectFactor

from .logic import unaliased

if TYPE_CHECKING:
    from amaranth.hdl._ast import Assign

Cell: TypeAlias = Column[Value]
Cells: TypeAlias = Sequence[Cell]


def cell_signals(factor: PerfectFactor, name: str, init: Column[int] | None = None) -> Cell:
    """The two signals of a cell. Only one with an ``init`` has a reset."""
    reset_less = init is None
    cycle, shift = (0, 0) if init is None else init
    return Column(
        Signal(factor.n - factor.k, name=f"{name}_cycle", init=cycle, reset_less=reset_less),
        Signal(factor.k, name=f"{name}_shift", init=shift, reset_less=reset_less),
    )


def assign(target: Cell, source: Cell) -> "list[Assign]":
    """``target.eq(source)``, for both fields."""
    return [target.cycle.eq(source.cycle), target.shift.eq(source.shift)]


class ColumnRegister(Elaboratable):
    """Cells that move one place towards x1 on each clock, while the feedback enters the last.

    Args:
        factor: The cycles that the cells index.
        length: The number of cells.
        rule: The logic of the feedback, given the cells. Its fields are cut to a cell's widths.
        start: The state after reset. Without one the cells have no reset.

    Ports:
        load, seed (in): On the clock after ``load``, the cells hold ``seed``.
        cells (out): x1 first.
        feedback (out): What the rule makes of the cells, on the same clock.
    """

    def __init__(
        self,
        factor: PerfectFactor,
        length: int,
        rule: Callable[[Cells], Cell],
        start: Sequence[Column[int]] = (),
    ) -> None:
        self.rule = rule
        self.load = Signal()
        self.cells = []
        self.seed = []
        for i in range(length):
            init = start[i] if start else None
            self.cells.append(cell_signals(factor, f"x{i + 1}", init))
            self.seed.append(cell_signals(factor, f"seed{i + 1}"))
        self.feedback = cell_signals(factor, "feedback")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        cycle, shift = self.rule(self.cells)
        m.d.comb += assign(self.feedback, Column(unaliased(cycle), unaliased(shift)))

        neighbours = [*self.cells[1:], self.feedback]
        with m.If(self.load):
            for cell, seed in zip(self.cells, self.seed, strict=True):
                m.d.sync += assign(cell, seed)
        with m.Else():
            for cell, neighbour in zip(self.cells, neighbours, strict=True):
                m.d.sync += assign(cell, neighbour)
        return m


def cell_probes(cells: Cells, feedback: Cell) -> dict[str, Value]:
    """The fields that have any bits, by their names in a waveform: x1_cycle, x1_shift and so on."""
    named = {f"x{i + 1}": cell for i, cell in enumerate(cells)}
    named["feedback"] = feedback
    probes = {}
    for name, cell in named.items():
        for field, signal in cell._asdict().items():
            if len(signal):
                probes[f"{name}_{field}"] = signal
    return probes
