"""Counters whose speed does not depend on their width."""

from amaranth import Cat, Elaboratable, Module, Signal

_SEGMENT = 4
_SETTLING = 4


class Timer(Elaboratable):
    """Counts clocks modulo ``period``; ``first`` and ``last`` are registered flags for the ends."""

    def __init__(self, period: int) -> None:
        self.period = period
        self.count = Signal(range(period))
        self.first = Signal(init=1)
        self.last = Signal(init=period == 1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.sync += [
            self.count.eq(self.count + 1),
            self.first.eq(self.last),
            self.last.eq(self.count == (self.period - 2) % self.period),
        ]
        return m


class SlowCounter(Elaboratable):
    """A wide counter that steps at most once every ``interval`` clocks, and as long after a load.

    That leaves time to work out each segment's carry ahead, in registers.
    """

    def __init__(self, width: int, interval: int) -> None:
        self.interval = interval
        self.count = Signal(width)
        self.step = Signal()
        self.load = Signal()
        self.value = Signal(width)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        size = _SEGMENT if self.interval >= _SETTLING else max(len(self.count), 1)
        segments = [self.count[i : i + size] for i in range(0, len(self.count), size)]
        full = Signal(len(segments), reset_less=True)
        carry = Signal(len(segments), reset_less=True)
        m.d.sync += full.eq(Cat(segment.all() for segment in segments))
        m.d.sync += carry.eq(Cat(full[:i].all() for i in range(len(segments))))
        for i, segment in enumerate(segments):
            with m.If(self.step & carry[i] if i else self.step):
                m.d.sync += segment.eq(segment + 1)
        with m.If(self.load):
            m.d.sync += self.count.eq(self.value)
        return m
