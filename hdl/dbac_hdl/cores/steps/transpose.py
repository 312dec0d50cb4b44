"""Turning the small codewords of a register on their side.

    column x = the parent's row x

    latency = 1 to hand over the number + the parent's latency + its columns + 1 to copy them

No row is whole until the parent's last column has come. For 4x4:3x3@csr+transpose that makes 12:

    clock            0  1  2  3  4  5  6  7  8  9 10 11 12 13 14 15
    start (in)       1  0  0  0  0  0  0  0  0  0  0  0  0  0  0  0
    codeword (in)    5  5  5  5  .  .  .  .  .  .  .  .  .  .  .  .
    parent.start     0  1  0  0  0  0  0  0  0  0  0  0  0  0  0  0
    parent.column    .  .  .  .  .  .  .  8  4  8  E  .  .  .  .  .
    column           .  .  .  .  .  .  .  .  .  .  .  .  0  8  A  D
"""

from amaranth import Cat, Module, Signal, Value

from dbac_model import Code

from ...parts.logic import delayed_flag, registered
from ..core import Core


class Transpose(Core):
    """Collects a codeword's columns in a shift register, and sends its rows from another.

    Args:
        code: The transposed code.
        lanes: Cores that each send the parent's columns. A wide codeword takes longer to collect
            than to send, so several take the codewords in turn.

    The ports are those of ``Core``.
    """

    def __init__(self, code: Code, *lanes: Core) -> None:
        self.lanes = lanes
        self.parent = lanes[0]
        super().__init__(code, 1 + self.parent.latency + self.parent.columns + 1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        turn = Signal(range(len(self.lanes)))  # the lane that takes the next codeword
        m.d.sync += turn.eq(turn + self.start)

        # The parent's rows that are still to be sent, the next one lowest.
        rows = Signal(self.rows * self.columns, reset_less=True)
        m.d.sync += rows.eq(rows[self.rows :])
        m.d.comb += self.column.eq(rows[: self.rows])

        for number, lane in enumerate(self.lanes):
            m.submodules[f"lane{number}"] = lane
            starts = self.start & (turn == number)
            by_rows = self._collect(m, lane, starts)
            with m.If(delayed_flag(m, starts, self.latency - 1, "due")):
                m.d.sync += rows.eq(by_rows)
        return m

    def _collect(self, m: Module, lane: Core, starts: Value) -> Value:
        """Run a lane. Returns the last codeword's worth of its columns, row after row."""
        held = Signal(len(self.codeword), reset_less=True)
        with m.If(starts):
            m.d.sync += held.eq(self.codeword)
        m.d.comb += [
            lane.start.eq(registered(m, starts, "chosen")),
            lane.codeword.eq(held),
        ]

        collected = Signal(lane.rows * lane.columns, reset_less=True)
        m.d.sync += collected.eq(Cat(collected[lane.rows :], lane.column))
        return Cat(collected[row :: lane.rows] for row in range(lane.rows))


CORE = Transpose
