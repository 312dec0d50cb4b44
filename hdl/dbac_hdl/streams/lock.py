"""``Referee``: when a checker has a lock, and when it must hunt again."""

from amaranth import Cat, Const, Elaboratable, Module, ResetInserter, Signal, Value

from ..parts.counter import Counter
from ..parts.logic import delayed_flag, registered
from ..parts.tally import pipelined_any
from .lock_rule import LockRule

REFEREE_CLOCKS = 12  # at most, from a beat to its effect on the lock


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

    ``judged`` marks the clocks on which ``watched`` counts. ``lost`` is a pulse that resets all
    of this, along with any verdict under way. So no path here has to be quick.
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
        attempt = Module()
        m.submodules.attempt = ResetInserter(self.lost)(attempt)

        finding = self.hunting & self.beat & self.found
        waited = self._waited(attempt) if self.wait else finding
        proved = self._judge(attempt)
        # In gates, since a flip-flop's own reset and enable are slower on an iCE40.
        m.d.sync += [
            self.hunting.eq((self.hunting & ~finding) | self.lost),
            self.judging.eq((self.judging | waited) & ~self.lost),
            self.locked.eq((self.locked | proved) & ~self.lost),
        ]
        return m

    def _waited(self, m: Module) -> Value:
        m.submodules.waiting = waiting = Counter(self.wait)
        m.d.comb += waiting.step.eq(self.beat & ~self.hunting)
        return waiting.step & waiting.last

    def _judge(self, m: Module) -> Value:
        """Drives ``lost``. Returns a pulse for the block that earns the lock."""
        rule = self.rule
        m.d.comb += self.judged.eq(delayed_flag(m, self.beat & self.judging, self.late, "due"))
        watching = self.judged & self.telling & self._taken(m)
        missed, levels = pipelined_any(m, registered(m, self.watched, "watched"), "missed")
        seen = delayed_flag(m, watching, 1 + levels, "seen")

        m.submodules.pieces = pieces = _Stretches(rule.piece, seen, missed)
        reasons = [self.astray & self.judging, pieces.spoiled_run(m, rule.pieces_to_lose)]
        if not rule.patient:
            reasons.append(pieces.spoiled & ~self.locked)
        blocks = pieces
        if rule.pieces > 1:
            ended = pieces.whole | pieces.spoiled
            m.submodules.blocks = blocks = _Stretches(rule.pieces, ended, pieces.spoiled)
            reasons.append(blocks.spoiled_run(m, rule.blocks_to_lose, "spoiled_blocks"))
        m.d.sync += self.lost.eq(Cat(reasons).any())
        return blocks.whole_run(m, rule.to_lock)

    def _taken(self, m: Module) -> Value:
        """Whether a judged beat is among the top ones of its column. The first one judged is."""
        if self.rule.taken == self.rule.period:
            return Const(1)
        m.submodules.part = part = Counter(self.rule.period)
        m.d.comb += part.step.eq(self.judged)
        taken = Signal(init=1)
        with m.If(self.judged):
            m.d.sync += taken.eq(part.last | (taken & (part.count != self.rule.taken - 1)))
        return taken


class _Stretches(Elaboratable):
    """Takes steps ``size`` at a time. A clock after each lot it pulses ``whole`` or ``spoiled``."""

    def __init__(self, size: int, step: Value, missed: Value) -> None:
        self.size = size
        self.step = step
        self.missed = missed
        self.whole = Signal()
        self.spoiled = Signal()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        ending, faulty = self.step, self.missed
        if self.size > 1:
            m.submodules.steps = steps = Counter(self.size)
            m.d.comb += steps.step.eq(self.step)
            dirty = Signal()
            ending = self.step & steps.last
            faulty = dirty | (self.step & self.missed)
            m.d.sync += dirty.eq(faulty & ~ending)
        m.d.sync += self.whole.eq(ending & ~faulty)
        m.d.sync += self.spoiled.eq(ending & faulty)
        return m

    def whole_run(self, m: Module, length: int) -> Value:
        return _run(m, length, self.whole, self.spoiled, "whole_blocks")

    def spoiled_run(self, m: Module, length: int, name: str = "spoiled_pieces") -> Value:
        return _run(m, length, self.spoiled, self.whole, name)


def _run(m: Module, length: int, pulse: Value, broken: Value, name: str) -> Value:
    """Whether this pulse completes a run of ``length``, with none on ``broken`` among them."""
    m.submodules[name] = run = Counter(length)
    m.d.comb += [run.step.eq(pulse), run.clear.eq(broken)]
    return pulse & run.last
