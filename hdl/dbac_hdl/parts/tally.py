"""Counts that may grow on every clock, and that stop at their largest value."""

from itertools import zip_longest
from math import isqrt

from amaranth import Cat, Const, Elaboratable, Module, Signal, Value

from .logic import registered

_FAST, _SEGMENT = 4, 4  # bits of the counter that change often, and of each part above them


def counted_on(count: Value, step: Value) -> Value:
    """count + step in gates. On an iCE40 a clock enable that must let a reset in is slower."""
    return count ^ Cat(step & count[:bit].all() for bit in range(len(count)))


class PulseCounter(Elaboratable):
    """``count`` is the pulses so far, one clock later. ``full`` is high once it has stopped.

    The upper parts change once in 16 pulses, which leaves time to work out their carries ahead.
    """

    def __init__(self, width: int) -> None:
        self.pulse = Signal()
        self.count = Signal(width)
        self.full = Signal()

    def elaborate(self, platform: object) -> Module:
        m, count = Module(), self.count
        low = count[:_FAST]
        parts = [count[i : i + _SEGMENT] for i in range(_FAST, len(count), _SEGMENT)]
        filled = registered(m, Cat(part.all() for part in parts), "filled")
        at_top = registered(m, filled.all(), "at_top")
        armed = registered(m, Cat(filled[:i].all() & ~at_top for i in range(len(parts))), "armed")
        carrying = Signal()
        m.d.comb += self.full.eq(carrying & at_top)
        step = self.pulse & ~self.full
        m.d.sync += [
            low.eq(counted_on(low, step)),
            carrying.eq(carrying ^ (step & low[1:].all())),
            *(
                x.eq(counted_on(x, self.pulse & carrying & y))
                for x, y in zip(parts, armed, strict=True)
            ),
        ]
        return m


class Accumulator(Elaboratable):
    """``count`` is the sum of ``amount`` so far, three clocks later. Only low bits are added."""

    def __init__(self, amount_bits: int, width: int) -> None:
        self.amount = Signal(amount_bits)
        self.count = Signal(width)

    def elaborate(self, platform: object) -> Module:
        m, bits = Module(), len(self.amount)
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
    """How many bits are set, and the clocks that this takes."""
    groups = (word[i : i + 4] for i in range(0, len(word), 4))
    level, clocks = [registered(m, _ones_of_four(bits), "ones") for bits in groups], 1
    while len(level) > 1:
        # A count has its top bit only if all its bits were set, so no slow carry leaves an adder.
        pairs = zip_longest(level[::2], level[1::2], fillvalue=Const(0, len(level[0])))
        level = [registered(m, Cat((a + b)[:-1], a[-1] & b[-1]), "ones") for a, b in pairs]
        clocks += 1
    return level[0][: len(word).bit_length()], clocks


def _ones_of_four(bits: Value) -> Value:
    a, b, c, d = (*bits, 0, 0, 0)[:4]
    return Cat(bits.xor(), (a & b) ^ (c & d) ^ ((a ^ b) & (c ^ d)), a & b & c & d)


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
        word = registered(m, _any_of_each(word, 4), name)
    return word, clocks


def any_after(m: Module, word: Value, clocks: int, name: str) -> Value:
    """Whether a bit was set so many clocks before. The word may come through a LUT of its own."""
    if clocks == 1:  # half of the work goes before the register, and half after it
        group = max(isqrt(len(word) // 2), 4)
        return registered(m, _any_of_each(word, group), name).any()
    for clock in range(clocks):
        word = registered(m, _any_of_each(word, 4) if clock else word, name)
    return word.any()


def _any_of_each(word: Value, size: int) -> Value:
    return Cat(word[low : min(low + size, len(word))].any() for low in range(0, len(word), size))
