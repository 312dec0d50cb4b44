"""Counts that may grow on every clock and stop at their largest value, and what feeds them."""

from itertools import zip_longest
from math import isqrt

from amaranth import Cat, Const, Elaboratable, Module, Signal, Value

from .logic import registered
from .look_ahead import RADIX, all_below, counted_on, segments

_SEGMENT = 4  # bits; with no clear to let in, a LUT has room for one more than in ``Counter``
_FLAGS_AT_ONCE = 7  # that synthesis combines in two levels of LUTs


class PulseCounter(Elaboratable):
    """``count`` is the pulses so far, one clock later. ``full`` is high once it has stopped.

    The upper segments change once in 16 pulses, which is the time for the look-ahead::

        pulse      1   1   1   0
        count      14  15  16  17
        carrying   0   1   0   0     the low segment is full
    """

    def __init__(self, width: int) -> None:
        self.pulse = Signal()
        self.count = Signal(width)
        self.full = Signal()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        low, *upper = segments(self.count, _SEGMENT)
        filled: Value = registered(m, Cat(part.all() for part in upper), "filled")
        reach = 1  # the segments, from its own down, that a flag speaks for
        while len(upper) > _FLAGS_AT_ONCE * reach:
            filled = registered(m, all_below(filled, len(upper), reach), "filled")
            reach *= RADIX

        def full_below(number: int) -> Value:
            return filled[(number - 1) % reach : number : reach].all()

        at_top = registered(m, full_below(len(upper)), "at_top")
        armed = registered(m, Cat(full_below(i) & ~at_top for i in range(len(upper))), "armed")

        carrying = Signal()
        m.d.comb += self.full.eq(carrying & at_top)
        step = self.pulse & ~self.full
        m.d.sync += low.eq(counted_on(low, step))
        m.d.sync += carrying.eq(carrying ^ (step & low[1:].all()))  # on the steps from 14 and 15
        for number, part in enumerate(upper):
            m.d.sync += part.eq(counted_on(part, self.pulse & carrying & armed[number]))
        return m


class Accumulator(Elaboratable):
    """``count`` is the sum of ``amount`` so far, three clocks later.

    Only the low bits are added. Their carries are pulses for a counter, and they wait for it::

        clock     0        1      2             3
        low bits  amount   low    waiting       shown
        the rest                  high.pulse    high.count
    """

    def __init__(self, amount_bits: int, width: int) -> None:
        self.amount = Signal(amount_bits)
        self.count = Signal(width)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bits = len(self.amount)
        m.submodules.high = high = PulseCounter(len(self.count) - bits)
        # A carry flips one more bit of the sum. That is faster than taking it out of the adder.
        low = Signal(bits + 1)
        waiting = Signal(bits + 1)
        shown = Signal(bits)
        past_top = Signal()
        m.d.sync += [
            low.eq(low + self.amount),
            waiting.eq(low),
            high.pulse.eq(low[-1] ^ waiting[-1]),
            shown.eq(waiting),
            past_top.eq(past_top | (high.pulse & high.full)),
        ]
        m.d.comb += self.count.eq(Cat(shown | past_top.replicate(bits), high.count))
        return m


def ones(m: Module, word: Value) -> tuple[Value, int]:
    """How many bits are set, and the clocks that this takes: a tree of adders over fours."""
    level = [registered(m, _ones_of_four(bits), "ones") for bits in segments(word, 4)]
    clocks = 1
    while len(level) > 1:
        pairs = zip_longest(level[::2], level[1::2], fillvalue=Const(0, len(level[0])))
        # A count has its top bit only if all its bits were set, so no slow carry leaves an adder.
        level = [registered(m, Cat((a + b)[:-1], a[-1] & b[-1]), "ones") for a, b in pairs]
        clocks += 1
    return level[0][: len(word).bit_length()], clocks


def _ones_of_four(bits: Value) -> Value:
    a, b, c, d = (*bits, 0, 0, 0)[:4]
    two_or_three = (a & b) ^ (c & d) ^ ((a ^ b) & (c ^ d))
    return Cat(bits.xor(), two_or_three, a & b & c & d)


def any_levels(width: int) -> int:
    """The levels of four-input LUTs in an OR of so many bits.

    >>> [any_levels(width) for width in (1, 4, 5, 64, 65)]
    [0, 1, 2, 3, 4]
    """
    return ((width - 1).bit_length() + 1) // 2


def pipelined_any(m: Module, word: Value, name: str) -> tuple[Value, int]:
    """Whether a bit is set, and the clocks that this takes: one for each level of LUTs."""
    clocks = any_levels(len(word))
    for _ in range(clocks):
        word = registered(m, _any_of_each(word, RADIX), name)
    return word, clocks


def any_after(m: Module, word: Value, clocks: int, name: str) -> Value:
    """Whether a bit was set so many clocks before. The word may come through a LUT of its own."""
    if clocks == 0:
        return word.any()
    if clocks == 1:  # half of the work goes before the register, and half after it
        group = max(isqrt(len(word) // 2), RADIX)
        return registered(m, _any_of_each(word, group), name).any()
    word = registered(m, word, name)
    for _ in range(clocks - 1):
        word = registered(m, _any_of_each(word, RADIX), name)
    return word.any()


def _any_of_each(word: Value, size: int) -> Value:
    return Cat(part.any() for part in segments(word, size))
