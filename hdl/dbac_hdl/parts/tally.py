"""Counts that may grow on every clock and stop at their largest value, and what feeds them."""

from itertools import zip_longest
from math import isqrt

from amaranth import Cat, Const, Elaboratable, Module, Signal, Value

from .logic import registered, set_once
from .look_ahead import RADIX, segments

_TIER = 3  # bits of the low tier of a count, and of the middle one
_WIDEST = 64  # the flags of the high tier must settle within 64 pulses


class PulseCounter(Elaboratable):
    """``count`` is the pulses so far, one clock later. ``full`` is high once it has stopped.

    A bit flips on a pulse if all below it are set. Flags know that beforehand, so each bit takes
    one LUT. The count has three tiers: three low bits, three middle ones, and the rest.

        a bit of an upper tier flips = pulse AND its tier's ``carrying`` AND its own ``armed``

    ``armed`` ripples up a tier by one bit a clock. It has the time, since the middle tier changes
    once in 8 pulses, and the high one once in 64::

        pulse             1   1   1   1   0
        count             61  62  63  64  65
        middle_carrying   0   0   1   0   0     the low tier is all ones
        high_carrying     0   0   1   0   0     and so is the middle one
    """

    def __init__(self, width: int) -> None:
        assert 2 * _TIER < width <= _WIDEST
        self.pulse = Signal()
        self.count = Signal(width)
        self.full = Signal()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        low = self.count[:_TIER]
        middle = self.count[_TIER : 2 * _TIER]
        high = self.count[2 * _TIER :]

        step = self.pulse & ~self.full
        at_three = Signal()  # the lowest two bits are set
        m.d.sync += low.eq(low ^ Cat(step, step & low[0], step & at_three))
        m.d.sync += at_three.eq(at_three ^ (step & low[1]))  # on the steps from 2 and 3

        middle_armed, middle_full = _rippled_ands(m, middle, "middle_armed")
        high_armed, high_full = _rippled_ands(m, high, "high_armed")
        at_top = registered(m, middle_full & high_full, "at_top")
        filling = self._from_six_or_seven(m, at_top, "will_fill") & ~self.full
        set_once(m, self.full, filling, 1)

        self._count_tier(m, middle, middle_armed, ~at_top, "middle")
        self._count_tier(m, high, high_armed, middle_full & ~high_full, "high")
        return m

    def _count_tier(self, m: Module, tier: Value, armed: Value, due: Value, name: str) -> None:
        """``due`` says that the next carry out of the low tier is to reach this one."""
        carrying = Signal(name=f"{name}_carrying")
        m.d.sync += carrying.eq(carrying ^ self._from_six_or_seven(m, due, f"{name}_due"))
        m.d.sync += tier.eq(tier ^ (armed & (self.pulse & carrying).replicate(len(tier))))

    def _from_six_or_seven(self, m: Module, condition: Value, name: str) -> Value:
        """A pulse that finds the low tier at 6 or 7, if a slow condition holds."""
        from_four_on = registered(m, self.count[2] & condition, name)
        return self.pulse & self.count[1] & from_four_on


def _rippled_ands(m: Module, bits: Value, name: str) -> tuple[Value, Value]:
    """For each bit, whether all below it are set; and whether all are. Each bit takes a clock."""
    flags = Signal(len(bits), name=name, reset_less=True)
    below = Cat(1, flags[:-1])
    m.d.sync += flags.eq(below & bits)
    return below, flags[-1]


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
        overflowing = high.pulse & high.full
        m.d.sync += [
            low.eq(low + self.amount),
            waiting.eq(low),
            high.pulse.eq(low[-1] ^ waiting[-1]),
            shown.eq(waiting[:bits] | (overflowing | past_top).replicate(bits)),
            past_top.eq(high.full & (past_top | high.pulse)),
        ]
        m.d.comb += self.count.eq(Cat(shown, high.count))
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


def pipelined_all(m: Module, word: Value, name: str) -> Value:
    """Whether all bits were set, with a clock for each level of LUTs."""
    while len(word) > 1:
        word = registered(m, Cat(part.all() for part in segments(word, RADIX)), name)
    return word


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
