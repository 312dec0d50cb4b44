"""The core of the 2D complemented cycling register.

    feedback = (x1.cycle XOR 1, x1.shift)

In a paired factor that is the complement of the oldest column.
"""

from dbac_model import Column

from ...parts.column_register import Cell, Cells
from .register_code import RegisterCore


class Ccr(RegisterCore):
    """The 2D CCR. ``RegisterCore`` gives its ports and its latency."""

    def feedback(self, cells: Cells) -> Cell:
        oldest = cells[0]
        return Column(oldest.cycle ^ 1, oldest.shift)


CORE = Ccr
