"""The core of the linear 2D register.

Over the cells that the recurrence taps, with a weight of 1 or -1 each:

    feedback.phase = 1 XOR their phases
    feedback.high = the XOR of their high fields
    feedback.turn = the weighted sum of their turns
"""

import operator

from dbac_model.ints import tree

from ...parts.column_register import Cell, Cells
from .register_code import Fields, RegisterCore


class Linear(RegisterCore):
    """The linear 2D register. ``RegisterCore`` gives its ports and its latency."""

    def feedback(self, cells: Cells) -> Cell:
        phases = []
        highs = []
        turns = []
        for tap, cell in zip(self.symbols.recurrence.taps, cells, strict=True):
            if tap:
                fields = self.split(cell)
                phases.append(fields.phase)
                highs.append(fields.high)
                turns.append(fields.turn if tap > 0 else -fields.turn)

        entering = Fields(
            phase=~tree(operator.xor, phases),
            high=tree(operator.xor, highs),
            turn=tree(operator.add, turns),
        )
        return self.merge(entering)


CORE = Linear
