"""``PseudorandomRaster``: a linear 2D register in reading order.

    line_start = the state at the region's origin * beta^row
    element = line_start * gamma^column

Beta and gamma have the periods of the code's sides, so a region wraps by itself, and the counters
only mark the ends. A beat passes the counters, ``line_start``, ``element``, the XORs that give its
cells, and the output register:

    latency = entry_latency + 2 + cell_latency + 1

For 2 rows of 3 cells of 3x5:2x2 that is 4:

    clock                  0  1  2  3  4  5  6  7  8  9 10
    stream.ready (in)      1  1  1  1  1  1  1  1  1  1  1
    new_frame              1  0  0  0  0  0  1  0  0  0  0
    new_row                1  0  0  1  0  0  1  0  0  1  0
    line_start             .  6  6  6  F  F  F  6  6  6  F
    new_line               .  1  0  0  1  0  0  1  0  0  1
    element                .  .  6  C  7  F  1  2  6  C  7
    stream.valid           0  0  0  0  1  1  1  1  1  1  1
    stream.payload.data    .  .  .  .  0  1  0  1  0  0  0
    stream.payload.last    .  .  .  .  0  0  1  0  0  1  0
    stream.payload.user    .  .  .  .  1  0  0  0  0  0  1
"""

from collections import defaultdict

from amaranth import Cat, Const, Module, Signal, Value

from dbac_model.interface import PseudorandomCode, RasterFormat
from dbac_model.ints import mask

from ...parts.beat_groups import BeatGroups
from ...parts.counter import Counter
from ...parts.linear import mapped, stages_for
from ...parts.logic import chosen, delayed, delayed_flag, registered, wire
from ..generator import Generator
from ..stalls import stalling
from .corners import Corners
from .register import FieldRegister


class PseudorandomRaster(Generator):
    """A region of a pseudo-random code as video.

    Args:
        beats: The code, the region, the codewords, and the pixels in a cell and in a beat.

    The ports are those of ``Generator``, with no seek. ``last`` marks a line's last beat, and
    ``user`` a frame's first.

    The element shows all the cells of a group of beats (see ``BeatGroups``), and takes one step for
    each group.
    """

    def __init__(self, code: PseudorandomCode, beats: RasterFormat) -> None:
        self.code = code
        self.raster = beats
        self.grouping = BeatGroups(beats)
        self.corners = Corners(code, beats.codewords, beats.per_codeword)
        self.register = FieldRegister(
            code, (1, self.grouping.cells), self.corners, beats.region[:2]
        )
        self.line_start = Signal.like(self.register.element, name="line_start")

        # The clocks from the counters to the input of each stage.
        self._to_line_start = self.register.entry_latency
        self._to_element = self._to_line_start + 1
        self._to_output = self._to_element + 1 + self.register.cell_latency

        super().__init__(code, beats.width, self._to_output + 1, None, beats=beats)
        self.probes = {"element": self.register.element, "line_start": self.line_start}

    def elaborate(self, platform: object) -> Module:
        inner = Module()
        beats = self.raster
        out = self.stream

        inner.submodules.line = line = Counter(beats.parts)
        inner.submodules.part = part = Counter(self.grouping.beats)
        inner.submodules.repeats = repeats = Counter(beats.cell)
        inner.submodules.row = row = Counter(beats.region[2])
        inner.submodules.corners = self.corners
        row_ends = line.last & repeats.last
        frame_ends = row_ends & row.last
        inner.d.comb += [
            line.step.eq(1),
            part.step.eq(1),
            part.clear.eq(line.last),
            repeats.step.eq(line.last),
            row.step.eq(row_ends),
            self.corners.step.eq(frame_ends),
        ]

        new_frame = self._drive_line_start(inner, row_ends, frame_ends)
        self._drive_element(inner, part.last, line.last)

        last = delayed(inner, line.last, self._to_output, "ending")
        pixels = self._pixels(inner, self.register.cells(inner), part.count)
        in_line = Const(mask(self.grouping.last_pixels), beats.width)
        padded = chosen(last, pixels & in_line, pixels)
        to_port = self.latency - self._to_line_start
        inner.d.comb += [
            out.payload.data.eq(registered(inner, padded, "pixels")),
            out.payload.last.eq(registered(inner, last, "last")),
            out.payload.user.eq(delayed(inner, new_frame, to_port, "starting")),
            out.valid.eq(delayed_flag(inner, Const(1), self.latency, "filled")),
        ]

        m = Module()
        stalling(m, inner, out)
        return m

    def _drive_line_start(self, m: Module, row_ends: Value, frame_ends: Value) -> Value:
        """It takes the origin at a new frame, and steps down at a new row. Returns the former."""
        # The row below is worked out while a row is sent, in as many clocks as that leaves.
        down = self.register.down
        spare_clocks = self.raster.parts * self.raster.cell - 1
        stages = stages_for(down, spare_clocks)
        below = mapped(m, down, self.line_start, len(self.line_start), "below", stages)

        new_row = _begins(m, row_ends, self._to_line_start, "row")
        new_frame = _begins(m, frame_ends, self._to_line_start, "frame")
        in_frame = chosen(new_row, below, self.line_start)
        m.d.sync += self.line_start.eq(chosen(new_frame, self.register.entry(m), in_frame))
        return new_frame

    def _drive_element(self, m: Module, group_ends: Value, line_ends: Value) -> None:
        """It takes ``line_start`` at a new line, and steps right at a new group."""
        new_group = None
        if self.grouping.beats > 1:
            new_group = _begins(m, group_ends, self._to_element, "group")
        new_line = _begins(m, line_ends, self._to_element, "line")
        self.register.run(m, load=new_line, value=self.line_start, step=new_group)

    def _pixels(self, m: Module, cells: Value, part: Value) -> Value:
        """Spread a group's cells over the pixels of the beat that the counter ``part`` names."""
        beats_showing = defaultdict(list)
        for beat in range(self.grouping.beats):
            beats_showing[self.grouping.shown(beat)].append(beat)
        first, *others = beats_showing

        pixels = Signal(self.raster.width, name="lanes")
        m.d.comb += pixels.eq(Cat(cells[cell] for cell in first))
        if others:
            with m.Switch(delayed(m, part, self._to_output, "part")):
                for shown in others:
                    with m.Case(*beats_showing[shown]):
                        m.d.comb += pixels.eq(Cat(cells[cell] for cell in shown))
        return pixels


def _begins(m: Module, ends: Value, clocks: int, name: str) -> Value:
    """Whether the beat so many clocks past the counters is the first after an end, or a reset."""
    within = delayed_flag(m, ~ends, 1 + clocks, f"in_{name}")
    return wire(m, ~within, f"new_{name}")
