"""``Predictor``: a 1D register that is filled from a stream, and then says what comes next.

    expected = the next ``width`` bits that the feedback gives from the cells
    cells    <= the newest ``order`` of (cells, expected if running else received), on a beat
    running  <= run

The latency is 0: ``expected`` is there with the beat that it predicts. Here lfsr:5,3 is filled in
two beats of 4 bits. It then runs by itself, and a wrong beat, 0 for E, leaves no trace:

    clock            0  1  2  3  4  5  6  7
    run (in)         0  0  1  1  1  1  1  1
    running          .  0  0  1  1  1  1  1
    beat (in)        0  1  1  1  0  1  1  1
    received (in)    .  0  9  6  .  0  .  .
    expected         .  .  .  6  E  E  3  6

In a linear register each expected bit is an XOR of cells, its *sum*. For prbs31 at 64 bits most
sums have two terms, which one LUT can add and still choose between that and the received bit.
Eight have three or four. Those are worked out a beat early, once for each way that the cells may
be loaded, into two flip-flops of which one is cleared:

    cells ----> the sum, a beat on ---> if running ---+
                                                      XOR --> expected
    received -> the sum --------------> if not -------+

This changes no value on any clock, and leaves one LUT between flip-flops.
"""

import operator

from amaranth import Cat, Elaboratable, Module, Mux, Signal, Value

from dbac_model import Feedback
from dbac_model.ints import mask, tree

from .look_ahead import RADIX
from .steps import fed_bits


class Predictor(Elaboratable):
    """Its ``cells`` have x1, the oldest bit, in bit 0, as ``received`` and ``expected`` do.

    It has no reset. ``run`` must be low for a clock before the first beat.
    """

    def __init__(self, feedback: Feedback, order: int, width: int) -> None:
        self.feedback = feedback
        self.order = order
        self.width = width

        self.beat = Signal()
        self.received = Signal(width)
        self.run = Signal()
        self.running = Signal(reset_less=True)
        self.expected = Signal(width)
        self.cells = Signal(order, reset_less=True)

        self._filling = Signal(name="filling", reset_less=True)
        self._sums = sums_ahead(feedback, order, 2 * width)
        self.early_lanes = self._early_lanes()

    def _early_lanes(self) -> list[int] | None:
        """The lanes to work out early. None if even that leaves more than one LUT on a path."""
        if self._sums is None:
            return None
        terms = [(each & mask(self.order)).bit_count() for each in self._sums]
        early = []
        for lane in range(self.width):
            # The LUT also takes the received bit, and ``running`` if it loads a cell.
            loads_a_cell = lane >= self.width - self.order
            room = RADIX - 2 if loads_a_cell else RADIX - 1
            if terms[lane] <= room:
                continue
            if max(terms[lane], terms[lane + self.width]) > RADIX:
                return None
            early.append(lane)
        return early

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # A flip-flop for each, since a gate before the clear of other flip-flops is slow.
        m.d.sync += [self.running.eq(self.run), self._filling.eq(~self.run)]
        if self.early_lanes is None:
            expected = fed_bits(m, self.feedback, self.cells, self.width)
        else:
            expected = []
            for lane in range(self.width):
                if lane in self.early_lanes:
                    expected.append(self._early_sum(m, lane))
                else:
                    expected.append(self._sum(lane, self.cells))
        m.d.comb += self.expected.eq(Cat(expected))

        entering = Mux(self.running, self.expected, self.received)
        with m.If(self.beat):
            m.d.sync += self.cells.eq(self._shifted(entering))
        return m

    def _shifted(self, entering: Value) -> Value:
        """The cells once a beat has entered."""
        return Cat(self.cells, entering)[self.width :]

    def _sum(self, number: int, cells: Value) -> Value:
        """The bit that comes so many places after these cells."""
        assert self._sums is not None
        terms = self._sums[number]
        added = [cell for place, cell in enumerate(cells) if (terms >> place) & 1]
        constant = Value.cast(terms >> self.order)
        return tree(operator.xor, [*added, constant])

    def _early_sum(self, m: Module, lane: int) -> Value:
        if_running = Signal(name=f"run_sum{lane}", reset_less=True)
        if_filling = Signal(name=f"fill_sum{lane}", reset_less=True)
        after_running = self._sum(lane + self.width, self.cells)
        after_filling = self._sum(lane, self._shifted(self.received))
        with m.If(self.beat):
            m.d.sync += if_running.eq(Mux(self._filling, 0, after_running))
            m.d.sync += if_filling.eq(Mux(self.running, 0, after_filling))
        return if_running ^ if_filling


def sums_ahead(feedback: Feedback, order: int, count: int) -> list[int] | None:
    """The next bits of a linear register, each as a mask of the cells that it adds.

    x1 is in bit 0, and the constant in bit ``order``. None if the feedback is not linear.
    With x1+x2 on three cells, the next bits are x1+x2, x2+x3, and x3 + (x1+x2):

    >>> [f"{each:04b}" for each in sums_ahead(Feedback.linear([1, 2]), 3, 3)]
    ['0011', '0110', '0111']
    """
    affine = feedback.affine
    if affine is None:
        return None
    taps = [place for place in range(order) if (affine.cells >> place) & 1]
    sequence = [1 << place for place in range(order)]
    for step in range(count):
        total = affine.constant << order
        for tap in taps:
            total ^= sequence[step + tap]
        sequence.append(total)
    return sequence[order:]
