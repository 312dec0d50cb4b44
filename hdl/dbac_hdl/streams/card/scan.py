"""``CardScan``: the registers that go through a card's frames, for its generator and its checker.

    frame = x^f, a word of 18 bits that takes one step a frame
    state = first_state(frame), and then one step a pixel

A beat passes the counters and ``frame``, then ``start``, ``state`` and the output register, so the
latency is 3. ``start`` is the only dense map. In ``state`` each new bit is a XOR of six, and each
bit of a pixel is a XOR of three.
"""

from amaranth import Cat, Const, Elaboratable, Module, Signal, Value

from dbac_model.interface import CardFormat, card_sequence
from dbac_model.ints import mask

from ...parts.counter import Counter
from ...parts.linear import mapped, sparsely_mapped
from ...parts.logic import chosen, delayed, registered


class CardScan(Elaboratable):
    """It begins at frame 0.

    Args:
        beats: The card, and the pixels in a beat.
        step: High for each beat. None stands for every clock.
        restart: While it is high, go to the first beat of the frame whose word is ``given``.

    ``line.count``, ``row.count`` and ``frame`` stand at the beat that the next step takes.
    ``data``, ``last`` and ``user`` show it ``latency`` clocks after that step.
    """

    latency = 3

    def __init__(
        self, beats: CardFormat, step: Value | None = None, restart: Value | None = None
    ) -> None:
        self.beats = beats
        self.step = step
        self.restart = Const(0) if restart is None else restart
        self.given = Signal(card_sequence.FRAME_BITS)

        self.line = Counter(beats.parts)
        self.row = Counter(beats.lines)
        self.frame = Signal(card_sequence.FRAME_BITS, init=1)
        self.state = Signal(card_sequence.BITS, reset_less=True)

        self.data = Signal(beats.width, reset_less=True)
        self.last = Signal()
        self.user = Signal()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        step = Const(1) if self.step is None else self.step
        m.submodules.line = line = self.line
        m.submodules.row = row = self.row
        m.d.comb += [
            line.step.eq(step),
            row.step.eq(step & line.last),
            line.clear.eq(self.restart),
            row.clear.eq(self.restart),
        ]
        frame_ends = line.last & row.last
        in_frame = Signal()
        m.d.sync += in_frame.eq(chosen(step, ~frame_ends, in_frame) & ~self.restart)

        following = sparsely_mapped(
            m, card_sequence.NEXT_FRAME, self.frame, len(self.frame), "next_frame"
        )
        frame = chosen(step & frame_ends, following, self.frame)
        m.d.sync += self.frame.eq(chosen(self.restart, self.given, frame))

        new_frame = registered(m, ~in_frame, "new_frame")
        ending = registered(m, line.last, "ending")
        line_ends = self._drive_state(m, new_frame, ending)

        m.d.sync += self.data.eq(self._pixels(m, line_ends))
        m.d.comb += [
            self.last.eq(registered(m, line_ends, "ended")),
            self.user.eq(delayed(m, new_frame, 2, "starting")),
        ]
        return m

    def _drive_state(self, m: Module, new_frame: Value, ending: Value) -> Value:
        """Returns whether the beat that ``state`` holds is a line's last."""
        beats = self.beats
        bits = len(self.state)
        line_ends = Signal(reset_less=True)
        start = mapped(m, card_sequence.first_state(), self.frame, bits, "start", stages=1)
        onward = self._after(m, beats.lanes, "onward")
        if beats.last_lanes < beats.lanes:
            onward = chosen(line_ends, self._after(m, beats.last_lanes, "below"), onward)

        with m.If(Const(1) if self.step is None else registered(m, self.step, "stepping")):
            m.d.sync += [self.state.eq(chosen(new_frame, start, onward)), line_ends.eq(ending)]
        return line_ends

    def _after(self, m: Module, pixels: int, name: str) -> Value:
        """The state so many pixels on."""
        step = card_sequence.step().power(pixels)
        return sparsely_mapped(m, step, self.state, len(self.state), name)

    def _pixels(self, m: Module, line_ends: Value) -> Value:
        beats = self.beats
        lanes = []
        for lane in range(beats.lanes):
            word = beats.design.word_of @ card_sequence.step().power(lane)
            lanes.append(sparsely_mapped(m, word, self.state, beats.pixel_bits, f"pixel_{lane}"))
        pixels = Cat(lanes)
        if beats.last_lanes == beats.lanes:
            return pixels
        in_line = Const(mask(beats.last_lanes * beats.pixel_bits), beats.width)
        return chosen(line_ends, pixels & in_line, pixels)
