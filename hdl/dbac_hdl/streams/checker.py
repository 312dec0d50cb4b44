"""``Checker``: locks on to a received stream and counts its errors, as a PRBS checker does."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from amaranth import Module, Signal, Value
from amaranth.hdl import ValueLike
from amaranth.lib import enum
from amaranth.lib.stream import Interface
from amaranth.lib.wiring import In, Out

from dbac_model.interface import Design, StreamFormat

from ..parts.logic import delayed, delayed_flag, registered, set_once
from ..parts.tally import any_after
from . import counts
from .generator import beat_stream
from .lock import REFEREE_CLOCKS, Referee
from .lock_rule import LockRule
from .stream_core import StreamCore

_ATTEMPTS = 3  # one that is under way, one that stale flags end, and one that succeeds


class Lock(enum.Enum, shape=2):
    HUNT = 0
    WAIT = 1
    VERIFY = 2
    LOCKED = 3


@dataclass(frozen=True)
class Comparison:
    """What each kind of checker hands to the frame that they share.

    Attributes:
        beat: A beat has come. It is ``Checker.lead`` clocks behind the port.
        found: With this beat the prediction has found its place.
        differences: The beat's wrong bits, ``Checker.late`` clocks after ``beat``.
        watched: Those that the lock is to watch, if they are not the lowest.
        telling: Whether the lock is to watch this beat, at the time of ``differences``.
        astray: Ends the lock, or the attempt at it.
    """

    beat: Value
    found: ValueLike
    differences: Value
    watched: Value | None = None
    telling: ValueLike = 1
    astray: ValueLike = 0


class Checker(StreamCore):
    """Takes a design's stream, which it may join anywhere, with or without gaps.

    ``stream`` (in), also named ``columns``, is always ready. Its ``last`` is not read, unless it
    is video.
    ``locked`` (out) says that the prediction is in step with the stream, by the checker's ``rule``.
    The prediction then runs by itself, so one wrong bit counts once. After a slip the lock falls,
    and the checker hunts again.
    ``error`` (out) is high for one clock, ``latency`` clocks after each wrong beat while locked.
    ``errors`` (out) counts those until reset, and ``bit_errors`` (out) their wrong bits, a few
    clocks later. Both stop at their largest value.
    ``status`` (out, optional) is a ``Status``.

    With a latency of 2::

        clock    0      1      2      3
        stream   wrong
        error                  1
        errors   0      0      0      1

    A checker of your own has only to ``predict``. Once it has waited, ``block`` right beats give
    it the lock.
    """

    role = "checker"
    latency = 2
    needs_start = False  # it locks only where a frame, or the whole stream, begins
    lead = 1  # clocks from the port to a comparison's beat
    late = 0  # and from there to its differences
    tried_starts = 1  # with ``needs_start``, the frames at one of which its trial begins
    place_bits: Mapping[str, int] = MappingProxyType({})  # further outputs of ``status``

    beats: StreamFormat
    columns: Interface
    locked: Signal
    error: Signal
    errors: Signal
    bit_errors: Signal
    status: counts.Status

    def __init__(
        self,
        source: Design,
        width: int,
        block: int | LockRule,
        wait: int,
        *,
        msb_first: bool = False,
        beats: StreamFormat | None = None,
        status: bool = False,
    ) -> None:
        self.design = source
        self.width = width
        self.wait = wait
        self.msb_first = msb_first
        self.beats = beats or StreamFormat.of(source, width, msb_first)
        self.has_status = status
        if isinstance(block, LockRule):
            self.rule = block
        else:
            self.rule = LockRule(lanes=width, piece=block, pieces=1, to_lock=1)
        self.block = self.rule.span(self.rule.block)

        members = {
            "columns": In(beat_stream(self.beats)),
            "locked": Out(1),
            "error": Out(1),
            "errors": Out(counts.ERROR_BITS),
            "bit_errors": Out(counts.ERROR_BITS),
        }
        if status:
            members["status"] = Out(counts.status_signature(width, self.place_bits))
        super().__init__(members)

    @property
    def stream(self) -> Interface:
        """The input, ``columns``, by the name that a generator's output has."""
        return self.columns

    def patience(self, *, from_reset: bool) -> int:
        """Beats of a sound stream that are enough for the lock.

        From a reset it must begin with a whole column, or at its start if ``needs_start``.
        """
        return _ATTEMPTS * self._attempt + self._proof

    def span(self, watched: int, start: int = 0) -> int:
        """The beats of the stream, from number ``start``, that hold so many watched ones."""
        return self.rule.span(watched)

    @property
    def _attempt(self) -> int:
        """The beats that a wrong guess may take."""
        return self.wait + self.block + self.latency + REFEREE_CLOCKS

    @property
    def _proof(self) -> int:
        """The beats from a right guess to the lock."""
        return self.span(self.rule.to_lock * self.rule.block) + self.latency + REFEREE_CLOCKS

    @property
    def _data(self) -> Value:
        """The data, with its first bit in bit 0."""
        data: Value = self.columns.payload.data[self.beats.read_bits]
        return data[::-1] if self.msb_first else data

    def predict(
        self, m: Module, beat: Value, data: Value, state: Value
    ) -> tuple[ValueLike, ValueLike]:
        """A flag that ends the hunt at this beat, and the data expected from ``wait`` beats on."""
        raise NotImplementedError

    def _compare(self, m: Module, referee: Referee) -> Comparison:
        """Add the prediction. It follows the stream, or runs alone, as the referee says."""
        beat = delayed_flag(m, self.columns.valid, 1, "beat")
        data = registered(m, self._data, "received")
        state = Signal(Lock)
        with m.If(referee.hunting):
            m.d.comb += state.eq(Lock.HUNT)
        with m.Elif(~referee.judging):
            m.d.comb += state.eq(Lock.WAIT)
        with m.Elif(~referee.locked):
            m.d.comb += state.eq(Lock.VERIFY)
        with m.Else():
            m.d.comb += state.eq(Lock.LOCKED)
        found, expected = self.predict(m, beat, data, state)
        return Comparison(beat, found, data ^ expected)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.referee = referee = Referee(self.rule, self.wait, self.late)
        comparison = self._compare(m, referee)
        watched = comparison.watched
        if watched is None:
            watched = comparison.differences[: self.rule.lanes]
        m.d.comb += [
            self.columns.ready.eq(1),
            referee.beat.eq(comparison.beat),
            referee.found.eq(comparison.found),
            referee.watched.eq(watched),
            referee.telling.eq(comparison.telling),
            referee.astray.eq(comparison.astray),
            self.locked.eq(referee.locked),
        ]
        self._count(m, referee, comparison.differences)
        return m

    def _count(self, m: Module, referee: Referee, differences: Value) -> None:
        stages = self.latency - self.lead - self.late - 1  # the last register is ``error``
        compared = delayed(m, referee.judged, stages, "arrived") & referee.locked
        m.d.sync += self.error.eq(compared & any_after(m, differences, stages, "wrong"))

        held = registered(m, differences, "differences")
        m.d.comb += self.errors.eq(counts.pulses(m, self.error, counts.ERROR_BITS, "beat_count"))
        if len(differences) == 1:
            m.d.comb += self.bit_errors.eq(self.errors)
        else:
            m.d.comb += self.bit_errors.eq(counts.wrong_bits(m, held, self.error, stages))
        if self.has_status:
            bits = delayed(m, held[: self.width], stages, "error_bits")
            self._report(m, referee, stages, bits[::-1] if self.msb_first else bits)

    def _report(self, m: Module, referee: Referee, stages: int, bits: Value) -> None:
        """``bits`` come with ``error``, ``stages`` + 1 clocks after the referee's ``judged``."""
        status = self.status
        # A delay of its own. With that of ``error`` they would share a LUT, and so pass two.
        compared = delayed_flag(m, referee.judged, stages, "to_count") & referee.locked
        counted = delayed_flag(m, compared, 1, "compared")
        falling = delayed_flag(m, referee.lost & referee.locked, 1, "fell")
        m.d.comb += [
            status.beats.eq(counts.pulses(m, counted, counts.BEAT_BITS, "compared_count")),
            status.lock_losses.eq(counts.pulses(m, falling, counts.LOSS_BITS, "loss_count")),
            status.idle.eq(counts.idle(m, self.columns.valid)),
        ]
        erred = Signal()
        first_error = self.error & ~erred
        set_once(m, erred, first_error, 1)
        set_once(m, status.first_error_beat, first_error, status.beats)
        set_once(m, status.first_error_bits, first_error, bits)
        self._place(m, first_error)

    def _place(self, m: Module, first_error: Value) -> None:
        """Drive the outputs of ``place_bits``. ``first_error`` comes with the first ``error``."""
