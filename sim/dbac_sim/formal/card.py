"""That a card's generator shows its frames for ever.

Its counters are proved as any raster's. Given their flags, each clock must do this:

- ``frame`` takes one step at a frame's end, and else stays;
- ``state`` takes the first state of ``frame`` at a frame's start, or goes on by the pixels of the
  beat before;
- the pixels are the planes of ``state``.

By induction over the clocks, ``state`` is then the sequence's at the place where the counters
stand. Each rule is proved for the first beat from the start, and for a later one from any state.

The hardware's maps for ``frame`` are only hints. They are checked first against the card's
definition, in which frame f starts f * STRIDE steps along the sequence.
"""

from typing import NamedTuple

from dbac_hdl import Generator
from dbac_model.interface import CardFormat, CheckFailed, Word, card_sequence
from dbac_model.ints import mask, tree

from .counters import Counter, Counters, Flags
from .generator import data_of
from .linear import image
from .run import Bench, Run
from .video import VideoProof

_TO_STATE = 2  # clocks from the counters
_LINE = "scan.line"
_ROW = "scan.row"
_FRAME = "scan.frame"
_STATE = "scan.state"


class _Clock(NamedTuple):
    """The registers before one edge."""

    last: Flags
    frame: Word
    state: Word


class CardProof(VideoProof):
    beats: CardFormat

    def __init__(self, bench: Bench, hardware: Generator) -> None:
        super().__init__(bench, hardware)
        self.first_state = card_sequence.first_state()
        self.next_frame = card_sequence.NEXT_FRAME

    def _counters(self) -> list[Counter]:
        return [
            Counter(_LINE, self.beats.parts, step=lambda _: 1),
            Counter(_ROW, self.beats.lines, step=lambda last: last[_LINE]),
        ]

    def _data(self, counters: Counters) -> None:
        self._check_hints()
        if (counters.begun.read(_FRAME) ^ 1).wires:
            raise CheckFailed("its register frame does not start at frame 0")
        self._rules(counters, counters.begun.fork(), 0)
        self._rules(counters, self.bench.from_any_state(), 1)

    def _check_hints(self) -> None:
        by_word = self.first_state @ self.next_frame
        by_sequence = card_sequence.step().power(card_sequence.STRIDE) @ self.first_state
        if self.first_state(1) != card_sequence.START or by_word.columns != by_sequence.columns:
            raise CheckFailed("the words of its register frame do not follow the card's frames")

    def _rules(self, counters: Counters, run: Run, time: int) -> None:
        """For the beat that the counters show at this time. That of time 0 is the very first."""
        clocks = []
        for _ in range(time + self.latency + 1):
            run.forget(f"{_LINE}.last")
            run.forget(f"{_ROW}.last")
            clocks.append(_Clock(counters.flags(run), run.read(_FRAME), run.read(_STATE)))
            run.tick()

        word = self.bench.word
        now = clocks[time]
        before: Flags = clocks[time - 1].last if time else {_LINE: 1, _ROW: 1}
        begins_frame = word(before[_LINE] & before[_ROW])
        ends_line = word(now.last[_LINE])
        ends_frame = ends_line & now.last[_ROW]

        following = ends_frame.select(image(self.next_frame, now.frame), now.frame)
        run.expect(clocks[time + 1].frame, following)

        state = clocks[time + _TO_STATE].state
        onward = self._onward(clocks[time + _TO_STATE - 1].state, word(before[_LINE]))
        run.expect(state, begins_frame.select(image(self.first_state, now.frame), onward))

        ports = run.clocks[-len(clocks) :][time + self.latency]
        run.expect(data_of(run, ports, self.beats), self._pixels(state, ends_line))
        run.expect(ports["m_axis_tvalid"], 1)
        run.expect(ports["m_axis_tuser"], begins_frame)
        run.expect(ports["m_axis_tlast"], ends_line)
        run.settle()

    def _onward(self, state: Word, ends_line: Word) -> Word:
        step = card_sequence.step()
        short = image(step.power(self.beats.last_lanes), state)
        return ends_line.select(short, image(step.power(self.beats.lanes), state))

    def _pixels(self, state: Word, ends_line: Word) -> Word:
        beats = self.beats
        lanes = []
        for lane in range(beats.lanes):
            lanes.append(image(beats.design.word_of, state) << (lane * beats.pixel_bits))
            state = image(card_sequence.step(), state)
        pixels = tree(Word.__or__, lanes)
        return ends_line.select(pixels & mask(beats.last_lanes * beats.pixel_bits), pixels)
