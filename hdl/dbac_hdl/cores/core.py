"""``Core``: the interface through which the hardware of a recipe's steps composes.

    column, latency + x clocks after a start = column x of that codeword

Here the core of 4x4:3x3@csr, whose latency is 6, sends codeword 5 and then codeword 9:

    clock            0  1  2  3  4  5  6  7  8  9 10 11 12 13
    start (in)       1  0  0  0  1  0  0  0  0  0  0  0  0  0
    codeword (in)    5  5  5  5  9  9  9  9  .  .  .  .  .  .
    column           .  .  .  .  .  .  8  4  8  E  8  4  4  D
"""

from amaranth import Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from dbac_model import Code
from dbac_model.ints import log2

from ..parts.logic import delayed
from ..parts.title import Title


class Core(wiring.Component):
    """Sends one codeword, a column a clock, on a fixed schedule.

    It has no handshake: the generator stalls all cores at once with a clock enable.

    Args:
        code: The code.
        latency: The clocks from a start to column 0.
        transposed: Send the code's rows as columns. ``rows`` and ``columns`` count what is sent.

    Ports:
        start (in): High for one clock. The next start may follow ``columns`` clocks later.
        codeword (in): The codeword's number, held for ``columns`` clocks from the start.
        column (out): Column x, exactly ``latency + x`` clocks after the start. Row i is bit i.

    ``probes`` names the inner signals that are worth a look in a waveform.
    """

    start: Signal
    codeword: Signal
    column: Signal
    title: Title | None = None

    def __init__(self, code: Code, latency: int, *, transposed: bool = False) -> None:
        sent = code.shape.transposed() if transposed else code.shape
        self.rows = sent.rows
        self.columns = sent.columns
        self.latency = latency
        self.probes: dict[str, Value] = {}
        super().__init__(
            {"start": In(1), "codeword": In(log2(code.size)), "column": Out(self.rows)}
        )

    def place(self, m: Module) -> Signal:
        """A counter that shows x, 1 + x clocks after the start."""
        place = Signal(range(self.columns), reset_less=True)
        with m.If(self.start):
            m.d.sync += place.eq(0)
        with m.Else():
            m.d.sync += place.eq(place + 1)
        return place

    def held(self, m: Module, value: Value, clocks: int, name: str) -> Value:
        """Part of ``codeword``, good for reading ``clocks`` after the start.

        The port holds it until clock ``columns - 1``. Only the clocks past that cost a delay.
        """
        late = clocks - (self.columns - 1)
        return delayed(m, value, max(late, 0), name)
