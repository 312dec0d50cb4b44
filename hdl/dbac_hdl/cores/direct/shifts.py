"""The core of Construction 4."""

from amaranth import Cat

from dbac_model import Column

from ...parts.column_register import Cell
from .linear import Linear
from .register_code import Fields


class Shifts(Linear):
    """The linear register over a factor of one cycle, so the phase is the low bit of the shift."""

    def split(self, cell: Cell) -> Fields:
        return Fields(phase=cell.shift[0], high=cell.cycle, turn=cell.shift[1:])

    def merge(self, fields: Fields) -> Cell:
        return Column(cycle=fields.high, shift=Cat(fields.phase, fields.turn))


CORE = Shifts
