"""The checkers that wait for a stream's start, and then run a generator of their own beside it."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np
from amaranth import Cat, Const, Module, ResetInserter, Signal, Value
from amaranth.lib import data

from dbac_model.interface import CodeFormat, StreamFormat
from dbac_model.ints import pack

from ..parts.counter import Counter
from ..parts.logic import delayed, delayed_flag, registered
from .checker import Checker, Comparison
from .generator import Generator
from .generators import generator
from .lock import Referee
from .lock_rule import LockRule

_START_BITS = 32  # of a window, unless it has more; a large one seldom comes whole over a bad link
_WINDOWS = 4
_KNOWN_BEATS = 256  # each takes two flip-flops
_FAR_OFF = 64  # a start is far off if so many wrong guesses could be sat out before it


class Follower(Checker):
    """The first ``known`` beats tell the start, so the reference waits just past them.

    The stream is delayed by the reference's latency, so that it may start right after a reset.
    The reference's ``ready`` comes from a register, which puts the differences a clock later::

        clock        0     ...   lead      lead + 1    lead + 2   lead + 3
        stream       beat        found?    compared               error
        reference                          moves on
    """

    needs_start = True
    late = 1

    def __init__(
        self, reference: Generator, known: int, rule: LockRule, beats: StreamFormat, *, status: bool
    ) -> None:
        self.reference = reference
        self.known = known
        self.lead = reference.latency + 1
        self.latency = self.lead + 3
        super().__init__(
            beats.design,
            reference.width,
            rule,
            0,
            msb_first=beats.msb_first,
            beats=beats,
            status=status,
        )

    @property
    @abstractmethod
    def period(self) -> int:
        """The beats from one start to the next."""

    def patience(self, *, from_reset: bool) -> int:
        locking = self.known + self._proof + self.span(self.rule.block)
        if from_reset:
            return locking
        wrong_guess = self._attempt
        if self.rule.patient:
            wrong_guess += self.span(self.rule.blocks_to_lose * self.rule.block)
        return wrong_guess + 2 * self.period + locking

    def _compared(self, payload: data.View, pixels: Value) -> Value:
        """The bits of a beat that count."""
        return pixels

    @abstractmethod
    def _found(self, m: Module, beat: Value, received: Value) -> Value:
        """Whether this beat is the last of the known ones."""

    def _compare(self, m: Module, referee: Referee) -> Comparison:
        beat = delayed_flag(m, self.columns.valid, self.lead, "beat")
        arriving = self._compared(self.columns.payload, self._data)
        received = delayed(m, arriving, self.lead, "received")

        inner = Module()
        inner.submodules.generator = self.reference
        inner.submodules.skipped = skipped = Counter(self.known)
        own = self.reference.stream
        waiting = Signal()
        moving = Signal(init=1)
        skipping = ~waiting & ~(own.valid & skipped.last)
        inner.d.sync += waiting.eq(~skipping)
        inner.d.sync += moving.eq(skipping | (beat & referee.judging))
        inner.d.comb += skipped.step.eq(own.valid)
        inner.d.comb += own.ready.eq(moving | referee.lost)  # one enable for all its flip-flops
        m.submodules.reference = ResetInserter(referee.lost)(inner)

        expected = self._compared(own.payload, own.payload.data)
        differences = registered(m, received, "compared") ^ expected
        return Comparison(beat, waiting & self._found(m, beat, received), differences)


class StartChecker(Follower):
    """For a code that has no locator: it looks for the top of codeword 0's first m columns.

    If the next start is far off, one wrong bit must not cost this one. Then it knows a few such
    windows, one after the other, and any of them will do.
    """

    def __init__(self, beats: CodeFormat, *, status: bool = False) -> None:
        self.code = beats.design
        self.plain = replace(beats, msb_first=False)
        rule = LockRule.of_code(beats, seams=True)
        self.window_beats = self.code.shape.m * beats.parts
        windows = 1
        if self.period > _FAR_OFF * rule.span(rule.blocks_to_lose * rule.block):
            rule = replace(rule, patient=True)
            in_codeword = self.code.columns // self.code.shape.m
            windows = max(min(_WINDOWS, in_codeword, _KNOWN_BEATS // self.window_beats), 1)
        reference = generator(self.code, width=beats.width)
        known = windows * self.window_beats
        super().__init__(reference, known, rule, beats, status=status)

    @property
    def period(self) -> int:
        return self.code.size * self.plain.per_codeword

    def _found(self, m: Module, beat: Value, received: Value) -> Value:
        found = self._window_ends(m, beat, received, 0)
        for start in range(self.window_beats, self.known, self.window_beats):
            earlier = Signal(self.window_beats)  # carries a find past the next window
            with m.If(beat):
                m.d.sync += earlier.eq(Cat(found, earlier[:-1]))
            found = earlier[-1] | self._window_ends(m, beat, received, start)
        return found

    def _window_ends(self, m: Module, beat: Value, received: Value, start: int) -> Value:
        """Whether this beat completes the window that begins with beat number ``start``."""
        n, columns = self.code.window
        rows = max(n + 1, _START_BITS // columns)
        window = np.unpackbits(self.plain.run(start, self.window_beats), axis=1, bitorder="little")
        equal = []
        for number, bits in enumerate(window):
            top_row = number % self.plain.parts * self.width
            lanes = min(max(rows - top_row, 0), self.width)
            equal.append(received[:lanes] == pack(bits[:lanes].tolist()))

        # Bit i says that the beats up to this one were the window's first i + 1.
        matched = Signal(self.window_beats)
        following = Cat(Const(1), matched[:-1]) & Cat(equal)
        with m.If(beat):
            m.d.sync += matched.eq(following)
        return following[-1]
