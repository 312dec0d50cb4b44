"""Counters whose speed does not depend on their width. ``look_ahead`` draws the idea."""

from amaranth import Cat, Const, Elaboratable, Module, Mux, Signal, Value

from dbac_model.ints import mask

from .logic import chosen, registered
from .look_ahead import RADIX, all_below, counted_on, segments

_SEGMENT = 3  # bits; with its carry, a segment feeds one four-input LUT
_FULL = mask(_SEGMENT)
LOW_BITS = _SEGMENT
ADDED_AT_ONCE = 8  # bits of a plain counter that do not slow the clock
_SETTLING = 4  # clocks between two steps that leave time for a tree of one level


class Timer(Elaboratable):
    """Counts clocks modulo ``period``; ``first`` and ``last`` are registered flags for the ends."""

    def __init__(self, period: int) -> None:
        self.period = period
        self.count = Signal(range(period))
        self.first = Signal(init=1)
        self.last = Signal(init=period == 1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.sync += self.first.eq(self.last)
        if len(self.count) <= ADDED_AT_ONCE:
            m.d.sync += self.count.eq(self.count + 1)
            m.d.sync += self.last.eq(self.count == (self.period - 2) % self.period)
        else:
            m.submodules.counter = counter = Counter(self.period)
            m.d.comb += [
                counter.step.eq(1),
                self.count.eq(counter.count),
                self.last.eq(counter.last),
            ]
        return m


class Counter(Elaboratable):
    """Counts ``period`` steps from ``start``, and round again. It may step on every clock.

    Args:
        period: None runs through all values of the count, and leaves ``last`` low.
        start: The first count.
        width: The bits of the count, if not the fewest.
        value: What the bits above the lowest three start from, in place of ``start``.
        compared: The bits that one LUT compares to find the end. Beside a step and a clear that
            both vary, three keep that to two LUTs.

    Ports:
        step (in): Count on.
        clear (in): Go back to the start, whatever ``step`` says.
        count, last (out): Registers. ``last`` is high on the final count.

    The upper segments change once in 8 steps, which is time for six levels of look-ahead, or 4,096
    segments. With a period of 10 and a step on every clock::

        count     5  6  7  8  9  0
        carries   0  0  1  0  0  0     armed, and the low segment is full
        last      0  0  0  0  1  0
    """

    def __init__(
        self,
        period: int | None,
        start: int = 0,
        width: int | None = None,
        value: Value | None = None,
        *,
        compared: int = RADIX,
    ) -> None:
        self.period = period
        self.start = start
        self.value = value
        self.compared = compared
        if width is None:
            width = (start + (period or 1) - 1).bit_length()

        self.step = Signal()
        self.clear = Signal()
        self.count = Signal(width, init=start)
        self.last = Signal(init=period == 1)
        self._restart = Signal(name="again")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        wraps_by_itself = self.start == 0 and self.period == 1 << len(self.count) > 1
        if wraps_by_itself:
            m.d.comb += self._restart.eq(self.clear)
        else:
            m.d.comb += self._restart.eq(self.clear | (self.step & self.last))

        parts = segments(self.count, _SEGMENT)
        carries: Value = Const(1)
        if len(parts) > 1:
            carries = Cat(carries, self._carries(m, parts[0], parts[1:]))
        if self.period:
            self._find_end(m, self.period)

        following = Cat(counted_on(part, carries[i]) for i, part in enumerate(parts))
        first = None if self.value is None else Cat(Const(0, _SEGMENT), self.value)
        self._on_step(m, self.count, following, first)
        return m

    def _on_clock(
        self, m: Module, register: Signal, value: Value, first: Value | None = None
    ) -> None:
        """``If(restart)`` the first value, ``Else`` this one; in gates, as ``chosen`` explains."""
        start = register.init if first is None else first
        m.d.sync += register.eq(chosen(self._restart, start, value))

    def _on_step(
        self, m: Module, register: Signal, value: Value, first: Value | None = None
    ) -> None:
        """``If(restart)`` the first value, ``Elif(step)`` this one."""
        self._on_clock(m, register, chosen(self.step, value, register), first)

    def _carries(self, m: Module, low: Value, upper: list[Value]) -> Signal:
        """For each upper segment, whether the next step is to count it on."""
        armed = self._armed(m, upper)
        starts_full = self.start & _FULL == _FULL
        carries = Signal(len(upper), init=armed.init if starts_full else 0)
        self._on_step(m, carries, chosen(low == _FULL - 1, armed, 0))
        return carries

    def _armed(self, m: Module, upper: list[Value]) -> Signal:
        """For each upper segment, whether the upper ones below it are full, a few clocks ago."""
        full_at_start = 1
        for number in range(1, len(upper)):
            if (self.start >> (_SEGMENT * number)) & _FULL == _FULL:
                full_at_start |= 1 << number
        flags = Signal(len(upper), name="full", init=full_at_start)
        self._on_clock(m, flags, Cat(1, *(part.all() for part in upper[:-1])))

        reach = 1
        while max(reach, 2) < len(upper):  # the lowest flag is always set, so two need no level
            armed = Signal(len(upper), init=all_below(flags.init, len(upper), reach))
            self._on_clock(m, armed, all_below(Value.cast(flags), len(upper), reach))
            flags = armed
            reach *= RADIX
        return flags

    def _find_end(self, m: Module, period: int) -> None:
        """A registered tree of ANDs that looks for a count as many steps early as it is deep."""
        bits = (period - 1).bit_length()
        depth = 1
        while self.compared**depth < bits:
            depth += 1
        early = (self.start + period - 1 - depth) & mask(bits)
        same = ~(self.count[:bits] ^ early)
        for _ in range(depth - 1):
            groups = segments(same, self.compared)
            matches = Signal(len(groups))
            self._on_step(m, matches, Cat(group.all() for group in groups))
            same = matches
        self._on_step(m, self.last, same.all() if bits else Const(1))


class SlowCounter(Elaboratable):
    """A wide counter that steps at most once every ``interval`` clocks, and as long after a load.

    That is the time for its look-ahead, so unlike ``Counter`` it can load any ``value``::

        step     1  0  0
        pulses   0  1  0     at the lowest bit of each segment that is to count on
        count    n  n  n + 1

    It works on whole words, which keeps a count of thousands of bits quick to simulate.
    """

    def __init__(self, width: int, interval: int) -> None:
        self.interval = interval
        self.count = Signal(width)
        self.step = Signal()
        self.load = Signal()
        self.value = Signal(width)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        count = self.count
        pulses = Signal(len(count))
        if self.interval < _SETTLING:
            m.d.sync += [pulses.eq(self.step), count.eq(count + pulses[:1])]
        else:
            m.d.sync += pulses.eq(Mux(self.step, self._carries(m) | 1, 0))
            second = (pulses & count).shift_left(1)
            third = (second & count).shift_left(1)
            m.d.sync += count.eq(count ^ (pulses | second | third))
        with m.If(self.load):
            m.d.sync += [count.eq(self.value), pulses.eq(0)]
        return m

    def _carries(self, m: Module) -> Value:
        """At the lowest bit of each segment: whether all below are full."""
        count = self.count
        width = len(count)
        lowest_bits = sum(1 << bit for bit in range(0, width, _SEGMENT))
        full = count & count.shift_right(1) & count.shift_right(2)
        carries: Value = registered(m, (full.shift_left(_SEGMENT) | 1) & lowest_bits, "full", width)

        # The count, ``full`` and the pulses take a clock each. With few levels left, each is wider.
        levels = min(self.interval - 3, 8)
        radix = RADIX
        while _SEGMENT * radix**levels < width:
            radix *= 2
        reach = _SEGMENT
        while reach + _SEGMENT < width:
            carries = registered(m, all_below(carries, width, reach, radix), "carries", width)
            reach *= radix
        return carries
