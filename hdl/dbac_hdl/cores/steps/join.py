"""Joins by rule, and the repetition of a parent that wide lifts need.

    codeword q = the parent's codewords q * 2^J, q * 2^J + 1 ... side by side, 2^J laps in all

The lap's number goes straight to the parent, so the latency is the parent's. For codeword 3 of
4x4:3x3@csr+join:1, with its latency of 6:

    clock              0  1  2  3  4  5  6  7  8  9 10 11 12 13
    start (in)         1  0  0  0  0  0  0  0  1  0  0  0  0  0
    codeword (in)      3  3  3  3  3  3  3  3  .  .  .  .  .  .
    parent.start       1  0  0  0  1  0  0  0  .  .  .  .  .  .
    parent.codeword    6  6  6  6  7  7  7  7  .  .  .  .  .  .
    column             .  .  .  .  .  .  8  2  1  E  8  1  2  E
"""

from amaranth import Cat, Const, Module, Signal, Value

from dbac_model import Code
from dbac_model.ints import log2

from ...parts.counter import ADDED_AT_ONCE, Counter
from ...parts.logic import chosen
from ..core import Core


def repeat(m: Module, start: Value, parent: Core, times: int) -> Value:
    """Start ``parent`` ``times`` times in a row. Returns the number of the lap under way."""
    if times == 1:
        m.d.comb += parent.start.eq(start)
        return Const(0, 0)

    # ``count`` is the clocks since the start: the place in a lap, and above that the lap.
    place_bits = log2(parent.columns)
    width = place_bits + log2(times)
    if width <= ADDED_AT_ONCE:
        count = Signal(width, reset_less=True)
        with m.If(start):
            m.d.sync += count.eq(1)
        with m.Else():
            m.d.sync += count.eq(count + 1)
        lap_starts = count[:place_bits] == 0
    else:
        m.submodules.columns = columns = Counter(None, 1, width)
        m.submodules.lap = lap = Counter(parent.columns)
        m.d.comb += [
            columns.step.eq(1),
            columns.clear.eq(start),
            lap.step.eq(1),
            lap.clear.eq(start),
        ]
        count = columns.count
        lap_starts = lap.last  # it is 0 a clock after the start, so it ends as the next lap begins

    m.d.comb += parent.start.eq(start | lap_starts)
    # On the clock of the start, the count is still that of whatever went before.
    return chosen(start, 0, count[place_bits:])


class Join(Core):
    """A joined codeword is 2^J laps of its parent, with consecutive numbers.

    Args:
        code: The joined code.
        parent: The core that sends one lap.

    The ports are those of ``Core``.

    Each digit that the count changes takes the register from a state to its companion in the next
    codeword. The swaps of one carry chain all fall after the seam and before that digit's column,
    so seeding the register with the next number at the seam makes them all at once.
    """

    def __init__(self, code: Code, parent: Core) -> None:
        super().__init__(code, parent.latency)
        self.parent = parent
        self.probes = parent.probes

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.parent = parent = self.parent
        lap = repeat(m, self.start, parent, self.columns // parent.columns)
        m.d.comb += [
            parent.codeword.eq(Cat(lap, self.codeword)),
            self.column.eq(parent.column),
        ]
        return m


CORE = Join
