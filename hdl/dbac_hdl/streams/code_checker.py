"""The checker of a code that has a locator."""

from math import ceil
from typing import NamedTuple

from amaranth import Cat, Const, EnableInserter, Module, ResetSignal, Signal, Value

from dbac_model.interface import CodeFormat, Network, Word, cell_formula, place_bits
from dbac_model.ints import Ints, at_least, mask

from ..cores.locator import LocatorCore
from ..parts.counter import LOW_BITS, Counter
from ..parts.logic import delayed_flag, wire
from ..parts.look_ahead import counted_on
from ..parts.pipeline import Pipeline
from ..parts.title import FORMULA
from .checker import Checker, Comparison
from .lock import Referee
from .lock_rule import LockRule

_ROUND = 1 << LOW_BITS  # columns; the counter loads only a multiple of this
_TRIES = 8  # a window across the seam of two codewords may give a wrong place
# Synthesis may add a level to a pipeline's, and then lets every other path grow to match.
_DEPTH = 1


class _Part(NamedTuple):
    """Where in its column the stream is."""

    looked_up: Value  # the number of the beat that enters the lookup
    closing: Value  # that beat is the column's last
    topping: Value  # the top n rows of a column have just come


class CodeChecker(Checker):
    """Locates the top of the last m columns, counts on from there, and looks up each beat to come::

        top rows --> window --> locator --> adder --> number --> lookup --> expected
                     \\______ moves once a column ________/    \\_ once a beat _/

    The stream's columns are numbered through all codewords. Everything moves only with the stream,
    so the number to load is always the same few columns ``ahead`` of the one that was located: the
    sum of those stages' latencies. The window's register is longer than m columns, by as many as
    make that sum a multiple of 8. Then a window whose number is a multiple of 8 gives another
    such number, which is all that the counter can load.

    If a column takes several beats, nothing tells which is its first. So the checker tries each in
    turn, by letting one beat slip by when a hunt fails.
    """

    lead = 0

    def __init__(self, beats: CodeFormat, *, status: bool = False) -> None:
        self.code = beats.design
        self.parts = beats.parts
        self.width = beats.width
        n, m = self.code.window
        self.top_beats = ceil(n / beats.width)

        self.locator = LocatorCore(self.code, _DEPTH)
        fields = place_bits(self.code)
        self.number_bits = fields["codeword"] + fields["column"]
        inputs = {"number": self.number_bits, "part": (self.parts - 1).bit_length()}
        network = Network.of(self._beat, inputs, {"beat": 1}, beats.width)
        self.lookup = Pipeline(network, _DEPTH, FORMULA)

        # The columns between the newest one in the window and the one that is being looked up.
        behind = ceil((self.top_beats + self.lookup.latency + 2) / self.parts) - 1
        others = m + self.locator.latency + behind
        # The adder's latency depends on what it adds, so try one round after another.
        self.ahead = ceil(others / _ROUND) * _ROUND
        self.adder = self._adder()
        while others + self.adder.latency > self.ahead:
            self.ahead += _ROUND
            self.adder = self._adder()
        self.held_columns = m + self.ahead - others - self.adder.latency

        rule = LockRule.of_code(beats, seams=True)
        wait = self.lookup.latency
        super().__init__(
            self.code, beats.width, rule, wait, msb_first=beats.msb_first, status=status
        )

    def patience(self, *, from_reset: bool) -> int:
        filling = (self.ahead + _ROUND + 2) * self.parts
        finding = (self.code.shape.m + _ROUND + 2) * self.parts
        tries = _TRIES * (finding + self._attempt)
        if from_reset:
            return filling + tries + self._proof
        return self.parts * (2 * filling + tries) + self._proof

    def _beat(self, number: Word, part: Word) -> list[Ints]:
        """The cells of a beat, one in each lane. Those below the last row are padding."""
        code = self.code
        row = part * self.width + Word.of_lanes(number.gates, range(self.width))
        cell = cell_formula(code, number >> code.shape.t, row, number)
        if code.rows % self.width:
            cell = cell & ~at_least(row, code.rows)
        return [cell]

    def _adder(self) -> Pipeline:
        """From a place: whether it starts a round of the counter, and the rounds to load."""

        def start(codeword: Word, row: Word, column: Word) -> list[Ints]:
            number = (codeword << self.code.shape.t) | column
            aligned = ~at_least(row | (number & mask(LOW_BITS)), 1)
            return [aligned, (number >> LOW_BITS) + self.ahead // _ROUND]

        outputs = {"found": 1, "rounds": max(self.number_bits - LOW_BITS, 0)}
        return Pipeline(Network.of(start, place_bits(self.code), outputs), _DEPTH)

    def _compare(self, m: Module, referee: Referee) -> Comparison:
        by_beat = Module()
        by_column = Module()
        slip = Signal()
        part = self._part(by_beat, slip)

        n = self.code.shape.n
        recent = Signal(self.top_beats * self.width, reset_less=True)
        window = Signal(self.held_columns * n, reset_less=True)
        by_beat.d.sync += recent.eq(Cat(recent, self._data)[self.width :])
        with by_beat.If(part.topping):
            by_beat.d.sync += window.eq(Cat(window[n:], recent[:n]))

        by_column.submodules.locator = self.locator
        by_column.submodules.adder = self.adder
        start = self.adder.feed(by_column, **self.locator.place)
        by_column.submodules.number = number = Counter(None, 0, self.number_bits, start["rounds"])
        by_column.d.comb += [
            self.locator.window.eq(window),
            number.step.eq(1),
            number.clear.eq(referee.hunting),
        ]
        by_beat.submodules.lookup = self.lookup
        expected = self.lookup.feed(by_beat, number=number.count, part=part.looked_up)["beat"]

        # With reset in it, one clock enable serves every flip-flop of an iCE40.
        reset = ResetSignal(allow_reset_less=True)
        beat = self.columns.valid
        column = beat & part.closing
        m.submodules.by_beat = EnableInserter(wire(m, beat | reset, "on_beat"))(by_beat)
        m.submodules.by_column = EnableInserter(wire(m, column | reset, "on_column"))(by_column)

        filled = self._alignment(m, column, referee, slip)
        return Comparison(beat, start["found"] & filled & part.closing, self._data ^ expected)

    def _part(self, m: Module, slip: Value) -> _Part:
        if self.parts == 1:
            return _Part(Cat(), Const(1), Const(1))
        # The lookup is ``wait`` beats ahead of the port, where a column begins after a reset.
        first = self.wait % self.parts
        top = (self.wait + self.top_beats) % self.parts
        part = Signal(range(self.parts), init=first)
        closing = Signal(init=first == self.parts - 1)
        topping = Signal(init=first == top)
        with m.If(~slip):
            m.d.sync += [
                part.eq(counted_on(part, Const(1)) & (~closing).replicate(len(part))),
                closing.eq(part == self.parts - 2),
                topping.eq(part == (top - 1) % self.parts),
            ]
        return _Part(part, closing, topping)

    def _alignment(self, m: Module, column: Value, referee: Referee, slip: Signal) -> Value:
        """Whether all in the locator came after the last slip.

        It slips if it then hunts in vain for as long again, or after too many wrong guesses.
        """
        m.submodules.timer = timer = Counter(self.ahead + _ROUND, compared=3)
        counted = delayed_flag(m, column, 1, "counted")
        resting = delayed_flag(m, slip | ~referee.hunting, 1, "resting")
        m.d.comb += [timer.step.eq(counted), timer.clear.eq(resting)]
        expired = delayed_flag(m, counted & timer.last, 1, "expired")
        filled = Signal()
        m.d.sync += filled.eq((filled | expired) & ~slip)

        if self.parts > 1:
            m.submodules.tries = tries = Counter(_TRIES)
            m.d.comb += [tries.step.eq(referee.lost), tries.clear.eq(slip | referee.locked)]
            in_vain = expired & filled
            out_of_tries = referee.lost & tries.last
            failed = delayed_flag(m, in_vain | out_of_tries, 1, "failed")
            m.d.sync += slip.eq(failed | (slip & ~self.columns.valid))  # until a beat has passed
        return filled
