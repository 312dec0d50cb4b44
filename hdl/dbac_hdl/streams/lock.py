"""``Referee``: when a checker has a lock, and when it must hunt again."""

from math import ceil

from amaranth import Cat, Const, Elaboratable, Module, Signal, Value

from ..parts.counter import Counter
from ..parts.logic import chosen
from ..parts.tally import any_after, any_levels
from .lock_rule import LockRule

REFEREE_CLOCKS = 12  # at most, from a beat to its effect on the lock
_SHIFTED_RUN = 32  # a longer run is counted in binary


class Referee(Elaboratable):
    """Applies a ``LockRule``::

        hunting --found--> waiting --wait beats--> judging --whole blocks--> judging and locked
           ^                                          |                             |
           +------------------- lost -----------------+-----------------------------+

    Inputs:
        beat, found: A beat comes, and the checker has found its place with it.
        watched: That beat's wrong bits in the watched lanes, ``late`` clocks after it.
        telling: Low, at that same time, for a beat that the lock is not to watch.
        astray: The checker knows by other means that its prediction is worthless.

    ``judged`` marks the clocks on which ``watched`` counts. ``lost`` is a pulse that clears all
    of this, along with any verdict under way, so a verdict may take its time. It clears in gates,
    since a flip-flop's own reset and enable are slower on an iCE40.
    """

    def __init__(self, rule: LockRule, wait: int, late: int) -> None:
        self.rule = rule
        self.wait = wait
        self.late = late

        self.beat = Signal()
        self.found = Signal()
        self.watched = Signal(rule.lanes)
        self.telling = Signal()
        self.astray = Signal()

        self.hunting = Signal(init=1)
        self.judging = Signal()
        self.judged = Signal()
        self.locked = Signal()
        self.lost = Signal()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        finding = self.hunting & self.beat & self.found
        waited = self._waited(m) if self.wait else finding
        proved = self._judge(m)
        m.d.sync += [
            self.hunting.eq((self.hunting & ~finding) | self.lost),
            self.judging.eq((self.judging | waited) & ~self.lost),
            self.locked.eq((self.locked | proved) & ~self.lost),
        ]
        return m

    def _waited(self, m: Module) -> Value:
        waiting = _counter(m, self.wait, self.beat & ~self.hunting, self.lost, "waiting")
        return waiting.step & waiting.last

    def _judge(self, m: Module) -> Value:
        """Drives ``lost``. Returns a pulse for the block that earns the lock."""
        rule = self.rule
        m.d.comb += self.judged.eq(self._later(m, self.beat & self.judging, self.late, "due"))
        watching = self.judged & self.telling & self._taken(m)
        # A register, and one after each level of the OR. The verdict's LUT takes the last two bits.
        clocks = 1 + any_levels(ceil(rule.lanes / 2))
        missed = any_after(m, self.watched, clocks, "missed")
        seen = self._later(m, watching, clocks, "seen")

        m.submodules.pieces = pieces = _Stretches(rule.piece, seen, missed, self.lost)
        strayed = self._later(m, self.astray & self.judging, 1, "strayed")
        reasons = [strayed]
        if rule.patient:
            broken = pieces.whole | self.lost
        else:
            reasons.append(pieces.spoiled & ~self.locked)
            broken = pieces.whole  # the first piece of an attempt is whole, or else ends it
        reasons.append(_run(m, rule.pieces_to_lose, pieces.spoiled, broken, "spoiled_pieces"))

        blocks = pieces
        if rule.pieces > 1:
            ended = pieces.whole | pieces.spoiled
            m.submodules.blocks = blocks = _Stretches(rule.pieces, ended, pieces.spoiled, self.lost)
            broken = blocks.whole | self.lost
            reasons.append(_run(m, rule.blocks_to_lose, blocks.spoiled, broken, "spoiled_blocks"))
        m.d.sync += self.lost.eq(Cat(reasons).any() & ~self.lost)
        return _run(m, rule.to_lock, blocks.whole, blocks.spoiled | self.lost, "whole_blocks")

    def _later(self, m: Module, flag: Value, clocks: int, name: str) -> Value:
        """A flag some clocks later, unless the attempt is lost meanwhile."""
        if clocks == 0:
            return flag
        line = Signal(clocks, name=name)
        m.d.sync += line.eq(Cat(flag, line[:-1]) & ~self.lost.replicate(clocks))
        return line[-1]

    def _taken(self, m: Module) -> Value:
        """Whether a judged beat is among the top ones of its column. The first one judged is."""
        if self.rule.taken == self.rule.period:
            return Const(1)
        part = _counter(m, self.rule.period, self.judged, self.lost, "part")
        taken = Signal(init=1)
        with m.If(self.lost):
            m.d.sync += taken.eq(1)
        with m.Elif(self.judged):
            m.d.sync += taken.eq(part.last | (taken & (part.count != self.rule.taken - 1)))
        return taken


class _Stretches(Elaboratable):
    """Takes steps ``size`` at a time. A clock after each lot it pulses ``whole`` or ``spoiled``."""

    def __init__(self, size: int, step: Value, missed: Value, clear: Value) -> None:
        self.size = size
        self.step = step
        self.missed = missed
        self.clear = clear
        self.whole = Signal()
        self.spoiled = Signal()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        ending, faulty = self.step, self.missed
        if self.size > 1:
            steps = _counter(m, self.size, self.step, self.clear, "steps")
            dirty = Signal()
            ending = self.step & steps.last
            faulty = dirty | (self.step & self.missed)
            m.d.sync += dirty.eq(faulty & ~ending & ~self.clear)
        m.d.sync += self.whole.eq(ending & ~faulty & ~self.clear)
        m.d.sync += self.spoiled.eq(ending & faulty & ~self.clear)
        return m


def _run(m: Module, length: int, pulse: Value, broken: Value, name: str) -> Value:
    """Whether this pulse completes a run of ``length``, with none on ``broken`` among them."""
    if 1 < length <= _SHIFTED_RUN:
        # Each pulse shifts in a one. That takes more LUTs than a count, but only one on a path.
        ones = Signal(length - 1, name=name)
        shifted = Cat(1, ones[:-1])
        m.d.sync += ones.eq(chosen(broken, 0, chosen(pulse, shifted, ones)))
        return pulse & ones[-1]
    return pulse & _counter(m, length, pulse, broken, name).last


def _counter(m: Module, period: int, step: Value, clear: Value, name: str) -> Counter:
    m.submodules[name] = counter = Counter(period, compared=3)
    m.d.comb += [counter.step.eq(step), counter.clear.eq(clear)]
    return counter
