"""``FaultPlace``: the frame, line and pixel of a card checker's first error.

The checker holds frame f as the word x^f. Its number is the steps back from that word to 1, so it
takes f + 3 clocks: at most an eighth of a 1080p frame. For an error in frame 2::

    clock          0    1    2    3    4    5
    first_error    1
    walker              x^2  x    1
    home                               1
    frame          0    0    0    1    2    2
    placed                                  1
"""

from amaranth import Cat, Elaboratable, Module, Signal, Value

from dbac_model.interface import CardFormat, card_sequence

from ...parts.linear import sparsely_mapped
from ...parts.logic import delayed_flag
from ..counts import pulses

PLACING_CLOCKS = 3  # beside one for each frame

_OUTPUTS = "first_error_frame", "first_error_line", "first_error_pixel", "first_error_placed"


class FaultPlace(Elaboratable):
    """``word``, ``row`` and ``part`` come with the pulse ``first_error``, and ``wrong_bits`` stays
    from the clock after it. The ``outputs`` are 0 until then.
    """

    def __init__(self, beats: CardFormat) -> None:
        self.beats = beats
        self.first_error = Signal()
        self.word = Signal(card_sequence.FRAME_BITS)
        self.row = Signal(range(beats.lines))
        self.part = Signal(range(beats.parts))
        self.wrong_bits = Signal(beats.width)
        self.outputs = {name: Signal(bits, name=name) for name, bits in self.bits(beats).items()}

    @staticmethod
    def bits(beats: CardFormat) -> dict[str, int]:
        """The width of each output."""
        line_bits = (beats.lines - 1).bit_length()
        pixel_bits = (beats.parts * beats.lanes - 1).bit_length()
        widths = card_sequence.FRAME_BITS, line_bits, pixel_bits, 1
        return dict(zip(_OUTPUTS, widths, strict=True))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        frame, line, pixel, placed = self.outputs.values()
        part = Signal.like(self.part)
        walker = Signal.like(self.word, reset_less=True)
        walking = Signal()
        back = sparsely_mapped(m, card_sequence.NEXT_FRAME.inverse, walker, len(walker), "back")
        with m.If(self.first_error):
            m.d.sync += [line.eq(self.row), part.eq(self.part), walker.eq(self.word), walking.eq(1)]
        with m.Else():
            m.d.sync += walker.eq(back)

        home = delayed_flag(m, walking & (walker == 1), 1, "home")
        counting = delayed_flag(m, walking, 1, "counting") & ~home & ~placed
        m.d.comb += frame.eq(pulses(m, counting, len(frame), "frame_count"))
        m.d.sync += placed.eq(placed | home)

        m.d.sync += pixel.eq(part * self.beats.lanes + self._first_wrong_lane(m))
        return m

    def _first_wrong_lane(self, m: Module) -> Value:
        """A clock later. It is 0 if only a mark was wrong."""
        lanes = range(self.beats.lanes)
        wrong = Cat(self.wrong_bits.word_select(i, self.beats.pixel_bits).any() for i in lanes)
        first = Signal(lanes)
        with m.If(wrong[0]):
            m.d.sync += first.eq(0)
        for lane in lanes[1:]:
            with m.Elif(wrong[lane]):
                m.d.sync += first.eq(lane)
        return first
