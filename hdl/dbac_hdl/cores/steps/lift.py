"""The lifts, down the columns and, across a transposition, along the rows.

    down:    row 0 = the indicator,     row i + 1 = row i XOR the parent's row i
    across:  column 0 = the indicator,  column x + 1 = column x XOR the parent's column x

The low bits of a codeword's number are the child, which picks the indicator, and the rest is the
parent's codeword. A lift down adds one clock to the parent's latency. In 8x4:5x2@ccr+lift:

    clock            0  1  2  3  4  5  6  7  8  9 10
    start (in)       1  0  0  0  0  0  0  0  0  0  0
    codeword (in)   15 15 15 15  .  .  .  .  .  .  .
    parent.column    .  .  .  .  .  . 6C 50 93 AF  .
    first_row        .  .  .  .  .  .  1  0  1  0  .
    column           .  .  .  .  .  .  . B7 60 1D CA

A lift across adds none, since its column 0 needs nothing of the parent.
"""

from amaranth import Cat, Module, Signal, Value

from dbac_model.interface import LiftCode
from dbac_model.ints import log2

from ...parts.logic import delayed_flag, registered, wire
from ..core import Core
from .indicators import indicator_bits, indicator_word
from .join import repeat


class _AnyLift(Core):
    """What both lifts share: the parent, which is repeated if the indicator is wider than it."""

    def __init__(self, code: LiftCode, parent: Core, latency: int, *, transposed: bool) -> None:
        super().__init__(code, latency, transposed=transposed)
        self.indicators = code.indicators
        self.parent = parent
        self.probes = parent.probes

    def drive_parent(self, m: Module) -> tuple[Value, Value]:
        """Returns a flag and the child's number, one clock before the parent's first column."""
        m.submodules.parent = parent = self.parent
        child_bits = self.indicators.children
        repeat(m, self.start, parent, self.columns // parent.columns)
        m.d.comb += parent.codeword.eq(self.codeword[child_bits:])

        clocks = parent.latency - 1
        child = self.held(m, self.codeword[:child_bits], clocks, "child")
        load = delayed_flag(m, self.start, clocks, "starting")
        return load, child


class Lift(_AnyLift):
    """A running XOR down each column of the parent, and a 1D register for the indicator row.

    Args:
        code: The lifted code.
        parent: The core that sends its parent's columns.

    The ports are those of ``Core``.
    """

    def __init__(self, code: LiftCode, parent: Core) -> None:
        super().__init__(code, parent, parent.latency + 1, transposed=False)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        load, child = self.drive_parent(m)
        indicator = wire(m, indicator_bits(self.indicators, m, load, child), "first_row")
        steps = wire(m, Cat(indicator, self.parent.column[:-1]), "steps")
        summed = registered(m, _running_xor(m, steps), "summed")
        if self.rows > self.parent.rows:
            # A column of odd weight comes round inverted, so the child is twice as tall.
            m.d.comb += self.column.eq(Cat(summed, ~summed))
        else:
            m.d.comb += self.column.eq(summed)
        return m


class LiftAcross(_AnyLift):
    """A lift between two transpositions: an accumulator that starts as the indicator.

    Args:
        code: The lifted code, whose rows it sends.
        parent: The core that sends its parent's rows. Each repeats down the accumulator's height.

    The ports are those of ``Core``.
    """

    def __init__(self, code: LiftCode, parent: Core) -> None:
        super().__init__(code, parent, parent.latency, transposed=True)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        load, child = self.drive_parent(m)
        indicator = indicator_word(self.indicators, m, child)
        addend = self.parent.column.replicate(self.rows // self.parent.rows)

        accumulator = Signal(self.rows, reset_less=True)
        with m.If(load):
            m.d.sync += accumulator.eq(indicator)
        with m.Else():
            m.d.sync += accumulator.eq(accumulator ^ addend)
        m.d.comb += self.column.eq(accumulator)
        return m


def _running_xor(m: Module, word: Value) -> Value:
    """Bit i becomes the XOR of bits 0 to i, by Brent and Kung's network: 2n gates, 2 log n deep.

    The first sweep sums ever longer blocks into their top bits, and the second hands those sums on
    to the bits between. For 8 bits, with each bit that changes and the one that it takes in:

        first    1<0 3<2 5<4 7<6    3<1 7<5    7<3
        second   5<3                2<1 4<3 6<5
    """
    distances = [1 << level for level in range(log2(len(word)))]
    for distance in distances:
        word = _xor_level(m, word, distance, first=2 * distance - 1)
    for distance in reversed(distances[:-1]):
        word = _xor_level(m, word, distance, first=3 * distance - 1)
    return word


def _xor_level(m: Module, word: Value, distance: int, first: int) -> Value:
    """From bit ``first`` on, one bit in ``2 * distance`` takes in the one so far below it."""
    changing = sum(1 << bit for bit in range(first, len(word), 2 * distance))
    return wire(m, word ^ (word.shift_left(distance) & changing), "partial", len(word))


CORE = Lift
CORE_ACROSS = LiftAcross
