"""``CardChecker``: reads a frame's number from its first pixels, and follows the card from there.

    frame = a linear map of the first ``known`` beats, which hold 18 bits or more

The scan then has those beats to catch up. Nothing was compared on the clocks before them, so it
takes their steps at once, and runs that many clocks behind from then on:

    latency = 2 + known + 3 + the clocks to tell whether any bit is wrong

For gray10, where two beats tell the frame, and a stream with a gap after its first beat::

    clock        0      1      2      3      4      5      6      7      8      9      10
    stream       b0            b1     b2
    found                                    1
    scan's step                                     b0     b1     b2
    compared                                                                           b2
"""

from dataclasses import replace
from math import ceil

from amaranth import Cat, Module, Signal, Value

from dbac_model.interface import CardFormat, card_sequence

from ...parts.linear import mapped
from ...parts.logic import delayed, delayed_flag, registered
from ...parts.tally import any_levels
from ..checker import Checker, Comparison
from ..lock import Referee
from ..lock_rule import LockRule
from .fault_place import FaultPlace
from .scan import CardScan

_WATCHED_LANES = 16
_TRIED_FRAMES = 64  # the number of a bad frame takes as many clocks to count


class CardChecker(Checker):
    """Locks at the mark of any frame. It compares ``last`` and ``user`` as it does the data.

    It then expects frame after frame. So a frozen, lost or torn one gives errors, until the lock
    falls and the next mark brings it back. Only a frame's true first pixels lead to a lock, so a
    picture that is moved never gets one.
    """

    needs_start = True
    lead = 2

    beats: CardFormat

    def __init__(self, beats: CardFormat, *, status: bool = False) -> None:
        self.known = ceil(card_sequence.FRAME_BITS / beats.width)
        self.late = self.known + CardScan.latency
        self._telling = max(any_levels(beats.width + 2) - 1, 2)
        self.latency = self.lead + self.late + self._telling + 1
        self.tried_starts = _TRIED_FRAMES if status else beats.frames

        self._catching_up = Signal(self.known)
        self._hunting = Signal()
        self.scan = CardScan(beats, step=self._catching_up[-1], restart=self._hunting)
        self.place_bits = FaultPlace.bits(beats) if status else {}

        lanes = min(beats.pixel_bits, _WATCHED_LANES)
        rule = replace(LockRule.covering(lanes, ceil(card_sequence.BITS / lanes)), patient=True)
        super().__init__(beats.design, beats.width, rule, 0, beats=beats, status=status)

    def patience(self, *, from_reset: bool) -> int:
        locking = self.known + self._proof + self.block
        if from_reset:
            return locking
        wrong_guess = self._attempt + self.rule.blocks_to_lose * self.block
        return wrong_guess + self.beats.per_codeword + locking

    def _compare(self, m: Module, referee: Referee) -> Comparison:
        m.submodules.scan = scan = self.scan
        payload = self.columns.payload
        beat = delayed_flag(m, self.columns.valid, self.lead, "beat")
        frame, is_marked = self._opening(m)
        m.d.comb += [scan.given.eq(frame), self._hunting.eq(referee.hunting)]
        steps = Cat(beat, self._catching_up[:-1])
        m.d.sync += self._catching_up.eq(steps | referee.hunting.replicate(self.known))

        arriving = Cat(payload.data, payload.last, payload.user)
        received = delayed(m, arriving, self.lead + self.late, "received")
        differences = received ^ Cat(scan.data, scan.last, scan.user)
        # A black picture gives the word 0, from which the scan would go on predicting black.
        is_black = delayed_flag(m, referee.judging & (scan.frame == 0), 1, "black")
        return Comparison(beat, is_marked, differences, astray=is_black)

    def _opening(self, m: Module) -> tuple[Value, Value]:
        """The frame that the latest ``known`` beats would tell, and whether they begin with a mark.

        Both come ``lead`` clocks after the last of those beats.
        """
        payload = self.columns.payload
        heard = Signal(self.known * self.width, reset_less=True)
        marks = Signal(self.known)
        with m.If(self.columns.valid):
            m.d.sync += heard.eq(Cat(heard, payload.data)[self.width :])
            m.d.sync += marks.eq(Cat(marks, payload.user)[1:])
        to_frame = self.beats.design.frame_reader
        frame = mapped(m, to_frame, heard, card_sequence.FRAME_BITS, "told", stages=1)
        return frame, registered(m, marks[0], "marked")

    def _place(self, m: Module, first_error: Value) -> None:
        m.submodules.fault = fault = FaultPlace(self.beats)
        scan = self.scan
        to_error = CardScan.latency + self._telling + 1
        m.d.comb += [
            fault.first_error.eq(first_error),
            fault.word.eq(delayed(m, scan.frame, to_error, "due_frame")),
            fault.row.eq(delayed(m, scan.row.count, to_error, "due_row")),
            fault.part.eq(delayed(m, scan.line.count, to_error, "due_part")),
            fault.wrong_bits.eq(self.status.first_error_bits),
        ]
        for name, value in fault.outputs.items():
            m.d.comb += getattr(self.status, name).eq(value)
