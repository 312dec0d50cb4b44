"""``RasterGenerator``: a region of a code in reading order.

    pixel x of line y = the cell at (top + y div cell, left + x div cell)

Counters hold the place of a beat, and the code's lookup turns that into pixels. The latency is the
lookup's, and the marks are delayed as long. For 2 rows of 3 cells of 262144x262144:6x6, from row
1000 and column 2000, it is 1:

    clock                  0  1  2  3  4  5  6  7
    stream.ready (in)      1  1  1  1  1  1  1  1
    row_count              0  0  0  1  1  1  0  0
    groups_count           0  1  2  0  1  2  0  1
    stream.valid           0  1  1  1  1  1  1  1
    stream.payload.data    .  0  1  0  0  1  1  0
    stream.payload.last    .  0  0  1  0  0  1  0
    stream.payload.user    .  1  0  0  0  0  0  1
"""

from amaranth import Cat, Const, Module, Value

from dbac_model.interface import Gates, Network, RasterFormat, Word, cell_formula
from dbac_model.ints import Ints, mask, pick, power_at_least, select

from ..parts.beat_groups import BeatGroups
from ..parts.counter import Counter
from ..parts.logic import delayed, delayed_flag
from ..parts.pipeline import Pipeline
from ..parts.title import FORMULA
from .generator import Generator
from .stalls import stalling


class _Sweep:
    """``count`` numbers from ``first``. Only the bits that change on the way take a counter.

    For 1,920 columns from 5,000 that is a counter from 904 to 2,823, and a ``rest`` of 4,096.
    Unless it ``wraps``, the counter has no end of its own, and must be cleared.
    """

    def __init__(self, first: int, count: int, *, wraps: bool = True) -> None:
        low = first & mask((count - 1).bit_length())
        width = (low + count - 1).bit_length()
        self.rest = first - low
        self.counter = Counter(count if wraps else None, low, width)


class RasterGenerator(Generator):
    """Counters for the place, and the code's lookup in a lane for each pixel of a beat.

    Args:
        beats: The code, the region, the codewords, and the pixels in a cell and in a beat.

    The ports are those of ``Generator``, with no seek. ``last`` marks a line's last beat, and
    ``user`` a frame's first.

    From the fastest, the counters are ``part``, a beat's place in its group (see ``BeatGroups``);
    ``groups``, along the line; ``repeats``, the lines of one row of cells; ``row``; ``codeword``.
    """

    def __init__(self, beats: RasterFormat) -> None:
        self.raster = beats
        self.grouping = grouping = BeatGroups(beats)
        top, left, height, _ = beats.region
        groups_in_line = -(-beats.parts // grouping.beats)
        self.sweeps = {
            "codeword": _Sweep(beats.codewords.start, beats.frames),
            "row": _Sweep(top, height),
            "groups": _Sweep(left // grouping.cells, groups_in_line, wraps=grouping.beats == 1),
            "part": _Sweep(0, grouping.beats),
        }
        self._counts = {name: sweep.counter.count for name, sweep in self.sweeps.items()}

        inputs = {name: len(count) for name, count in self._counts.items()}
        inputs["last"] = 1
        network = Network.of(self._pixels, inputs, {"pixels": 1}, lanes=beats.width)
        self.core = Pipeline(network, title=FORMULA)

        super().__init__(beats.design, beats.width, self.core.latency, None, beats=beats)
        self.probes = {f"{name}_count": count for name, count in self._counts.items() if len(count)}

    def _pixels(
        self, codeword: Word, row: Word, groups: Word, part: Word, last: Word
    ) -> list[Ints]:
        """The formula of a beat, from the counts and from whether it ends a line."""
        codeword = codeword + self.sweeps["codeword"].rest
        row = row + self.sweeps["row"].rest
        groups = groups + self.sweeps["groups"].rest
        offsets = self._offsets(last.gates)
        column = groups * self.grouping.cells + pick(offsets, part)
        pixel = cell_formula(self.raster.design, codeword, row, column)

        lanes = range(self.raster.width)
        in_line = Word.of_lanes(
            last.gates, [int(lane < self.grouping.last_pixels) for lane in lanes]
        )
        return [select(last, in_line, 1) & pixel]

    def _offsets(self, gates: Gates) -> list[Word]:
        """For each value of ``part``, the columns from where ``groups`` points to each lane's."""
        skipped = self.raster.region[1] % self.grouping.cells  # what ``groups`` was rounded down by
        offsets = []
        for part in range(power_at_least(self.grouping.beats)):
            cells = self.grouping.shown(part % self.grouping.beats)
            offsets.append(Word.of_lanes(gates, [skipped + cell for cell in cells]))
        return offsets

    def elaborate(self, platform: object) -> Module:
        inner = Module()
        out = self.stream
        line_ends, frame_ends = self._count(inner)

        inner.submodules.cells = self.core
        pixels = self.core.feed(inner, last=line_ends, **self._counts)["pixels"]

        # Held inverted, so that a reset starts a frame too.
        frame_starts = ~delayed_flag(inner, ~frame_ends, 1, "under_way")
        marks = delayed(inner, Cat(line_ends, frame_starts), self.latency, "marks")
        filled = delayed_flag(inner, Const(1), self.latency, "filled")
        inner.d.comb += [
            out.payload.data.eq(pixels),
            out.payload.last.eq(marks[0]),
            out.payload.user.eq(marks[1]),
            out.valid.eq(filled),
        ]

        m = Module()
        stalling(m, inner, out)
        return m

    def _count(self, m: Module) -> tuple[Value, Value]:
        """Chain the counters. Returns whether their beat ends a line, and whether a frame."""
        m.submodules.repeats = repeats = Counter(self.raster.cell)
        m.submodules.codeword = codeword = self.sweeps["codeword"].counter
        m.submodules.row = row = self.sweeps["row"].counter
        m.submodules.groups = groups = self.sweeps["groups"].counter
        m.submodules.part = part = self.sweeps["part"].counter

        if self.grouping.beats == 1:
            line_ends = groups.last
        else:
            # A line may end inside a group, so its beats take a counter of their own.
            m.submodules.line = line = Counter(self.raster.parts)
            line_ends = line.last
            m.d.comb += [
                line.step.eq(1),
                part.clear.eq(line_ends),
                groups.clear.eq(line_ends),
            ]

        row_ends = line_ends & repeats.last
        frame_ends = row_ends & row.last
        m.d.comb += [
            part.step.eq(1),
            groups.step.eq(part.last),
            repeats.step.eq(line_ends),
            row.step.eq(row_ends),
            codeword.step.eq(frame_ends),
        ]
        return line_ends, frame_ends
